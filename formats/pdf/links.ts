import { isReference, splitFormula } from '../formula/references.js';
import type { Position } from '../model/address.js';
import type { Hyperlink } from '../model/layout.js';
import type { DefinedName } from '../model/source.js';

/** A PDF viewer hands a link to the system, so a workbook must not get to name a program or a local file. */
const SAFE_SCHEMES = new Set(['http:', 'https:', 'mailto:', 'ftp:', 'tel:']);

/** A link's address in ASCII, if it is one that may be followed. */
export function safeUrl({ target = '', location }: Hyperlink): string | undefined {
  const address = location ? `${target}#${location}` : target;
  if (!URL.canParse(address)) return undefined;
  const url = new URL(address);
  return SAFE_SCHEMES.has(url.protocol) ? url.href : undefined;
}

/** The cell that a link within the workbook leads to. Without a sheet, it is on the link's own. */
export function linkedCell(
  location: string,
  names: readonly DefinedName[],
): (Position & { sheet?: string }) | undefined {
  const named = names.find(({ name }) => name.toLowerCase() === location.toLowerCase());
  const reference = splitFormula(named?.formula ?? location).find(isReference);
  return reference && { sheet: reference.sheet, row: reference.from.row ?? 0, col: reference.from.col ?? 0 };
}
