import { invalid, quote } from '../../formats/model/errors.js';

const MAX_LENGTH = 31;
const FORBIDDEN = /[\\/?*:[\]\p{Cc}]/gu;

/** Throws unless Excel accepts the name. */
export function checkSheetName(name: string): void {
  if (typeof name !== 'string' || name === '') throw invalid('a sheet name must be a string that is not empty');
  const refuse = (why: string): never => {
    throw invalid(`the sheet name ${quote(name)} ${why}`);
  };
  if (name.length > MAX_LENGTH) refuse(`has ${name.length} characters, and Excel allows ${MAX_LENGTH}`);
  if (name.search(FORBIDDEN) >= 0) refuse('may not hold any of \\ / ? * : [ ] or a control character');
  if (/^'|'$/.test(name)) refuse('may not start or end with an apostrophe');
}

/** The nearest name that Excel accepts and is not `taken`. `suffix` spells the 1st, 2nd and later attempts to get round a clash. */
export function freeSheetName(
  wanted: string,
  taken: (name: string) => boolean,
  suffix: (attempt: number) => string,
): string {
  const cut = (length: number): string =>
    wanted
      .replace(FORBIDDEN, '_')
      .slice(0, length)
      .replace(/^'|'$|[\ud800-\udbff]$/g, '_') || 'Sheet';
  let name = cut(MAX_LENGTH);
  for (let attempt = 1; taken(name); attempt++) name = cut(MAX_LENGTH - suffix(attempt).length) + suffix(attempt);
  return name;
}
