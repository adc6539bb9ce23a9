import { cellName, type Range } from '../model/address.js';
import type { CellDetail, StoredValue } from '../model/cell.js';
import { damaged, quote, type SheetError, type Warn } from '../model/errors.js';
import { type ColumnSpan, type SheetLayout, spanAt } from '../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/limits.js';
import { type Row, RowBuilder, type RowProps } from '../model/row.js';
import type { ReadOptions } from '../model/source.js';
import { pixelsToWidth } from '../model/units.js';
import type { Attributes, XmlHandler } from '../xml/parser.js';
import { flag, numeric } from '../xml/tree.js';
import { formatForDate, RunBuilder, readValue } from './data.js';
import { plain } from './elements.js';
import { toA1, toRanges } from './formula.js';
import type { StyleTable } from './styles.js';

/** What every pass over a table shares. */
export interface TableSetting {
  styles: StyleTable;
  /** The style of the table as a whole. */
  style: number;
  date1904: boolean;
  warn: Warn;
}

/** A row, and how many after it have the same settings and no cells. */
export interface RowRun {
  row: Row;
  span: number;
}

// Depths within a table.
const ROW = 1;
const CELL = 2;
const CONTENT = 3;

/** Excel's widest column, of 255 characters. */
const WIDEST_POINTS = 1342.5;

export function pointsToWidth(points: string | undefined): number | undefined {
  const size = numeric(points);
  return size === undefined || size < 0
    ? undefined
    : pixelsToWidth(Math.round((Math.min(size, WIDEST_POINTS) * 4) / 3));
}

/** Turns the events inside a `Table` element into rows, and if it is given a layout, into that too. */
export class TableReader implements XmlHandler {
  readonly columns: ColumnSpan[] = [];
  /** Finished rows, for the caller to take. */
  readonly runs: RowRun[] = [];
  readonly #setting: TableSetting;
  readonly #options: ReadOptions;
  readonly #layout: SheetLayout | undefined;
  readonly #builder = new RowBuilder();
  /** The parser hands out one object for all tags that are spelled alike. */
  #plain = new Map<Attributes, Attributes>();
  #depth = 0;
  /** The depth of the element whose contents are being ignored, or 0. */
  #ignoring = 0;
  #nextColumn = 0;
  #row = -1;
  #rowAttributes: Attributes = {};
  #rowStyle: number | undefined;
  #col = -1;
  #cell: Attributes = {};
  #style = 0;
  #value: StoredValue = null;
  #detail: CellDetail | undefined;
  /** The `Data` or `Comment` element that is open. */
  #content: Attributes = {};
  #inComment = false;
  /** The depth of the open `Data` element, or 0. */
  #dataDepth = 0;
  #text = '';
  #runs: RunBuilder | undefined;

  constructor(setting: TableSetting, options: ReadOptions, layout?: SheetLayout) {
    this.#setting = setting;
    this.#options = options;
    this.#layout = layout;
  }

  /** A row has begun, so all columns are known. */
  get pastColumns(): boolean {
    return this.#row >= 0;
  }

