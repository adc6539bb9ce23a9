import { cellName } from '../../model/address.js';
import type { Comment, SheetLayout } from '../../model/layout.js';
import { child, prefixedAttribute, type XmlElement } from '../../xml/tree.js';
import {
  authorsOf,
  authorXml,
  blocksFor,
  commentElements,
  NOTE_SHAPE_TYPE,
  noteShapes,
  SHAPES_PER_BLOCK,
  VML_NAMESPACES,
} from '../write/comments.js';
import type { Part } from '../write/parts.js';
import { addComments, addNoteShapes, type Shared, WORKSHEET_ORDER } from '../write/worksheet.js';
import { declareNamespaces, ensure, removeChildren, replace, spelled } from './elements.js';
import type { KeptParts } from './kept-parts.js';

// Excel's legacy drawings are often not well-formed XML, so they are edited as text.

const COMMENTS_ORDER = ['authors', 'commentList', 'extLst'];
const SHAPE = /<((?:\w+:)?shape)\s(?:(?!<\/?\1[\s>]).)*<\/\1>/gs;
const SHAPE_BLOCKS = /(<(?:\w+:)?idmap\s[^>]*?data=["'])([^"']*)/;

function vmlText(parts: KeptParts, part: Part): string {
  return Buffer.concat([...parts.bytes(part)]).toString('latin1');
}

/** The highest block of shape ids in the template's legacy drawings. Ids must differ across the workbook. */
export function lastShapeBlock(parts: KeptParts): number {
  let last = 0;
  for (const part of parts.all().filter(({ name }) => /\.vml$/i.test(name))) {
    const text = vmlText(parts, part);
    for (const block of SHAPE_BLOCKS.exec(text)?.[2].split(',') ?? []) last = Math.max(last, Number(block) || 0);
    for (const [, id] of text.matchAll(/_x0000_s(\d+)/g)) last = Math.max(last, Math.floor(+id / SHAPES_PER_BLOCK));
  }
  return last;
}

/** The cell whose note a shape is the box of. */
function noteCell(shape: string): string | undefined {
  const [row, col] = [/<(?:\w+:)?Row>\s*(\d+)/, /<(?:\w+:)?Column>\s*(\d+)/].map((tag) => tag.exec(shape)?.[1]);
  return /ObjectType=["']Note/.test(shape) && row && col ? cellName(Number(row), Number(col)) : undefined;
}

function withShapes(vml: string, comments: readonly Comment[], cells: ReadonlySet<string>, shared: Shared): Buffer {
  const first = shared.lastShapeBlock + 1;
  const blocks = Array.from({ length: blocksFor(comments.length) }, () => ++shared.lastShapeBlock);
  const shapes = [...(/id=["']_x0000_t202/.test(vml) ? [] : [NOTE_SHAPE_TYPE]), ...noteShapes(comments, first)];
  // The drawing may know these namespaces by other prefixes.
  const added = shapes.map((shape) => shape.replace(' ', ` ${VML_NAMESPACES} `)).join('');
  const kept = vml
    .replace(SHAPE, (shape) => (cells.has(noteCell(shape) ?? '') ? '' : shape))
    .replace(SHAPE_BLOCKS, (_, start: string, data: string) => start + [...(data ? [data] : []), ...blocks].join());
  const end = kept.lastIndexOf('</');
  return Buffer.from(kept.slice(0, end) + added + kept.slice(end), 'latin1');
}

/** Adds comments to a template's sheet. Each replaces the note or thread that its cell had. */
export async function addNotes(
  root: XmlElement,
  name: string,
  layout: SheetLayout,
  parts: KeptParts,
  shared: Shared,
): Promise<void> {
  const { comments } = layout;
  if (comments.length === 0) return;
  const links = parts.relationshipsOf(name);
  const cells = new Set(comments.map(({ row, col }) => cellName(row, col)));
  const replaced = ({ attributes }: XmlElement): boolean => cells.has(attributes.ref ?? '');

  const notes = parts.linked(name, 'comments');
  if (!notes) addComments(layout, links, shared);
  else {
    await parts.edit(notes, (tree) => {
      declareNamespaces(tree);
      const [known, list] = ['authors', 'commentList'].map((item) => ensure(tree, item, COMMENTS_ORDER));
      const authors = authorsOf(comments);
      removeChildren(list, replaced);
      list.children.push(spelled('comment', commentElements(comments, authors, known.children.length)));
      known.children.push(spelled('author', authors.map(authorXml)));
      return true;
    });
  }
  for (const threads of parts.allLinked(name, 'threadedComment')) {
    await parts.edit(threads, (tree) => {
      const any = tree.children.some(replaced);
      removeChildren(tree, replaced);
      return any;
    });
  }

  const id = prefixedAttribute(child(root, 'legacyDrawing')?.attributes, 'id');
  const drawing = parts.get(links.items.find((link) => link.id === id)?.target ?? '');
  const vml = drawing ? vmlText(parts, drawing) : '';
  if (drawing && vml.includes('</')) drawing.content = [withShapes(vml, comments, cells, shared)];
  else
    replace(root, 'legacyDrawing', [spelled('legacyDrawing', addNoteShapes(layout, links, shared))], WORKSHEET_ORDER);
}
