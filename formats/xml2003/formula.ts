import { parseR1C1Range, translateFormulaToA1 } from '@borgar/fx/xlsx';
import { cellName, type Position, parseRange, quoteSheetName, type Range } from '../model/address.js';

export const ORIGIN: Position = { row: 0, col: 0 };

/** LibreOffice writes OpenFormula instead: `of:=SUM([$Data.A1:.A9];1)`. */
function fromOpenFormula(formula: string): string {
  return formula.replace(/"[^"]*"|\[((?:'[^']*'|[^\]'])*)\]|;/g, (token: string, reference?: string) => {
    if (reference === undefined) return token === ';' ? ',' : token;
    const ends = [...reference.matchAll(/\$?(?:'((?:[^']|'')*)'|([^.:']*))\.([^:]+)/g)];
    const [first, last] = ends.map(([, quoted, bare]) => quoted?.replaceAll("''", "'") ?? bare);
    const sheet = first && quoteSheetName(last && last !== first ? `${first}:${last}` : first);
    return (sheet ? `${sheet}!` : '') + (ends.map((end) => end[3]).join(':') || '#REF!');
  });
}

/** A formula as it reads in A1 notation at a cell, without `=`. */
export function toA1(formula: string, { row, col }: Position): string {
  if (formula.startsWith('of:=')) return fromOpenFormula(formula.slice(4));
  return translateFormulaToA1(formula, cellName(row, col)).replace(/^=/, '');
}

/** The ranges in a list such as `Data!R1C1:R9C2,Data!C4`. What is no range is left out. */
export function toRanges(list: string | undefined, from: Position = ORIGIN): Range[] {
  const references = (list ?? '').replace(/'[^']*'/g, '').split(',');
  return references.flatMap((reference) => {
    const bare = reference.slice(reference.lastIndexOf('!') + 1).replace(/^\s*=?|\s+$/g, '');
    return (parseR1C1Range(bare) && parseRange(toA1(bare, from))) || [];
  });
}
