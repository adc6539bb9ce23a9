import { Cell } from './cell.js';
import type { SheetContext } from './sheet-context.js';
import { type RowOptions, watchedRows } from './values.js';

/** Every stored cell of a sheet in reading order, on a cursor of its own. */
export async function* cellBatches(
  sheet: SheetContext,
  options: Pick<RowOptions, 'on_progress' | 'signal'> = {},
): AsyncGenerator<Cell[]> {
  await sheet.loadColumns();
  for await (const rows of watchedRows(sheet, sheet.book.withDefaults(options), true)) {
    const cells: Cell[] = [];
    for (const row of rows) for (let at = 0; at < row.cols.length; at++) cells.push(new Cell(sheet, row, at));
    yield cells;
  }
}
