import { intersection, type Range } from '../../formats/model/address.js';
import type { CellDetail, StoredValue } from '../../formats/model/cell.js';
import { RangeIndex } from '../../formats/model/range-index.js';
import { findColumn, type Row, RowBuilder } from '../../formats/model/row.js';

/** A merge of more cells than this is spread only over the part of the sheet that is in use. */
const HUGE_MERGE = 10_000;
const BATCH_CELLS = 10_000;

/** A merge that the pass has reached, with its top-left cell. */
interface OpenMerge {
  range: Range;
  value: StoredValue;
  style: number;
  detail: CellDetail | undefined;
}

function isHuge({ top, left, bottom, right }: Range): boolean {
  return (bottom - top + 1) * (right - left + 1) > HUGE_MERGE;
}

class Spreader {
  readonly #waiting: Iterator<Range>;
  readonly #builder = new RowBuilder();
  #upcoming: Range | undefined;
  #open: OpenMerge[] = [];
  #nextRow = 0;

  constructor(merges: Range[]) {
    this.#waiting = new RangeIndex(merges).sorted();
    this.#upcoming = this.#waiting.next().value;
  }

  /** The rows above `limit` that the file omits but that merges cover. */
  *omittedRows(limit: number): Generator<Row> {
    while (this.#nextRow < limit && this.#open.some(({ range }) => range.bottom >= this.#nextRow)) {
      yield this.spread(this.#builder.finish(this.#nextRow));
    }
  }

  spread(row: Row): Row {
    this.#nextRow = row.index + 1;
    this.#open = this.#open.filter(({ range }) => range.bottom >= row.index);
    for (; this.#upcoming && this.#upcoming.top <= row.index; this.#upcoming = this.#waiting.next().value) {
      const range = this.#upcoming;
      const at = range.top === row.index ? findColumn(row, range.left) : -1;
      const runs = row.details?.[at]?.runs;
      if (at >= 0) this.#open.push({ range, value: row.values[at], style: row.styles[at], detail: runs && { runs } });
    }
    if (this.#open.length === 0) return row;
    this.#builder.addRow(row);
    for (const { range, value, style, detail } of this.#open) {
      const first = range.top === row.index ? range.left + 1 : range.left;
      for (let col = first; col <= range.right; col++) this.#builder.add(col, value, style, detail);
    }
    return this.#builder.finish(row.index, row.props);
  }
}

async function* spreadBatches(batches: AsyncIterable<Row[]>, spreader: Spreader): AsyncGenerator<Row[]> {
  function* rowsOf(stored: Row[]): Generator<Row> {
    for (const row of stored) {
      yield* spreader.omittedRows(row.index);
      yield spreader.spread(row);
    }
  }
  function* rebatched(rows: Iterable<Row>): Generator<Row[]> {
    const batch: Row[] = [];
    let cells = 0;
    for (const row of rows) {
      batch.push(row);
      cells += row.cols.length;
      if (cells < BATCH_CELLS) continue;
      yield batch.splice(0);
      cells = 0;
    }
    if (batch.length > 0) yield batch;
  }
  for await (const stored of batches) yield* rebatched(rowsOf(stored));
  yield* rebatched(spreader.omittedRows(Infinity));
}

/** Gives every cell of a merge the value and style of its top-left cell. */
export async function spreadMerges(
  batches: AsyncIterable<Row[]>,
  merges: Iterable<Range>,
  extentOf: () => Promise<Range | undefined>,
): Promise<AsyncIterable<Row[]>> {
  const all = [...merges];
  const extent = all.some(isHuge) ? await extentOf() : undefined;
  const clipped = all.flatMap((range) => (isHuge(range) ? ((extent && intersection(range, extent)) ?? []) : range));
  return spreadBatches(batches, new Spreader(clipped));
}
