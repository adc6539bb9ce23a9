import { invalid } from '../../formats/model/errors.js';
import type { Row } from '../../formats/model/row.js';
import type { Cell } from './cell.js';
import { Cursor, EOF, type EOR } from './cursor.js';
import type { CustomFormatMap } from './custom-formats.js';
import { Flattened, resized } from './flatten.js';
import type { Coercion } from './formatter.js';
import { ColumnNames, distinctNames, setKey } from './headers.js';
import { collate, type Headers, type RecordHints, type RecordOptions, recordBatches } from './records.js';
import { rowBatches } from './rows.js';
import type { SheetContext } from './sheet-context.js';
import { SheetFacts } from './sheet-facts.js';
import { type CellValue, type RowOptions, ValueConverter } from './values.js';

/** Cleans up each header. It also sees the columns that have none. */
export type HeaderScrubber = (header: string | undefined) => string | undefined;

/** A row as an object with the headers as keys. */
export type SheetRecord = Record<string, CellValue>;

/** The option of the iterators that give several rows at a time. */
export interface BatchOptions {
  /** Rows in each batch but the last. By default a batch is whatever one read of the file holds. */
  size?: number;
}

/** A `Cell`'s displayed text; otherwise the same as the item. */
type FieldOf<Item> = Item extends Cell<infer Shown> ? Shown : Item;

async function* sized<T>(batches: AsyncGenerator<T[]>, { size }: BatchOptions): AsyncGenerator<T[]> {
  if (size !== undefined && !(Number.isInteger(size) && size > 0)) throw invalid('size must be a whole number from 1');
  for await (const batch of size === undefined ? batches : resized(batches, size)) if (batch.length > 0) yield batch;
}

/**
 * One worksheet, read just in time. `Item` is what the cursor methods give for a cell, as
 * `group_return_type` chooses. They share one cursor, and calls that overlap are served in order. Each
 * iterator has a cursor of its own.
 */
export class Worksheet<Item = Cell> extends SheetFacts {
  readonly #sheet: SheetContext;
  readonly #cursor: Cursor;
  #headers: Headers | undefined;
  #names: ColumnNames | undefined;
  /** The window of columns for records, from 0. */
  #firstColumn: number | undefined;
  #lastColumn: number | undefined;

  /** @internal */
  constructor(sheet: SheetContext, number: number) {
    super(sheet, number);
    this.#sheet = sheet;
    this.#cursor = new Cursor(sheet);
  }

