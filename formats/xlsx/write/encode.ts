import type { WriteContext } from '../../model/sink.js';
import type { DefinedName } from '../../model/source.js';
import type { SpooledBook } from '../../spool/spooled-book.js';
import { encodeZip } from '../../zip/writer.js';
import { DECLARATION, element, ifTrue, MAIN_NAMESPACE, optional, RELATIONSHIPS_NAMESPACE, unless } from './markup.js';
import { Parts, spreadsheetType } from './parts.js';
import { appPropertiesXml, corePropertiesXml } from './properties.js';
import { SheetRowCodec } from './rows.js';
import { StyleSheet } from './styles.js';
import { DYNAMIC_ARRAY_METADATA, definedNameXml, layoutNames } from './workbook.js';
import { addWorksheet, type Shared } from './worksheet.js';

const WORKBOOK_TYPES = {
  xlsx: spreadsheetType('sheet.main'),
  xltx: spreadsheetType('template.main'),
  xlsm: 'application/vnd.ms-excel.sheet.macroEnabled.main+xml',
};
export type XlsxKind = keyof typeof WORKBOOK_TYPES;

const CORE_PROPERTIES = 'http://schemas.openxmlformats.org/package/2006/relationships/metadata/core-properties';

/** Writes one workbook: its rows through `codec` as they come, and the package around them at the end. */
export class XlsxEncoder {
  readonly codec = new SheetRowCodec();
  readonly #kind: XlsxKind;

  constructor(kind: XlsxKind) {
    this.#kind = kind;
  }

  async *encode(book: SpooledBook, _context: WriteContext): AsyncGenerator<Uint8Array> {
    const parts = new Parts();
    const styles = new StyleSheet(book.styles);
    const shared: Shared = { parts, styles, media: new Map(), lastTableId: 0, lastShapeBlock: 0 };
    const root = parts.relationshipsOf('');
    const links = parts.relationshipsOf('xl/workbook.xml');
    const workbook: string[] = [];
    parts.set('xl/workbook.xml', WORKBOOK_TYPES[this.#kind], workbook);
    root.add('officeDocument', 'xl/workbook.xml');
    parts.set('xl/styles.xml', spreadsheetType('styles'), styles.xml());
    const names: DefinedName[] = [...book.names];
    let sheets = '';
    for (const [index, sheet] of book.sheets.entries()) {
      const layout = await sheet.layout();
      const id = links.add('worksheet', addWorksheet(sheet, layout, shared));
      const state = unless(sheet.visibility, 'visible');
      sheets += element('sheet', { name: sheet.name, sheetId: index + 1, state, 'r:id': id });
      names.push(...layoutNames(sheet.name, index, layout));
    }
    links.add('styles', 'xl/styles.xml');
    if (this.codec.hasDynamicArrays) {
      parts.set('xl/metadata.xml', spreadsheetType('sheetMetadata'), [DYNAMIC_ARRAY_METADATA]);
      links.add('sheetMetadata', 'xl/metadata.xml');
    }
    const view = { firstSheet: book.firstSheet || undefined, activeTab: book.activeSheet || undefined };
    workbook.push(
      `${DECLARATION}<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS_NAMESPACE}">`,
      element('workbookPr', { date1904: ifTrue(book.date1904) }),
      `<bookViews>${element('workbookView', view)}</bookViews><sheets>${sheets}</sheets>`,
      optional('definedNames', {}, names.map(definedNameXml).join('')),
      '<calcPr fullCalcOnLoad="1"/></workbook>',
    );
    const core = 'application/vnd.openxmlformats-package.core-properties+xml';
    parts.set('docProps/core.xml', core, [corePropertiesXml(book.properties)]);
    root.add(CORE_PROPERTIES, 'docProps/core.xml');
    const app = 'application/vnd.openxmlformats-officedocument.extended-properties+xml';
    parts.set('docProps/app.xml', app, [appPropertiesXml(book.properties)]);
    root.add('extended-properties', 'docProps/app.xml');
    yield* encodeZip(parts.entries(), book.spool);
  }
}
