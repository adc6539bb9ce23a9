import type { CellDetail, StoredValue } from './cell.js';

/** How a row differs from the default. */
export interface RowProps {
  /** In points. */
  height?: number;
  /** The height was chosen, not fitted to the contents. */
  customHeight?: boolean;
  hidden?: boolean;
  /** Outline level, 1 to 7. */
  level?: number;
  collapsed?: boolean;
  /** The style of the row's empty cells. */
  style?: number;
}

/**
 * The stored cells of one row, as parallel arrays in column order. Gaps take no room, so a lone cell
 * at XFD costs one entry. A row with `props` may have no cells.
 */
export interface Row {
  /** From 0. */
  index: number;
  /** Ascending. Rows of one shape share this array, so never change it. */
  cols: readonly number[];
  /** A source makes this array anew on each read, so the consumer may change it. */
  values: StoredValue[];
  /** Positions in the workbook's `styles`. Shared like `cols`. */
  styles: readonly number[];
  /** Sparse, and absent when no cell has one. */
  details: (CellDetail | undefined)[] | undefined;
  props: RowProps | undefined;
}

/** The position of a column in a row's arrays, or -1 for a gap. */
export function findColumn({ cols }: Row, col: number): number {
  if (cols[col] === col) return col;
  let [low, high] = [0, Math.min(cols.length - 1, col)];
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (cols[middle] === col) return middle;
    if (cols[middle] < col) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

const NONE: readonly number[] = [];

/** A class, since V8 may start making a literal's objects in the old heap once it sees a whole batch of them alive. */
class BuiltRow implements Row {
  constructor(
    public index: number,
    public cols: Row['cols'],
    public values: Row['values'],
    public styles: Row['styles'],
    public details: Row['details'],
    public props: Row['props'],
  ) {}
}

/** Gathers cells into rows. Cells may come in any order, and the last one for a column wins. */
export class RowBuilder {
  readonly #cols: number[] = [];
  readonly #values: StoredValue[] = [null];
  readonly #styles: number[] = [];
  #details: (CellDetail | undefined)[] | undefined;
  #count = 0;
  #ordered = true;
  #lastCols = NONE;
  #lastStyles = NONE;

  /** Cells added since the last `finish`. */
  get count(): number {
    return this.#count;
  }

  add(col: number, value: StoredValue, style: number, detail?: CellDetail): void {
    const at = this.#count++;
    if (at > 0 && col <= this.#cols[at - 1]) this.#ordered = false;
    this.#cols[at] = col;
    this.#values[at] = value;
    this.#styles[at] = style;
    if (detail !== undefined) {
      this.#details ??= [];
      this.#details[at] = detail;
    }
  }

  /** Adds every cell of a row. */
  addRow({ cols, values, styles, details }: Row): void {
    for (let i = 0; i < cols.length; i++) this.add(cols[i], values[i], styles[i], details?.[i]);
  }

  /** Forgets the cells added since the last `finish`. */
  reset(): void {
    this.#count = 0;
    this.#ordered = true;
    this.#details = undefined;
  }

  finish(index: number, props?: RowProps): Row {
    if (!this.#ordered) this.#sort();
    const count = this.#count;
    this.#lastCols = shared(this.#lastCols, this.#cols, count);
    this.#lastStyles = shared(this.#lastStyles, this.#styles, count);
    const values = this.#values.slice(0, count);
    const row = new BuiltRow(index, this.#lastCols, values, this.#lastStyles, this.#details, props);
    this.reset();
    return row;
  }

  #sort(): void {
    const latest = new Map<number, number>();
    for (let i = 0; i < this.#count; i++) latest.set(this.#cols[i], i);
    const cells = [...latest]
      .sort(([a], [b]) => a - b)
      .map(([col, i]) => [col, this.#values[i], this.#styles[i], this.#details?.[i]] as const);
    this.reset();
    for (const cell of cells) this.add(...cell);
  }
}

/** The previous row's array if it holds the same numbers, which saves an allocation on most rows. */
function shared(previous: readonly number[], current: number[], count: number): readonly number[] {
  if (previous.length !== count) return current.slice(0, count);
  for (let i = 0; i < count; i++) if (previous[i] !== current[i]) return current.slice(0, count);
  return previous;
}
