import { cellName, parseRange } from '../../model/address.js';
import type { Comment } from '../../model/layout.js';
import { child, childrenNamed } from '../../xml/tree.js';
import { type Package, partOfKind, type Relationship } from '../package.js';
import { type RunFonts, readRichString } from './text.js';

/**
 * A sheet's notes and threaded comments. Excel saves each thread as a note too, wrapped in a notice for
 * older versions, so the thread replaces that note.
 */
export async function readComments(
  pack: Package,
  relationships: readonly Relationship[],
  peoplePart: string | undefined,
  fonts: RunFonts,
): Promise<Comment[]> {
  const comments = new Map<string, Comment>();
  await pack.optionalTree(partOfKind(relationships, 'comments'), (element, [root]) => {
    const range = element.name === 'comment' ? parseRange(element.attributes.ref ?? '') : undefined;
    if (!range) return false;
    const author = child(root, 'authors')?.children[Number(element.attributes.authorId)]?.text || undefined;
    const { text } = readRichString(child(element, 'text'), fonts);
    comments.set(cellName(range.top, range.left), { row: range.top, col: range.left, text, author });
    return true;
  });

  const threads = await pack.optionalTree(partOfKind(relationships, 'threadedComment'));
  const people = childrenNamed(threads && (await pack.optionalTree(peoplePart)), 'person');
  const authors = new Map(people.map(({ attributes }) => [attributes.id, attributes.displayName]));
  for (const element of childrenNamed(threads, 'threadedComment')) {
    const { ref = '', parentId, personId } = element.attributes;
    const range = parseRange(ref);
    if (!range) continue;
    const key = cellName(range.top, range.left);
    const text = child(element, 'text')?.text ?? '';
    const thread = parentId === undefined ? undefined : comments.get(key);
    if (thread) thread.text += `\n${text}`;
    else comments.set(key, { row: range.top, col: range.left, text, author: authors.get(personId) });
  }
  return [...comments.values()];
}
