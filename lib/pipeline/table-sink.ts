import { columnName } from '../../formats/model/address.js';
import type { StoredValue } from '../../formats/model/cell.js';
import { invalid, quote, quoteAll } from '../../formats/model/errors.js';
import { RowBuilder } from '../../formats/model/row.js';
import { DEFAULT_STYLE, withNumberFormat } from '../../formats/model/style.js';
import { charactersToWidth } from '../../formats/model/units.js';
import { formatKind, isTemporal } from '../../formats/number/kind.js';
import type { BookBuilder } from '../writer/book-builder.js';
import type { WriterOptions } from '../writer/options.js';
import type { SheetBuilder } from '../writer/sheet-builder.js';
import { isScalar } from '../writer/values.js';
import { BookSink } from './sink.js';

/** The options of `toWorkbook`. */
export interface ToWorkbookOptions extends WriterOptions {
  /** The sheet's name. `Sheet1` by default. */
  sheet?: string;
  /** The header row; for records, also the keys to write, in order. By default every key that a record has. */
  headers?: readonly string[];
  /** Excel number formats, by header or by column letter. */
  formats?: Readonly<Record<string, string>>;
}

/** Columns are made as wide as so many first rows need, within these bounds. */
const MEASURED_ROWS = 100;
const [NARROWEST, WIDEST] = [8.43, 60];

/** Writes arrays or records below one another. */
export class TableSink extends BookSink<object> {
  readonly #options: ToWorkbookOptions;
  readonly #first: SheetBuilder;
  readonly #cells = new RowBuilder();
  readonly #headers: string[] = [];
  readonly #known = new Set<string>();
  /** By column. */
  readonly #styles: number[] = [];
  readonly #widths: number[] = [];
  #sheet: SheetBuilder;
  #nextRow = 0;
  /** Without headers, the first array: what each further sheet starts with. */
  #firstRow: readonly unknown[] | undefined;

