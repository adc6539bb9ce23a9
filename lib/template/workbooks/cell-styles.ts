import { findColumn, type Row } from '../../../formats/model/row.js';

type Shape = Pick<Row, 'cols' | 'styles'>;

/** Cells in all the different shapes. Rows of further shapes are forgotten. */
const MOST_CELLS = 1 << 18;
const FORGOTTEN = -1;

/** Remembers the style of each cell of a sheet. Rows that are styled alike share one shape, so a row costs four bytes. */
export class CellStyles {
  readonly #shapes: Shape[] = [{ cols: [], styles: [] }];
  readonly #numbers = new Map<string, number>();
  /** Each row's position in `#shapes`. */
  #rows = new Int32Array(0);
  #last: Shape = this.#shapes[0];
  #lastNumber = 0;
  #cells = 0;

  add({ index, cols, styles }: Row): void {
    if (cols !== this.#last.cols || styles !== this.#last.styles) {
      this.#last = { cols, styles };
      this.#lastNumber = this.#numberOf(this.#last);
    }
    if (this.#lastNumber === 0) return;
    if (index >= this.#rows.length) {
      const grown = new Int32Array(index * 2 + 16);
      grown.set(this.#rows);
      this.#rows = grown;
    }
    this.#rows[index] = this.#lastNumber;
  }

  /** Undefined where the sheet has no styled cell, and null where that is forgotten. */
  at(row: number, col: number): number | undefined | null {
    if (row >= this.#rows.length) return undefined;
    if (this.#rows[row] === FORGOTTEN) return null;
    const shape = this.#shapes[this.#rows[row]];
    return shape.styles[findColumn(shape as Row, col)];
  }

  #numberOf({ cols, styles }: Shape): number {
    let key = '';
    for (let i = 0; i < cols.length; i++) if (styles[i] !== 0) key += `${cols[i]}:${styles[i]},`;
    if (key === '') return 0;
    let number = this.#numbers.get(key);
    if (number === undefined) {
      if (this.#cells > MOST_CELLS) return FORGOTTEN;
      const styled = (_: number, i: number): boolean => styles[i] !== 0;
      number = this.#shapes.push({ cols: cols.filter(styled), styles: styles.filter(styled) }) - 1;
      this.#numbers.set(key, number);
      this.#cells += cols.length + 16;
    }
    return number;
  }
}
