import { BLOCK_CELLS, blockKey, FAN_OUT, forEachBlock } from '../cells/blocks.js';
import { firstPassing } from '../cells/column.js';
import { Summary } from '../cells/summary.js';
import type { Criterion } from './criteria.js';

/** A key, a value, and a share of the summaries. */
const RUNG_BYTES = 24;

/** Values in the order of their keys, so that those between two keys are totalled without a scan. */
export class Ladder {
  readonly #keys: Float64Array;
  readonly #values: Float64Array;
  readonly #blocks = new Map<number, Summary>();

  constructor(keys: readonly number[], values: readonly number[]) {
    const order = Uint32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
    this.#keys = Float64Array.from(order, (at) => keys[at]);
    this.#values = Float64Array.from(order, (at) => values[at]);
  }

  get bytes(): number {
    return this.#keys.length * RUNG_BYTES;
  }

  /** The summary of the values whose keys pass every bound. */
  within(bounds: readonly Criterion[]): Summary {
    const keys = this.#keys;
    let [from, to] = [0, keys.length];
    for (const { bound, test } of bounds) {
      const edge = firstPassing(keys.length, (i) => test(keys[i]) === (bound === 'lower'));
      if (bound === 'lower') from = Math.max(from, edge);
      else to = Math.min(to, edge);
    }
    const summary = new Summary();
    forEachBlock(from, to, (start, size) => this.#add(summary, start, size));
    return summary;
  }

  /** Blocks, since a difference of running totals would lose small values beside large ones. */
  #add(into: Summary, start: number, size: number): void {
    if (size <= BLOCK_CELLS) {
      for (let at = start; at < start + size; at++) into.add(this.#values[at]);
      return;
    }
    let block = this.#blocks.get(blockKey(start, size));
    if (!block) {
      block = new Summary();
      for (let at = start; at < start + size; at += size / FAN_OUT) this.#add(block, at, size / FAN_OUT);
      this.#blocks.set(blockKey(start, size), block);
    }
    into.merge(block);
  }
}
