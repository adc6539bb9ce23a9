import { cellName } from '../../model/address.js';
import type { CellDetail } from '../../model/cell.js';
import { damaged, type Warn } from '../../model/errors.js';
import { MAX_ROWS } from '../../model/limits.js';
import { type Row, RowBuilder, type RowProps } from '../../model/row.js';
import type { ReadOptions } from '../../model/source.js';
import { FormulaReader } from './formulas.js';
import type { SharedStrings } from './shared-strings.js';
import { StringPrefetch } from './string-prefetch.js';
import type { RunFonts } from './text.js';
import { WAITING, WaitingCells } from './waiting-cells.js';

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

/** Where the scanner and sax both put a pass's rows. It fills in shared strings that were not at hand. */
export class RowCollector {
  readonly context: RowContext;
  readonly options: ReadOptions;
  readonly builder = new RowBuilder();
  readonly formulas = new FormulaReader();
  /** The index of a row that states none. */
  nextRow = 0;
  #rows: Row[] = [];
  readonly #prefetch: StringPrefetch | undefined;
  readonly #waiting = new WaitingCells();
  /** How many of the waiting cells belong to finished rows. */
  #settled = 0;
  #warned = false;

  constructor(context: RowContext, options: ReadOptions) {
    this.context = context;
    this.options = options;
    this.#prefetch = context.strings && new StringPrefetch(context.strings);
  }

  /** The sheet's chunks, which must pass through here for scattered strings to be fetched ahead of them. */
  prefetching(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    return this.#prefetch?.ahead(chunks) ?? chunks;
  }

  addShared(row: number, col: number, index: number, style: number, detail: CellDetail | undefined): void {
    const { strings } = this.context;
    const text = this.options.shapeOnly ? '?' : (this.#prefetch?.take(index) ?? strings?.table.peek(index));
    if (text === undefined) this.#waiting.add(row, col, index);
    const runs = text !== undefined && this.options.richText ? strings?.runs(index) : undefined;
    this.builder.add(col, text ?? WAITING, style, runs ? { ...detail, runs } : detail);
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
    this.formulas.rollBack();
    this.#prefetch?.rollBack();
    this.#waiting.truncate(this.#settled);
  }

  finishRow(index: number, props: RowProps | undefined): void {
    if (!(index >= 0 && index < MAX_ROWS)) throw damaged(`row ${index + 1} is outside the sheet`);
    this.nextRow = index + 1;
    this.formulas.finishRow(index);
    this.#prefetch?.finishRow();
    this.#settled = this.#waiting.count;
    if (this.builder.count === 0 && props === undefined) return;
    const row = this.builder.finish(index, props);
    const rows = this.#rows;
    if (rows.length === 0 || index > rows[rows.length - 1].index) rows.push(row);
    else this.#joinToLast(row);
  }

  /** The rows that are ready. Until `last`, the latest is held back, since the next element may continue it. */
  async take(last: boolean): Promise<Row[]> {
    if (this.#settled > 0) {
      const { strings } = this.context;
      const indexes = await this.#waiting.load(strings);
      this.#prefetch?.consider(indexes);
      this.#waiting.fill(this.#rows, strings as SharedStrings, this.options.richText === true);
      this.#settled = 0;
    }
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
}
