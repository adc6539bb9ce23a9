import { type Position, parseCell, parseRange, type Range, spanning } from '../../../formats/model/address.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../../formats/model/limits.js';
import { describe } from '../arguments.js';
import type { SheetBuilder } from '../sheet-builder.js';

/** A cell, as a row and column from 0 or as `'B3'`, and then a method's other arguments. */
export type AtCell<Rest extends unknown[] = []> = [row: number, col: number, ...Rest] | [cell: string, ...Rest];

/** A range, as two corners or as `'A1:C3'`, `'A:C'` or `'1:3'`, and then a method's other arguments. */
export type AtRange<Rest extends unknown[] = []> =
  [first_row: number, first_col: number, last_row: number, last_col: number, ...Rest] | [range: string, ...Rest];

/** Columns, as the first and last from 0 or as `'B:D'`, and then a method's other arguments. */
export type AtColumns<Rest extends unknown[] = []> =
  [first_col: number, last_col: number, ...Rest] | [columns: string, ...Rest];

/** Reads A1 notation. Whole rows and columns end where the output format's grid does. */
export function rangeNamed(sheet: SheetBuilder, text: string): Range {
  const range = parseRange(text);
  if (!range) {
    throw sheet.error('INVALID_ARGUMENT', `${describe(text)} is not a cell or range; write "B3", "B3:D9" or "B:D"`);
  }
  if (range.top === 0 && range.bottom === MAX_ROWS - 1) range.bottom = sheet.book.maxRows - 1;
  if (range.left === 0 && range.right === MAX_COLUMNS - 1) range.right = sheet.book.maxColumns - 1;
  sheet.checkRange(range);
  return range;
}

/** The arguments in row-column notation, with the cell checked. */
export function atCell<Rest extends unknown[]>(sheet: SheetBuilder, args: AtCell<Rest>): [number, number, ...Rest] {
  if (typeof args[0] === 'string') {
    const position = parseCell(args[0]);
    if (!position) throw sheet.error('INVALID_ARGUMENT', `${describe(args[0])} is not a cell; write one such as "B3"`);
    args.splice(0, 1, position.row, position.col);
  }
  sheet.checkPosition(args[0] as number, args[1] as number);
  return args as [number, number, ...Rest];
}

/** The checked range, or lone cell, that the arguments start with, and the rest of them. */
export function atRange<Rest extends unknown[]>(
  sheet: SheetBuilder,
  args: AtRange<Rest> | AtCell<Rest>,
): [Range, ...Rest] {
  if (typeof args[0] === 'string') return [rangeNamed(sheet, args[0]), ...(args.slice(1) as Rest)];
  const count = typeof args[2] === 'number' ? 4 : 2;
  const corner = (at: number): Position => {
    const [row, col] = args.slice(at, at + 2) as number[];
    sheet.checkPosition(row, col);
    return { row, col };
  };
  return [spanning(corner(0), corner(count - 2)), ...(args.slice(count) as Rest)];
}

/** The first and last of the columns that the arguments start with, and the rest of them. */
export function atColumns<Rest extends unknown[]>(
  sheet: SheetBuilder,
  args: AtColumns<Rest> | [col: number],
): [number, number, ...Rest] {
  const [first, last, ...rest] = args as unknown[];
  const [{ left, right }] =
    typeof first === 'string'
      ? [rangeNamed(sheet, /^[a-z]+$/i.test(first) ? `${first}:${first}` : first)]
      : atRange<[]>(sheet, [0, first as number, 0, (last ?? first) as number]);
  return [left, right, ...((typeof first === 'string' ? args.slice(1) : rest) as Rest)];
}