  open(name: string, attributes: Attributes): void {
    const depth = ++this.#depth;
    if (this.#ignoring) return;
    if (this.#dataDepth) this.#openMarkup(name, attributes);
    else if (depth === CELL && name === 'Cell') this.#openCell(this.#unprefixed(attributes));
    else if (depth === CONTENT && (name === 'Data' || (name === 'Comment' && this.#layout))) {
      this.#content = this.#unprefixed(attributes);
      this.#inComment = name === 'Comment';
      this.#dataDepth = this.#inComment ? 0 : depth;
      this.#text = '';
    } else if (depth === CONTENT + 1 && name === 'Data') this.#dataDepth = depth;
    else if (depth === ROW && name === 'Row') this.#openRow(this.#unprefixed(attributes));
    else {
      if (depth === ROW && name === 'Column') this.#addColumn(plain(attributes));
      if (depth === ROW && name === 'Cell') throw damaged('a cell stands outside any row');
      this.#ignoring = depth;
    }
  }

  text(text: string): void {
    if (!this.#dataDepth) return;
    this.#text += text;
    this.#runs?.text(text);
  }

  close(): void {
    const depth = this.#depth--;
    if (this.#ignoring) {
      if (depth === this.#ignoring) this.#ignoring = 0;
      return;
    }
    if (depth === this.#dataDepth) this.#dataDepth = 0;
    if (depth > CONTENT) this.#runs?.close();
    else if (depth === CONTENT) this.#inComment ? this.#closeComment() : this.#closeData();
    else if (depth === CELL) this.#closeCell();
    else this.#closeRow();
  }

  #unprefixed(attributes: Attributes): Attributes {
    let known = this.#plain.get(attributes);
    if (!known) {
      if (this.#plain.size > 100) this.#plain = new Map();
      known = plain(attributes);
      this.#plain.set(attributes, known);
    }
    return known;
  }

  /** The position that an `Index` attribute names, or else the next one. */
  #position(index: string | undefined, next: number, size: number, what: string): number {
    const position = index === undefined ? next : Number(index) - 1;
    if (Number.isInteger(position) && position >= 0 && position < size) return position;
    throw this.#misplaced(`${what} ${quote(index ?? String(next + 1))} is outside the sheet`);
  }

  #misplaced(what: string): SheetError {
    return damaged(this.#row < 0 ? what : `${what}, near row ${this.#row + 1}`);
  }

  #addColumn(given: Attributes): void {
    const first = this.#position(given.Index, this.#nextColumn, MAX_COLUMNS, 'column');
    if (first < this.#nextColumn) throw this.#misplaced('its columns are out of order');
    const last = reach(first, given.Span, MAX_COLUMNS);
    this.#nextColumn = last + 1;
    const [width, hidden] = [pointsToWidth(given.Width), flag(given.Hidden) || undefined];
    const style = this.#setting.styles.position(given.StyleID);
    if (width !== undefined || hidden || style !== undefined) this.columns.push({ first, last, width, hidden, style });
  }

  #openRow(given: Attributes): void {
    const row = this.#position(given.Index, this.#row + 1, MAX_ROWS, 'row');
    if (row <= this.#row) throw this.#misplaced('its rows are out of order');
    this.#row = row;
    this.#rowAttributes = given;
    this.#rowStyle = this.#setting.styles.position(given.StyleID);
    this.#col = -1;
  }

  #closeRow(): void {
    const { Height, AutoFitHeight, Hidden, Span } = this.#rowAttributes;
    const [height, hidden, style] = [numeric(Height), flag(Hidden) || undefined, this.#rowStyle || undefined];
    const customHeight = (height !== undefined && !flag(AutoFitHeight, true)) || undefined;
    const props: RowProps | undefined =
      height !== undefined || hidden || style ? { height, customHeight, hidden, style } : undefined;
    const first = this.#row;
    this.#row = reach(first, Span, MAX_ROWS);
    if (props || this.#builder.count > 0) {
      this.runs.push({ row: this.#builder.finish(first, props), span: props ? this.#row - first : 0 });
    }
  }

  #openCell(given: Attributes): void {
    const { styles, style } = this.#setting;
    this.#col = this.#position(given.Index, this.#col + 1, MAX_COLUMNS, 'column');
    this.#cell = given;
    this.#style = styles.position(given.StyleID) ?? this.#rowStyle ?? spanAt(this.columns, this.#col)?.style ?? style;
    this.#value = null;
    this.#detail = undefined;
  }

  #closeCell(): void {
    const [row, col, given] = [this.#row, this.#col, this.#cell];
    if (given.Formula && this.#options.formulas) {
      this.#detail = { ...this.#detail, formula: toA1(given.Formula, { row, col }) };
      if (given.ArrayRange) this.#detail.arrayRange = toRanges(given.ArrayRange, { row, col })[0];
    }
    this.#builder.add(col, this.#value, this.#style, this.#detail);
    this.#col = reach(col, given.MergeAcross, MAX_COLUMNS);
    if (!this.#layout) return;
    const range: Range = { top: row, left: col, bottom: reach(row, given.MergeDown, MAX_ROWS), right: this.#col };
    if (range.bottom > row || range.right > col) this.#layout.merges.push(range);
    if (given.HRef) {
      const [, target, location] = /^([^#]+)?(?:#(.*))?$/s.exec(given.HRef) ?? [];
      this.#layout.hyperlinks.push({ range, target, location, tooltip: given.HRefScreenTip });
    }
  }

  #openMarkup(name: string, attributes: Attributes): void {
    if (this.#options.richText && !this.#inComment) {
      this.#runs ??= new RunBuilder(this.#setting.styles.styles[this.#style].font, this.#text);
      this.#runs.open(name, attributes);
    }
    if (name.toLowerCase() === 'br') this.text('\n');
  }

  #closeData(): void {
    const { styles, date1904, warn } = this.#setting;
    const [type, text, runs] = [this.#content.Type, this.#text, this.#runs?.runs];
    this.#runs = undefined;
    const value = readValue(type, text, date1904);
    if (value === undefined) {
      const cell = cellName(this.#row, this.#col);
      warn('VALUE_AS_TEXT', `${quote(text)} is no value of type ${quote(String(type))}, and is kept as text`, { cell });
    }
    this.#value = value === undefined ? text : value;
    if (typeof value === 'string' && runs?.length) this.#detail = { runs };
    if (typeof value !== 'number') return;
    if (type === 'DateTime') this.#style = styles.dated(this.#style, formatForDate(value));
    if (this.#options.rawText) this.#detail = { rawText: text };
  }

  #closeComment(): void {
    const { Author: author, ShowAlways } = this.#content;
    this.#layout?.comments.push({
      row: this.#row,
      col: this.#col,
      text: this.#text,
      author,
      visible: flag(ShowAlways),
    });
  }
}

/** The last row or column of a span or merge, which the edge of the grid cuts off. */
function reach(first: number, more: string | undefined, size: number): number {
  return more === undefined ? first : Math.min(size - 1, first + Math.max(0, Math.floor(numeric(more) ?? 0)));
}
