import { cellName } from '../../formats/model/address.js';
import { messageOf } from '../../formats/model/errors.js';
import type { ColumnSpan, Comment, SheetLayout } from '../../formats/model/layout.js';
import { once } from '../../formats/model/once.js';
import { RangeIndex } from '../../formats/model/range-index.js';
import type { Row } from '../../formats/model/row.js';
import type { ReadOptions, SheetSource } from '../../formats/model/source.js';
import type { BookContext } from './book-context.js';
import { CustomFormats } from './custom-formats.js';
import { filtersCells, presentedRows, type Survey, survey } from './sheet-rows.js';

/** What a worksheet shares with its cursor, iterators and cells. Whatever takes a pass is worked out once. */
export class SheetContext {
  readonly book: BookContext;
  readonly source: SheetSource;
  readonly customFormats: CustomFormats;
  /** Known by the time a `Cell` is made. */
  columns: readonly ColumnSpan[] = [];
  #survey: { filters: boolean; result: Promise<Survey> } | undefined;

  constructor(book: BookContext, source: SheetSource) {
    this.book = book;
    this.source = source;
    this.customFormats = new CustomFormats(book);
  }

  readonly merges: () => Promise<RangeIndex> = once(
    async () => new RangeIndex(this.book.settings.merge_data ? (await this.layout()).merges : []),
  );

  readonly links: () => Promise<RangeIndex> = once(
    async () => new RangeIndex((await this.layout()).hyperlinks.map(({ range }) => range)),
  );

  readonly comments: () => Promise<Map<string, Comment>> = once(
    async () => new Map((await this.layout()).comments.map((comment) => [cellName(comment.row, comment.col), comment])),
  );

  layout(): Promise<SheetLayout> {
    return this.source.layout();
  }

  async loadColumns(): Promise<readonly ColumnSpan[]> {
    if (this.book.settings.column_formats) this.columns = await this.source.columns();
    return this.columns;
  }

  rows(options: ReadOptions = {}): AsyncIterable<Row[]> {
    return presentedRows(this.source, { ...this.book.settings }, options);
  }

  /** The sheet's true size, whatever its stated dimension is. */
  survey(): Promise<Survey> {
    const filters = this.book.settings.values_only;
    if (this.#survey?.filters !== filters) {
      this.#survey = { filters, result: survey(this.rows({ shapeOnly: !filtersCells(this.book.settings) })) };
    }
    return this.#survey.result;
  }

  /** Records that a format threw, for the calls that then fall back on the raw value. */
  formatFailed(row: number, col: number, error: unknown): void {
    this.book.fail(`The format of ${cellName(row, col)} failed: ${messageOf(error)}`);
  }
}
