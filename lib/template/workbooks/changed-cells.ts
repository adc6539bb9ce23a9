import type { Range } from '../../../formats/model/address.js';

/** The cells of a sheet that may have changed: in each column, all from the first that did to the last. */
export class ChangedCells {
  readonly #tops: number[] = [];
  readonly #bottoms: number[] = [];

  get any(): boolean {
    return this.#tops.length > 0;
  }

  add(row: number, col: number): void {
    while (this.#tops.length <= col) {
      this.#tops.push(2 ** 29);
      this.#bottoms.push(-1);
    }
    if (row < this.#tops[col]) this.#tops[col] = row;
    if (row > this.#bottoms[col]) this.#bottoms[col] = row;
  }

  addRange({ top, left, bottom, right }: Range): void {
    for (let col = left; col <= right; col++) {
      this.add(top, col);
      this.add(bottom, col);
    }
  }

  touches({ top, left, bottom, right }: Range): boolean {
    for (let col = left; col <= right && col < this.#tops.length; col++) {
      if (this.#tops[col] <= bottom && this.#bottoms[col] >= top) return true;
    }
    return false;
  }
}
