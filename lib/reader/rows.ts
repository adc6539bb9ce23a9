import type { Row } from '../../formats/model/row.js';
import type { SheetContext } from './sheet-context.js';
import { type RowOptions, ValueConverter, watchedRows } from './values.js';

/** Empty rows and gaps take no room in a file but do in arrays, so a batch is cut at this many entries. */
const BATCH_ENTRIES = 1 << 15;

/** A row's first `length` values by column. A row without gaps is its own array. */
function byColumn({ cols, values }: Row, length: number): unknown[] {
  const width = cols[length - 1] + 1;
  if (width === length) {
    if (length < values.length) values.length = length;
    return values;
  }
  const spread: unknown[] = new Array(width).fill(null);
  for (let i = 0; i < length; i++) spread[cols[i]] = values[i];
  return spread;
}

/** An array for each sheet row, from the first to the last that holds a value. */
export async function* rowBatches(sheet: SheetContext, options: RowOptions): AsyncGenerator<unknown[][]> {
  const converter = new ValueConverter(sheet, options);
  let next = 0;
  for await (const rows of watchedRows(sheet, options)) {
    let batch: unknown[][] = [];
    let entries = 0;
    for (const row of rows) {
      const length = converter.convert(row);
      for (; length > 0 && next <= row.index; next++) {
        const array = next === row.index ? byColumn(row, length) : [];
        batch.push(array);
        entries += array.length + 1;
        if (entries < BATCH_ENTRIES) continue;
        yield batch;
        batch = [];
        entries = 0;
      }
    }
    if (batch.length > 0) yield batch;
  }
}
