import type { Range } from './address.js';
import type { Table } from './layout.js';

/** The position in a table of each named column, in any letter case; -1 for one that it lacks. */
export function columnOffsets({ columns }: Table, names: readonly string[]): number[] {
  return names.map((wanted) => columns.findIndex(({ name }) => name.toLowerCase() === wanted.toLowerCase()));
}

/**
 * The cells that a structured reference means in `row`. No `offsets` is every column, and no `sections` the data.
 * Undefined for a section that the table lacks, or for `this row` outside its data.
 */
export function tableRange(
  { range, headerRow, totalRow }: Table,
  offsets: readonly number[],
  sections: readonly string[],
  row: number,
): Range | undefined {
  const { top, left, bottom, right } = range;
  const [first, last] = [top + Number(headerRow), bottom - Number(totalRow)];
  const rowsOf: Record<string, number[]> = {
    all: [top, bottom],
    data: [first, last],
    headers: headerRow ? [top] : [],
    totals: totalRow ? [bottom] : [],
    'this row': row >= first && row <= last ? [row] : [],
  };
  const rows = sections.length > 0 ? sections.flatMap((section) => rowsOf[section] ?? []) : rowsOf.data;
  const cols = offsets.length > 0 ? offsets.map((offset) => left + offset) : [left, right];
  if (rows.length === 0) return undefined;
  return { top: Math.min(...rows), left: Math.min(...cols), bottom: Math.max(...rows), right: Math.max(...cols) };
}
