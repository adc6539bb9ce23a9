import { unlessDamagedAsync } from '../../io/tolerance.js';
import type { Warn } from '../../model/errors.js';
import type { DocumentProperties } from '../../model/source.js';
import type { Package, Relationship } from '../package.js';
import { unescapeXstring } from './text.js';

const PROPERTIES = new Map<string, keyof DocumentProperties>([
  ['title', 'title'],
  ['subject', 'subject'],
  ['creator', 'author'],
  ['keywords', 'keywords'],
  ['description', 'comments'],
  ['category', 'category'],
  ['contentStatus', 'status'],
  ['lastModifiedBy', 'modified_by'],
  ['created', 'created'],
  ['modified', 'modified'],
  ['Manager', 'manager'],
  ['Company', 'company'],
]);

/** The core and extended properties that the package's own relationships point to. */
export async function readProperties(
  pack: Package,
  relationships: readonly Relationship[],
  warn: Warn,
): Promise<DocumentProperties> {
  const properties: DocumentProperties = {};
  for (const { target } of relationships.filter(({ kind }) => /^(core|extended)-?properties$/i.test(kind))) {
    const root = await unlessDamagedAsync(`the part ${target}`, warn, pack.optionalTree(target));
    for (const { name, text } of root?.children ?? []) {
      const key = PROPERTIES.get(name);
      if (key && text) properties[key] = unescapeXstring(text);
    }
  }
  return properties;
}
