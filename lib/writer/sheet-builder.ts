import { cellName, type Range, rangeName } from '../../formats/model/address.js';
import type { CellDetail, StoredValue } from '../../formats/model/cell.js';
import { type ErrorCode, type Place, quote, SheetError, withPlace } from '../../formats/model/errors.js';
import { type Comment, emptyLayout, type Hyperlink, type SheetLayout } from '../../formats/model/layout.js';
import { MAX_TEXT_LENGTH } from '../../formats/model/limits.js';
import { asUri, MAX_LINK_LENGTH, withSoundHost } from '../../formats/model/link-target.js';
import type { RangeList } from '../../formats/model/range-list.js';
import type { Row } from '../../formats/model/row.js';
import type { SheetSource, Visibility } from '../../formats/model/source.js';
import type { RowSettings } from '../../formats/spool/row-settings.js';
import type { RowStore } from '../../formats/spool/row-store.js';
import { checkKeys } from './arguments.js';
import { ArrayRanges } from './array-ranges.js';
import type { BookBuilder } from './book-builder.js';
import { HEAD_ROWS, HeadRows } from './head-rows.js';
import { MergeIndex } from './merge-index.js';
import { RowDefaults } from './row-defaults.js';
import { isScalar, type StoredCell, toCell } from './values.js';

export type Observer = (row: number, col: number, value: StoredValue, style: number, detail?: CellDetail) => void;

/** One sheet being written, in the terms of the records. Rows and cells may come in any order, and the last write wins. */
export class SheetBuilder {
  readonly book: BookBuilder;
  readonly name: string;
  readonly store: RowStore;
  readonly rowDefaults = new RowDefaults();
  /** For comments that do not say. */
  readonly commentDefaults: Pick<Comment, 'author' | 'visible'> = {};
  readonly arrays = new ArrayRanges();
  /** Present if the sheet may overflow onto another. */
  readonly head: HeadRows | undefined;
  kind: SheetSource['kind'] = 'worksheet';
  /** Free to change until closing. Add merges and hyperlinks through the methods, which check them. */
  layout: SheetLayout = emptyLayout();
  visibility: Visibility = 'visible';
  chartRecords: Uint8Array | undefined;
  /** The row below the lowest cell so far. */
  nextRow = 0;
  /** Rows that hold a cell. */
  rowCount = 0;
  /** The deepest outline level given to a row. */
  outlineLevel = 0;
  /** Sees every cell just before it is stored. */
  observer: Observer | undefined;
  /** Measures cells for `autofit` as they are written. */
  gauge: Observer | undefined;
  /** The style that a cell keeps if a user writes over it without a format. */
  styleUnder: ((row: number, col: number) => number | undefined) | undefined;
  /** Called by `append` before it reads `nextRow`. */
  beforeAppend: (() => void) | undefined;
  readonly #extent: Range = { top: Infinity, left: Infinity, bottom: -1, right: -1 };
  readonly #warned = new Set<string>();
  /** A bit for each row that holds a cell. */
  #used = new Uint8Array(0);
  #merges: { list: RangeList; index: MergeIndex; indexed: number } | undefined;

  constructor(book: BookBuilder, name: string, store: RowStore) {
    this.book = book;
    this.name = name;
    this.store = store;
    this.head = book.overflow === 'new_sheet' ? new HeadRows() : undefined;
  }

