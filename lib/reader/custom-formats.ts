import { cellName, columnIndex, columnName, parseCell } from '../../formats/model/address.js';
import { invalid, quote } from '../../formats/model/errors.js';
import type { BookContext } from './book-context.js';
import type { Coercion, RawValue } from './formatter.js';

/** An Excel number format, a function of the unformatted value, or a coercion object. */
export type CustomFormat = string | ((raw: RawValue) => unknown) | Coercion;

/** Custom formats by cell (`H2`), column letter (`B`) or Excel's row number (`2`). */
export type CustomFormatMap = Readonly<Record<string | number, CustomFormat>>;

export function toCoercion(format: CustomFormat, name: string, book: BookContext): Coercion {
  if (typeof format === 'string') return book.compile(format, name);
  if (typeof format === 'function') return { assert_coerce: format, display_name: format.name || name };
  if (typeof format?.assert_coerce === 'function') return format;
  throw invalid(
    'a custom format must be an Excel format string, a function, or an object with assert_coerce and display_name',
  );
}

/** A sheet's custom formats. A cell's beats its column's, which beats its row's. */
export class CustomFormats {
  readonly #book: BookContext;
  /** By the key's plain spelling. */
  readonly #all = new Map<string, Coercion>();
  readonly #columns: (Coercion | undefined)[] = [];
  readonly #rows = new Map<number, { row?: Coercion; cells: Map<number, Coercion> }>();

  constructor(book: BookContext) {
    this.#book = book;
  }

  get size(): number {
    return this.#all.size;
  }

  set(formats: CustomFormatMap): void {
    for (const [key, format] of Object.entries(formats)) {
      const coercion = toCoercion(format, `Worksheet_Custom_${this.size}`, this.#book);
      const cell = parseCell(key);
      if (cell) {
        this.#inRow(cell.row).cells.set(cell.col, coercion);
        this.#all.set(cellName(cell.row, cell.col), coercion);
      } else if (parseCell(`${key}1`) && /^[a-z]+$/i.test(key)) {
        this.#columns[columnIndex(key)] = coercion;
        this.#all.set(columnName(columnIndex(key)), coercion);
      } else if (/^[1-9]\d*$/.test(key)) {
        this.#inRow(Number(key) - 1).row = coercion;
        this.#all.set(key, coercion);
      } else
        throw invalid(
          `the custom format key ${quote(key)} must be a cell (H2), a column letter (B) or a row number from 1`,
        );
    }
  }

  get(key: string | number): Coercion | undefined {
    return this.#all.get(String(key).toUpperCase());
  }

  at(row: number, col: number): Coercion | undefined {
    if (this.#rows.size === 0) return this.#columns[col];
    const inRow = this.#rows.get(row);
    return inRow?.cells.get(col) ?? this.#columns[col] ?? inRow?.row;
  }

  toObject(): Record<string, Coercion> {
    return Object.fromEntries(this.#all);
  }

  /** A copy with more formats laid over these. */
  with(formats: CustomFormatMap = {}): CustomFormats {
    const copy = new CustomFormats(this.#book);
    copy.set(this.toObject());
    copy.set(formats);
    return copy;
  }

  #inRow(row: number): { row?: Coercion; cells: Map<number, Coercion> } {
    const inRow = this.#rows.get(row) ?? { cells: new Map() };
    this.#rows.set(row, inRow);
    return inRow;
  }
}
