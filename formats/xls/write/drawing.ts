import { cellName, contains, intersection, type Position } from '../../model/address.js';
import { type BoxedComment, COMMENT_FONT } from '../../model/comment-box.js';
import { MAX_TEXT_LENGTH } from '../../model/limits.js';
import { DEFAULT_STYLE } from '../../model/style.js';
import { RecordId } from '../records.js';
import { createPlacer } from './anchors.js';
import { isWide } from './bytes.js';
import type { SheetContext } from './context.js';
import { type DrawingGroup, isStorable } from './drawing-group.js';
import { ART_HEADER_SIZE, Art, ArtBytes } from './escher.js';
import { fitText, GRID, tooMany } from './limits.js';
import { commentShape, filterShape, MAX_DESCRIPTION_LENGTH, pictureShape, type Shape } from './shapes.js';

/** An object's id has two bytes. */
const MAX_OBJECTS = 0xffff;
const MAX_AUTHOR_LENGTH = 54;
/** The flags of a shape (MS-ODRAW 2.2.40): the group of all others, or one with a form and an anchor. */
const ShapeFlags = { Patriarch: 0x005, Ordinary: 0xa00 } as const;
/** Left, top and locked (MS-XLS 2.4.329). */
const TEXT_FLAGS = 0x0212;
const NOTE_FONT = { ...DEFAULT_STYLE.font, ...COMMENT_FONT };

/** An OfficeArtSpContainer. A comment's ends with a record that comes only after its Obj. */
function shapeBytes({ form, properties, anchor, comment }: Shape, id: number, out: ArtBytes): Uint8Array {
  out.length = 0;
  out.container(Art.Shape, 0).atom(Art.ShapeId, 8, form, 2).u32(id).u32(ShapeFlags.Ordinary).properties(properties);
  out.atom(Art.ClientAnchor, 18).words(...anchor);
  out.atom(Art.ClientData, 0);
  if (comment) out.atom(Art.ClientTextbox, 0);
  out.patch(4, out.length - ART_HEADER_SIZE);
  return out.view();
}

/** The start of an OfficeArtDgContainer (MS-ODRAW 2.2.13), through the shape that stands for the whole group. */
function drawingHead(drawing: number, firstShape: number, count: number, shapesSize: number): Uint8Array {
  const patriarch = new ArtBytes().container(Art.Shape, 40).atom(Art.GroupBounds, 16, 0, 1).zeros(16);
  patriarch.atom(Art.ShapeId, 8, 0, 2).u32(firstShape).u32(ShapeFlags.Patriarch);
  const groupSize = patriarch.length + shapesSize;
  const head = new ArtBytes().container(Art.Drawing, 16 + ART_HEADER_SIZE + groupSize);
  head
    .atom(Art.DrawingIds, 8, drawing)
    .u32(count + 1)
    .u32(firstShape + count);
  return head.container(Art.ShapeGroup, groupSize).raw(patriarch.view()).view();
}

/** A TxO record, then its characters and its one run of formatting in Continue records. */
function writeText({ out, styles, warn }: SheetContext, comment: BoxedComment): void {
  const text = fitText(comment.text, MAX_TEXT_LENGTH, 'a comment', warn);
  out.record(RecordId.TxO, TEXT_FLAGS, 0, 0, 0, 0, text.length, text ? 16 : 0, 0, 0);
  if (!text) return;
  const wide = isWide(text);
  out.open(RecordId.Continue).u8(Number(wide)).flowText(text, wide).end();
  const { box } = comment;
  const font = box
    ? { ...NOTE_FONT, name: box.font ?? NOTE_FONT.name, size: box.fontSize ?? NOTE_FONT.size }
    : NOTE_FONT;
  out.record(RecordId.Continue, 0, styles.font(font), 0, 0, text.length, 0, 0, 0);
}

/** Writes a sheet's pictures, filter arrows and comments (MS-XLS 2.1.7.20.5: OBJECTS, and the Note records). */
export function writeDrawing(context: SheetContext, group: DrawingGroup, heights: ReadonlyMap<number, number>): void {
  const { out, layout, warn } = context;
  const fits = ({ row, col }: Position, things: string): boolean => {
    if (!contains(GRID, row, col)) warn('NOT_CARRIED', `${things} past IV65536, the last cell of xls, are left out`);
    return contains(GRID, row, col);
  };
  const place = createPlacer(context, heights);
  const shapes: Shape[] = [];
  for (const image of layout.images.filter(({ from }) => fits(from, 'images'))) {
    if (isStorable(image)) {
      const description = fitText(image.description ?? '', MAX_DESCRIPTION_LENGTH, "an image's description", warn);
      shapes.push(pictureShape({ ...image, description }, group.addPicture(image), place));
    } else {
      const cell = cellName(image.from.row, image.from.col);
      warn('NOT_CARRIED', 'xls cannot hold a GIF image, so it is left out; use PNG, JPEG or BMP', { cell });
    }
  }
  const filter = layout.autofilter && intersection(layout.autofilter, GRID);
  for (let col = filter?.left ?? 0; filter && col <= filter.right; col++)
    shapes.push(filterShape({ row: filter.top, col }));
  const comments = layout.comments.filter((comment) => fits(comment, 'comments'));
  const count = shapes.length + comments.length;
  if (count === 0) return;
  if (count > MAX_OBJECTS) throw tooMany(MAX_OBJECTS, 'comments, images and filter arrows in a sheet');

  // The containers state their sizes first. Comments may be many, and their shapes are all of one size.
  const scratch = new ArtBytes();
  const sizeOf = (shape: Shape): number => shapeBytes(shape, 0, scratch).length;
  const commentsSize = comments.length && comments.length * sizeOf(commentShape(comments[0], place));
  const shapesSize = shapes.reduce((sum, shape) => sum + sizeOf(shape), commentsSize);
  const { drawing, firstShape } = group.addDrawing(count + 1);
  for (let id = 1; id <= count; id++) {
    const shape = shapes[id - 1] ?? commentShape(comments[id - 1 - shapes.length], place);
    const bytes = shapeBytes(shape, firstShape + id, scratch);
    const beforeObject = bytes.length - (shape.comment ? ART_HEADER_SIZE : 0);
    out.open(RecordId.MsoDrawing);
    if (id === 1) out.raw(drawingHead(drawing, firstShape, count, shapesSize));
    out.raw(bytes.subarray(0, beforeObject)).end();
    // 2.4.181: every object starts with an FtCmo.
    shape.details(out.open(RecordId.Obj).words(0x15, 18, shape.object[0], id, shape.object[1]).zeros(12), id);
    out.end();
    if (!shape.comment) continue;
    out.open(RecordId.MsoDrawing).raw(bytes.subarray(beforeObject)).end();
    writeText(context, shape.comment);
  }
  for (const [i, { row, col, visible, author = '' }] of comments.entries()) {
    out.open(RecordId.Note).words(row, col, visible ? 2 : 0, shapes.length + i + 1);
    out
      .longText(fitText(author, MAX_AUTHOR_LENGTH, "a comment's author", warn))
      .u8(0)
      .end();
  }
}
