import type { Position } from '../../../formats/model/address.js';
import { type BoxedComment, COMMENT_SIZE, type CommentBox } from '../../../formats/model/comment-box.js';
import { MAX_TEXT_LENGTH } from '../../../formats/model/limits.js';
import { inCellReached } from '../anchors.js';
import { checkKeys, type Flag, numberIn, textUpTo } from '../arguments.js';
import { type ColorValue, toColor } from '../colors.js';
import type { SheetBuilder } from '../sheet-builder.js';
import { atCell } from './notation.js';

/** More about a comment. Sizes and offsets are in pixels. */
export interface CommentOptions {
  /** Who wrote it. */
  author?: string;
  /** It shows without the pointer over its cell. */
  visible?: Flag;
  /** Of the box; 128 by default. */
  width?: number;
  /** Of the box; 74 by default. */
  height?: number;
  /** Multiplies the width. */
  x_scale?: number;
  /** Multiplies the height. */
  y_scale?: number;
  /** The background. */
  color?: ColorValue;
  /** The cell in which the box starts, such as `'E2'`. */
  start_cell?: string;
  /** The row in which the box starts; by default the one above the comment's. */
  start_row?: number;
  /** The column in which the box starts; by default the one right of the comment's. */
  start_col?: number;
  /** From the left edge of that column. */
  x_offset?: number;
  /** From the top of that row. */
  y_offset?: number;
  /** The font's name; Tahoma by default. */
  font?: string;
  /** In points; 8 by default. */
  font_size?: number;
}

const BOX_KEYS = `width height x_scale y_scale color start_cell start_row start_col x_offset y_offset font
  font_size`.split(/\s+/) as (keyof CommentOptions)[];
const KEYS = ['author', 'visible', ...BOX_KEYS];
const MAX_AUTHOR_LENGTH = 54;
const MAX_PIXELS = 10_000;

/** Its corners are still to be moved into the cells they reach. */
function toBox(sheet: SheetBuilder, { row, col }: Position, options: CommentOptions): CommentBox {
  const { maxRows, maxColumns, palette } = sheet.book;
  const { start_cell, color, font, font_size } = options;
  const [top, left] = atCell(
    sheet,
    start_cell === undefined
      ? [
          options.start_row ?? Math.min(Math.max(row - 1, 0), maxRows - 7),
          options.start_col ?? (col < maxColumns - 3 ? col + 1 : col - 3),
        ]
      : [start_cell],
  );
  const pixels = (name: 'width' | 'height' | 'x_offset' | 'y_offset', fallback: number): number =>
    numberIn(name, options[name] ?? fallback, 0, MAX_PIXELS);
  const scaled = (name: 'width' | 'height', scale: 'x_scale' | 'y_scale'): number =>
    Math.round((pixels(name, 0) || COMMENT_SIZE[name]) * numberIn(scale, options[scale] || 1, 0, 100));
  const [width, height] = [scaled('width', 'x_scale'), scaled('height', 'y_scale')];
  const [x, y] = [pixels('x_offset', 15), pixels('y_offset', row > 0 ? 10 : 2)].map(Math.round);
  return {
    from: { row: top, col: left, x, y },
    to: { row: top, col: left, x: x + width, y: y + height },
    width,
    height,
    color: color === undefined ? undefined : toColor(color, palette),
    font: font ? textUpTo('the name of a font', font, 31) : undefined,
    fontSize: font_size === undefined ? undefined : numberIn('font_size', font_size, 1, 409),
  };
}

export function toComment(sheet: SheetBuilder, cell: Position, given: string, options: CommentOptions): BoxedComment {
  checkKeys('write_comment()', options, KEYS);
  const text = textUpTo('a comment', typeof given === 'number' ? String(given) : given, MAX_TEXT_LENGTH);
  // There may be one in every row, so each holds only the fields it needs.
  const comment: BoxedComment = { row: cell.row, col: cell.col, text };
  if (options.author) comment.author = checkedAuthor(options.author);
  if (options.visible !== undefined) comment.visible = Boolean(options.visible);
  if (BOX_KEYS.some((key) => options[key] !== undefined)) comment.box = toBox(sheet, cell, options);
  return comment;
}

export function checkedAuthor(author: unknown): string {
  return textUpTo('the author', author, MAX_AUTHOR_LENGTH);
}

/** Gives comments the sheet's defaults, and places their boxes among its rows and columns as they finally stand. */
export function settleComments(sheet: SheetBuilder): void {
  const { commentDefaults, layout, book } = sheet;
  for (const comment of layout.comments as BoxedComment[]) {
    if (commentDefaults.author) comment.author ??= commentDefaults.author;
    if (commentDefaults.visible) comment.visible ??= true;
    const { box } = comment;
    if (!box) continue;
    [box.from, box.to] = [inCellReached(box.from, sheet), inCellReached(box.to, sheet)];
    if (box.color?.index !== undefined) box.color = toColor(box.color.index, book.palette);
  }
}
