import type { DocumentProperties } from '../../model/source.js';
import { DECLARATION, element, escapeText, textElement } from './markup.js';

const CORE_NAMESPACES = {
  'xmlns:cp': 'http://schemas.openxmlformats.org/package/2006/metadata/core-properties',
  'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
  'xmlns:dcterms': 'http://purl.org/dc/terms/',
  'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
};

function moment(name: string, iso: string | undefined): string {
  return iso ? element(name, { 'xsi:type': 'dcterms:W3CDTF' }, escapeText(iso)) : '';
}

/** ECMA-376 Part 2, 11. */
export function corePropertiesXml(properties: DocumentProperties): string {
  const content =
    textElement('dc:title', properties.title) +
    textElement('dc:subject', properties.subject) +
    textElement('dc:creator', properties.author) +
    textElement('cp:keywords', properties.keywords) +
    textElement('dc:description', properties.comments) +
    textElement('cp:lastModifiedBy', properties.modified_by) +
    moment('dcterms:created', properties.created) +
    moment('dcterms:modified', properties.modified) +
    textElement('cp:category', properties.category) +
    textElement('cp:contentStatus', properties.status);
  return DECLARATION + element('cp:coreProperties', CORE_NAMESPACES, content);
}

/** ECMA-376 Part 1, 22.2. */
export function appPropertiesXml({ manager, company }: DocumentProperties): string {
  const content = `<Application>sheetpipe</Application>${textElement('Manager', manager)}${textElement('Company', company)}`;
  const xmlns = 'http://schemas.openxmlformats.org/officeDocument/2006/extended-properties';
  return DECLARATION + element('Properties', { xmlns }, content);
}
