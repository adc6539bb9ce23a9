import { getLocale } from 'numfmt';
import type { StoredValue } from '../../formats/model/cell.js';
import { createWarn, quote, type Warn } from '../../formats/model/errors.js';
import type { WorkbookSource } from '../../formats/model/source.js';
import { formatKind, isTemporal } from '../../formats/number/kind.js';
import { CellFormats } from './cell-format.js';
import { createErrorHolder, type ErrorHolder } from './error-holder.js';
import { type Coercion, Formatter, type FormatterHooks, type RawValue } from './formatter.js';
import type { IteratorDefaults, ReaderOptions, Settings } from './options.js';
import type { Workbook } from './workbook.js';

/** A stored value as users see it unformatted. */
export function rawValue(value: Exclude<StoredValue, null>): RawValue {
  return typeof value === 'object' ? value.code : value;
}

const NO_HOOKS: FormatterHooks = {};

/** What a workbook shares with its sheets and cells. */
export class BookContext {
  readonly source: WorkbookSource;
  readonly settings: Settings;
  readonly errors: ErrorHolder;
  readonly warn: Warn;
  readonly tempDir: string | undefined;
  readonly file: string | undefined;
  readonly formatter: Formatter;
  readonly formats: CellFormats;
  readonly #iteratorDefaults: IteratorDefaults;
  /** Run when the workbook closes. */
  readonly cleanups: (() => void)[] = [];
  hooks: FormatterHooks = NO_HOOKS;
  /** Set by the workbook, for the hooks that are given it. */
  workbook: Workbook<unknown> | undefined;
  #coercions: Coercion[] = [];
  #dates: boolean[] = [];

  constructor(source: WorkbookSource, settings: Settings, options: ReaderOptions, file: string | undefined) {
    this.source = source;
    this.settings = settings;
    this.warn = createWarn(options.on_warning, file);
    this.errors = options.error_inst ?? createErrorHolder(this.warn, settings.should_warn);
    this.tempDir = options.temp_dir;
    this.file = file;
    this.#iteratorDefaults = { dates: options.dates, formatted: options.formatted, on_progress: options.on_progress };
    this.formatter = new Formatter(source.date1904, options.locale, () => this.forgetFormats());
    this.formats = new CellFormats(source);
    if (options.formatter_inst) this.setHooks(options.formatter_inst);
    if (options.locale !== undefined && !knowsLocale(options.locale)) {
      this.warn(
        'UNKNOWN_LOCALE',
        `display text has no data for the locale ${quote(options.locale)}, so it follows en-US`,
      );
    }
  }

  /** 0 or 1: what the user calls the first row and column. */
  get base(): number {
    return this.settings.count_from_zero ? 0 : 1;
  }

  /** An iterator's options, with the workbook's for those that it leaves out. */
  withDefaults<Options extends IteratorDefaults>(options: Options): Options {
    const defaults = this.#iteratorDefaults;
    const { dates = defaults.dates, formatted = defaults.formatted, on_progress = defaults.on_progress } = options;
    return { ...options, dates, formatted, on_progress };
  }

  /** Records an error, for a call that then answers `undefined`. */
  fail(message: string): undefined {
    this.errors.set_error(message);
    return undefined;
  }

  get customHooks(): FormatterHooks | undefined {
    return this.hooks === NO_HOOKS ? undefined : this.hooks;
  }

  setHooks(hooks: FormatterHooks): void {
    this.hooks = hooks;
    this.forgetFormats();
  }

  builtinCode(id: number): string | undefined {
    return this.hooks.get_defined_excel_format?.(id) ?? this.formatter.get_defined_excel_format(id);
  }

  forgetFormats(): void {
    this.#coercions = [];
    this.#dates = [];
  }

  /** The number format of a style, after any change to the table of built-in ones. */
  code(style: number): string {
    const { numberFormat, numberFormatId: id } = this.source.styles[style];
    return (id === undefined ? undefined : this.builtinCode(id)) ?? numberFormat;
  }

  isDate(style: number): boolean {
    this.#dates[style] ??= isTemporal(formatKind(this.code(style)));
    return this.#dates[style];
  }

  compile(code: string, name?: string): Coercion {
    return this.hooks.parse_excel_format_string?.(code, name) ?? this.formatter.parse_excel_format_string(code, name);
  }

  /** The compiled number format of a style. */
  coercion(style: number): Coercion {
    let coercion = this.#coercions[style];
    if (coercion === undefined) {
      const code = this.code(style);
      const kind = formatKind(code);
      const id = this.source.styles[style].numberFormatId ?? code;
      coercion = this.compile(code, `Excel_${isTemporal(kind) ? 'date' : kind}_${id}`);
      this.#coercions[style] = coercion;
    }
    return coercion;
  }

  /** A value as a coercion shows it. An error value stays its text under a number format. */
  show(value: Exclude<StoredValue, null>, coercion: Coercion, custom: boolean): unknown {
    const { hooks } = this;
    const raw = typeof value === 'string' && hooks.TextFmt ? hooks.TextFmt(value, encodingOf(value)) : rawValue(value);
    const shown = typeof value === 'object' && !custom ? raw : coercion.assert_coerce(raw);
    return typeof shown === 'string' && hooks.change_output_encoding ? hooks.change_output_encoding(shown) : shown;
  }
}

/** Spreadsheet::ParseExcel's number for how xls would store a text: 1 in single bytes, 2 in UTF-16. */
export function encodingOf(text: string): number {
  return /[\u0100-\uffff]/.test(text) ? 2 : 1;
}

function knowsLocale(locale: string): boolean {
  try {
    return Boolean(getLocale(locale));
  } catch {
    return false;
  }
}
