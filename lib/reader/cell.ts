import { cellName, rangeName } from '../../formats/model/address.js';
import type { CellDetail, StoredValue } from '../../formats/model/cell.js';
import { spanAt } from '../../formats/model/layout.js';
import type { Row } from '../../formats/model/row.js';
import type { Alignment, Border, Fill, Style } from '../../formats/model/style.js';
import { encodingOf, rawValue } from './book-context.js';
import type { CellFont, CellFormat } from './cell-format.js';
import { type CustomFormat, toCoercion } from './custom-formats.js';
import type { Coercion, RawValue } from './formatter.js';
import type { SheetContext } from './sheet-context.js';

/** A blank is `Text`; `Date` is a number under a date or time format; `Custom` has a custom format. */
export type CellType = 'Text' | 'Numeric' | 'Date' | 'Boolean' | 'Error' | 'Custom';

/** One stored cell. `Shown` is what its format gives: text, unless a custom format makes something else. */
export class Cell<Shown = string> {
  readonly #sheet: SheetContext;
  readonly #row: number;
  readonly #col: number;
  readonly #value: StoredValue;
  readonly #style: number;
  readonly #detail: CellDetail | undefined;
  readonly #rowHidden: boolean;
  /** `null` once cleared. */
  #custom: Coercion | null | undefined;
  #inHook = false;

  /** @internal */
  constructor(sheet: SheetContext, row: Row, at: number) {
    this.#sheet = sheet;
    this.#row = row.index;
    this.#col = row.cols[at];
    this.#value = row.values[at] === '' ? null : row.values[at];
    this.#style = row.styles[at];
    this.#detail = row.details?.[at];
    this.#rowHidden = row.props?.hidden === true;
    this.#custom = sheet.customFormats.at(this.#row, this.#col);
  }

