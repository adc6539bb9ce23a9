import { columnIndex, type Range } from '../../formats/model/address.js';
import { DEFAULT_MARGINS, type PageSetup, spanAt } from '../../formats/model/layout.js';
import { DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT, widthToCharacters } from '../../formats/model/units.js';
import type { SheetContext } from './sheet-context.js';

/** A range as its first row, first column, last row and last column. */
export type Area = [row1: number, col1: number, row2: number, col2: number];

export function toArea({ top, left, bottom, right }: Range, base: number): Area {
  return [top + base, left + base, bottom + base, right + base];
}

/** One answer for one question, and a list for several. */
function answers<T>(list: T[]): T | T[] {
  return list.length === 1 ? list[0] : list;
}

/**
 * All that a worksheet tells of itself but its cells. Rows and columns count as `count_from_zero` says. The
 * first call that needs it makes one pass over the sheet, and the rest use what that found.
 */
export class SheetFacts {
  readonly #sheet: SheetContext;
  readonly #number: number;

  /** @internal */
  constructor(sheet: SheetContext, number: number) {
    this.#sheet = sheet;
    this.#number = number;
  }

  /** The name on the tab. */
  get_name(): string {
    return this.#sheet.source.name;
  }

  /** Always `worksheet`, since chartsheets are listed apart. */
  get_sheet_type(): 'worksheet' {
    return 'worksheet';
  }

  /** The position among all tabs, from 0. */
  position(): number {
    return this.#sheet.book.source.sheets.indexOf(this.#sheet.source);
  }

  /** The position among the worksheets, from 0. */
  sheet_num(): number {
    return this.#number;
  }

  /** The xlsx `sheetId`; in other formats the position from 1. */
  sheet_id(): number {
    return this.#sheet.source.id ?? this.position() + 1;
  }

  /** The xlsx relationship id. */
  rel_id(): string | undefined {
    return this.#sheet.source.relId;
  }

  /** Whether the tab is hidden. */
  is_sheet_hidden(): boolean {
    return this.#sheet.source.visibility !== 'visible';
  }

  /** Tells a very hidden sheet, which Excel's menus cannot show again, from a hidden one. */
  get_visibility(): 'visible' | 'hidden' | 'veryHidden' {
    return this.#sheet.source.visibility;
  }

  /** The first row: that of A1, or without `from_the_edge` the first with a stored cell. */
  async min_row(): Promise<number> {
    return this.#start('top');
  }

  /** The first column: that of A1, or without `from_the_edge` the first with a stored cell. */
  async min_col(): Promise<number> {
    return this.#start('left');
  }

  /** The last row with a stored cell, whatever the file's stated dimension. Undefined for an empty sheet. */
  async max_row(): Promise<number | undefined> {
    return this.#edge('bottom');
  }

  /** The last column with a stored cell. Undefined for an empty sheet. */
  async max_col(): Promise<number | undefined> {
    return this.#edge('right');
  }

  /** Always true, since an empty sheet starts at A1. */
  has_min_row(): boolean {
    return true;
  }

  /** Always true, since an empty sheet starts at A1. */
  has_min_col(): boolean {
    return true;
  }

  /** False for an empty sheet. */
  async has_max_row(): Promise<boolean> {
    return (await this.max_row()) !== undefined;
  }

  /** False for an empty sheet. */
  async has_max_col(): Promise<boolean> {
    return (await this.max_col()) !== undefined;
  }

