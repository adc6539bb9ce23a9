import { domainToASCII } from 'node:url';

/** Of a link's target and location together, as a file spells them. */
export const MAX_LINK_LENGTH = 2079;

const WEB_ADDRESS = /^((?:https?|ftps?):\/\/(?:[^/?@]*@)?)([^/?\\]*?)((?::\d*)?(?:[/?\\].*)?)$/is;

/** A hyperlink's target as a URI, which is all that a package's relationship may hold. */
export function asUri(target: string): string {
  const path = /^([A-Za-z]:|\\\\)/.test(target) ? `file:///${target}` : target;
  return path.replace(/%(?![0-9a-f]{2})|[\p{Cc} "<>^`{}\ufffe\uffff]/giu, encodeURIComponent);
}

/**
 * The target with a web address's host in ASCII. Undefined if that is no host: escaping does not help there, and
 * Excel repairs the whole file.
 */
export function withSoundHost(target: string): string | undefined {
  const [, start, host, rest] = WEB_ADDRESS.exec(target.trimEnd()) ?? [];
  if (start === undefined) return target;
  const ascii = /^[!-$&-~]*$/.test(host) ? host : /\s/.test(host) ? '' : domainToASCII(host);
  const address = start + ascii + rest;
  return ascii !== '' && URL.canParse(address) ? address : undefined;
}
