import type { Range } from './address.js';

/** A list of ranges at 16 bytes each, since a report may merge cells in every one of a million rows. */
export class RangeList implements Iterable<Range> {
  #edges = new Int32Array(0);
  #length = 0;

  constructor(ranges: Iterable<Range> = []) {
    for (const range of ranges) this.push(range);
  }

  get length(): number {
    return this.#length;
  }

  push({ top, left, bottom, right }: Range): void {
    const at = this.#length++ * 4;
    if (at === this.#edges.length) {
      const grown = new Int32Array(Math.max(64, at * 2));
      grown.set(this.#edges);
      this.#edges = grown;
    }
    const edges = this.#edges;
    edges[at] = top;
    edges[at + 1] = left;
    edges[at + 2] = bottom;
    edges[at + 3] = right;
  }

  at(index: number): Range {
    const edges = this.#edges;
    const at = index * 4;
    return { top: edges[at], left: edges[at + 1], bottom: edges[at + 2], right: edges[at + 3] };
  }

  *[Symbol.iterator](): Iterator<Range> {
    for (let index = 0; index < this.#length; index++) yield this.at(index);
  }
}