  /** The smallest range around the cells. */
  get extent(): Range | undefined {
    return this.rowCount > 0 ? { ...this.#extent } : undefined;
  }

  /** Lays a row over what is there, and keeps no reference to its arrays. Rows in order take the fast path. */
  putRow(row: Row): void {
    const { index, cols, values } = row;
    const count = cols.length;
    this.checkPosition(index, count > 0 ? cols[count - 1] : 0);
    for (let i = 0; i < count; i++) this.#checkValue(index, cols[i], values[i]);
    if (count > 0) this.#cover(index, cols[0], cols[count - 1]);
    else if (!row.props) return;
    if (row.props) {
      this.outlineLevel = Math.max(this.outlineLevel, row.props.level ?? 0);
      this.rowDefaults.set(index, row.props);
    }
    if (index < HEAD_ROWS) this.head?.keepRow(row);
    if (this.observer || this.gauge) {
      for (let i = 0; i < count; i++) this.#show(index, cols[i], values[i], row.styles[i], row.details?.[i]);
    }
    this.store.putRow(row);
  }

  putCell(row: number, col: number, value: StoredValue, style: number, detail?: CellDetail): void {
    this.checkPosition(row, col);
    this.#checkValue(row, col, value);
    this.#cover(row, col, col);
    if (row < HEAD_ROWS) this.head?.keepCell(row, col, value, style, detail);
    this.#show(row, col, value, style, detail);
    this.store.putCell(row, col, value, style, detail);
  }

  /** `putCell` for a user's value. */
  putValue(row: number, col: number, value: unknown, style: number): void {
    if (isScalar(value)) this.putCell(row, col, value, style);
    else {
      const cell = this.convert(row, col, value, style);
      this.putCell(row, col, cell.value, cell.style, cell.detail);
    }
  }

  /** `toCell`, with errors that name the cell. */
  convert(row: number, col: number, value: unknown, style: number): StoredCell {
    try {
      return toCell(value, style, this.book, row, col);
    } catch (error) {
      this.checkPosition(row, col);
      throw withPlace(error, this.place(cellName(row, col)));
    }
  }

  /** Runs a change, and names the sheet and `cell` in its errors. */
  placing<T>(change: () => T, cell?: string): T {
    this.book.checkOpen();
    try {
      return change();
    } catch (error) {
      throw withPlace(error, this.place(cell));
    }
  }

  /** Replaces all of a row's settings, unless the new ones amend them. */
  setRowProps(index: number, props: RowSettings): void {
    this.putRow({ index, cols: [], values: [], styles: [], details: undefined, props });
  }

  /** Whether a range shares a cell with a merged one. */
  overlapsMerge(range: Range): boolean {
    const list = this.layout.merges;
    if (this.#merges?.list !== list) this.#merges = { list, index: new MergeIndex(), indexed: 0 };
    const merges = this.#merges;
    while (merges.indexed < list.length) merges.index.add(list.at(merges.indexed++));
    return merges.index.overlaps(range);
  }

  /** Throws if the range overlaps one merged before. */
  checkMergeable(range: Range): void {
    this.checkRange(range);
    if (this.overlapsMerge(range)) {
      throw this.error('INVALID_ARGUMENT', `${rangeName(range)} overlaps a range that is merged already`);
    }
  }

  /** Throws as `checkMergeable` does. A single cell needs no merging. */
  merge(range: Range): void {
    this.checkMergeable(range);
    if (range.top < range.bottom || range.left < range.right) this.layout.merges.push(range);
  }

  /** Leaves out, with a warning, a link for which Excel would repair the file. */
  addHyperlink(link: Hyperlink): void {
    this.checkRange(link.range);
    const { maxHyperlinks } = this.book.format;
    if (this.layout.hyperlinks.length >= maxHyperlinks) {
      const reason = `a sheet can hold ${maxHyperlinks} hyperlinks; write the rest as HYPERLINK() formulas or as text`;
      throw this.error('FORMAT_LIMIT', reason, rangeName(link.range));
    }
    const target = link.target && withSoundHost(link.target);
    const leaveOut = (code: string, why: string): void =>
      this.book.warn(code, `${why}, so only its label is written`, this.place(rangeName(link.range)));
    if (link.target && !target) leaveOut('INVALID_LINK', `the link ${quote(link.target)} has no valid host`);
    else if (asUri(target ?? '').length + (link.location ? link.location.length + 1 : 0) > MAX_LINK_LENGTH) {
      leaveOut('LINK_TOO_LONG', 'the link is too long for Excel');
    } else this.layout.hyperlinks.push(target === link.target ? link : { ...link, target });
  }

  /** Throws unless the workbook is open and the cell is on its grid. */
  checkPosition(row: number, col: number): void {
    const { maxRows, maxColumns, ended } = this.book;
    if (ended) throw ended;
    if (row >>> 0 === row && col >>> 0 === col && row < maxRows && col < maxColumns) return;
    if (!(Number.isInteger(row) && Number.isInteger(col) && row >= 0 && col >= 0)) {
      throw this.error('INVALID_ARGUMENT', `rows and columns are whole numbers from 0, not ${row} and ${col}`);
    }
    const reason =
      row >= maxRows
        ? `row ${row + 1} is past the ${maxRows} rows of an ${this.book.format.name} sheet; ` +
          "to append on further sheets, set overflow: 'new_sheet'"
        : `column ${col + 1} is past the ${maxColumns} columns of an ${this.book.format.name} sheet`;
    throw this.error('FORMAT_LIMIT', reason);
  }

  checkRange({ top, left, bottom, right }: Range): void {
    this.checkPosition(top, left);
    this.checkPosition(bottom, right);
  }

  place(cell?: string): Place {
    return { file: this.book.file, sheet: this.name, cell };
  }

  error(code: ErrorCode, reason: string, cell?: string): SheetError {
    return new SheetError(code, reason, this.place(cell));
  }

  /** `checkKeys`, but options that match `ignored` only get a warning: Excel::Writer::XLSX has them, and we do not. */
  checkOptions(what: string, options: object, known: readonly string[], ignored: RegExp): void {
    const dropped = Object.keys(options ?? {}).filter((key) => ignored.test(key));
    checkKeys(
      what,
      dropped.length > 0 ? Object.fromEntries(Object.entries(options).filter(([key]) => !ignored.test(key))) : options,
      known,
      this.place(),
    );
    for (const key of dropped) this.warnOnce('OPTION_IGNORED', `${what} ignores the option ${key}`);
  }

  /** For what would otherwise be said of every cell. */
  warnOnce(code: string, reason: string): void {
    if (!this.#warned.has(reason)) this.book.warn(code, reason, this.place());
    this.#warned.add(reason);
  }

  #show(row: number, col: number, value: StoredValue, style: number, detail: CellDetail | undefined): void {
    this.observer?.(row, col, value, style, detail);
    this.gauge?.(row, col, value, style);
  }

  #checkValue(row: number, col: number, value: StoredValue): void {
    if (typeof value === 'number') {
      if (Number.isFinite(value)) return;
      const reason = `a cell cannot hold ${value}; write null or a CellError instead`;
      throw this.error('INVALID_ARGUMENT', reason, cellName(row, col));
    }
    if (typeof value === 'string' && value.length > MAX_TEXT_LENGTH) {
      const reason = `the text has ${value.length} characters, and a cell holds ${MAX_TEXT_LENGTH}; shorten or split it`;
      throw this.error('FORMAT_LIMIT', reason, cellName(row, col));
    }
  }

  #cover(row: number, left: number, right: number): void {
    if (this.kind !== 'worksheet') throw this.error('INVALID_ARGUMENT', 'only a worksheet has cells');
    const extent = this.#extent;
    if (row < extent.top) extent.top = row;
    if (row > extent.bottom) extent.bottom = row;
    if (left < extent.left) extent.left = left;
    if (right > extent.right) extent.right = right;
    if (row >= this.nextRow) this.nextRow = row + 1;
    const at = row >> 3;
    if (at >= this.#used.length) {
      const grown = new Uint8Array(at * 2 + 16);
      grown.set(this.#used);
      this.#used = grown;
    }
    if (!(this.#used[at] & (1 << (row & 7)))) this.rowCount++;
    this.#used[at] |= 1 << (row & 7);
  }
}
