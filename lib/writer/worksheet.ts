import { cellName, rangeName } from '../../formats/model/address.js';
import { fitColumns } from './autofit.js';
import type { SheetBuilder } from './sheet-builder.js';
import { checkClearOfTables } from './tables.js';
import type { WritableValue } from './values.js';
import { appendRow, type RowFormats } from './worksheet/append.js';
import { type CommentOptions, checkedAuthor, toComment } from './worksheet/comments.js';
import { addCondition, type ConditionOptions } from './worksheet/conditional.js';
import { addImage, type FileContent, type ImageOptions } from './worksheet/images.js';
import { type AtCell, type AtRange, atCell, atRange, rangeNamed } from './worksheet/notation.js';
import { addTable, type TableOptions } from './worksheet/table.js';
import { toValidation, type ValidationOptions } from './worksheet/validation.js';
import { GuessingMethods } from './worksheet/writing.js';

/** An image file, with offsets in pixels from its cell's corner and factors for its width and height. */
export type ImageArguments =
  | [image: FileContent, x_offset?: number, y_offset?: number, x_scale?: number, y_scale?: number]
  | [image: FileContent, options: ImageOptions];

const MAX_VALIDATIONS = 65_534;

/** A sheet being written. Made by `add_worksheet`. Cells may come in any order, and the last write to one wins. */
export class Worksheet extends GuessingMethods {
  /** The sheets on which `append` went on when this one was full. */
  readonly #sequels: SheetBuilder[] = [];
  #fits = false;

  /**
   * Writes the row below the lowest so far, from column A, and returns its index. This is the fast way to write.
   * Text stays text, so a formula needs `formula()`. `formats` is one format for all, or one for each column.
   */
  append(values: readonly WritableValue[], formats?: RowFormats): number {
    const sheet = this.#sequels.at(-1) ?? this.builder;
    const isFull = sheet.nextRow >= sheet.book.maxRows && sheet.book.overflow === 'new_sheet';
    return appendRow(isFull ? this.#addSequel() : sheet, values, formats);
  }

  /** Attaches a note to a cell. */
  write_comment(...args: AtCell<[text: string, options?: CommentOptions]>): 0 {
    const [row, col, text, options = {}] = atCell(this.builder, args);
    this.layout.comments.push(
      this.builder.placing(() => toComment(this.builder, { row, col }, text, options), cellName(row, col)),
    );
    return 0;
  }

  /** Shows every comment that does not set `visible` itself. */
  show_comments(): void {
    this.builder.book.checkOpen();
    this.builder.commentDefaults.visible = true;
  }

  /** The author of every comment that names none. */
  set_comments_author(author: string): void {
    this.builder.commentDefaults.author = this.builder.placing(() => checkedAuthor(author));
  }

  /** Lays a PNG, JPEG, BMP or GIF image over the sheet, at 96 pixels to the inch. */
  insert_image(...args: AtCell<ImageArguments>): 0 {
    const [row, col, image, first, y_offset, x_scale, y_scale] = atCell<ImageArguments>(this.builder, args);
    const options = typeof first === 'object' && first ? first : { x_offset: first, y_offset, x_scale, y_scale };
    this.builder.placing(() => addImage(this.builder, { row, col }, image, options), cellName(row, col));
    return 0;
  }

  /** The name that Spreadsheet::WriteExcel has for `insert_image`. */
  insert_bitmap(...args: AtCell<ImageArguments>): 0 {
    return this.insert_image(...args);
  }

  /** Puts filter buttons on the first row of a range. A sheet has one such range. */
  autofilter(...args: AtRange): void {
    const [range] = atRange<[]>(this.builder, args);
    checkClearOfTables(this.builder, range, 'the autofilter');
    this.layout.autofilter = range;
  }

  /** Restricts what may be typed into a cell or range. */
  data_validation(...args: AtCell<[options: ValidationOptions]> | AtRange<[options: ValidationOptions]>): 0 {
    const [range, options] = atRange<[ValidationOptions]>(this.builder, args);
    const { validations } = this.layout;
    if (validations.length >= MAX_VALIDATIONS) {
      throw this.builder.error('FORMAT_LIMIT', `a sheet holds ${MAX_VALIDATIONS} validations; give one a whole range`);
    }
    validations.push(this.builder.placing(() => toValidation(this.builder, range, options), rangeName(range)));
    return 0;
  }

  /** Changes the look of cells by their values. `'B2:B9,D2:D9'` names several ranges, and earlier rules come first. */
  conditional_formatting(...args: AtCell<[options: ConditionOptions]> | AtRange<[options: ConditionOptions]>): 0 {
    const others = typeof args[0] === 'string' ? args[0].trim().split(/[\s,]+/) : [];
    if (others.length > 0) args[0] = others.shift() as string;
    const [range, options] = atRange<[ConditionOptions]>(this.builder, args);
    const ranges = [range, ...others.map((text) => rangeNamed(this.builder, text))];
    this.builder.placing(() => addCondition(this.builder, ranges, options), rangeName(range));
    return 0;
  }

  /** Makes a range a table. xls has none, and gets the cells alone. */
  add_table(...args: AtRange<[options?: TableOptions]>): void {
    const [range, options = {}] = atRange(this.builder, args);
    this.builder.placing(() => addTable(this.builder, range, options), rangeName(range));
  }

  /** Fits each column that is given no width to its cells. Calling it before the first write spares a pass on closing. */
  autofit(): void {
    this.builder.book.checkOpen();
    this.#fits = true;
    for (const sheet of [this.builder, ...this.#sequels]) fitColumns(sheet);
  }

  #addSequel(): SheetBuilder {
    const sheet = this.builder.book.continueSheet(this.builder);
    this.#sequels.push(sheet);
    if (this.#fits) fitColumns(sheet);
    this.builder.head?.repeat(this.builder, sheet);
    return sheet;
  }
}
