import {
  type FormulaPart,
  isReference,
  joinFormula,
  referenceRange,
  splitFormula,
} from '../../../formats/formula/references.js';
import { absoluteRangeName, quoteSheetName } from '../../../formats/model/address.js';
import type { DefinedName } from '../../../formats/model/source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import type { OutputSheet } from './output-sheet.js';

/** The sheets that a formula names, in lower case. */
export function sheetsIn(parts: readonly FormulaPart[]): string[] {
  return parts.flatMap((part) =>
    typeof part === 'object' && 'prefix' in part ? part.prefix.toLowerCase().split(':') : [],
  );
}

/** A name's formula with each reference to a template sheet stretched over its copies. Undefined if one has none. */
function movedFormula(
  parts: readonly FormulaPart[],
  kept: ReadonlySet<string>,
  copies: readonly OutputSheet[],
): string | undefined {
  let formula = '';
  for (let i = 0; i < parts.length; i++) {
    const sheets = sheetsIn([parts[i]]);
    if (sheets.every((sheet) => kept.has(sheet))) {
      formula += joinFormula([parts[i]]);
      continue;
    }
    const copy = copies.find(({ design }) => design.name.toLowerCase() === sheets.join(':'));
    const reference = parts[++i] ?? '';
    if (!copy || !isReference(reference)) return undefined;
    const { from } = reference;
    const range = copy.placements.range(referenceRange(reference));
    if (!range) return undefined;
    const isRelative = from.row !== undefined && !from.fixedRow;
    formula += `${quoteSheetName(copy.builder.name)}!${isRelative ? joinFormula([reference]) : absoluteRangeName(range)}`;
  }
  return formula;
}

/**
 * Defines the template workbook's names in the output. One that refers to a template covers all its copies, and is
 * defined anew for each further sheet made from the same source. Returns those that have nothing left to refer to.
 */
export function carryNames(
  names: readonly DefinedName[],
  sourceSheets: readonly string[],
  kept: ReadonlySet<string>,
  copies: readonly OutputSheet[],
  book: BookBuilder,
): string[] {
  const lost: string[] = [];
  const positions = new Map(book.sheets.map((sheet, position) => [sheet, position]));
  const defined = new Map<string, DefinedName>();
  // Local names come last, as they outrank a global one of the same spelling.
  for (const name of names.toSorted((a, b) => (a.sheet ?? -1) - (b.sheet ?? -1))) {
    const parts = splitFormula(name.formula);
    const define = (sheet: number | undefined, preferred: readonly OutputSheet[]): void => {
      const formula = movedFormula(parts, kept, [...preferred, ...copies]);
      if (formula === undefined) lost.push(name.name);
      else defined.set(`${sheet}!${name.name.toLowerCase()}`, { ...name, sheet, formula });
    };
    const owner = name.sheet === undefined ? undefined : sourceSheets[name.sheet].toLowerCase();
    const homes = owner === undefined ? sheetsIn(parts) : [owner];
    const own = copies.filter(({ design }) => homes.includes(design.name.toLowerCase()));
    if (owner === undefined) define(undefined, []);
    else if (kept.has(owner))
      define(
        book.sheets.findIndex((sheet) => sheet.name.toLowerCase() === owner),
        [],
      );
    for (const copy of owner === undefined ? own.slice(1) : own) define(positions.get(copy.builder), [copy]);
  }
  book.names = [...defined.values()];
  return lost;
}
