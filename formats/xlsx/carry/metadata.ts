import { child, type XmlElement } from '../../xml/tree.js';
import { DYNAMIC_ARRAY_METADATA } from '../write/workbook.js';
import { declareNamespaces, ensure, insert, parseMarkup } from './elements.js';

const METADATA_ORDER =
  'metadataTypes metadataStrings mdxMetadata futureMetadata cellMetadata valueMetadata extLst'.split(' ');

/** Adds the record that marks dynamic arrays to a template's metadata part. False if it is there already. */
export function addDynamicArrays(root: XmlElement): boolean {
  if (child(root, 'cellMetadata')) return false;
  const ours = parseMarkup(DYNAMIC_ARRAY_METADATA);
  const [{ children: added }, future, cells] = ours.children;
  declareNamespaces(root);
  root.attributes['xmlns:xda'] = ours.attributes['xmlns:xda'];
  const types = ensure(root, 'metadataTypes', METADATA_ORDER);
  types.attributes.count = String(types.children.push(...added));
  (child(cells, 'bk', 'rc') as XmlElement).attributes.t = types.attributes.count;
  insert(root, future, METADATA_ORDER);
  insert(root, cells, METADATA_ORDER);
  return true;
}
