import type { DocumentProperties } from '../../model/source.js';
import type { XmlElement } from '../../xml/tree.js';
import { kindOf } from '../package.js';
import { PROPERTY_PARTS } from '../write/workbook.js';
import { applyChanges, parseMarkup, removeChildren } from './elements.js';
import type { KeptParts } from './kept-parts.js';

/** Makes each child stand on its own, whatever prefixes its new parent uses. */
function selfContained(root: XmlElement): XmlElement {
  for (const item of root.children) item.attributes = { ...root.attributes, ...item.attributes };
  return root;
}

/** Writes the properties that have changed into a template's property parts. */
export async function updateProperties(
  parts: KeptParts,
  before: DocumentProperties,
  after: DocumentProperties,
): Promise<void> {
  for (const { name, type, link, xml } of PROPERTY_PARTS) {
    if (xml(before) === xml(after)) continue;
    const [old, now] = [before, after].map((properties) => selfContained(parseMarkup(xml(properties))));
    const part = parts.linked('', kindOf(link));
    if (part) await parts.edit(part, (root) => applyChanges(root, old, now, []));
    else {
      parts.set(name, type, [xml(after)]);
      parts.relationshipsOf('').remove(({ kind }) => kind === kindOf(link));
      parts.relationshipsOf('').add(link, name);
    }
  }
}

/** Removes the list of sheet names from the properties, once it is out of date. Excel makes it anew on saving. */
export async function forgetSheetTitles(parts: KeptParts): Promise<void> {
  const part = parts.linked('', 'extended-properties');
  if (!part) return;
  await parts.edit(part, (root) => {
    removeChildren(root, ({ name }) => name === 'HeadingPairs' || name === 'TitlesOfParts');
    return true;
  });
}
