// The three kinds of shape that a sheet gets. Their properties (MS-ODRAW 2.3) are those that Excel gives them.
import type { Position } from '../../model/address.js';
import { type BoxedComment, COMMENT_SIZE, commentRows } from '../../model/comment-box.js';
import type { Comment, SheetImage } from '../../model/layout.js';
import { XLS_COLUMNS, XLS_ROWS } from '../records.js';
import type { Placer } from './anchors.js';
import type { Bytes } from './bytes.js';
import type { ShapeProperties } from './escher.js';
import { longRgb } from './palette.js';

export interface Shape {
  /** Its MSOSPT (MS-ODRAW 2.4.24). */
  form: number;
  properties: ShapeProperties;
  /** Whether it moves and sizes with its cells, then its place. */
  anchor: number[];
  /** The `ot` and flags of its Obj record (MS-XLS 2.5.143, FtCmo). */
  object: [kind: number, flags: number];
  /** Writes the fields of the Obj record that follow those. */
  details(out: Bytes, id: number): void;
  comment?: BoxedComment;
}

const Property = {
  Locks: 0x007f,
  TextId: 0x0080,
  TextFlags: 0x00bf,
  /** With the flag that says that its value numbers a picture. */
  Picture: 0x4104,
  ConnectionSites: 0x0158,
  FillColor: 0x0181,
  FillBackColor: 0x0183,
  FillFlags: 0x01bf,
  LineFlags: 0x01ff,
  ShadowColor: 0x0201,
  ShadowFlags: 0x023f,
  Description: 0x0381,
  GroupFlags: 0x03bf,
} as const;
const Moves = { NotSized: 2, Filter: 1, Never: 3 } as const;
const TOOLTIP_BACKGROUND = 0x08000050;
const ROW_PIXELS = 17;
/** Small enough for the shape to fit one record. */
export const MAX_DESCRIPTION_LENGTH = 2000;

/** `number` is the picture's in the workbook's store. */
export function pictureShape(image: SheetImage, number: number, place: Placer): Shape {
  return {
    form: 75,
    properties: [
      [Property.Picture, number],
      [Property.FillFlags, 0x00010000],
      ...(image.description ? [[Property.Description, image.description] as const] : []),
      [Property.GroupFlags, 0x00080000],
    ],
    anchor: [Moves.NotSized, ...place(image)],
    object: [0x08, 0x6011],
    // FtCf with no clipboard format, FtPioGrbit with `fAutoPict`, and FtEnd.
    details: (out) => out.words(0x07, 2, 0xffff, 0x08, 2, 1, 0, 0),
  };
}

/** The arrow in a filter's heading. */
export function filterShape({ row, col }: Position): Shape {
  return {
    form: 201,
    properties: [
      [Property.Locks, 0x01040104],
      [Property.TextFlags, 0x00080008],
      [Property.FillFlags, 0x00010000],
      [Property.LineFlags, 0x00080000],
      [Property.GroupFlags, 0x000a0000],
    ],
    anchor: [Moves.Filter, col, 0, row, 0, col + 1, 0, Math.min(row + 1, XLS_ROWS - 1), 0],
    object: [0x14, 0x2101],
    details: (out) => {
      // FtSbs, an empty scroll bar, then FtLbsData for a filter's list of eight lines (2.5.154 and 2.5.147).
      out.words(0x0c, 20, 0, 0, 0, 0, 100, 1, 10, 0, 16, 1);
      out.words(0x13, 0x1fee, 0, 0, 1, 0x0301, 0, 2, 8, 87, 0, 0);
    },
  };
}

/** To the right of its cell and a little above, unless that is off the sheet, and tall enough for its text. */
function defaultPlace({ row, col, text }: Comment): Pick<SheetImage, 'from' | 'extent'> {
  const rows = commentRows(text);
  const top = Math.min(Math.max(0, row - 1), XLS_ROWS - 3 - rows);
  return {
    from: { row: top, col: col < XLS_COLUMNS - 4 ? col + 1 : col - 3, x: 15, y: row > 0 ? 7 : 2 },
    extent: { width: COMMENT_SIZE.width, height: Math.max(COMMENT_SIZE.height, rows * ROW_PIXELS) },
  };
}

/** The box of a comment. */
export function commentShape(comment: BoxedComment, place: Placer): Shape {
  const { box } = comment;
  return {
    form: 202,
    properties: [
      [Property.TextId, 0],
      [Property.TextFlags, 0x00080008],
      [Property.ConnectionSites, 0],
      [Property.FillColor, box?.color ? longRgb(box.color.rgb) : TOOLTIP_BACKGROUND],
      [Property.FillBackColor, TOOLTIP_BACKGROUND],
      [Property.FillFlags, 0x00110010],
      [Property.ShadowColor, 0],
      [Property.ShadowFlags, 0x00030003],
      [Property.GroupFlags, comment.visible ? 0x000a0000 : 0x000a0002],
    ],
    anchor: [Moves.Never, ...place(box ? { from: box.from, extent: { to: box.to } } : defaultPlace(comment))],
    object: [0x19, 0x4011],
    // FtNts, whose GUID need only differ from the other comments' (2.5.149), and FtEnd.
    details: (out, id) => out.words(0x0d, 22, id).zeros(20).words(0, 0),
    comment,
  };
}
