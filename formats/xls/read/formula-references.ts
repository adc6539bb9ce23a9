import { type Corner, joinFormula, type Reference } from '../../formula/references.js';
import type { Position } from '../../model/address.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import { XLS_COLUMNS, XLS_ROWS } from '../records.js';
import { bit, type Fields } from './fields.js';

const LEGACY_ROWS = 16_384;

/** What the relative parts of a reference are offsets from: a cell, A1 as in a defined name, or nothing. */
export type Origin = Position | 'name' | undefined;

/** Offsets wrap around the grid. A name's are seen from A1, so its negative ones must wrap around the model's. */
function resolve(stored: number, size: number, origin: number | 'name', modelSize: number): number {
  if (origin !== 'name') return (origin + stored) % size;
  return stored >= size / 2 ? stored - size + modelSize : stored;
}

/** The two top bits, of the column or before Excel 97 of the row, say which parts are relative (MS-XLS 2.5.51). */
function corner(rowField: number, colField: number, isLegacy: boolean, origin: Origin): Corner {
  const flags = isLegacy ? rowField : colField;
  const rows = isLegacy ? LEGACY_ROWS : XLS_ROWS;
  const [fixedRow, fixedCol] = [!bit(flags, 15), !bit(flags, 14)];
  let [row, col] = [rowField % rows, colField % XLS_COLUMNS];
  if (origin && !fixedRow) row = resolve(row, rows, origin === 'name' ? origin : origin.row, MAX_ROWS);
  if (origin && !fixedCol) col = resolve(col, XLS_COLUMNS, origin === 'name' ? origin : origin.col, MAX_COLUMNS);
  return { row, col, fixedRow, fixedCol };
}

/** Reads one cell (2.5.198.109, RgceLoc) or an area (2.5.198.105, RgceArea). */
export function referenceText(tokens: Fields, isArea: boolean, origin: Origin): string {
  const isLegacy = tokens.legacyText !== undefined;
  const column = (): number => (isLegacy ? tokens.u8() : tokens.u16());
  const firstRow = tokens.u16();
  const lastRow = isArea ? tokens.u16() : 0;
  const from = corner(firstRow, column(), isLegacy, origin);
  const to = isArea ? corner(lastRow, column(), isLegacy, origin) : undefined;
  const bottom = (isLegacy ? LEGACY_ROWS : XLS_ROWS) - 1;
  if (to && from.col === 0 && to.col === XLS_COLUMNS - 1) {
    if (from.row === 0 && to.row === bottom) to.row = MAX_ROWS - 1;
    from.col = to.col = undefined;
  } else if (to && from.row === 0 && to.row === bottom) from.row = to.row = undefined;
  return joinFormula([{ sheet: undefined, from, to } satisfies Reference]);
}
