import { cellName } from '../../model/address.js';
import { damaged } from '../../model/errors.js';
import { findColumn, type Row } from '../../model/row.js';
import type { SharedStrings } from './shared-strings.js';

/** What a waiting cell holds meanwhile. No file can store it. */
export const WAITING = Number.NaN;

/** When strings are scattered over the disk, lookups wait until this many share each page read. */
const LOOKUPS_PER_PAGE = 48;
/** So few pages are simply read. */
const FEW_PAGES = 64;
/** Waiting holds whole rows back, so it pays only if at least this share of their cells wait. */
const LEAST_SHARE = 1 / 8;
/** The most to hold back, in cells and in bytes of their likely text. */
const MOST_HELD = 1 << 17;
const MOST_HELD_BYTES = 1 << 22;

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
  #waitFor = 0;
  #mostHeld = 0;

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

  /**
   * Parses the strings that the cells ask for. False if it is better to gather more lookups before reading
   * them. `held` counts all the cells of the rows that are held back, and is Infinity at the end.
   */
  async prepare(strings: SharedStrings | undefined, held: number): Promise<boolean> {
    if (this.#shouldGather(held)) return false;
    const indexes = this.#indexes.subarray(0, this.#count);
    let highest = 0;
    for (let i = 1; i < indexes.length; i++) if (indexes[i] > indexes[highest]) highest = i;
    await strings?.load(indexes[highest]);
    if (!strings || indexes[highest] >= strings.table.length) {
      const cell = cellName(this.#rows[highest], this.#cols[highest]);
      throw damaged(`it asks for shared string ${indexes[highest]} of ${strings?.table.length ?? 0}`, { cell });
    }
    const pages = strings.table.pagesToRead(indexes);
    this.#waitFor = pages > FEW_PAGES ? pages * LOOKUPS_PER_PAGE : 0;
    this.#mostHeld = Math.min(MOST_HELD, MOST_HELD_BYTES / strings.table.meanBytes);
    return !this.#shouldGather(held);
  }

  /** Puts the prepared strings in their cells, all of which are in `rows`. */
  fill(rows: readonly Row[], strings: SharedStrings, richText: boolean): void {
    const indexes = this.#indexes.subarray(0, this.#count);
    const texts = new Array<string>(indexes.length);
    strings.table.getMany(indexes, (position, text) => {
      texts[position] = text;
    });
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

  #shouldGather(held: number): boolean {
    return this.#count < this.#waitFor && held < this.#mostHeld && this.#count >= held * LEAST_SHARE;
  }
}
