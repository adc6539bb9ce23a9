import { CellError, type StoredValue } from '../../model/cell.js';
import { Failure } from '../evaluate/failure.js';
import type { Page, PagePool, TextHeap } from './pages.js';

// A cell's tag is its kind in the low three bits, and flags above them.
const NUMBER = 0;
const TEXT = 1;
const BOOLEAN = 2;
const ERROR = 3;
/** An error of ours, which no formula may catch. */
const FAILED = 4;
/** A formula yet to be worked out. */
const OPEN = 5;
const KIND = 7;
/** The formula is being worked out. */
export const ACTIVE = 8;
export const IN_ARRAY = 16;
export const HIDDEN = 32;
export const FILTERED = 64;
export const SUBTOTAL = 128;

const PAGE_BITS = 8;
const PAGE_CELLS = 1 << PAGE_BITS;
/** The first page is short, so that a sheet of one wide row stays small. */
const FIRST_PAGE_CELLS = 16;
const LEAD = PAGE_CELLS - FIRST_PAGE_CELLS;
const CELL_BYTES = 13;

interface Cells {
  /** The number itself, or the address of a text. */
  numbers: Float64Array;
  rows: Int32Array;
  tags: Uint8Array;
}

function asCells(bytes: ArrayBuffer): Cells {
  const count = bytes.byteLength / CELL_BYTES;
  return {
    numbers: new Float64Array(bytes, 0, count),
    rows: new Int32Array(bytes, count * 8, count),
    tags: new Uint8Array(bytes, count * 12, count),
  };
}

const pageOf = (index: number): number => (index + LEAD) >> PAGE_BITS;
const slotOf = (index: number): number => (index < FIRST_PAGE_CELLS ? index : (index + LEAD) & (PAGE_CELLS - 1));
const startOf = (page: number): number => Math.max(0, page * PAGE_CELLS - LEAD);

/** What the columns of a workbook share. */
export interface Store {
  readonly pool: PagePool;
  readonly texts: TextHeap;
  /** Works out one open cell. */
  force(column: Column, index: number): void;
  /** Works out the open cells from `from` up to `to`. */
  settle(column: Column, from: number, to: number): void;
}

