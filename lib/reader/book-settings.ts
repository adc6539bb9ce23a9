import type { BookContext } from './book-context.js';
import type { ErrorHolder } from './error-holder.js';
import type { FormatTable, Formatter, FormatterHooks } from './formatter.js';
import { applySettings, type CacheSizes, type EmptyReturnType, type GroupReturnType } from './options.js';

/** The getters and setters of a workbook's options, and its last error. A change applies to all its sheets. */
export class BookSettings {
  readonly #book: BookContext;

  /** @internal */
  constructor(book: BookContext) {
    this.#book = book;
  }

  /** The `count_from_zero` option. */
  counting_from_zero(): boolean {
    return this.#book.settings.count_from_zero;
  }

  /** Changes the `count_from_zero` option. */
  set_count_from_zero(count_from_zero: boolean): void {
    applySettings(this.#book.settings, { count_from_zero });
  }

  /** The `file_boundary_flags` option. */
  boundary_flag_setting(): boolean {
    return this.#book.settings.file_boundary_flags;
  }

  /** Changes the `file_boundary_flags` option. */
  change_boundary_flag(file_boundary_flags: boolean): void {
    applySettings(this.#book.settings, { file_boundary_flags });
  }

  /** The `empty_is_end` option. */
  is_empty_the_end(): boolean {
    return this.#book.settings.empty_is_end;
  }

  /** Changes the `empty_is_end` option. */
  set_empty_is_end(empty_is_end: boolean): void {
    applySettings(this.#book.settings, { empty_is_end });
  }

  /** The `values_only` option. */
  get_values_only(): boolean {
    return this.#book.settings.values_only;
  }

  /** Changes the `values_only` option. */
  set_values_only(values_only: boolean): void {
    applySettings(this.#book.settings, { values_only });
  }

  /** The `from_the_edge` option. */
  starts_at_the_edge(): boolean {
    return this.#book.settings.from_the_edge;
  }

  /** Changes the `from_the_edge` option. */
  set_from_the_edge(from_the_edge: boolean): void {
    applySettings(this.#book.settings, { from_the_edge });
  }

  /** The `group_return_type` option. */
  get_group_return_type(): GroupReturnType {
    return this.#book.settings.group_return_type;
  }

  /** Changes the `group_return_type` option. */
  set_group_return_type(group_return_type: GroupReturnType): void {
    applySettings(this.#book.settings, { group_return_type });
  }

  /** The `empty_return_type` option. */
  get_empty_return_type(): EmptyReturnType {
    return this.#book.settings.empty_return_type;
  }

  /** Changes the `empty_return_type` option. */
  set_empty_return_type(empty_return_type: EmptyReturnType): void {
    applySettings(this.#book.settings, { empty_return_type });
  }

  /** The `spaces_are_empty` option. */
  are_spaces_empty(): boolean {
    return this.#book.settings.spaces_are_empty;
  }

  /** The `spread_merged_values` option. */
  spreading_merged_values(): boolean {
    return this.#book.settings.spread_merged_values;
  }

  /** The `skip_hidden` option. */
  should_skip_hidden(): boolean {
    return this.#book.settings.skip_hidden;
  }

  /** The `merge_data` option. */
  collecting_merge_data(): boolean {
    return this.#book.settings.merge_data;
  }

  /** The `column_formats` option. */
  collecting_column_formats(): boolean {
    return this.#book.settings.column_formats;
  }

  /** The memory budgets in bytes. */
  cache_positions(): CacheSizes {
    return { ...this.#book.settings.cache_positions };
  }

  /** One memory budget in bytes. */
  get_cache_size(key: string): number | undefined {
    return this.has_cache_size(key) ? this.cache_positions()[key as keyof CacheSizes] : undefined;
  }

  /** Whether there is a memory budget of this name. */
  has_cache_size(key: string): boolean {
    return Object.hasOwn(this.#book.settings.cache_positions, key);
  }

  /** What keeps the last error. */
  get_error_inst(): ErrorHolder {
    return this.#book.errors;
  }

  /** Why a call last answered `undefined`, if one did. */
  error(): string | undefined {
    return this.#book.errors.error();
  }

  /** Whether `error` gives anything. */
  has_error(): boolean {
    return Boolean(this.error());
  }

  /** Records an error. */
  set_error(message: string): void {
    this.#book.errors.set_error(message);
  }

  /** Forgets the last error. */
  clear_error(): void {
    this.#book.errors.clear_error();
  }

  /** Chooses whether each recorded error is also a warning. */
  set_warnings(on: boolean): void {
    this.#book.errors.set_warnings(on);
  }

  /** Whether each recorded error is also a warning. */
  if_warn(): boolean {
    return this.#book.errors.if_warn();
  }

  /** The formatter that was given, or else the built-in one. */
  get_formatter_inst(): FormatterHooks & Partial<Formatter> {
    return this.#book.customHooks ?? this.#book.formatter;
  }

  /** Replaces any part of how values are displayed. */
  set_formatter_inst(formatter: FormatterHooks): void {
    this.#book.setHooks(formatter);
  }

  /** The code of a built-in number format. */
  get_defined_excel_format(id: number | string): string | undefined {
    return this.#book.builtinCode(Number(id));
  }

  /** Replaces built-in number formats: `{ 14: 'dd/mm/yyyy' }`. */
  set_defined_excel_formats(formats: FormatTable): void {
    this.#book.formatter.set_defined_excel_formats(formats);
  }
}
