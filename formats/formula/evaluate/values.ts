import type { Position, Range } from '../../model/address.js';
import { CellError, type StoredValue } from '../../model/cell.js';
import { MAX_TEXT_LENGTH } from '../../model/limits.js';
import type { Column } from '../cells/column.js';
import type { SheetCells } from '../cells/load.js';
import { MAX_ARRAY_CELLS } from '../cells/open-rows.js';
import { Failure, NA, NUM, need, VALUE } from './failure.js';

/** A reference to a rectangle of one sheet. */
export class Area implements Range {
  readonly sheet: SheetCells;
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;

  constructor(sheet: SheetCells, { top, left, bottom, right }: Range) {
    this.sheet = sheet;
    this.top = top;
    this.left = left;
    this.bottom = bottom;
    this.right = right;
  }

  get height(): number {
    return this.bottom - this.top + 1;
  }

  get width(): number {
    return this.right - this.left + 1;
  }

  /** How many rows differ: any further ones repeat the last of these. That keeps `A:A` as cheap as its data. */
  get distinctRows(): number {
    let last = -1;
    for (const column of this.columns()) last = Math.max(last, column.lastRow);
    return Math.max(1, Math.min(this.height, last - this.top + 2));
  }

  /** The same for the same cells. */
  get key(): string {
    return `${this.sheet.position},${this.top},${this.left},${this.bottom},${this.right}`;
  }

  at(row: number, col: number): StoredValue {
    return this.sheet.columns[this.left + col]?.valueInRow(this.top + row) ?? null;
  }

  /** Those that hold any cell. */
  columns(): Column[] {
    const found: Column[] = [];
    for (let col = this.left; col <= Math.min(this.right, this.sheet.columns.length - 1); col++) {
      const column = this.sheet.columns[col];
      if (column) found.push(column);
    }
    return found;
  }

  /** Works out its formulas in one go, so that a loop over it is never interrupted. */
  settle(): void {
    for (const column of this.columns()) column.settled(this.top, this.bottom);
  }

  slice(row: number, col: number, height: number, width: number): Area {
    const [top, left] = [this.top + row, this.left + col];
    return new Area(this.sheet, { top, left, bottom: top + height - 1, right: left + width - 1 });
  }
}

/** An array of values. */
export class Matrix {
  readonly height: number;
  readonly width: number;
  /** As for an `Area`. Only these rows are kept. */
  readonly distinctRows: number;
  readonly #values: StoredValue[] = [];

  constructor(height: number, width: number, make: (row: number, col: number) => StoredValue, distinctRows = height) {
    if (distinctRows * width > MAX_ARRAY_CELLS) {
      throw new Failure(NUM, `the formula needs an array of over ${MAX_ARRAY_CELLS} values`);
    }
    this.height = height;
    this.width = width;
    this.distinctRows = distinctRows;
    for (let row = 0; row < distinctRows; row++) {
      for (let col = 0; col < width; col++) {
        const value = make(row, col);
        this.#values.push(typeof value === 'number' && !Number.isFinite(value) ? NUM : value);
      }
    }
  }

  at(row: number, col: number): StoredValue {
    return this.#values[Math.min(row, this.distinctRows - 1) * this.width + col];
  }

  slice(row: number, col: number, height: number, width: number): Matrix {
    const distinctRows = Math.max(1, Math.min(height, this.distinctRows - row));
    return new Matrix(height, width, (r, c) => this.at(row + r, col + c), distinctRows);
  }
}

/** Several references as one: `(A1,C1)` or `Jan:Mar!A1`. */
export class Union {
  readonly areas: readonly Area[];

  constructor(areas: readonly Area[]) {
    this.areas = areas;
  }
}

export type Grid = Area | Matrix;
export type Value = StoredValue | Grid | Union;

export function isGrid(value: Value | undefined): value is Grid {
  return value instanceof Area || value instanceof Matrix;
}

/** A single value becomes an array of one; an error is thrown. */
export function toGrid(value: Value): Grid {
  if (isGrid(value)) return value;
  if (value instanceof CellError) throw value;
  need(!(value instanceof Union), VALUE);
  return new Matrix(1, 1, () => value);
}

export function toArea(value: Value): Area {
  need(value instanceof Area, value instanceof CellError ? value : VALUE);
  return value;
}

/** The areas of a reference; none for anything else. */
export function areasOf(value: Value): readonly Area[] {
  return value instanceof Union ? value.areas : value instanceof Area ? [value] : [];
}

/** Implicit intersection: where one value is wanted, a range gives its cell in the formula's row or column. */
export function intersect(value: Value, { row, col }: Position): StoredValue | Matrix {
  if (value instanceof Union) return VALUE;
  if (!(value instanceof Area)) return value;
  const r = value.height === 1 ? 0 : row - value.top;
  const c = value.width === 1 ? 0 : col - value.left;
  return r >= 0 && r < value.height && c >= 0 && c < value.width ? value.at(r, c) : VALUE;
}

/** A value as array formulas see it: one cell is its value, and a larger range stays whole. */
export function spread(value: Value): StoredValue | Grid {
  if (value instanceof Union) return VALUE;
  return isGrid(value) && value.height === 1 && value.width === 1 ? value.at(0, 0) : value;
}

/** One element of a value stretched over a larger array: a single row or column repeats, and the rest is `#N/A`. */
export function elementOf(value: Value, row: number, col: number): StoredValue {
  if (!isGrid(value)) return value instanceof Union ? VALUE : value;
  const r = value.height === 1 ? 0 : row;
  const c = value.width === 1 ? 0 : col;
  return r < value.height && c < value.width ? value.at(r, c) : NA;
}

/** Applies a function to the matching elements of some values. */
export function broadcast(values: readonly Value[], apply: (elements: StoredValue[]) => StoredValue): Matrix {
  const grids = values.filter(isGrid);
  const height = Math.max(1, ...grids.map((grid) => grid.height));
  const width = Math.max(1, ...grids.map((grid) => grid.width));
  const distinct = grids.map((grid) => (grid.height > 1 && grid.height < height ? grid.height + 1 : grid.distinctRows));
  for (const grid of grids) if (grid instanceof Area) grid.settle();
  const make = (row: number, col: number): StoredValue => apply(values.map((value) => elementOf(value, row, col)));
  return new Matrix(height, width, make, Math.max(1, ...distinct));
}

/** Visits a grid row by row. Its repeated last row is visited once, with how many rows it stands for. */
export function forEachElement(grid: Grid, visit: (value: StoredValue, times: number) => void): void {
  const matrix = grid instanceof Area ? broadcast([grid], ([value]) => value) : grid;
  const { height, width, distinctRows } = matrix;
  for (let row = 0; row < distinctRows; row++) {
    for (let col = 0; col < width; col++) visit(matrix.at(row, col), row === distinctRows - 1 ? height - row : 1);
  }
}

/** Runs a function or operator, turning a thrown error value, an overflow or overlong text into its result. */
export function attempt<A, R extends Value>(run: (argument: A) => R, argument: A): R | CellError {
  try {
    const result = run(argument);
    if (typeof result === 'number') return Number.isFinite(result) ? result : NUM;
    return typeof result === 'string' && result.length > MAX_TEXT_LENGTH ? VALUE : result;
  } catch (thrown) {
    if (thrown instanceof CellError) return thrown;
    throw thrown;
  }
}
