import type { Style } from '../../model/style.js';
import { child, descendants, type XmlElement } from '../../xml/tree.js';
import { unescapeXstring } from '../read/text.js';
import { STYLE_LISTS, type StyleList, StyleSheet } from '../write/styles.js';
import { declareNamespaces, extendList } from './elements.js';

const STYLES_ORDER = [...STYLE_LISTS, 'tableStyles', 'colors', 'extLst'];

/** Gathers the records that `styles` need beyond those of a template's styles part. */
export function stylesAfter(root: XmlElement, styles: readonly Style[]): StyleSheet {
  const counts = STYLE_LISTS.map((name) => [name, child(root, name)?.children.length ?? 0]);
  const formatsIn = (list: StyleList): [number, string][] =>
    descendants(child(root, list), 'numFmt').map(({ attributes }) => [
      Number(attributes.numFmtId),
      unescapeXstring(attributes.formatCode ?? ''),
    ]);
  return new StyleSheet(styles, {
    counts: Object.fromEntries(counts),
    numberFormats: new Map(formatsIn('numFmts')),
    otherFormatIds: formatsIn('dxfs').map(([id]) => id),
  });
}

/** True if there was anything to add. */
export function addStyleRecords(root: XmlElement, { added }: StyleSheet): boolean {
  declareNamespaces(root);
  for (const name of STYLE_LISTS) extendList(root, name, added[name], STYLES_ORDER);
  return STYLE_LISTS.some((name) => added[name].length > 0);
}
