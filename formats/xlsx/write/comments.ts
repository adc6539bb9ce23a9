import { cellName } from '../../model/address.js';
import {
  type BoxedComment,
  COMMENT_FONT,
  COMMENT_SIZE,
  type CommentBox,
  commentRows,
} from '../../model/comment-box.js';
import type { Comment } from '../../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import { POINTS_PER_PIXEL } from '../../model/units.js';
import { DECLARATION, element, escapeText, MAIN_NAMESPACE, stringElement } from './markup.js';

/** Shape ids are handed out in blocks of this many, and each drawing lists the blocks it uses. */
export const SHAPES_PER_BLOCK = 1024;
const ROW_PIXELS = 17;

function fontXml({ font = COMMENT_FONT.name, fontSize = COMMENT_FONT.size }: Partial<CommentBox>): string {
  return `<rPr><sz val="${fontSize}"/>${element('rFont', { val: font })}<family val="2"/></rPr>`;
}

const DEFAULT_FONT = fontXml({});

export function authorsOf(comments: readonly Comment[]): string[] {
  const authors = new Set<string>();
  for (const { author = '' } of comments) authors.add(author);
  return [...authors];
}

export function authorXml(author: string): string {
  return `<author>${escapeText(author)}</author>`;
}

/** `authors` are the last of the part's, from position `firstAuthor`. */
export function* commentElements(
  comments: readonly BoxedComment[],
  authors: string[],
  firstAuthor = 0,
): Generator<string> {
  const ids = new Map(authors.map((author, i) => [author, firstAuthor + i]));
  for (const { row, col, text, author = '', box } of comments) {
    const content = `<text><r>${box ? fontXml(box) : DEFAULT_FONT}${stringElement(text)}</r></text>`;
    yield `<comment ref="${cellName(row, col)}" authorId="${ids.get(author)}">${content}</comment>`;
  }
}

/** ECMA-376 Part 1, 18.7. */
export function* commentsXml(comments: readonly Comment[]): Generator<string> {
  const authors = authorsOf(comments);
  yield `${DECLARATION}<comments xmlns="${MAIN_NAMESPACE}"><authors>${authors.map(authorXml).join('')}</authors>`;
  yield '<commentList>';
  yield* commentElements(comments, authors);
  yield '</commentList></comments>';
}

/** The blocks of shape ids that so many comments need. */
export function blocksFor(count: number): number {
  return Math.floor(count / SHAPES_PER_BLOCK) + 1;
}

export const VML_NAMESPACES =
  'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" ' +
  'xmlns:x="urn:schemas-microsoft-com:office:excel"';

export const NOTE_SHAPE_TYPE =
  '<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">' +
  '<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>';

/** Beside its cell, and tall enough for its text. */
function defaultBox({ row, col, text }: Comment): CommentBox {
  const rows = commentRows(text);
  const from = {
    row: Math.min(Math.max(row - 1, 0), MAX_ROWS - 1 - rows),
    col: Math.min(col + 1, MAX_COLUMNS - 3),
    x: 15,
    y: 10,
  };
  const to = { row: from.row + rows, col: from.col + 2, x: 15, y: 10 };
  return { from, to, width: COMMENT_SIZE.width, height: rows * ROW_PIXELS };
}

/** The box of each comment (ECMA-376 Part 4, 19.4.2.12). */
export function* noteShapes(comments: readonly BoxedComment[], firstBlock: number): Generator<string> {
  let id = firstBlock * SHAPES_PER_BLOCK;
  for (const comment of comments) {
    const { row, col, visible } = comment;
    const { from, to, width, height, color } = comment.box ?? defaultBox(comment);
    const size = `width:${width * POINTS_PER_PIXEL}pt;height:${height * POINTS_PER_PIXEL}pt`;
    const style = `position:absolute;${size};visibility:${visible ? 'visible' : 'hidden'}`;
    const fill = color?.rgb.toLowerCase() ?? 'ffffe1';
    const anchor = `${from.col}, ${from.x}, ${from.row}, ${from.y}, ${to.col}, ${to.x}, ${to.row}, ${to.y}`;
    yield `<v:shape id="_x0000_s${++id}" type="#_x0000_t202" style="${style}" fillcolor="#${fill}" o:insetmode="auto">` +
      '<v:fill color2="#ffffe1"/><v:shadow on="t" color="black" obscured="t"/><v:path o:connecttype="none"/>' +
      '<v:textbox style="mso-direction-alt:auto"><div style="text-align:left"></div></v:textbox>' +
      '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>' +
      `<x:Anchor>${anchor}</x:Anchor><x:AutoFill>False</x:AutoFill>` +
      `<x:Row>${row}</x:Row><x:Column>${col}</x:Column>${visible ? '<x:Visible/>' : ''}</x:ClientData></v:shape>`;
  }
}

/** The legacy drawing without which Excel shows no comments. */
export function* notesVml(comments: readonly Comment[], firstBlock: number): Generator<string> {
  const blocks = Array.from({ length: blocksFor(comments.length) }, (_, i) => firstBlock + i);
  yield `<xml ${VML_NAMESPACES}><o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="${blocks}"/></o:shapelayout>`;
  yield NOTE_SHAPE_TYPE;
  yield* noteShapes(comments, firstBlock);
  yield '</xml>';
}
