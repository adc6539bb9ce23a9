import type { Range } from './address.js';
import { RangeList } from './range-list.js';

/**
 * Finds ranges by cell or by row in logarithmic time. The ranges are sorted by top row and form an
 * implicit interval tree, so a range over a whole sheet costs no more than one over two cells.
 */
export class RangeIndex {
  readonly #ranges: RangeList;
  /** Positions in `#ranges`, sorted by top row, then left column. */
  readonly #order: Int32Array;
  /** The lowest bottom row in the subtree around each position of `#order`. */
  readonly #reach: Int32Array;
  #cachedRow = -1;
  #cached: number[] = [];

  constructor(ranges: Iterable<Range>) {
    const list = ranges instanceof RangeList ? ranges : new RangeList(ranges);
    const keys = Float64Array.from(list, ({ top, left }) => top * 2 ** 16 + left);
    this.#ranges = list;
    this.#order = Int32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b] || a - b);
    this.#reach = new Int32Array(list.length);
    this.#measure(0, list.length);
  }

  /** The position, in the list given, of the last range that holds the cell; -1 if none does. */
  indexAt(row: number, col: number): number {
    let found = -1;
    for (const index of this.indexesInRow(row)) {
      const { left, right } = this.#ranges.at(index);
      if (col >= left && col <= right && index > found) found = index;
    }
    return found;
  }

  /** The range that holds the cell. */
  rangeAt(row: number, col: number): Range | undefined {
    const index = this.indexAt(row, col);
    return index < 0 ? undefined : this.#ranges.at(index);
  }

  /** The ranges that cross a row. */
  rangesInRow(row: number): Range[] {
    return this.indexesInRow(row).map((index) => this.#ranges.at(index));
  }

  /** The positions, in the list given, of the ranges that cross a row. */
  indexesInRow(row: number): readonly number[] {
    if (row !== this.#cachedRow) {
      this.#cachedRow = row;
      this.#cached = [];
      this.#collect(row, 0, this.#order.length);
    }
    return this.#cached;
  }

  /** All the ranges, by top row and then left column. */
  *sorted(): Generator<Range> {
    for (const index of this.#order) yield this.#ranges.at(index);
  }

  #measure(from: number, to: number): number {
    if (from >= to) return -1;
    const middle = (from + to) >>> 1;
    const own = this.#ranges.at(this.#order[middle]).bottom;
    this.#reach[middle] = Math.max(own, this.#measure(from, middle), this.#measure(middle + 1, to));
    return this.#reach[middle];
  }

  #collect(row: number, from: number, to: number): void {
    const middle = (from + to) >>> 1;
    if (from >= to || this.#reach[middle] < row) return;
    this.#collect(row, from, middle);
    const { top, bottom } = this.#ranges.at(this.#order[middle]);
    if (top > row) return;
    if (bottom >= row) this.#cached.push(this.#order[middle]);
    this.#collect(row, middle + 1, to);
  }
}
