/** Cells in the smallest block. Each larger size is `FAN_OUT` times the last. */
export const BLOCK_CELLS = 16;
export const FAN_OUT = 8;

/**
 * Cuts `from..to` into the fewest aligned blocks, and single cells at its ends, in order. What is known
 * of a block serves every range that holds it, so overlapping ranges cost a logarithm each.
 */
export function forEachBlock(from: number, to: number, visit: (start: number, size: number) => void): void {
  for (let start = from; start < to; ) {
    let size = 1;
    for (let next = BLOCK_CELLS; start % next === 0 && start + next <= to; next *= FAN_OUT) size = next;
    visit(start, size);
    start += size;
  }
}

/** A small integer that only this block has: its middle. */
export function blockKey(start: number, size: number): number {
  return start + size / 2;
}
