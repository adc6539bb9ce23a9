import type { Corner, Reference } from '../../formula/references.js';
import type { Position } from '../../model/address.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import { XLS_COLUMNS, XLS_ROWS } from '../records.js';
import type { Bytes } from './bytes.js';
import { beyondXls } from './formula-parser.js';

/** A reference's row or column at one corner. */
interface Edge {
  index: number;
  relative: boolean;
}

/** A reference on the grid of xls: one edge of each kind for a cell, and two for an area. */
export interface GridReference {
  rows: Edge[];
  cols: Edge[];
  /** It reached past the grid, without being meant to reach the end of the sheet. */
  cut: boolean;
}

export const PAST_GRID = 'refers to cells past IV65536, the last cell of xls';

/** `wraps` is for a defined name, where a relative reference near the end of the sheet points up or left from A1. */
export function onXlsGrid({ from, to }: Reference, wraps: boolean): GridReference {
  const corners = to ? [from, to] : [from];
  let cut = false;
  const edges = (axis: 'row' | 'col', fixed: keyof Corner, size: number, modelSize: number): Edge[] => {
    if (from[axis] === undefined) return [0, size - 1].map((index) => ({ index, relative: false }));
    const given = corners.map((corner) => {
      const [index, relative] = [corner[axis] ?? 0, !corner[fixed]];
      return { index: wraps && relative && index >= modelSize - size ? index % size : index, relative };
    });
    if (given.every(({ index }) => index >= size)) throw beyondXls(PAST_GRID);
    cut ||= given.some(({ index }) => index >= size && index < modelSize - 1);
    // Excel keeps an area's corners in order, but for offsets that wrap.
    if (!wraps) given.sort((a, b) => a.index - b.index);
    return given.map(({ index, relative }) => ({ index: Math.min(index, size - 1), relative }));
  };
  const rows = edges('row', 'fixedRow', XLS_ROWS, MAX_ROWS);
  const cols = edges('col', 'fixedCol', XLS_COLUMNS, MAX_COLUMNS);
  return { rows, cols, cut };
}

export function isRelative({ rows, cols }: GridReference): boolean {
  return [...rows, ...cols].some(({ relative }) => relative);
}

/** RgceLoc or RgceArea (MS-XLS 2.5.198.109 and .105). With an `origin`, relative parts are offsets from it. */
export function writeReference(out: Bytes, { rows, cols }: GridReference, origin?: Position): void {
  const stored = ({ index, relative }: Edge, from = 0): number => (relative ? index - from : index);
  for (const row of rows) out.u16(stored(row, origin?.row));
  for (const [i, col] of cols.entries()) {
    out.u16((stored(col, origin?.col) & 0xff) | (col.relative ? 0x4000 : 0) | (rows[i].relative ? 0x8000 : 0));
  }
}
