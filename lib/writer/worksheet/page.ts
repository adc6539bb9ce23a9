import type { Margins } from '../../../formats/model/layout.js';
import { MAX_COLUMNS, MAX_PAGE_BREAKS, MAX_ROWS } from '../../../formats/model/limits.js';
import { type Flag, integerIn, numberIn, textUpTo } from '../arguments.js';
import { SheetBase } from './base.js';
import { type AtRange, atColumns, atRange } from './notation.js';

const MAX_HEADER_LENGTH = 254;
const LAST_PAPER = 118;
/** In inches. Excel allows anything below 49. */
const MAX_MARGIN = 48;

/** The methods of a worksheet that set up its printed pages. */
export class PageMethods extends SheetBase {
  /** Prints on paper turned sideways. */
  set_landscape(): void {
    this.layout.page.landscape = true;
  }

  /** Prints on upright paper, which is the default. */
  set_portrait(): void {
    this.layout.page.landscape = false;
  }

  /** The paper, by Excel's index: 0 is the printer's default, 1 Letter, 5 Legal, 8 A3, 9 A4. */
  set_paper(index = 0): void {
    this.layout.page.paper = integerIn('the paper index', index, 0, LAST_PAPER, this.place) || undefined;
  }

  /** Centres the cells between the left and right margins. */
  center_horizontally(): void {
    this.layout.page.centerHorizontally = true;
  }

  /** Centres the cells between the top and bottom margins. */
  center_vertically(): void {
    this.layout.page.centerVertically = true;
  }

  /** All four margins. */
  set_margins(inches: number): void {
    this.#margins(inches, 'left', 'right', 'top', 'bottom');
  }

  /** The left and right margins; 0.75 by default. */
  set_margins_LR(inches: number): void {
    this.#margins(inches, 'left', 'right');
  }

  /** The top and bottom margins; 1 by default. */
  set_margins_TB(inches: number): void {
    this.#margins(inches, 'top', 'bottom');
  }

  /** The left margin. */
  set_margin_left(inches: number): void {
    this.#margins(inches, 'left');
  }

  /** The right margin. */
  set_margin_right(inches: number): void {
    this.#margins(inches, 'right');
  }

  /** The top margin. */
  set_margin_top(inches: number): void {
    this.#margins(inches, 'top');
  }

  /** The bottom margin. */
  set_margin_bottom(inches: number): void {
    this.#margins(inches, 'bottom');
  }

  /** The top of each page, with Excel's codes, such as `&CPage &P of &N`. `margin` is in inches, 0.5 by default. */
  set_header(text = '', margin?: number): void {
    this.#pageText('header', text, margin);
  }

  /** The bottom of each page, as in `set_header`. */
  set_footer(text = '', margin?: number): void {
    this.#pageText('footer', text, margin);
  }

  /** Prints these rows at the top of every page. */
  repeat_rows(first_row: number, last_row?: number): void {
    const [{ top, bottom }] = atRange<[]>(this.builder, [first_row, 0, last_row ?? first_row, 0]);
    this.layout.page.titleRows = [top, bottom];
  }

  /** Prints these columns at the left of every page. */
  repeat_columns(...args: [first_col: number, last_col?: number] | [columns: string]): void {
    const [first, last] = atColumns<[]>(this.builder, args as [number]);
    this.layout.page.titleColumns = [first, last];
  }

  /** 0 shows gridlines on screen and paper, 1 on screen only, 2 on neither. */
  hide_gridlines(option: number | null = 1): void {
    const hidden = integerIn('the option of hide_gridlines', option ?? 1, 0, 2, this.place);
    this.layout.page.gridlines = hidden === 0;
    this.layout.view.gridlines = hidden < 2;
  }

  /** Prints the row numbers and column letters. */
  print_row_col_headers(on: Flag = true): void {
    this.layout.page.headings = Boolean(on);
  }

  /** Numbers and prints the pages across before down. */
  print_across(on: Flag = true): void {
    this.layout.page.acrossFirst = Boolean(on);
  }

  /** Prints without colours. */
  print_black_and_white(on: Flag = true): void {
    this.layout.page.blackAndWhite = Boolean(on);
  }

  /** The number of the first page, for `&P`. */
  set_start_page(page: number): void {
    this.layout.page.firstPageNumber = integerIn('the first page number', page, 0, 32_767, this.place);
  }

  /** Prints only this range. */
  print_area(...args: AtRange): void {
    const [area] = atRange<[]>(this.builder, args);
    const { maxRows, maxColumns } = this.builder.book;
    if (area.top === 0 && area.bottom === maxRows - 1) area.bottom = MAX_ROWS - 1;
    if (area.left === 0 && area.right === maxColumns - 1) area.right = MAX_COLUMNS - 1;
    this.layout.page.areas = [area];
  }

  /** Shrinks the print to so many pages across and down; 0 is as many as it takes. Replaces `set_print_scale`. */
  fit_to_pages(width: number | null = 0, height: number | null = 0): void {
    const [wide, high] = [width, height].map((pages) =>
      integerIn('a count of pages', pages ?? 0, 0, 32_767, this.place),
    );
    this.layout.page.fit = { wide, high };
  }

  /** Prints at 10 to 400 percent. Replaces `fit_to_pages`. */
  set_print_scale(percent = 100): void {
    this.layout.page.scale = Math.trunc(numberIn('the print scale', percent, 10, 400, this.place));
    this.layout.page.fit = undefined;
  }

  /** Starts a new page at each of these rows. */
  set_h_pagebreaks(...rows: (number | readonly number[])[]): void {
    this.#addBreaks('rowBreaks', rows.flat(), this.builder.book.maxRows);
  }

  /** Starts a new page at each of these columns. */
  set_v_pagebreaks(...cols: (number | readonly number[])[]): void {
    this.#addBreaks('columnBreaks', cols.flat(), this.builder.book.maxColumns);
  }

  #margins(inches: number, ...sides: (keyof Margins)[]): void {
    for (const side of sides) this.layout.page.margins[side] = numberIn('a margin', inches, 0, MAX_MARGIN, this.place);
  }

  #pageText(which: 'header' | 'footer', text: string, margin: number | undefined): void {
    const { length } = textUpTo(`the ${which}`, text, Infinity, this.place);
    if (length > MAX_HEADER_LENGTH) {
      const reason = `the ${which} is left out, as it has ${length} characters and Excel allows ${MAX_HEADER_LENGTH}`;
      this.builder.book.warn('HEADER_TOO_LONG', reason, this.place);
      return;
    }
    if (margin !== undefined) this.#margins(margin, which);
    this.layout.page[which] = text;
  }

  #addBreaks(which: 'rowBreaks' | 'columnBreaks', positions: number[], limit: number): void {
    const { page } = this.layout;
    const added = positions.map((position) => integerIn('a page break', position, 0, limit - 1, this.place));
    const all = [...new Set([...page[which], ...added])].filter((position) => position > 0).sort((a, b) => a - b);
    page[which] = all.slice(0, MAX_PAGE_BREAKS);
    if (all.length > MAX_PAGE_BREAKS) {
      this.builder.warnOnce('TOO_MANY_BREAKS', `Excel keeps only the first ${MAX_PAGE_BREAKS} page breaks each way`);
    }
  }
}
