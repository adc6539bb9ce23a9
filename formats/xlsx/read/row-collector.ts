import { cellName } from '../../model/address.js';
import type { CellDetail } from '../../model/cell.js';
import { damaged, type Warn } from '../../model/errors.js';
import { MAX_ROWS } from '../../model/limits.js';
import { findColumn, type Row, RowBuilder, type RowProps } from '../../model/row.js';
import type { ReadOptions } from '../../model/source.js';
import { FormulaReader } from './formulas.js';
import type { SharedStrings } from './shared-strings.js';
import type { RunFonts } from './text.js';

/** What rows refer to outside their sheet. */
export interface RowContext {
  strings: SharedStrings | undefined;
  fonts: RunFonts;
  date1904: boolean;
  /** A cell that names a style past this many gets the default. */
  styleCount: number;
  /** The style for a cell whose type says it is a date, whatever its number format says. */
  dateStyle(style: number, serial: number): number;
  warn?: Warn;
}

/** When strings are scattered over the disk, lookups wait until this many share each page read. */
const LOOKUPS_PER_PAGE = 48;
const MOST_WAITING = 1 << 17;

/** Where the scanner and sax both put a pass's rows. It fills in shared strings that were not at hand. */
export class RowCollector {
  readonly context: RowContext;
  readonly options: ReadOptions;
  readonly builder = new RowBuilder();
  readonly formulas = new FormulaReader();
  /** The index of a row that states none. */
  nextRow = 0;
  #rows: Row[] = [];
  // The cells that wait for a shared string, in row order. Each holds the string's index meanwhile.
  #waitingRows: number[] = [];
  #waitingCols: number[] = [];
  #waitingIndexes: number[] = [];
  /** How many of them belong to finished rows. */
  #settled = 0;
  #waitFor = 0;
  #warned = false;

  constructor(context: RowContext, options: ReadOptions) {
    this.context = context;
    this.options = options;
  }

  addShared(row: number, col: number, index: number, style: number, detail: CellDetail | undefined): void {
    const { strings } = this.context;
    const text = this.options.shapeOnly ? '?' : strings?.table.peek(index);
    if (text === undefined) {
      this.#waitingRows.push(row);
      this.#waitingCols.push(col);
      this.#waitingIndexes.push(index);
    }
    const runs = text !== undefined && this.options.richText ? strings?.runs(index) : undefined;
    this.builder.add(col, text ?? index, style, runs ? { ...detail, runs } : detail);
  }

  /** Tells, once a pass, of a `v` element that its cell's type has no use for. */
  ignoreValue(row: number, col: number): void {
    if (this.#warned || this.options.shapeOnly) return;
    this.#warned = true;
    const reason = 'a cell typed as an inline string holds a value but no string, so it and any like it read as blank';
    this.context.warn?.('VALUE_IGNORED', reason, { cell: cellName(row, col) });
  }

  /** Forgets the cells of the unfinished row, which sax will read again. */
  rollBack(): void {
    this.builder.reset();
    this.#waitingRows.length = this.#waitingCols.length = this.#waitingIndexes.length = this.#settled;
  }

  finishRow(index: number, props: RowProps | undefined): void {
    if (!(index >= 0 && index < MAX_ROWS)) throw damaged(`row ${index + 1} is outside the sheet`);
    this.nextRow = index + 1;
    this.#settled = this.#waitingRows.length;
    if (this.builder.count === 0 && props === undefined) return;
    const row = this.builder.finish(index, props);
    const rows = this.#rows;
    if (rows.length === 0 || index > rows[rows.length - 1].index) rows.push(row);
    else this.#joinToLast(row);
  }

  /** The rows that are ready. Until `last`, the latest is held back, since the next element may continue it. */
  async take(last: boolean): Promise<Row[]> {
    if (this.#settled > 0 && !(await this.#fillStrings(last))) return [];
    const rows = this.#rows;
    this.#rows = last ? [] : rows.splice(-1);
    return rows;
  }

  /** Every row, where no cell waits for a shared string. */
  takeAll(): Row[] {
    return this.#rows.splice(0);
  }

  #joinToLast(row: Row): void {
    const previous = this.#rows.pop() as Row;
    if (previous.index !== row.index) throw damaged(`row ${row.index + 1} comes after row ${previous.index + 1}`);
    this.builder.addRow(previous);
    this.builder.addRow(row);
    this.#rows.push(this.builder.finish(row.index, row.props ?? previous.props));
  }

  /** False if it is better to gather more lookups first. */
  async #fillStrings(last: boolean): Promise<boolean> {
    const count = this.#settled;
    if (!last && count < this.#waitFor) return false;
    const indexes = this.#waitingIndexes.slice(0, count);
    const highest = indexes.reduce((a, b) => Math.max(a, b));
    const { strings } = this.context;
    await strings?.load(highest);
    if (!strings || highest >= strings.table.length) {
      const at = indexes.indexOf(highest);
      const cell = cellName(this.#waitingRows[at], this.#waitingCols[at]);
      throw damaged(`it asks for shared string ${highest} of ${strings?.table.length ?? 0}`, { cell });
    }
    const pages = strings.table.spilledPages > 0 ? strings.table.pagesToRead(indexes) : 0;
    this.#waitFor = pages > 64 ? Math.min(MOST_WAITING, pages * LOOKUPS_PER_PAGE) : 0;
    if (!last && count < this.#waitFor) return false;

    let next = 0;
    const rows = this.#waitingRows.splice(0, count).map((index) => {
      while (this.#rows[next].index < index) next++;
      return this.#rows[next];
    });
    const cols = this.#waitingCols.splice(0, count);
    this.#waitingIndexes.splice(0, count);
    this.#settled = 0;
    strings.table.getMany(indexes, (position, text) => {
      const row = rows[position];
      const at = findColumn(row, cols[position]);
      // A later cell may have replaced this one.
      if (row.values[at] !== indexes[position]) return;
      row.values[at] = text;
      const runs = this.options.richText ? strings.runs(indexes[position]) : undefined;
      if (!runs) return;
      row.details ??= [];
      row.details[at] = { ...row.details[at], runs };
    });
    return true;
  }
}
