/** The index of the last of some ascending numbers that is at most `value`; 0 if none is. */
export function floorIndex(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The heights of a sheet's rows or the widths of its columns, in points. Neighbours of one size cost one entry. */
export class Axis {
  readonly #count: number;
  readonly #usual: number;
  readonly #starts = [0];
  readonly #offsets = [0];
  readonly #sizes: number[];

  constructor(count: number, usual: number) {
    this.#count = count;
    this.#usual = usual;
    this.#sizes = [usual];
  }

  /** Calls come in ascending order. A size of 0 hides. */
  set(first: number, last: number, size: number): void {
    this.#startRun(first, size);
    this.#startRun(last + 1, this.#usual);
  }

  size(index: number): number {
    return this.#sizes[floorIndex(this.#starts, index)];
  }

  /** Where a row or column begins. */
  offset(index: number): number {
    const run = floorIndex(this.#starts, index);
    return this.#offsets[run] + (index - this.#starts[run]) * this.#sizes[run];
  }

  /** The size of `first` to `last` together. */
  span(first: number, last: number): number {
    return this.offset(last + 1) - this.offset(first);
  }

  /** The row or column that holds a position, or else the nearest. */
  indexAt(position: number): number {
    const run = floorIndex(this.#offsets, position);
    const index = this.#starts[run] + Math.floor((position - this.#offsets[run]) / this.#sizes[run]);
    return Math.max(0, Math.min(index, this.#count - 1));
  }

  /** Those from `first` to `last` that are not hidden. */
  visible(first: number, last: number): number[] {
    const indexes: number[] = [];
    for (let run = floorIndex(this.#starts, first); this.#starts[run] <= last; run++) {
      if (this.#sizes[run] === 0) continue;
      const end = Math.min(last + 1, this.#starts[run + 1] ?? Infinity);
      for (let index = Math.max(first, this.#starts[run]); index < end; index++) indexes.push(index);
    }
    return indexes;
  }

  #startRun(start: number, size: number): void {
    const offset = this.offset(start);
    if (this.#starts.at(-1) === start) for (const list of [this.#starts, this.#offsets, this.#sizes]) list.pop();
    if (this.#sizes.at(-1) === size) return;
    this.#starts.push(start);
    this.#offsets.push(offset);
    this.#sizes.push(size);
  }
}
