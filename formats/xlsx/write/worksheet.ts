import { createHash } from 'node:crypto';
import { rangeName } from '../../model/address.js';
import type { Hyperlink, SheetImage, SheetLayout } from '../../model/layout.js';
import { asUri } from '../../model/link-target.js';
import type { SpooledSheet } from '../../spool/spooled-book.js';
import type { Content } from '../../zip/writer.js';
import { blocksFor, commentsXml, notesVml } from './comments.js';
import { DRAWING_NAMESPACES, pictureXml } from './drawing.js';
import { DECLARATION, element, list, MAIN_NAMESPACE, RELATIONSHIPS_NAMESPACE } from './markup.js';
import { type Parts, type Relationships, spreadsheetType } from './parts.js';
import { conditionalFormatXml, validationXml } from './rules.js';
import { sheetSettings } from './sheet-settings.js';
import type { StyleSheet } from './styles.js';
import { tableXml } from './table.js';

/** The children of `worksheet`, in the order Excel insists on (ECMA-376 Part 1, 18.3.1.99). */
export const WORKSHEET_ORDER = `sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
  protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr
  conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks
  customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture
  oleObjects controls webPublishItems tableParts extLst`.split(/\s+/);

/** What the sheets of one package share. */
export interface Shared {
  parts: Parts;
  styles: StyleSheet;
  /** Image parts by the hash of their bytes. */
  media: Map<string, string>;
  lastTableId: number;
  lastShapeBlock: number;
}

function* spellHyperlinks(hyperlinks: readonly Hyperlink[], ids: (string | undefined)[]): Generator<string> {
  for (const [i, { range, location, tooltip, display }] of hyperlinks.entries()) {
    yield element('hyperlink', { ref: rangeName(range), 'r:id': ids[i], location, tooltip, display });
  }
}

/** Adds the relationships at once, and spells each element only when it is reached. */
function addHyperlinks(hyperlinks: readonly Hyperlink[], links: Relationships): Iterable<string> {
  const ids = hyperlinks.map(({ target }) => (target ? links.addExternal('hyperlink', asUri(target)) : undefined));
  return spellHyperlinks(hyperlinks, ids);
}

export function hyperlinkElements(hyperlinks: readonly Hyperlink[], links: Relationships): string[] {
  return [...addHyperlinks(hyperlinks, links)];
}

function imagePart({ data, type }: SheetImage, { parts, media }: Shared): string {
  const hash = createHash('sha256').update(data).digest('hex');
  let name = media.get(hash);
  if (name === undefined) {
    name = parts.freeName(`xl/media/image#.${type}`);
    parts.set(name, `image/${type}`, [data]);
    media.set(hash, name);
  }
  return name;
}

/** The anchors of a sheet's images, for the drawing part `drawing`. */
export function pictures(layout: SheetLayout, drawing: string, shared: Shared, firstId = 1, namespaces = {}): string {
  const links = shared.parts.relationshipsOf(drawing);
  const anchors = layout.images.map((image, i) =>
    pictureXml(image, layout, firstId + i, links.add('image', imagePart(image, shared)), namespaces),
  );
  return anchors.join('');
}

export function addDrawing(layout: SheetLayout, links: Relationships, shared: Shared): string[] {
  if (layout.images.length === 0) return [];
  const name = shared.parts.freeName('xl/drawings/drawing#.xml');
  const xml = element('xdr:wsDr', DRAWING_NAMESPACES, pictures(layout, name, shared, 2));
  shared.parts.set(name, 'application/vnd.openxmlformats-officedocument.drawing+xml', [DECLARATION, xml]);
  return [element('drawing', { 'r:id': links.add('drawing', name) })];
}

export function addComments({ comments }: SheetLayout, links: Relationships, { parts }: Shared): void {
  if (comments.length === 0) return;
  const name = parts.freeName('xl/comments#.xml');
  parts.set(name, spreadsheetType('comments'), commentsXml(comments));
  links.add('comments', name);
}

export function addNoteShapes({ comments }: SheetLayout, links: Relationships, shared: Shared): string[] {
  if (comments.length === 0) return [];
  const name = shared.parts.freeName('xl/drawings/vmlDrawing#.vml');
  const type = 'application/vnd.openxmlformats-officedocument.vmlDrawing';
  shared.parts.set(name, type, notesVml(comments, shared.lastShapeBlock + 1));
  shared.lastShapeBlock += blocksFor(comments.length);
  return [element('legacyDrawing', { 'r:id': links.add('vmlDrawing', name) })];
}

export function addTables(tables: SheetLayout['tables'], links: Relationships, shared: Shared): string[] {
  return tables.map((table) => {
    const name = shared.parts.freeName('xl/tables/table#.xml');
    shared.parts.set(name, spreadsheetType('table'), [tableXml(table, ++shared.lastTableId)]);
    return element('tablePart', { 'r:id': links.add('table', name) });
  });
}

function* mergeElements({ merges }: SheetLayout): Generator<string> {
  for (const range of merges) yield `<mergeCell ref="${rangeName(range)}"/>`;
}

/** The children of `worksheet` that follow from its cells. */
export function cellElements(sheet: SpooledSheet, layout: SheetLayout): Record<string, Iterable<Content>> {
  return {
    dimension: [element('dimension', { ref: sheet.extent ? rangeName(sheet.extent) : 'A1' })],
    sheetData: ['<sheetData>', ...sheet.pieces, '</sheetData>'],
    mergeCells: list('mergeCells', { count: layout.merges.length }, mergeElements(layout)),
  };
}

const WORKSHEET_START = `${DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS_NAMESPACE}">`;

/** A worksheet up to its first row. It states no dimension, which is optional and not yet known. */
export function worksheetHead(layout: SheetLayout, outlineLevel: number): string {
  const settings = sheetSettings(layout, outlineLevel);
  const names = WORKSHEET_ORDER.slice(0, WORKSHEET_ORDER.indexOf('sheetData'));
  return `${WORKSHEET_START}${names.map((name) => settings[name] ?? '').join('')}<sheetData>`;
}

function* worksheetXml(children: Record<string, Iterable<Content> | string | undefined>): Generator<Content> {
  yield WORKSHEET_START;
  for (const name of WORKSHEET_ORDER) {
    const child = children[name] ?? '';
    if (typeof child === 'string') yield child;
    else yield* child;
  }
  yield '</worksheet>';
}

/** Adds a new worksheet and the parts it needs, and returns the name of its part. */
export function addWorksheet(sheet: SpooledSheet, layout: SheetLayout, shared: Shared): string {
  const name = shared.parts.freeName('xl/worksheets/sheet#.xml');
  const links = shared.parts.relationshipsOf(name);
  const { conditionalFormats, validations, tables } = layout;
  const children = {
    ...sheetSettings(layout, sheet.outlineLevel),
    ...cellElements(sheet, layout),
    conditionalFormatting: conditionalFormats.map((rule, i) => conditionalFormatXml(rule, i + 1, shared.styles)),
    dataValidations: list('dataValidations', { count: validations.length }, validations.map(validationXml)),
    hyperlinks: list('hyperlinks', {}, addHyperlinks(layout.hyperlinks, links)),
    drawing: addDrawing(layout, links, shared),
    legacyDrawing: addNoteShapes(layout, links, shared),
    tableParts: list('tableParts', { count: tables.length }, addTables(tables, links, shared)),
  };
  addComments(layout, links, shared);
  shared.parts.set(name, spreadsheetType('worksheet'), worksheetXml(children));
  return name;
}
