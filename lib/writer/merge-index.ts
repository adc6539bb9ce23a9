import { intersection, type Range } from '../../formats/model/address.js';

/** A tile is 32 columns by 64 rows, with a bit for each cell. */
const TILE_ROWS = 64;
const TILES_ACROSS = 512;
/** A range over more tiles than this is listed instead of drawn. */
const MAX_TILES = 64;

function tileCount({ top, left, bottom, right }: Range): number {
  return ((bottom >> 6) - (top >> 6) + 1) * ((right >> 5) - (left >> 5) + 1);
}

/** Tells in near-constant time whether a range touches any added before it. */
export class MergeIndex {
  readonly #tiles = new Map<number, Int32Array>();
  readonly #huge: Range[] = [];

  overlaps(range: Range): boolean {
    if (this.#huge.some((other) => intersection(other, range))) return true;
    const keys = tileCount(range) > this.#tiles.size ? this.#tiles.keys() : keysOf(range);
    for (const key of keys) {
      const tile = this.#tiles.get(key);
      if (!tile) continue;
      const { from, to, mask } = clip(range, key);
      for (let row = from; row <= to; row++) if (tile[row] & mask) return true;
    }
    return false;
  }

  add(range: Range): void {
    if (tileCount(range) > MAX_TILES) {
      this.#huge.push(range);
      return;
    }
    for (const key of keysOf(range)) {
      const tile = this.#tiles.get(key) ?? new Int32Array(TILE_ROWS);
      this.#tiles.set(key, tile);
      const { from, to, mask } = clip(range, key);
      for (let row = from; row <= to; row++) tile[row] |= mask;
    }
  }
}

function keysOf({ top, left, bottom, right }: Range): number[] {
  const keys: number[] = [];
  for (let down = top >> 6; down <= bottom >> 6; down++) {
    for (let across = left >> 5; across <= right >> 5; across++) keys.push(down * TILES_ACROSS + across);
  }
  return keys;
}

/** The rows of a tile that a range covers, and its columns there as bits. */
function clip({ top, left, bottom, right }: Range, key: number): { from: number; to: number; mask: number } {
  const firstRow = Math.floor(key / TILES_ACROSS) * TILE_ROWS;
  const firstCol = (key % TILES_ACROSS) * 32;
  const low = Math.max(left - firstCol, 0);
  const high = Math.min(right - firstCol, 31);
  const mask = low > high ? 0 : (-1 >>> (31 - high)) & (-1 << low);
  return { from: Math.max(top - firstRow, 0), to: Math.min(bottom - firstRow, TILE_ROWS - 1), mask };
}
