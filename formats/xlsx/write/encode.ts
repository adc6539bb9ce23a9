import type { SheetLayout } from '../../model/layout.js';
import { layoutNames } from '../../model/layout-names.js';
import type { DefinedName, WorkbookSource } from '../../model/source.js';
import { ByteWriter } from '../../spool/byte-writer.js';
import type { Carrier } from '../../spool/carrier.js';
import type { Piece, Spool } from '../../spool/spool.js';
import type { EarlyStart, SpooledBook } from '../../spool/spooled-book.js';
import { deflateAll, EarlyEntry, encodeZip } from '../../zip/writer.js';
import type { XlsxCarrier } from '../carry/carrier.js';
import type { XlsxBook } from '../read/workbook.js';
import { DECLARATION, element, ifTrue, MAIN_NAMESPACE, optional, RELATIONSHIPS_NAMESPACE } from './markup.js';
import { Parts } from './parts.js';
import { SheetRowCodec } from './rows.js';
import { StyleSheet } from './styles.js';
import {
  addMetadata,
  addStyles,
  definedNameXml,
  PROPERTY_PARTS,
  sheetXml,
  WORKBOOK_TYPES,
  type XlsxKind,
} from './workbook.js';
import { addWorksheet, type Shared, worksheetHead } from './worksheet.js';

export type { XlsxKind } from './workbook.js';

/** The parts of a workbook that starts from nothing. */
async function newPackage(book: SpooledBook, kind: XlsxKind, codec: SheetRowCodec): Promise<Parts> {
  const parts = new Parts();
  const styles = new StyleSheet(book.styles);
  const shared: Shared = { parts, styles, media: new Map(), lastTableId: 0, lastShapeBlock: 0 };
  const root = parts.relationshipsOf('');
  const links = parts.relationshipsOf('xl/workbook.xml');
  const workbook: string[] = [];
  parts.set('xl/workbook.xml', WORKBOOK_TYPES[kind], workbook);
  root.add('officeDocument', 'xl/workbook.xml');
  addStyles(styles, parts, links);
  const names: DefinedName[] = [...book.names];
  let sheets = '';
  for (const [index, sheet] of book.sheets.entries()) {
    const layout = await sheet.layout();
    sheets += sheetXml(sheet, index + 1, links.add('worksheet', addWorksheet(sheet, layout, shared)));
    names.push(...layoutNames(sheet.name, index, layout));
  }
  if (codec.hasDynamicArrays) addMetadata(parts, links);
  const view = { firstSheet: book.firstSheet || undefined, activeTab: book.activeSheet || undefined };
  workbook.push(
    `${DECLARATION}<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS_NAMESPACE}">`,
    element('workbookPr', { date1904: ifTrue(book.date1904) }),
    `<bookViews>${element('workbookView', view)}</bookViews><sheets>${sheets}</sheets>`,
    optional('definedNames', {}, names.map(definedNameXml).join('')),
    '<calcPr fullCalcOnLoad="1"/></workbook>',
  );
  for (const { name, type, link, xml } of PROPERTY_PARTS) {
    parts.set(name, type, [xml(book.properties)]);
    root.add(link, name);
  }
  return parts;
}

/** Writes one workbook: its rows through `codec` as they come, and the package around them at the end. */
export class XlsxEncoder {
  readonly codec = new SheetRowCodec();
  readonly #kind: XlsxKind;
  #carrier: XlsxCarrier | undefined;
  #early: EarlyEntry | undefined;

  constructor(kind: XlsxKind) {
    this.#kind = kind;
  }

  /** For an xlsx template. Once the carrier is loaded, the output is that template's package. */
  async carrierFor(source: WorkbookSource, spool: Spool): Promise<Carrier | undefined> {
    if (source.format !== 'xlsx') return undefined;
    const { XlsxCarrier } = await import('../carry/carrier.js');
    this.#carrier = await XlsxCarrier.open(source as XlsxBook, { kind: this.#kind, codec: this.codec, spool });
    return this.#carrier;
  }

  /** Starts a new package with the sheet at `index`, under the name that `addWorksheet` will give it. */
  async begin(index: number, layout: SheetLayout, outlineLevel: number, spool: Spool): Promise<EarlyStart> {
    const entry = new EarlyEntry(`xl/worksheets/sheet${index + 1}.xml`, spool);
    this.#early = entry;
    const pieces = await deflateAll([worksheetHead(layout, outlineLevel)], spool, new ByteWriter());
    const take = (piece: Piece): Buffer => entry.take(piece);
    return { head: Buffer.concat([entry.localHeader, ...pieces.map(take)]), take };
  }

  async *encode(book: SpooledBook): AsyncGenerator<Uint8Array> {
    const carrier = this.#carrier;
    const parts = await (carrier?.loaded ? carrier.assemble(book) : newPackage(book, this.#kind, this.codec));
    yield* encodeZip(parts.entries(), book.spool, this.#early);
  }
}
