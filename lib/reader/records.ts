import { invalid } from '../../formats/model/errors.js';
import type { Row } from '../../formats/model/row.js';
import { ColumnNames, distinctNames, findHeader, HEADER_SAMPLE, setKey } from './headers.js';
import type { SheetContext } from './sheet-context.js';
import { type RowOptions, ValueConverter, watchedRows } from './values.js';

/** The options of `records`. */
export interface RecordOptions extends RowOptions {
  /**
   * The header's row number or numbers, counted as `count_from_zero` says; or names for the columns from A
   * on, for a sheet with no header. By default, those of `set_headers`, or else the header is found below any titles.
   */
  headers?: number | readonly number[] | readonly string[];
}

/** Headers that are known before reading. */
export interface Headers {
  names: readonly (string | undefined)[];
  /** The last row of the header, from 0. */
  lastRow: number;
}

/** What the worksheet or a caller within sheetpipe knows beside the options. */
export interface RecordHints {
  headers?: Headers;
  /** The window of columns, from 0. */
  firstColumn?: number;
  lastColumn?: number;
  /** Names that the header is expected to have. */
  expected?: readonly string[];
  /** Told the keys before the first record. */
  onKeys?: (keys: string[]) => void;
}

/** For each column, the text of the first of these rows that has one. */
export function collate(
  rows: readonly (Row | undefined)[],
  textAt: (row: Row, at: number) => string | undefined,
): (string | undefined)[] {
  const names: (string | undefined)[] = [];
  for (const row of rows) for (let at = 0; row && at < row.cols.length; at++) names[row.cols[at]] ??= textAt(row, at);
  return Array.from(names);
}

function hasValue(row: Row): boolean {
  return row.values.some((value) => value !== null && value !== '');
}

/** Makes objects of rows. Every header is a key, and a column without one gets a key in the rows where it has a value. */
class RecordMaker {
  readonly #names: ColumnNames;
  readonly #blank: Record<string, unknown>;
  /** By column, for those that are keys of every record. */
  readonly #keys: (string | undefined)[];
  readonly #first: number;
  readonly #last: number;

  constructor(
    headers: readonly (string | undefined)[],
    sample: readonly Row[],
    { firstColumn, lastColumn = Infinity }: RecordHints,
  ) {
    const used = new Set(
      sample.flatMap(({ cols, values }) => cols.filter((_, i) => values[i] !== null && values[i] !== '')),
    );
    const first =
      firstColumn ??
      Math.max(
        0,
        headers.findIndex((name, col) => name || used.has(col)),
      );
    this.#first = firstColumn ?? 0;
    this.#last = lastColumn;
    this.#names = new ColumnNames(headers, first);
    const width = [...used].reduce((widest, col) => Math.max(widest, col + 1), headers.length);
    this.#keys = Array.from({ length: width }, (_, col) =>
      col >= first && col <= lastColumn && (headers[col] || used.has(col)) ? this.#names.at(col) : undefined,
    );
    this.#blank = Object.fromEntries(this.keys.map((key) => [key, null]));
  }

  get keys(): string[] {
    return this.#keys.filter((key) => key !== undefined);
  }

  /** Undefined if the row has no value within the window. */
  make({ cols, values }: Row, length: number): Record<string, unknown> | undefined {
    const record = { ...this.#blank };
    let empty = true;
    for (let i = 0; i < length; i++) {
      const col = cols[i];
      if (values[i] === null || col < this.#first || col > this.#last) continue;
      const key = this.#keys[col];
      if (key !== undefined) record[key] = values[i];
      else setKey(record, this.#names.at(col), values[i]);
      empty = false;
    }
    return empty ? undefined : record;
  }
}

/** The header rows that the options state, from 0. */
function statedRows({ headers }: RecordOptions, base: number): number[] | undefined {
  const list: readonly unknown[] = [headers ?? []].flat();
  if (list.length === 0 || list.every((item) => typeof item === 'string')) return undefined;
  if (list.every((item) => Number.isInteger(item) && Number(item) >= base))
    return list.map((row) => Number(row) - base);
  throw invalid(`headers must be row numbers from ${base}, or a list of names`);
}

/** An object for each row below the header that holds a value. */
export async function* recordBatches(
  sheet: SheetContext,
  options: RecordOptions,
  hints: RecordHints,
): AsyncGenerator<Record<string, unknown>[]> {
  const converter = new ValueConverter(sheet, options);
  const stated = statedRows(options, sheet.book.base);
  const listed = !stated && options.headers !== undefined ? [options.headers].flat().map(String) : [];
  const known = listed.length > 0 ? { names: distinctNames(listed), lastRow: -1 } : stated ? undefined : hints.headers;

  const readHeaders = (sample: Row[]): Headers => {
    const found = stated ? undefined : findHeader(sample.slice(0, HEADER_SAMPLE), hints.expected);
    const indexes = stated ?? [found?.index ?? 0];
    if (found?.doubtful) {
      const reason = `row ${found.index + 1} was taken for the header, and the rows above it for titles; set headers if that is wrong`;
      sheet.book.warn('HEADER_GUESSED', reason, { sheet: sheet.source.name });
    }
    const rows = indexes.map((index) => sample.find((row) => row.index === index));
    return {
      names: distinctNames(collate(rows, (row, at) => converter.header(row, at) || undefined)),
      lastRow: Math.max(...indexes),
    };
  };

  let maker: RecordMaker | undefined;
  const start = (sample: Row[]): Row[] => {
    const { names, lastRow } = known ?? readHeaders(sample);
    const data = sample.filter((row) => row.index > lastRow);
    maker = new RecordMaker(names, data.slice(0, HEADER_SAMPLE), hints);
    hints.onKeys?.(maker.keys);
    return data;
  };
  const toRecords = (rows: Row[]): Record<string, unknown>[] => {
    const records: Record<string, unknown>[] = [];
    for (const row of rows) {
      const record = maker?.make(row, converter.convert(row));
      if (record) records.push(record);
    }
    return records;
  };

  const above = known?.lastRow ?? Math.max(-1, ...(stated ?? []));
  const sample: Row[] = [];
  for await (const rows of watchedRows(sheet, options)) {
    if (maker) {
      yield toRecords(rows);
      continue;
    }
    for (const row of rows) if ((row.index > above && hasValue(row)) || stated?.includes(row.index)) sample.push(row);
    if (sample.length > 2 * HEADER_SAMPLE) yield toRecords(start(sample.splice(0)));
  }
  if (!maker) yield toRecords(start(sample));
}
