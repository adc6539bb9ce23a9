import type { RowSettings } from '../../formats/spool/row-settings.js';

/** Stands for a hidden row's height, since 0 stands for the default one. */
const HIDDEN = -1;

/** The style and height of each row, which later writes need after the row itself has left memory. */
export class RowDefaults {
  /** Two numbers a row, as far as the last row that has either. */
  #values = new Float32Array(0);

  set(row: number, { amends, style, height, hidden }: RowSettings): void {
    const at = row * 2;
    if (at >= this.#values.length) {
      if (!(style || height || hidden)) return;
      const grown = new Float32Array(2 ** Math.ceil(Math.log2(at + 2)));
      grown.set(this.#values);
      this.#values = grown;
    }
    const values = this.#values;
    if (!amends) values.fill(0, at, at + 2);
    values[at] = style ?? values[at];
    values[at + 1] = hidden ? HIDDEN : (height ?? values[at + 1]);
  }

  /** 0 if the row has none. */
  styleOf(row: number): number {
    return row * 2 < this.#values.length ? this.#values[row * 2] : 0;
  }

  /** In points; undefined for the default height. */
  heightOf(row: number): number | undefined {
    const height = this.#values[row * 2 + 1];
    return height === HIDDEN ? 0 : height || undefined;
  }
}