  constructor(book: BookBuilder, options: ToWorkbookOptions) {
    super(book);
    this.#options = options;
    this.#first = this.#sheet = book.addSheet(options.sheet);
    book.early.offer(this.#sheet);
    if (options.headers) this.#addHeaders(options.headers);
    book.beforeClose.push(() => this.#checkFormats());
  }

  put(item: object): void {
    if (typeof item !== 'object' || item === null)
      throw invalid(`toWorkbook takes arrays or records, not ${quote(String(item))}`);
    const values = Array.isArray(item) ? item : this.#valuesOf(item as Record<string, unknown>);
    if (this.#headers.length === 0) this.#firstRow ??= [...values];
    if (this.#nextRow === this.book.maxRows && this.book.overflow === 'new_sheet') this.#overflow();
    this.#append(values);
  }

  #valuesOf(record: Record<string, unknown>): unknown[] {
    const headers = this.#headers;
    const keys = Object.keys(record);
    if (keys.length === 0) this.#checkKeyless(record);
    if (keys.length === headers.length && keys.every((key, col) => key === headers[col])) return Object.values(record);
    if (!this.#options.headers) this.#addHeaders(keys.filter((key) => !this.#known.has(key)));
    return headers.map((key) => (Object.hasOwn(record, key) || !(key in Object.prototype) ? record[key] : null));
  }

  /** A promise, a `Map` or a `Cell` would silently become an empty row. */
  #checkKeyless(record: object): void {
    const kind = Object.getPrototypeOf(record)?.constructor?.name ?? 'Object';
    if (kind === 'Object' || this.#options.headers?.some((key) => key in record)) return;
    const remedy = record instanceof Promise ? 'use mapAsync in place of map' : 'map it to one first';
    throw invalid(`toWorkbook takes arrays or records, not an instance of ${kind}; ${remedy}`);
  }

  #checkFormats(): void {
    const keys = Object.keys(this.#options.formats ?? {});
    const unknown = keys.filter((key) => !this.#known.has(key) && !/^[A-Z]{1,3}$/.test(key));
    if (unknown.length === 0 || this.#nextRow === 0) return;
    const reason = `formats names ${quoteAll(unknown)}, but takes column letters or the headers: ${quoteAll(this.#headers)}`;
    this.book.warn('OPTION_IGNORED', reason);
  }

  #addHeaders(names: readonly string[]): void {
    if (names.length === 0) return;
    if (this.#headers.length === 0 && this.#nextRow > 0)
      throw invalid('toWorkbook got a record after arrays; set headers');
    const first = this.#headers.length;
    this.#headers.push(...names);
    for (const name of names) this.#known.add(name);
    const { early, sheets, warn } = this.book;
    // A header row that grows cannot go out before the end.
    if (first > 0) early.offer(undefined);
    if (early.sheet)
      warn(
        'HEADER_SENT',
        `the column of ${quoteAll(names)} has no heading, as the header row has gone out; set headers`,
      );
    for (const sheet of sheets) if (sheet !== early.sheet) this.#writeHeaders(sheet, first);
    this.#nextRow ||= 1;
  }

  #writeHeaders(sheet: SheetBuilder, first: number): void {
    const bold = this.book.styleId({ ...DEFAULT_STYLE, font: { ...DEFAULT_STYLE.font, bold: true } });
    for (let col = first; col < this.#headers.length; col++) {
      sheet.putValue(0, col, this.#headers[col], bold);
      this.#measure(col, this.#headers[col], bold);
    }
    sheet.layout.view.panes = { frozen: true, y: 1, x: 0, topRow: 1, leftCol: 0 };
  }

  #overflow(): void {
    this.#sheet = this.book.continueSheet(this.#first);
    this.#nextRow = this.#firstRow ? 0 : 1;
    if (this.#firstRow) this.#append(this.#firstRow);
    else this.#writeHeaders(this.#sheet, 0);
  }

  #append(values: readonly unknown[]): void {
    const [cells, index] = [this.#cells, this.#nextRow++];
    for (let col = 0; col < values.length; col++) {
      const value = values[col];
      if (value === null || value === undefined) continue;
      const style = this.#styles[col] ?? this.#styleFor(col);
      if (isScalar(value)) cells.add(col, value, style);
      else {
        const cell = this.#sheet.convert(index, col, value, style);
        cells.add(col, cell.value, cell.style, cell.detail);
      }
    }
    const row = cells.finish(index);
    if (index <= MEASURED_ROWS)
      for (const [at, col] of row.cols.entries()) this.#measure(col, row.values[at], row.styles[at]);
    this.#sheet.putRow(row);
  }

  #styleFor(col: number): number {
    const { formats = {} } = this.#options;
    const key = [this.#headers[col], columnName(col)].find(
      (name) => name !== undefined && Object.hasOwn(formats, name),
    );
    this.#styles[col] = key === undefined ? 0 : this.book.styleId(withNumberFormat(DEFAULT_STYLE, formats[key]));
    return this.#styles[col];
  }

  /** A column too narrow for a date or a formatted number shows `###`. */
  #measure(col: number, value: StoredValue, style: number): void {
    if (this.#sheet !== this.#first) return;
    const { numberFormat } = this.book.styleAt(style);
    let length = String(value ?? '').length;
    if (typeof value === 'number') {
      const whole = Math.trunc(value).toString().length;
      if (isTemporal(formatKind(numberFormat))) length = numberFormat.length;
      else length = style === 0 ? Math.min(length, 11) : whole + numberFormat.split(';')[0].length - 2;
    }
    const characters = Math.min(WIDEST, length + 2);
    if (characters <= (this.#widths[col] ?? NARROWEST)) return;
    this.#widths[col] = characters;
    this.#sheet.layout.columns = this.#widths.flatMap((width, at) => ({
      first: at,
      last: at,
      width: charactersToWidth(width),
    }));
  }
}
