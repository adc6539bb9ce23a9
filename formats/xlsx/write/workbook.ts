import type { DefinedName, SheetSource } from '../../model/source.js';
import { DECLARATION, element, escapeText, ifTrue, MAIN_NAMESPACE, unless } from './markup.js';
import { type Parts, type Relationships, spreadsheetType } from './parts.js';
import { appPropertiesXml, corePropertiesXml } from './properties.js';
import type { StyleSheet } from './styles.js';

export const WORKBOOK_TYPES = {
  xlsx: spreadsheetType('sheet.main'),
  xltx: spreadsheetType('template.main'),
  xlsm: 'application/vnd.ms-excel.sheet.macroEnabled.main+xml',
};
export type XlsxKind = keyof typeof WORKBOOK_TYPES;

/** The parts that hold document properties, each with its content type and the type of the link to it. */
export const PROPERTY_PARTS = [
  {
    name: 'docProps/core.xml',
    type: 'application/vnd.openxmlformats-package.core-properties+xml',
    link: 'http://schemas.openxmlformats.org/package/2006/relationships/metadata/core-properties',
    xml: corePropertiesXml,
  },
  {
    name: 'docProps/app.xml',
    type: 'application/vnd.openxmlformats-officedocument.extended-properties+xml',
    link: 'extended-properties',
    xml: appPropertiesXml,
  },
];

export function sheetXml({ name, visibility }: SheetSource, sheetId: number, link: string): string {
  return element('sheet', { name, sheetId, state: unless(visibility, 'visible'), 'r:id': link });
}

export function addStyles(styles: StyleSheet, parts: Parts, links: Relationships): void {
  parts.set('xl/styles.xml', spreadsheetType('styles'), styles.xml());
  links.add('styles', 'xl/styles.xml');
}

export function addMetadata(parts: Parts, links: Relationships): void {
  parts.set('xl/metadata.xml', spreadsheetType('sheetMetadata'), [DYNAMIC_ARRAY_METADATA]);
  links.add('sheetMetadata', 'xl/metadata.xml');
}

export function definedNameXml({ name, formula, sheet, hidden }: DefinedName): string {
  return element('definedName', { name, localSheetId: sheet, hidden: ifTrue(hidden) }, escapeText(formula));
}

/** The one record of cell metadata, which marks a formula as a dynamic array (MS-XLSX 2.2.4.4). */
export const DYNAMIC_ARRAY_METADATA =
  `${DECLARATION}<metadata xmlns="${MAIN_NAMESPACE}" ` +
  'xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray">' +
  '<metadataTypes count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" copy="1" pasteAll="1" ' +
  'pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1" assign="1" ' +
  'coerce="1" cellMeta="1"/></metadataTypes><futureMetadata name="XLDAPR" count="1"><bk><extLst>' +
  '<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"><xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"/></ext>' +
  '</extLst></bk></futureMetadata><cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>';