  /** The first and last row. For an empty sheet the last is below the first. */
  async row_range(): Promise<[min: number, max: number]> {
    return [await this.min_row(), (await this.max_row()) ?? this.#sheet.book.base - 1];
  }

  /** The first and last column. For an empty sheet the last is below the first. */
  async col_range(): Promise<[min: number, max: number]> {
    return [await this.min_col(), (await this.max_col()) ?? this.#sheet.book.base - 1];
  }

  /** The merges by top-left cell, row first. Undefined if there are none. */
  async get_merged_areas(): Promise<Area[] | undefined> {
    const areas = Array.from((await this.#sheet.merges()).sorted(), (range) => toArea(range, this.#sheet.book.base));
    return areas.length > 0 ? areas : undefined;
  }

  /** Whether a row is hidden; undefined for a visible one outside the sheet's range. */
  is_row_hidden(row: number): Promise<boolean | undefined>;
  /** The same for several rows. */
  is_row_hidden(...rows: number[]): Promise<(boolean | undefined)[]>;
  async is_row_hidden(...rows: number[]): Promise<unknown> {
    const { hiddenRows } = await this.#sheet.survey();
    const [min, max] = await this.row_range();
    const isHidden = (row: number): boolean => hiddenRows.indexAt(row - this.#sheet.book.base, 0) >= 0;
    return answers(rows.map((row) => isHidden(row) || (row >= min && row <= max ? false : undefined)));
  }

  /** Whether a column, by number or letter, is hidden; undefined for a visible one outside the sheet's range. */
  is_column_hidden(column: number | string): Promise<boolean | undefined>;
  /** The same for several columns. */
  is_column_hidden(...columns: (number | string)[]): Promise<(boolean | undefined)[]>;
  async is_column_hidden(...columns: (number | string)[]): Promise<unknown> {
    const { base } = this.#sheet.book;
    const spans = await this.#sheet.loadColumns();
    const [min, max] = await this.col_range();
    const numbers = columns.map((column) =>
      /^[a-z]+$/i.test(String(column)) ? columnIndex(String(column)) + base : Number(column),
    );
    return answers(
      numbers.map((col) => spanAt(spans, col - base)?.hidden || (col >= min && col <= max ? false : undefined)),
    );
  }

  /** Whether a column is hidden, without a pass over the sheet. */
  async is_col_hidden(col: number): Promise<boolean> {
    return spanAt(await this.#sheet.loadColumns(), col - this.#sheet.book.base)?.hidden === true;
  }

  /** The heights in points of the rows that state one, as a sparse array. */
  async get_row_heights(): Promise<(number | undefined)[]> {
    const heights: number[] = [];
    for await (const rows of this.#sheet.source.batches({ shapeOnly: true })) {
      for (const { index, props } of rows)
        if (props?.height !== undefined) heights[index + this.#sheet.book.base] = props.height;
    }
    return heights;
  }

  /** The widths in characters, as Excel shows them, of the columns that state one, as a sparse array. */
  async get_col_widths(): Promise<(number | undefined)[]> {
    const widths: number[] = [];
    for (const { first, last, width } of await this.#sheet.loadColumns()) {
      for (let col = first; width !== undefined && col <= last; col++)
        widths[col + this.#sheet.book.base] = widthToCharacters(width);
    }
    return widths;
  }

  /** In points. */
  async get_default_row_height(): Promise<number> {
    return (await this.#sheet.layout()).defaultRowHeight ?? DEFAULT_ROW_HEIGHT;
  }

  /** In characters. */
  async get_default_col_width(): Promise<number> {
    return widthToCharacters((await this.#sheet.layout()).defaultColumnWidth ?? DEFAULT_COLUMN_WIDTH);
  }

  /** An index for `color_idx_to_rgb`, if the tab has a colour. */
  async get_tab_color(): Promise<number | undefined> {
    const { tabColor } = (await this.#sheet.layout()).view;
    return tabColor && this.#sheet.book.formats.colorIndex(tabColor);
  }

  /** The rows that start a new page, if any. */
  async get_h_pagebreaks(): Promise<number[] | undefined> {
    return this.#breaks((await this.#page()).rowBreaks);
  }

  /** The columns that start a new page, if any. */
  async get_v_pagebreaks(): Promise<number[] | undefined> {
    return this.#breaks((await this.#page()).columnBreaks);
  }

  /** The page header with its `&` codes, if any. */
  async get_header(): Promise<string | undefined> {
    return (await this.#page()).header;
  }

  /** The page footer with its `&` codes, if any. */
  async get_footer(): Promise<string | undefined> {
    return (await this.#page()).footer;
  }

  /** In inches, if the sheet sets it. */
  async get_margin_left(): Promise<number | undefined> {
    return (await this.#page()).margins.left;
  }

  /** In inches, if the sheet sets it. */
  async get_margin_right(): Promise<number | undefined> {
    return (await this.#page()).margins.right;
  }

  /** In inches, if the sheet sets it. */
  async get_margin_top(): Promise<number | undefined> {
    return (await this.#page()).margins.top;
  }

  /** In inches, if the sheet sets it. */
  async get_margin_bottom(): Promise<number | undefined> {
    return (await this.#page()).margins.bottom;
  }

  /** In inches. */
  async get_margin_header(): Promise<number> {
    return (await this.#page()).margins.header ?? DEFAULT_MARGINS.header;
  }

  /** In inches. */
  async get_margin_footer(): Promise<number> {
    return (await this.#page()).margins.footer ?? DEFAULT_MARGINS.footer;
  }

  /** Excel's paper index: 1 is Letter, the default, and 9 is A4. */
  async get_paper(): Promise<number> {
    return (await this.#page()).paper ?? 1;
  }

  /** The number of the first page, or 0 if it is automatic. */
  async get_start_page(): Promise<number> {
    return (await this.#page()).firstPageNumber ?? 0;
  }

  /** 0 if pages run down first, and 1 if they run across first. */
  async get_print_order(): Promise<number> {
    return (await this.#page()).acrossFirst ? 1 : 0;
  }

  /** A percentage. */
  async get_print_scale(): Promise<number> {
    return (await this.#page()).scale;
  }

  /** False for landscape. */
  async is_portrait(): Promise<boolean> {
    return !(await this.#page()).landscape;
  }

  /** Whether the print is centred between the left and right margins. */
  async is_centered_horizontally(): Promise<boolean> {
    return (await this.#page()).centerHorizontally;
  }

  /** Whether the print is centred between the top and bottom margins. */
  async is_centered_vertically(): Promise<boolean> {
    return (await this.#page()).centerVertically;
  }

  /** Whether gridlines are printed. */
  async is_print_gridlines(): Promise<boolean> {
    return (await this.#page()).gridlines;
  }

  /** Whether row numbers and column letters are printed. */
  async is_print_row_col_headers(): Promise<boolean> {
    return (await this.#page()).headings;
  }

  /** Whether the sheet prints without colour. */
  async is_print_black_and_white(): Promise<boolean> {
    return (await this.#page()).blackAndWhite;
  }

  /** Whether the sheet prints in draft quality. */
  async is_print_draft(): Promise<boolean> {
    return (await this.#page()).draft;
  }

  /** Whether comments are printed. */
  async is_print_comments(): Promise<boolean> {
    return (await this.#page()).comments;
  }

  /** Pages wide and high, or two zeros if the sheet is not fitted. */
  async get_fit_to_pages(): Promise<[wide: number, high: number]> {
    const { fit } = await this.#page();
    return [fit?.wide ?? 0, fit?.high ?? 0];
  }

  async #page(): Promise<PageSetup> {
    return (await this.#sheet.layout()).page;
  }

  #breaks(breaks: number[]): number[] | undefined {
    return breaks.length > 0 ? breaks.map((index) => index + this.#sheet.book.base) : undefined;
  }

  async #edge(side: keyof Range): Promise<number | undefined> {
    const { extent } = await this.#sheet.survey();
    return extent && extent[side] + this.#sheet.book.base;
  }

  async #start(side: 'top' | 'left'): Promise<number> {
    const { settings, base } = this.#sheet.book;
    return settings.from_the_edge ? base : ((await this.#edge(side)) ?? base);
  }
}
