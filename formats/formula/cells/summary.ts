import type { CellError, StoredValue } from '../../model/cell.js';
import { BLOCK_CELLS, blockKey, FAN_OUT, forEachBlock } from './blocks.js';
import type { Column } from './column.js';

/** What SUM, COUNT, MIN and their kin need to know of some cells. */
export class Summary {
  sum = 0;
  numbers = 0;
  /** Cells that are not blank. */
  values = 0;
  emptyTexts = 0;
  errors = 0;
  min = Infinity;
  max = -Infinity;
  /** The first one met. */
  error: CellError | undefined = undefined;

  add(value: StoredValue, times = 1): void {
    if (value === null) return;
    this.values += times;
    if (typeof value === 'number') {
      this.sum += value * times;
      this.numbers += times;
      if (value < this.min) this.min = value;
      if (value > this.max) this.max = value;
    } else if (value === '') this.emptyTexts += times;
    else if (typeof value === 'object') {
      this.error ??= value;
      this.errors += times;
    }
  }

  merge(other: Summary): void {
    this.sum += other.sum;
    this.numbers += other.numbers;
    this.values += other.values;
    this.emptyTexts += other.emptyTexts;
    this.errors += other.errors;
    if (other.min < this.min) this.min = other.min;
    if (other.max > this.max) this.max = other.max;
    this.error ??= other.error;
  }
}

/** Up to here cells are added one by one, which rounds exactly as Excel does. */
const SHORT_RANGE = 128;
const summaries = new WeakMap<Column, Map<number, Summary>>();

/** Adds some rows of a column to a summary, leaving out cells with any of the flags in `skip`. */
export function summarize(into: Summary, column: Column, top: number, bottom: number, skip: number): void {
  const [from, to] = column.settled(top, bottom);
  if (to - from <= SHORT_RANGE) {
    addCells(into, column, from, to, skip);
    return;
  }
  const known = summaries.get(column) ?? new Map<number, Summary>();
  summaries.set(column, known);

  function block(start: number, size: number): Summary {
    const key = blockKey(start, size) * 256 + skip;
    let summary = known.get(key);
    if (summary) return summary;
    summary = new Summary();
    const part = size / FAN_OUT;
    // The smallest blocks are kept only where a range ends, so that one long total stays small.
    if (part <= BLOCK_CELLS) addCells(summary, column, start, start + size, skip);
    else for (let at = start; at < start + size; at += part) summary.merge(block(at, part));
    known.set(key, summary);
    return summary;
  }

  forEachBlock(from, to, (start, size) => {
    if (size === 1) addCells(into, column, start, start + 1, skip);
    else into.merge(block(start, size));
  });
}

function addCells(into: Summary, column: Column, from: number, to: number, skip: number): void {
  for (let i = from; i < to; i++) if (skip === 0 || !(column.flags(i) & skip)) into.add(column.value(i));
}
