import { invalid, quote } from '../../formats/model/errors.js';
import { builtinFormat, LAST_BUILTIN_ID } from '../../formats/number/builtin.js';
import { compileDisplay } from '../../formats/number/display.js';
import type { Cell, CellType } from './cell.js';
import { dateConverter } from './dates.js';
import type { Workbook } from './workbook.js';

/** A cell's value without its format. A date is its serial number, and an error its text. */
export type RawValue = number | string | boolean;

/** Turns raw values into what is shown for them. */
export interface Coercion {
  /** Converts one value, and may throw. */
  assert_coerce(raw: RawValue): unknown;
  /** Names the coercion. */
  display_name: string | (() => string);
}

/** The parts of formatting that can be replaced. Whatever is left out keeps its built-in behaviour. */
export interface FormatterHooks {
  /** The code of a built-in number format. */
  get_defined_excel_format?(id: number): string | undefined;
  /** Compiles a number format. */
  parse_excel_format_string?(code: string, name?: string): Coercion;
  /** Has the last word on all displayed text. */
  change_output_encoding?(text: string): string;
  /** Decides what `Cell.type` answers. */
  ChkType?(is_numeric: boolean, format_index: number | undefined): CellType;
  /** Changes the text of a text cell before its format applies. */
  TextFmt?(text: string, encoding: number): string;
  /** Decides what `Cell.value` answers. */
  ValFmt?(cell: Cell<unknown>, workbook: Workbook<unknown>): unknown;
  /** Chooses the number format of a cell. */
  FmtString?(cell: Cell<unknown>, workbook: Workbook<unknown>): string;
}

/** A table of built-in number formats by id. Ids may be written `0x0E`. */
export type FormatTable = Readonly<Record<string | number, string>> | readonly (string | undefined)[];

/** A workbook's built-in formatter, on numfmt. */
export class Formatter implements FormatterHooks {
  readonly #table = new Map<number, string>();
  readonly #date1904: boolean;
  readonly #locale: string | undefined;
  readonly #onChange: () => void;
  #dateObjects = false;

  /** @internal */
  constructor(date1904: boolean, locale: string | undefined, onChange: () => void) {
    this.#date1904 = date1904;
    this.#locale = locale;
    this.#onChange = onChange;
  }

  /** The code of a built-in number format, or undefined for an unknown id. */
  get_defined_excel_format(id: number | string): string | undefined {
    const number = Number(id);
    return this.#table.get(number) ?? (number >= 0 && number <= LAST_BUILTIN_ID ? builtinFormat(number) : undefined);
  }

  /** Replaces built-in formats: `{ 14: 'dd/mm/yyyy' }`. Formats that a file spells out are not affected. */
  set_defined_excel_formats(formats: FormatTable): void {
    for (const [id, code] of Object.entries(formats)) {
      if (!Number.isInteger(Number(id))) throw invalid(`${quote(id)} is no number format id`);
      if (code !== undefined) this.#table.set(Number(id), code);
    }
    this.#onChange();
  }

  /** How many ids the table of built-in formats has. */
  total_defined_excel_formats(): number {
    return LAST_BUILTIN_ID + 1 + [...this.#table.keys()].filter((id) => id > LAST_BUILTIN_ID).length;
  }

  /** Compiles an Excel number format, for the workbook's epoch and locale. */
  parse_excel_format_string(code: string, name: string = code): Coercion {
    const display = compileDisplay(code, { date1904: this.#date1904, locale: this.#locale });
    const toDate = this.#dateObjects ? dateConverter(code, 'luxon', this.#date1904) : undefined;
    const coerce = toDate ? (raw: RawValue) => (typeof raw === 'number' ? toDate(raw) : display(raw)) : display;
    return { assert_coerce: coerce, display_name: name };
  }

  /** The compiled form of a built-in format, or undefined for an unknown id. */
  get_defined_conversion(id: number | string): Coercion | undefined {
    const code = this.get_defined_excel_format(id);
    return code === undefined ? undefined : this.parse_excel_format_string(code);
  }

  /** True makes date formats give a luxon `DateTime` or `Duration` in place of text. */
  set_date_behavior(objects: boolean): void {
    this.#dateObjects = Boolean(objects);
    this.#onChange();
  }

  /** Whether date formats give luxon objects. */
  get_date_behavior(): boolean {
    return this.#dateObjects;
  }

  /** The language tag that display text follows. */
  get_excel_region(): string {
    return this.#locale ?? 'en';
  }
}