  /** What Excel displays, or what the custom format gives. If that throws, the raw value, with the error set. */
  value(): Shown | undefined {
    const { book } = this.#sheet;
    try {
      const replaced = this.#custom ? undefined : this.#hooked(book.hooks.ValFmt);
      if (replaced !== undefined) return replaced as Shown;
      if (this.#value === null) return this.#empty() as Shown | undefined;
      const coercion = this.get_coercion();
      return (coercion ? book.show(this.#value, coercion, coercion === this.#custom) : rawValue(this.#value)) as Shown;
    } catch (error) {
      this.#sheet.formatFailed(this.#row, this.#col, error);
      return this.unformatted() as Shown;
    }
  }

  /** The typed value. A date is its serial number, and an error its text. */
  unformatted(): RawValue | undefined {
    return this.#value === null ? this.#empty() : rawValue(this.#value);
  }

  /** The value as the file spells it, with shared strings resolved. */
  xml_value(): string | undefined {
    const value = this.#value;
    return value === null
      ? this.#empty()
      : (this.#detail?.rawText ?? String(typeof value === 'boolean' ? Number(value) : value));
  }

  /** The kind of value. */
  type(): CellType {
    if (this.#custom) return 'Custom';
    const { book } = this.#sheet;
    const value = this.#value;
    const chosen = book.hooks.ChkType?.(typeof value === 'number', this.#record().numberFormatId);
    if (chosen) return chosen;
    if (typeof value === 'number') return book.isDate(this.#style) ? 'Date' : 'Numeric';
    if (typeof value === 'boolean') return 'Boolean';
    return value === null || typeof value === 'string' ? 'Text' : 'Error';
  }

  /** The row, counted as `count_from_zero` says. */
  row(): number {
    return this.#row + this.#sheet.book.base;
  }

  /** The column, counted as `count_from_zero` says. */
  col(): number {
    return this.#col + this.#sheet.book.base;
  }

  /** The position in A1 notation. */
  cell_id(): string {
    return cellName(this.#row, this.#col);
  }

  /** The formula in A1 notation, without `=`. */
  formula(): string | undefined {
    return this.#detail?.formula;
  }

  /** Why the cell is hidden, or false. */
  is_hidden(): 'sheet' | 'column' | 'row' | false {
    if (this.#sheet.source.visibility !== 'visible') return 'sheet';
    return spanAt(this.#sheet.columns, this.#col)?.hidden ? 'column' : this.#rowHidden && 'row';
  }

  /** Whether a merge holds the cell. */
  async is_merged(): Promise<boolean> {
    return (await this.merge_range()) !== undefined;
  }

  /** The merge that holds the cell, such as `A6:B6`. */
  async merge_range(): Promise<string | undefined> {
    const range = (await this.#sheet.merges()).rangeAt(this.#row, this.#col);
    return range && rangeName(range);
  }

  /** The link's description, URL and target frame. A link within the workbook has a URL such as `#Sheet2!A1`. */
  async get_hyperlink(): Promise<[description: string, url: string, frame: string | undefined] | undefined> {
    const link = (await this.#sheet.layout()).hyperlinks[(await this.#sheet.links()).indexAt(this.#row, this.#col)];
    if (!link) return undefined;
    const url = (link.target ?? '') + (link.location ? `#${link.location}` : '');
    return [link.display ?? String(this.#value ?? url), url, link.frame];
  }

  /** The text of the cell's note or threaded comment. */
  async get_comment(): Promise<string | undefined> {
    return (await this.#sheet.comments()).get(this.cell_id())?.text;
  }

  /** Where the font changes in rich text: pairs of a character offset and the font from there on. */
  get_rich_text(): [offset: number, font: CellFont][] | undefined {
    let offset = 0;
    return this.#detail?.runs?.flatMap(({ text, font }): [number, CellFont][] => {
      const start = offset;
      offset += text.length;
      return font || start > 0 ? [[start, this.#sheet.book.formats.font(font ?? this.#record().font)]] : [];
    });
  }

  /** The whole format. Cells of one style share the object. */
  get_format(): CellFormat {
    return this.#sheet.book.formats.format(this.#style);
  }

  /** The same as `get_format().Font`. */
  get_font(): CellFont {
    return this.get_format().Font;
  }

  /** The fill, with its pattern by name and colours as RGB. */
  get_fill(): Fill {
    return structuredClone(this.#record().fill);
  }

  /** The borders, with their styles by name and colours as RGB. */
  get_border(): Border {
    return structuredClone(this.#record().border);
  }

  /** The alignment, by name. */
  get_alignment(): Alignment {
    return { ...this.#record().alignment };
  }

  /** The named style that the format is based on. */
  get_style(): string | undefined {
    return this.#record().name;
  }

  /** What `value` formats with. */
  get_coercion(): Coercion | undefined {
    if (this.#custom !== undefined) return this.#custom ?? undefined;
    const { book } = this.#sheet;
    const code = this.#hooked(book.hooks.FmtString);
    return code === undefined ? book.coercion(this.#style) : book.compile(code);
  }

  /** Gives this object a custom format. */
  set_coercion(format: CustomFormat): void {
    this.#custom = toCoercion(format, 'Cell_Custom', this.#sheet.book);
  }

  /** Removes all formatting, so that `value` gives the unformatted value. */
  clear_coercion(): void {
    this.#custom = null;
  }

  /** The coercion's `display_name`. */
  coercion_name(): string | undefined {
    const coercion = this.get_coercion();
    return typeof coercion?.display_name === 'function' ? coercion.display_name() : coercion?.display_name;
  }

  /** 1 if the text fits single bytes, and 2 if it needs UTF-16. The text itself is always decoded. */
  encoding(): number {
    return typeof this.#value === 'string' ? encodingOf(this.#value) : 1;
  }

  /** Whether `xml_value` gives anything. */
  has_xml_value(): boolean {
    return this.xml_value() !== undefined;
  }

  /** Whether `unformatted` gives anything. */
  has_unformatted(): boolean {
    return this.unformatted() !== undefined;
  }

  /** Whether the cell has a formula. */
  has_formula(): boolean {
    return this.formula() !== undefined;
  }

  /** Whether the cell holds rich text. */
  has_rich_text(): boolean {
    return this.#detail?.runs !== undefined;
  }

  /** Whether the cell has a link. */
  async has_hyperlink(): Promise<boolean> {
    return (await this.get_hyperlink()) !== undefined;
  }

  /** Whether the cell has a note or threaded comment. */
  async has_comment(): Promise<boolean> {
    return (await this.get_comment()) !== undefined;
  }

  /** Whether the cell is filled. */
  has_fill(): boolean {
    return this.#record().fill.pattern !== 'none';
  }

  /** Whether the cell has any border. */
  has_border(): boolean {
    const { BdrStyle, BdrDiag } = this.get_format();
    return BdrStyle.some(Boolean) || BdrDiag[0] > 0;
  }

  /** Whether the alignment differs from the default. */
  has_alignment(): boolean {
    const { horizontal, vertical, ...rest } = this.#record().alignment;
    return horizontal !== 'general' || vertical !== 'bottom' || Object.values(rest).some(Boolean);
  }

  /** Whether `get_style` gives anything. */
  has_style(): boolean {
    return this.get_style() !== undefined;
  }

  /** False after `clear_coercion`. */
  has_coercion(): boolean {
    return this.#custom !== null;
  }

  /** Always true: every cell has a type. */
  has_type(): boolean {
    return true;
  }

  /** Always true: every cell has a position. */
  has_row(): boolean {
    return true;
  }

  /** Always true: every cell has a position. */
  has_col(): boolean {
    return true;
  }

  /** Always true: every cell has a position. */
  has_cell_id(): boolean {
    return true;
  }

  /** Always true: every cell has a font. */
  has_font(): boolean {
    return true;
  }

  /** Always true: `encoding` answers for every cell. */
  has_encoding(): boolean {
    return true;
  }

  #record(): Style {
    return this.#sheet.book.source.styles[this.#style];
  }

  #empty(): '' | undefined {
    return this.#sheet.book.settings.empty_return_type === 'empty_string' ? '' : undefined;
  }

  /** Calls a formatter's hook. Within it, this cell behaves as if there were none, so the hook may call `value`. */
  #hooked<T>(hook: ((cell: Cell<unknown>, workbook: never) => T) | undefined): T | undefined {
    if (!hook || this.#inHook) return undefined;
    const { book } = this.#sheet;
    this.#inHook = true;
    try {
      return hook.call(book.hooks, this, book.workbook as never);
    } finally {
      this.#inHook = false;
    }
  }
}
