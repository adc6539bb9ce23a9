import { type Range, rangeName } from '../../formats/model/address.js';
import { MergeIndex } from './merge-index.js';
import type { SheetBuilder } from './sheet-builder.js';
import { checkClearOfTables } from './tables.js';

function isOneCell({ top, left, bottom, right }: Range): boolean {
  return top === bottom && left === right;
}

/** A sheet's array formulas of several cells. Excel lets none share a cell with another, a merge or a table. */
export class ArrayRanges {
  readonly #index = new MergeIndex();
  readonly #names = new Set<string>();

  add(range: Range): void {
    if (isOneCell(range) || this.has(range)) return;
    this.#index.add(range);
    this.#names.add(rangeName(range));
  }

  has(range: Range): boolean {
    return this.#names.has(rangeName(range));
  }

  overlaps(range: Range): boolean {
    return this.#names.size > 0 && this.#index.overlaps(range);
  }
}

/** Throws unless an array formula may cover the range. One may replace another over the very same range. */
export function checkArrayRange(sheet: SheetBuilder, range: Range): void {
  if (sheet.arrays.has(range)) return;
  const refuse = (what: string): never => {
    throw sheet.error('INVALID_ARGUMENT', `the array formula at ${rangeName(range)} overlaps ${what}`);
  };
  if (sheet.arrays.overlaps(range)) refuse('another');
  if (isOneCell(range)) return;
  if (sheet.overlapsMerge(range)) refuse('a merged range');
  checkClearOfTables(sheet, range, 'the array formula at');
}