  /** The cell at any position: undefined for a gap, `EOR` past the last column, `EOF` past the last row. */
  get_cell(row: number, col: number): Promise<Item | typeof EOR | typeof EOF | undefined> {
    const cursor = this.#cursor;
    return this.#serve(async () => {
      if (row === undefined || row === null) return this.#sheet.book.fail('No row provided');
      if (col === undefined || col === null) return this.#sheet.book.fail('No column provided');
      return cursor.cell(cursor.position('row', row), cursor.position('column', col));
    });
  }

  /** The next stored cell in reading order, or `EOF`. */
  get_next_value(): Promise<Item | typeof EOF | undefined> {
    return this.#serve(() => this.#cursor.nextValue());
  }

  /** A row from column A to its last stored cell, or `EOF`. By default, the row after the one last read. */
  async fetchrow_arrayref(row?: number): Promise<(Item | undefined)[] | typeof EOF | undefined> {
    const cursor = this.#cursor;
    const atHand = row === undefined ? cursor.nextRowAtHand() : undefined;
    if (atHand) return atHand as (Item | undefined)[];
    return this.#serve(async () =>
      cursor.wholeRow(row === undefined ? cursor.row + 1 : cursor.position('row', row), cursor.toArray),
    );
  }

  /** Like `fetchrow_arrayref`, but always an array: at the end `[EOF]`, or `[]` without boundary flags. */
  async fetchrow_array(row?: number): Promise<(Item | typeof EOF | undefined)[]> {
    const cells = await this.fetchrow_arrayref(row);
    return cells === EOF ? [EOF] : (cells ?? []);
  }

  /**
   * Takes the headers for `fetchrow_hashref` and `records` from some rows, the first listed winning in each
   * column, and returns them. A function given last cleans each one up. Reading goes on below these rows.
   */
  set_headers(...rows: [...number[], HeaderScrubber] | number[]): Promise<(string | undefined)[] | undefined> {
    const cursor = this.#cursor;
    return this.#serve(async () => {
      const scrubber = (rows as unknown[]).find((item): item is HeaderScrubber => typeof item === 'function');
      const indexes = rows.flatMap((item) => (typeof item === 'function' ? [] : cursor.position('row', item)));
      if (indexes.length === 0) return this.#sheet.book.fail('No header row provided');
      const found = new Map<number, Row | undefined>();
      for (const index of indexes.toSorted((a, b) => a - b)) found.set(index, await cursor.seek(index));
      if (![...found.values()].some(Boolean))
        return this.#sheet.book.fail('The header rows are past the end of the sheet');
      const converter = new ValueConverter(this.#sheet, {});
      const blank = this.#sheet.book.settings.empty_return_type === 'empty_string' ? '' : undefined;
      const texts = collate(
        indexes.map((index) => (found.get(index)?.index === index ? found.get(index) : undefined)),
        (row, at) => converter.header(row, at) || blank,
      );
      const names = distinctNames(scrubber ? texts.map((text) => scrubber(text)) : texts);
      this.#headers = { names, lastRow: Math.max(...indexes) };
      this.#names = undefined;
      [cursor.row, cursor.col] = [this.#headers.lastRow, Infinity];
      return [...names];
    });
  }

  /** A row below the headers as an object, or `EOF`. Gaps get no key, and a row of gaps gives undefined. */
  fetchrow_hashref(row?: number): Promise<Record<string, FieldOf<Item>> | typeof EOF | undefined> {
    const cursor = this.#cursor;
    const { book } = this.#sheet;
    return this.#serve(async () => {
      const headers = this.#headers;
      if (!headers) return book.fail('Headers must be set prior to calling fetchrow_hashref');
      const index = row === undefined ? Math.max(cursor.row, headers.lastRow) + 1 : cursor.position('row', row);
      if (index > headers.lastRow) return cursor.wholeRow(index, (found) => found && this.#toHash(found, headers));
      return book.fail(
        `The requested row -${row}- is at or above the bottom of the header rows ( ${this.get_last_header_row()} )`,
      );
    });
  }

  /** Whether `set_headers` has been called. */
  header_row_set(): boolean {
    return this.#headers !== undefined;
  }

  /** The lowest of the header rows. */
  get_last_header_row(): number | undefined {
    return this.#counted(this.#headers?.lastRow);
  }

  /** Leaves the columns left of this one out of records. */
  set_min_header_col(col: number): void {
    this.#firstColumn = this.#cursor.position('column', col);
    this.#names = undefined;
  }

  /** The first column of records, if one is set. */
  get_min_header_col(): number | undefined {
    return this.#counted(this.#firstColumn);
  }

  /** Whether records have a first column set. */
  has_min_header_col(): boolean {
    return this.#firstColumn !== undefined;
  }

  /** Undoes `set_min_header_col`. */
  clear_min_header_col(): void {
    this.#firstColumn = this.#names = undefined;
  }

  /** Leaves the columns right of this one out of records. */
  set_max_header_col(col: number): void {
    this.#lastColumn = this.#cursor.position('column', col);
  }

  /** The last column of records, if one is set. */
  get_max_header_col(): number | undefined {
    return this.#counted(this.#lastColumn);
  }

  /** Whether records have a last column set. */
  has_max_header_col(): boolean {
    return this.#lastColumn !== undefined;
  }

  /** Undoes `set_max_header_col`. */
  clear_max_header_col(): void {
    this.#lastColumn = undefined;
  }

  /** Adds custom formats, for the cursor and for iterators started afterwards. Row keys are Excel's numbers, from 1. */
  set_custom_formats(formats: CustomFormatMap): void {
    this.#sheet.customFormats.set(formats);
  }

  /** Whether a custom format is stored under this key. */
  has_custom_format(key: string | number): boolean {
    return this.get_custom_format(key) !== undefined;
  }

  /** The custom format stored under this key, as a coercion. */
  get_custom_format(key: string | number): Coercion | undefined {
    return this.#sheet.customFormats.get(key);
  }

  /** All custom formats by key. */
  get_custom_formats(): Record<string, Coercion> {
    return this.#sheet.customFormats.toObject();
  }

  /** An array for each row, from row 1 to the last that holds a value. It ends at its last value, and an empty cell is `null`. */
  rows<Values extends unknown[] = CellValue[]>(options: RowOptions = {}): AsyncIterableIterator<Values> {
    return new Flattened(this.#rowBatches<Values>(options));
  }

  /** What `rows` gives, several rows at a time. */
  batches<Values extends unknown[] = CellValue[]>(
    options: RowOptions & BatchOptions = {},
  ): AsyncIterableIterator<Values[]> {
    return sized(this.#rowBatches<Values>(options), options);
  }

  /** An object for each row below the header, with every header as a key. Empty rows are skipped. */
  records<Fields extends object = SheetRecord>(options: RecordOptions = {}): AsyncIterableIterator<Fields> {
    return new Flattened(this.#recordBatches<Fields>(options));
  }

  /** What `records` gives, several records at a time. */
  record_batches<Fields extends object = SheetRecord>(
    options: RecordOptions & BatchOptions = {},
  ): AsyncIterableIterator<Fields[]> {
    return sized(this.#recordBatches<Fields>(options), options);
  }

  /** @internal */
  static contextOf(sheet: Worksheet<unknown>): SheetContext {
    return sheet.#sheet;
  }

  #rowBatches<Values>(options: RowOptions): AsyncGenerator<Values[]> {
    return rowBatches(this.#sheet, this.#sheet.book.withDefaults(options)) as AsyncGenerator<Values[]>;
  }

  #recordBatches<Fields>(options: RecordOptions): AsyncGenerator<Fields[]> {
    const hints: RecordHints = { headers: this.#headers, firstColumn: this.#firstColumn, lastColumn: this.#lastColumn };
    return recordBatches(this.#sheet, this.#sheet.book.withDefaults(options), hints) as AsyncGenerator<Fields[]>;
  }

  #serve<T>(call: () => Promise<unknown>): Promise<T> {
    return this.#cursor.serve(call) as Promise<T>;
  }

  #counted(index: number | undefined): number | undefined {
    return index === undefined ? undefined : index + this.#sheet.book.base;
  }

  #toHash(row: Row, headers: Headers): Record<string, unknown> | undefined {
    const [first, last] = [this.#firstColumn ?? 0, this.#lastColumn ?? Infinity];
    const type = this.#sheet.book.settings.group_return_type;
    this.#names ??= new ColumnNames(headers.names, first);
    let hash: Record<string, unknown> | undefined;
    for (const [at, col] of row.cols.entries()) {
      const value =
        col < first || col > last ? undefined : this.#cursor.present(row, at, type === 'instance' ? 'value' : type);
      if (value === undefined) continue;
      hash ??= {};
      setKey(hash, this.#names.at(col), value);
    }
    return hash;
  }
}