/** The first of `0..length` that passes a test which, once passed, stays passed. */
export function firstPassing(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The cells of one column that are not blank, from the top. An index counts these cells, not rows. */
export class Column {
  readonly sheet: number;
  readonly col: number;
  length = 0;
  lastRow = -1;
  /** Formulas yet to be worked out. */
  openCount = 0;
  readonly #store: Store;
  readonly #pages: Page<Cells>[] = [];
  readonly #firstRows: number[] = [];
  readonly #openCounts: number[] = [];
  /** The last stretch known to have no open cell, so that a growing range is searched only where it grew. */
  #settledFrom = 0;
  #settledTo = 0;

  constructor(store: Store, sheet: number, col: number) {
    this.#store = store;
    this.sheet = sheet;
    this.col = col;
  }

  append(row: number, value: Exclude<StoredValue, null>, flags: number): void {
    this.#put(this.#extend(row), value, flags);
  }

  appendFormula(row: number, address: number, flags: number): void {
    const index = this.#extend(row);
    this.#write(index, OPEN | flags, address);
    this.#openCounts[pageOf(index)]++;
    this.openCount++;
  }

  /** Gives an open cell its result. */
  resolve(index: number, result: Exclude<StoredValue, null> | Failure): void {
    const flags = this.flags(index) & ~ACTIVE;
    if (result instanceof Failure) this.#write(index, FAILED | flags, this.#store.texts.add(result.error.code));
    else this.#put(index, result, flags);
    this.#openCounts[pageOf(index)]--;
    this.openCount--;
  }

  setActive(index: number, active: boolean): void {
    const { tags } = this.#store.pool.write(this.#pages[pageOf(index)]);
    tags[slotOf(index)] = (tags[slotOf(index)] & ~ACTIVE) | (active ? ACTIVE : 0);
  }

  flags(index: number): number {
    return this.#cells(index).tags[slotOf(index)] & ~KIND;
  }

  isOpen(index: number): boolean {
    return (this.#cells(index).tags[slotOf(index)] & KIND) === OPEN;
  }

  isFailed(index: number): boolean {
    return (this.#cells(index).tags[slotOf(index)] & KIND) === FAILED;
  }

  row(index: number): number {
    return this.#cells(index).rows[slotOf(index)];
  }

  /** The text of a string, an error or an open formula. */
  text(index: number): string {
    return this.#store.texts.get(this.#cells(index).numbers[slotOf(index)]);
  }

  /** Works the cell out if need be. Throws a `Failure` if we could not. */
  value(index: number): Exclude<StoredValue, null> {
    const { tags, numbers } = this.#cells(index);
    const slot = slotOf(index);
    switch (tags[slot] & KIND) {
      case NUMBER:
        return numbers[slot];
      case TEXT:
        return this.#store.texts.get(numbers[slot]);
      case BOOLEAN:
        return numbers[slot] === 1;
      case ERROR:
        return new CellError(this.text(index));
      case FAILED:
        throw new Failure(new CellError(this.text(index)));
      default:
        this.#store.force(this, index);
        return this.value(index);
    }
  }

  valueInRow(row: number): StoredValue {
    const index = this.indexOf(row);
    return index < 0 ? null : this.value(index);
  }

  /** The index of the cell in a row, or -1 if it is blank. */
  indexOf(row: number): number {
    const index = this.seek(row);
    return index < this.length && this.row(index) === row ? index : -1;
  }

  /** The index of the first cell in or below a row. */
  seek(row: number): number {
    if (row > this.lastRow) return this.length;
    const firstRows = this.#firstRows;
    if (row <= firstRows[0]) return 0;
    if (this.lastRow - firstRows[0] === this.length - 1) return row - firstRows[0];
    const page = firstPassing(firstRows.length, (i) => firstRows[i] > row) - 1;
    const { rows } = this.#store.pool.read(this.#pages[page]);
    const start = startOf(page);
    return start + firstPassing(Math.min(rows.length, this.length - start), (i) => rows[i] >= row);
  }

  /** The indexes, from and up to, of the cells in some rows, all worked out. */
  settled(top: number, bottom: number): [number, number] {
    const [from, to] = [this.seek(top), this.seek(bottom + 1)];
    if (this.openCount > 0 && from < to) {
      this.#store.settle(this, from, to);
      const joins = from <= this.#settledTo && to >= this.#settledFrom;
      this.#settledFrom = joins ? Math.min(from, this.#settledFrom) : from;
      this.#settledTo = joins ? Math.max(to, this.#settledTo) : to;
    }
    return [from, to];
  }

  /** The first open cell from `from`; `to` or more if there is none before it. */
  nextOpen(from: number, to: number): number {
    let index = from;
    while (index < to) {
      if (index >= this.#settledFrom && index < this.#settledTo) index = this.#settledTo;
      else if (this.#openCounts[pageOf(index)] === 0) index = startOf(pageOf(index) + 1);
      else if (this.isOpen(index)) break;
      else index++;
    }
    return index;
  }

  #cells(index: number): Cells {
    return this.#store.pool.read(this.#pages[pageOf(index)]);
  }

  #extend(row: number): number {
    const index = this.length++;
    if (slotOf(index) === 0) {
      this.#pages.push(this.#store.pool.create((index === 0 ? FIRST_PAGE_CELLS : PAGE_CELLS) * CELL_BYTES, asCells));
      this.#firstRows.push(row);
      this.#openCounts.push(0);
    }
    this.#store.pool.write(this.#pages[pageOf(index)]).rows[slotOf(index)] = row;
    this.lastRow = row;
    return index;
  }

  #put(index: number, value: Exclude<StoredValue, null>, flags: number): void {
    if (typeof value === 'number') this.#write(index, NUMBER | flags, value);
    else if (typeof value === 'string') this.#write(index, TEXT | flags, this.#store.texts.add(value));
    else if (typeof value === 'boolean') this.#write(index, BOOLEAN | flags, Number(value));
    else this.#write(index, ERROR | flags, this.#store.texts.add(value.code));
  }

  #write(index: number, tag: number, number: number): void {
    const { tags, numbers } = this.#store.pool.write(this.#pages[pageOf(index)]);
    tags[slotOf(index)] = tag;
    numbers[slotOf(index)] = number;
  }
}
