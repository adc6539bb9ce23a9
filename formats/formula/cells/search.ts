import type { StoredValue } from '../../model/cell.js';
import { plainNumber } from '../evaluate/coerce.js';
import { blockKey, forEachBlock } from './blocks.js';
import { type Column, firstPassing } from './column.js';

// An index is a sorted array of `hash * SPAN + cell index`: eight bytes a cell, and the cells of one hash are in order.
const SPAN = 2 ** 22;
/** Cells that we could not work out might hold anything. No value has this hash. */
const UNKNOWN = 2 ** 30;
const WHOLE_COLUMN = -1;
const SHORT_RANGE = 16;

const indexes = new WeakMap<Column, Map<number, Float64Array>>();
const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** Letter case aside, and a numeral like its number, since criteria take them as equal. */
function hash(value: StoredValue): number {
  const key = typeof value === 'string' ? (plainNumber(value) ?? value) : value;
  let mixed = 0x811c9dc5;
  if (typeof key === 'number') {
    float[0] = key + 0;
    mixed = Math.imul(words[0] ^ (words[0] >>> 15), 0x9e3779b1) ^ Math.imul(words[1] ^ (words[1] >>> 15), 0x85ebca6b);
  } else {
    const text = String(key).toLowerCase();
    for (let i = 0; i < text.length; i++) mixed = Math.imul(mixed ^ text.charCodeAt(i), 0x01000193);
  }
  return mixed >>> 2;
}

function indexOf(column: Column, key: number, start: number, size: number): Float64Array {
  const known = indexes.get(column) ?? new Map<number, Float64Array>();
  let index = known.get(key);
  if (index) return index;
  index = new Float64Array(size);
  for (let at = start; at < start + size; at++) {
    index[at - start] = (column.isFailed(at) ? UNKNOWN : hash(column.value(at))) * SPAN + at;
  }
  if (key === WHOLE_COLUMN) known.clear();
  indexes.set(column, known.set(key, index.sort()));
  return index;
}

/** The cells in some rows of a column that may equal one of some values. The caller checks each. */
export class Candidates {
  readonly column: Column;
  count = 0;
  readonly #runs: ArrayLike<number>[] = [];

  constructor(column: Column, top: number, bottom: number, values: readonly StoredValue[]) {
    this.column = column;
    const [from, to] = column.settled(top, bottom);
    const bases = new Set(values.map((value) => hash(value) * SPAN));
    const search = (index: Float64Array): void => {
      const seek = (entry: number): number => firstPassing(index.length, (i) => index[i] >= entry);
      if (index[index.length - 1] >= UNKNOWN * SPAN) {
        const failed = index[seek(UNKNOWN * SPAN + from)] % SPAN;
        // Reading the cell throws its failure.
        if (failed < to) column.value(failed);
      }
      for (const base of bases) {
        const first = seek(base + from);
        if (index[first] < base + to) this.#add(index.subarray(first, seek(base + to)));
      }
    };
    if (to - from <= SHORT_RANGE) this.#add(Array.from({ length: to - from }, (_, i) => from + i));
    else if (column.openCount === 0) search(indexOf(column, WHOLE_COLUMN, 0, column.length));
    else {
      forEachBlock(from, to, (start, size) => {
        if (size === 1) this.#add([start]);
        else search(indexOf(column, blockKey(start, size), start, size));
      });
    }
  }

  /** The index of the first cell, or the last, that passes; -1 if none does. Only one value's cells are in order. */
  find(passes: (index: number) => boolean, backwards = false): number {
    for (const run of backwards ? this.#runs.toReversed() : this.#runs) {
      for (let i = 0; i < run.length; i++) {
        const index = run[backwards ? run.length - 1 - i : i] % SPAN;
        if (passes(index)) return index;
      }
    }
    return -1;
  }

  #add(run: ArrayLike<number>): void {
    this.#runs.push(run);
    this.count += run.length;
  }
}
