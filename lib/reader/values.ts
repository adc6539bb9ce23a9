import type { DateTime, Duration } from 'luxon';
import { cellName } from '../../formats/model/address.js';
import type { CellError, StoredValue } from '../../formats/model/cell.js';
import { checkSignal, messageOf, SheetError } from '../../formats/model/errors.js';
import type { Row } from '../../formats/model/row.js';
import { Cell } from './cell.js';
import type { CustomFormatMap, CustomFormats } from './custom-formats.js';
import { DATE_MODES, type DateConverter, type DateMode, dateConverter } from './dates.js';
import { checkChoice } from './options.js';
import type { SheetContext } from './sheet-context.js';

/** What the iterators give for a cell. An empty one is `null`. */
export type CellValue = number | string | boolean | CellError | DateTime | Duration | Date | null;

/** How far a long job has come. */
export interface ReadProgress {
  /** The sheet being read. */
  sheet: string;
  /** Stored rows read so far. */
  rows: number;
  /** The part of the sheet read so far, 0 to 1. */
  fraction: number;
}

/** The options of every iterator. */
export interface RowOptions {
  /** How to give dates and times. `'luxon'` by default. */
  dates?: DateMode;
  /** Gives each cell's displayed text in place of its value. */
  formatted?: boolean;
  /** Custom formats for this iterator, laid over the sheet's. */
  formats?: CustomFormatMap;
  /** Called once for each batch of rows. */
  on_progress?: (progress: ReadProgress) => void;
  /** Stops this iterator with an `ABORTED` error. */
  signal?: AbortSignal;
}

/** One pass over a sheet for an iterator, reporting progress and heeding its signal. */
export async function* watchedRows(
  sheet: SheetContext,
  { on_progress, signal }: RowOptions,
  details = false,
): AsyncGenerator<Row[]> {
  const progress = { sheet: sheet.source.name, rows: 0, fraction: 0 };
  const onProgress = (fraction: number): void => {
    progress.fraction = fraction;
  };
  checkSignal(signal);
  for await (const rows of sheet.rows({ onProgress, formulas: details, richText: details, rawText: details })) {
    progress.rows += rows.length;
    on_progress?.({ ...progress });
    checkSignal(signal);
    yield rows;
  }
  on_progress?.({ ...progress, fraction: 1 });
}

/** Turns stored values into the iterators' values. */
export class ValueConverter {
  readonly #sheet: SheetContext;
  readonly #mode: DateMode;
  readonly #formatted: boolean;
  readonly #custom: CustomFormats | undefined;
  /** By style; `null` for one that is no date's. */
  readonly #dates: (DateConverter | null)[] = [];

  constructor(sheet: SheetContext, { dates = 'luxon', formatted = false, formats }: RowOptions) {
    const custom = sheet.customFormats.with(formats);
    this.#sheet = sheet;
    this.#mode = checkChoice('dates', dates, DATE_MODES);
    this.#formatted = formatted;
    this.#custom = custom.size > 0 ? custom : undefined;
  }

  /** Converts a row's values in place, and returns how many are left once trailing empty ones are cut. */
  convert(row: Row): number {
    const { styles } = row;
    const values: unknown[] = row.values;
    const plain = !this.#formatted && this.#custom === undefined;
    let length = 0;
    for (let i = 0; i < values.length; i++) {
      const value = values[i] as StoredValue;
      if (typeof value === 'number') {
        if (plain) {
          const toDate = this.#dateConverter(styles[i]);
          if (toDate !== null) values[i] = toDate(value);
        } else values[i] = this.#formattedValue(row, i, value);
      } else if (value === null || value === '') {
        values[i] = null;
        continue;
      } else if (!plain) values[i] = this.#formattedValue(row, i, value);
      length = i + 1;
    }
    return length;
  }

  /** A header's text. Custom formats are for the data, so they apply only to headers that are not text. */
  header(row: Row, at: number): string {
    const value = row.values[at] ?? '';
    if (typeof value === 'string') return value;
    const { book } = this.#sheet;
    const custom = this.#custom?.at(row.index, row.cols[at]);
    return String(
      custom ? this.#formattedValue(row, at, value) : book.show(value, book.coercion(row.styles[at]), false),
    );
  }

  #dateConverter(style: number): DateConverter | null {
    const dates = this.#dates;
    const { book } = this.#sheet;
    while (dates.length <= style)
      dates.push(dateConverter(book.code(dates.length), this.#mode, book.source.date1904) ?? null);
    return dates[style];
  }

  #formattedValue(row: Row, at: number, value: Exclude<StoredValue, null>): unknown {
    const { book, source } = this.#sheet;
    const style = row.styles[at];
    const custom = this.#custom?.at(row.index, row.cols[at]);
    if (!custom && !this.#formatted)
      return typeof value === 'number' ? (this.#dateConverter(style)?.(value) ?? value) : value;
    try {
      if (!custom && (book.hooks.ValFmt || book.hooks.FmtString)) return new Cell(this.#sheet, row, at).value();
      return book.show(value, custom ?? book.coercion(style), custom !== undefined);
    } catch (cause) {
      const place = { file: book.file, sheet: source.name, cell: cellName(row.index, row.cols[at]) };
      throw new SheetError('INVALID_ARGUMENT', `the custom format failed: ${messageOf(cause)}`, place, { cause });
    }
  }
}
