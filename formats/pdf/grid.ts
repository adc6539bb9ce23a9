import type { Range } from '../model/address.js';
import { type SheetLayout, spanAt } from '../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/limits.js';
import { RangeIndex } from '../model/range-index.js';
import type { Row } from '../model/row.js';
import type { ReadOptions, SheetSource, WorkbookSource } from '../model/source.js';
import { DEFAULT_STYLE, type Style } from '../model/style.js';
import { DEFAULT_COLUMN_WIDTH } from '../model/units.js';
import { Axis } from './axis.js';
import { type Content, PADDING, type Side, sideOf, Typesetter, wraps } from './cell-text.js';
import { Conditions } from './conditions.js';
import { type FontBook, sizeOf } from './fonts.js';
import type { Line } from './lines.js';

/** The height Excel gives a row, in units of its font's size. */
export const ROW_PITCH = 1.275;
/** In points: several pages. A merge or picture longer than this does not make pages on its own account. */
export const LONGEST_OBJECT = 5000;
/** In points: some 400 letters. A cell of 32,767 would otherwise run on over 350 pages. */
const LONGEST_SPILL = 2000;
const WIDEST_COLUMN = 256;

/** A cell's text, with the columns it is aligned in and the columns it covers. */
export interface Flow {
  lines: Line[];
  /** In the sheet's own direction: `left` is towards column A. */
  side: Side;
  last: number;
  spillFirst: number;
  spillLast: number;
  /** It has room to run on, but further than is printed. */
  tooLong: boolean;
}

const OPPOSITE = { left: 'right', center: 'center', right: 'left' } as const;

/** One sheet's geometry and looks: what measuring it and painting it have in common. */
export class Grid {
  readonly source: SheetSource;
  readonly layout: SheetLayout;
  readonly typesetter: Typesetter;
  readonly conditions: Conditions;
  readonly merges: RangeIndex;
  readonly cols: Axis;
  /** Filled in as the sheet is surveyed. */
  readonly rows: Axis;
  readonly usualHeight: number;
  readonly normal: Style;
  readonly readOptions: ReadOptions;
  readonly #styles: readonly Style[];

  constructor(book: WorkbookSource, source: SheetSource, layout: SheetLayout, fonts: FontBook) {
    this.#styles = book.styles;
    this.source = source;
    this.layout = layout;
    this.normal = book.styles[0] ?? DEFAULT_STYLE;
    this.typesetter = new Typesetter(fonts, book, layout.page.blackAndWhite);
    this.conditions = new Conditions(layout.conditionalFormats);
    this.merges = new RangeIndex(layout.merges);
    this.readOptions = { richText: true, formulas: layout.view.formulas };
    const { defaultRowHeight = 0, defaultColumnWidth } = layout;
    this.usualHeight = defaultRowHeight >= 1 ? defaultRowHeight : sizeOf(this.normal.font) * ROW_PITCH;
    this.rows = new Axis(MAX_ROWS, this.usualHeight);

    // Widths count digits of the default font, which on paper are not rounded to pixels. Showing formulas doubles them.
    const digit = fonts.width('0', this.normal.font) * (layout.view.formulas ? 2 : 1);
    const points = (width: number): number => Math.max(0, Math.min(width, WIDEST_COLUMN)) * digit;
    const usual = defaultColumnWidth && defaultColumnWidth > 0 ? defaultColumnWidth : DEFAULT_COLUMN_WIDTH;
    this.cols = new Axis(MAX_COLUMNS, points(usual));
    for (const { first, last, hidden, width = usual } of layout.columns) {
      this.cols.set(first, last, hidden ? 0 : points(width));
    }
  }

  mergeAt(row: number, col: number): Range | undefined {
    return this.layout.merges.length === 0 ? undefined : this.merges.rangeAt(row, col);
  }

  /** The style of a row's `at`th cell, before any conditional format. */
  storedStyle(row: Row, at: number): Style {
    return this.#styles[row.styles[at]] ?? this.normal;
  }

  /** The style of a cell that is not stored: its row's, or else its column's. */
  inheritedStyle(row: Row | undefined, col: number): Style {
    return this.#styles[row?.props?.style ?? spanAt(this.layout.columns, col)?.style ?? 0] ?? this.normal;
  }

  /** Undefined for a cell that shows nothing. */
  content(row: Row, at: number, style: Style): Content | undefined {
    const { view } = this.layout;
    const detail = row.details?.[at];
    const value = view.formulas && detail?.formula !== undefined ? `=${detail.formula}` : row.values[at];
    if (value === null || value === '' || (value === 0 && !view.zeros)) return undefined;
    return { value, runs: detail?.runs, style };
  }

  /** Sets a cell's text. Text too long for its cell runs on over empty neighbours. */
  flow(row: Row, at: number, content: Content, merge: Range | undefined, height: number): Flow {
    const { cols } = this;
    const col = row.cols[at];
    const { horizontal, rotation } = content.style.alignment;
    const last = merge?.right ?? (horizontal === 'centerContinuous' ? this.#endOfCentring(row, at) : col);
    const width = last === col ? cols.size(col) : cols.span(col, last);
    const lines = this.typesetter.lines(content, width, height);
    const side = this.layout.view.rightToLeft ? OPPOSITE[sideOf(content)] : sideOf(content);
    const flow = { lines, side, last, spillFirst: col, spillLast: last, tooLong: false };
    const spills = typeof content.value === 'string' && !wraps(content) && horizontal !== 'fill';
    if (!spills || rotation !== 0) return flow;
    const excess = lines[0].width + PADDING + this.typesetter.indentOf(content.style) - width;
    if (excess <= 0) return flow;
    const [first, end] = merge ? [col, last] : this.#freeColumns(row, at);
    const wanted = side === 'center' ? excess / 2 : excess;
    const reach = Math.min(wanted, LONGEST_SPILL);
    const free = Math.max(
      side === 'right' ? 0 : cols.span(last + 1, end),
      side === 'left' ? 0 : cols.span(first, col - 1),
    );
    if (free === 0) lines[0] = this.typesetter.confined(lines[0], content.style, width);
    flow.tooLong = Math.min(wanted, free) > reach;
    if (side !== 'right') flow.spillLast = Math.min(end, cols.indexAt(cols.offset(last + 1) + reach));
    if (side !== 'left') flow.spillFirst = Math.max(first, cols.indexAt(cols.offset(col) - reach));
    return flow;
  }

  #endOfCentring(row: Row, at: number): number {
    let last = at;
    while (
      row.cols[last + 1] === row.cols[last] + 1 &&
      row.values[last + 1] === null &&
      this.storedStyle(row, last + 1).alignment.horizontal === 'centerContinuous'
    ) {
      last++;
    }
    return row.cols[last];
  }

  /** The columns around a cell, as far as the nearest value or merge on each side. */
  #freeColumns(row: Row, at: number): [number, number] {
    const col = row.cols[at];
    let [before, after] = [at - 1, at + 1];
    while (row.values[before] === null) before--;
    while (row.values[after] === null) after++;
    let [first, last] = [(row.cols[before] ?? -1) + 1, (row.cols[after] ?? MAX_COLUMNS) - 1];
    for (const { left, right } of this.merges.rangesInRow(row.index)) {
      if (left > col) last = Math.min(last, left - 1);
      else if (right < col) first = Math.max(first, right + 1);
    }
    return [first, last];
  }
}
