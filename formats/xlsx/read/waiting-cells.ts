import { cellName } from '../../model/address.js';
import { damaged } from '../../model/errors.js';
import { findColumn, type Row } from '../../model/row.js';
import type { SharedStrings } from './shared-strings.js';

/** What a waiting cell holds meanwhile. No file can store it. */
export const WAITING = Number.NaN;

function doubled(array: Int32Array): Int32Array {
  const grown = new Int32Array(array.length * 2);
  grown.set(array);
  return grown;
}

/** The cells, in file order, whose shared strings are not parsed yet or are on disk. */
export class WaitingCells {
  #rows: Int32Array = new Int32Array(16);
  #cols: Int32Array = new Int32Array(16);
  #indexes: Int32Array = new Int32Array(16);
  #count = 0;

  get count(): number {
    return this.#count;
  }

  add(row: number, col: number, index: number): void {
    const at = this.#count++;
    if (at === this.#rows.length) {
      this.#rows = doubled(this.#rows);
      this.#cols = doubled(this.#cols);
      this.#indexes = doubled(this.#indexes);
    }
    this.#rows[at] = row;
    this.#cols[at] = col;
    this.#indexes[at] = index;
  }

  /** Forgets all but the first `count`. */
  truncate(count: number): void {
    this.#count = count;
  }

  /** Parses the strings that the cells ask for, and returns their indexes. */
  async load(strings: SharedStrings | undefined): Promise<Int32Array> {
    const indexes = this.#indexes.subarray(0, this.#count);
    let highest = 0;
    for (let i = 1; i < indexes.length; i++) if (indexes[i] > indexes[highest]) highest = i;
    await strings?.load(indexes[highest]);
    if (!strings || indexes[highest] >= strings.table.length) {
      const cell = cellName(this.#rows[highest], this.#cols[highest]);
      throw damaged(`it asks for shared string ${indexes[highest]} of ${strings?.table.length ?? 0}`, { cell });
    }
    return indexes;
  }

  /** Puts the loaded strings in their cells, all of which are in `rows`. */
  fill(rows: readonly Row[], strings: SharedStrings, richText: boolean): void {
    const indexes = this.#indexes.subarray(0, this.#count);
    const texts = strings.table.getMany(indexes);
    // Backwards, since the last of two cells with one address wins.
    for (let i = indexes.length - 1, r = rows.length - 1; i >= 0; i--) {
      while (rows[r].index > this.#rows[i]) r--;
      const row = rows[r];
      const at = findColumn(row, this.#cols[i]);
      if (!Number.isNaN(row.values[at])) continue;
      row.values[at] = texts[i];
      const runs = richText ? strings.runs(indexes[i]) : undefined;
      if (!runs) continue;
      row.details ??= [];
      row.details[at] = { ...row.details[at], runs };
    }
    this.#count = 0;
  }
}
