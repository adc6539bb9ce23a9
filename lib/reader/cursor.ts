import { invalid } from '../../formats/model/errors.js';
import { findColumn, type Row } from '../../formats/model/row.js';
import { rawValue } from './book-context.js';
import { Cell } from './cell.js';
import { RowCache } from './row-cache.js';
import type { SheetContext } from './sheet-context.js';

/** What the cursor methods answer past the last row. */
export const EOF = 'EOF';
/** What `get_cell` answers past the last column. */
export const EOR = 'EOR';

/** A position in a sheet that the reading methods move. Rows and columns count from 0 here. */
export class Cursor {
  readonly #sheet: SheetContext;
  #cache: RowCache | undefined;
  /** The settings that the cached rows were read under. */
  #cachedFor = '';
  #cachedValuesOnly = false;
  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  /** The cell last touched. */
  row = -1;
  col = Infinity;

  constructor(sheet: SheetContext) {
    this.#sheet = sheet;
    sheet.book.cleanups.push(() => this.#dropCache());
  }

  /** Runs calls one at a time, in the order they were made. */
  serve<T>(call: () => Promise<T>): Promise<T> {
    const result = this.#waiting++ === 0 ? call() : this.#queue.then(call);
    this.#queue = result.then(this.#served, this.#served);
    return result;
  }

  readonly #served = (): void => {
    this.#waiting--;
  };

  /** The first row at or below `index` that has a stored cell. */
  seek(index: number): Row | Promise<Row | undefined> {
    const cache = this.#currentCache();
    return cache.peek(index) ?? cache.seek(index);
  }

  /** Turns the user's row or column number into ours. */
  position(name: 'row' | 'column', number: number): number {
    const { base } = this.#sheet.book;
    if (!Number.isInteger(number) || number < base)
      throw invalid(`the ${name} must be a whole number from ${base}, not ${String(number)}`);
    return number - base;
  }

  async cell(index: number, col: number): Promise<unknown> {
    const row = await this.seek(index);
    if (!row) return this.end();
    this.row = index;
    this.col = col;
    const at = row.index === index ? findColumn(row, col) : -1;
    if (at >= 0) return this.present(row, at);
    const { settings } = this.#sheet.book;
    const pastRow = settings.empty_is_end && row.index === index && col > row.cols[row.cols.length - 1];
    const pastSheet = async (): Promise<boolean> => col > ((await this.#sheet.survey()).extent?.right ?? -1);
    const ended = pastRow || (col > this.#currentCache().widest && (await pastSheet()));
    return ended && settings.file_boundary_flags ? EOR : undefined;
  }

  async nextValue(): Promise<unknown> {
    let row = await this.seek(Math.max(0, this.col === Infinity ? this.row + 1 : this.row));
    let at = 0;
    if (row?.index === this.row) {
      at = findColumn(row, this.col) + 1 || row.cols.findIndex((col) => col > this.col);
      if (at < 0 || at === row.cols.length) [row, at] = [await this.seek(this.row + 1), 0];
    }
    if (!row) return this.end();
    this.row = row.index;
    this.col = row.cols[at];
    return this.present(row, at);
  }

  /**
   * `wholeRow` for the next row as an array, if that is in memory and no call is waiting its turn. It spares a
   * plain loop several promises a row.
   */
  nextRowAtHand(): unknown[] | undefined {
    const row = this.#waiting === 0 ? this.#currentCache().peek(this.row + 1) : undefined;
    if (row?.index !== this.row + 1) return undefined;
    this.row++;
    this.col = Infinity;
    return this.toArray(row);
  }

  /** Moves to a row and gives it as `make` presents it; `make` gets undefined for a row with no cells. */
  async wholeRow<T>(index: number, make: (row: Row | undefined) => T): Promise<T | typeof EOF | undefined> {
    const row = await this.seek(index);
    if (!row) return this.end();
    this.row = index;
    this.col = Infinity;
    return make(row.index === index ? row : undefined);
  }

  readonly toArray = (row: Row | undefined): unknown[] => {
    if (!row) return [];
    const { cols } = row;
    const type = this.#sheet.book.settings.group_return_type;
    const width = cols[cols.length - 1] + 1;
    // Most raw values are already what the caller wants, and copying them all at once is the quickest.
    const isCopy = type === 'unformatted' && width === cols.length;
    const cells: unknown[] = isCopy ? row.values.slice() : new Array(width).fill(undefined);
    for (let at = 0; at < cols.length; at++) {
      const value = row.values[at];
      if (!isCopy || typeof value === 'object' || value === '') cells[cols[at]] = this.present(row, at, type);
    }
    return cells;
  };

  /** A cell as `group_return_type` asks. */
  present(row: Row, at: number, type = this.#sheet.book.settings.group_return_type): unknown {
    const value = row.values[at];
    if (type === 'unformatted' && value !== null && value !== '') return rawValue(value);
    const cell = new Cell<unknown>(this.#sheet, row, at);
    return type === 'instance' ? cell : cell[type]();
  }

  /** Rewinds, as every `EOF` does. */
  end(): typeof EOF | undefined {
    this.row = -1;
    this.col = Infinity;
    return this.#sheet.book.settings.file_boundary_flags ? EOF : undefined;
  }

  #currentCache(): RowCache {
    const sheet = this.#sheet;
    const { group_return_type: type, values_only, cache_positions } = sheet.book.settings;
    if (this.#cache && type === this.#cachedFor && values_only === this.#cachedValuesOnly) return this.#cache;
    this.#dropCache();
    this.#cachedFor = type;
    this.#cachedValuesOnly = values_only;
    const whole = type === 'instance';
    async function* pass(): AsyncGenerator<Row[]> {
      if (whole) await sheet.loadColumns();
      yield* sheet.rows({ formulas: whole, richText: whole, rawText: whole || type === 'xml_value' });
    }
    this.#cache = new RowCache(pass, cache_positions.worksheet_interface, sheet.book.tempDir);
    return this.#cache;
  }

  #dropCache(): void {
    // The file closes at once, and the pass has nothing left to report.
    this.#cache?.close().catch(() => {});
    this.#cache = undefined;
  }
}
