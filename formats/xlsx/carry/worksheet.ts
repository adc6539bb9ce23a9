import { rangeName } from '../../model/address.js';
import type { SheetLayout, Table } from '../../model/layout.js';
import type { SpooledSheet } from '../../spool/spooled-book.js';
import { child, childrenNamed, descendants, flag, prefixedAttribute, type XmlElement } from '../../xml/tree.js';
import { readTable } from '../read/tables.js';
import { DRAWING_NAMESPACES } from '../write/drawing.js';
import { spreadsheetType } from '../write/parts.js';
import { conditionalFormatXml, validationXml } from '../write/rules.js';
import { sheetSettings } from '../write/sheet-settings.js';
import { filterRef } from '../write/table.js';
import {
  addDrawing,
  addTables,
  cellElements,
  hyperlinkElements,
  pictures,
  type Shared,
  WORKSHEET_ORDER,
} from '../write/worksheet.js';
import {
  applyChanges,
  declareNamespaces,
  documentXml,
  extendList,
  highest,
  insert,
  parseMarkup,
  removeChildren,
  replace,
  spelled,
} from './elements.js';
import type { KeptParts } from './kept-parts.js';
import { addNotes } from './notes.js';

/** The order of a worksheet's children, and of the children of those in `MERGED`. */
const SETTINGS_ORDER = [
  ...'tabColor outlinePr pageSetUpPr sheetView pane selection pivotSelection'.split(' '),
  ...'oddHeader oddFooter evenHeader evenFooter firstHeader firstFooter'.split(' '),
  ...WORKSHEET_ORDER,
];
/** The settings that may hold more than a layout knows of. */
const MERGED = new Set(
  'sheetPr outlinePr pageSetUpPr sheetViews sheetView sheetFormatPr printOptions pageSetup headerFooter'.split(' '),
);

/** A worksheet of the template, without its rows. */
export interface KeptWorksheet {
  part: string;
  root: XmlElement;
  /** As the template has it. */
  layout: SheetLayout;
}

function settingsTree(layout: SheetLayout, rowOutlineLevel: number): XmlElement {
  return parseMarkup(`<worksheet>${Object.values(sheetSettings(layout, rowOutlineLevel)).join('')}</worksheet>`);
}

function addRules(root: XmlElement, { conditionalFormats, validations }: SheetLayout, { styles }: Shared): void {
  const last = highest(descendants(root, 'cfRule'), 'priority');
  const rules = conditionalFormats.map((rule, i) => conditionalFormatXml(rule, last + 1 + i, styles));
  insert(root, spelled('conditionalFormatting', rules), WORKSHEET_ORDER);
  extendList(root, 'dataValidations', validations.map(validationXml), WORKSHEET_ORDER);
}

function addHyperlinks({ part, root }: KeptWorksheet, { hyperlinks }: SheetLayout, parts: KeptParts): void {
  if (hyperlinks.length === 0) return;
  const links = parts.relationshipsOf(part);
  const cells = new Set(hyperlinks.map(({ range }) => rangeName(range)));
  const list = child(root, 'hyperlinks');
  removeChildren(list, ({ attributes }) => cells.has(attributes.ref ?? ''));
  const used = new Set(list?.children.map(({ attributes }) => prefixedAttribute(attributes, 'id')));
  links.remove(({ kind, id }) => kind === 'hyperlink' && !used.has(id));
  extendList(root, 'hyperlinks', hyperlinkElements(hyperlinks, links), WORKSHEET_ORDER);
}

async function addImages(kept: KeptWorksheet, layout: SheetLayout, parts: KeptParts, shared: Shared): Promise<void> {
  if (layout.images.length === 0) return;
  const drawing = child(kept.root, 'drawing') && parts.linked(kept.part, 'drawing');
  if (!drawing) {
    const added = addDrawing(layout, parts.relationshipsOf(kept.part), shared);
    return replace(kept.root, 'drawing', [spelled('drawing', added)], WORKSHEET_ORDER);
  }
  await parts.edit(drawing, (root) => {
    const firstId = highest(descendants(root, 'cNvPr'), 'id') + 1;
    root.children.push(spelled('anchors', pictures(layout, drawing.name, shared, firstId, DRAWING_NAMESPACES)));
    return true;
  });
}

/** A cell's text as a table part repeats it. Excel matches control characters only in this spelling. */
function cellText(text: string): string {
  const spell = (char: string): string => `_x${char.charCodeAt(0).toString(16).padStart(4, '0')}_`;
  return text.replace(/_(?=x[\da-f]{4}_)|[\p{Cc}\p{Surrogate}\ufffe\uffff]/giu, spell);
}

/** Gives a table part its final range, column names and labels. True if they differ. */
function updateTable(root: XmlElement, tables: readonly Table[]): boolean {
  const before = readTable(root);
  const table = tables.find(({ name }) => name === before?.name);
  if (!before || !table) return false;
  let changed = table.range.bottom !== before.range.bottom || table.totalRow !== before.totalRow;
  root.attributes.ref = rangeName(table.range);
  if (changed) root.attributes.insertRow = undefined;
  if (!table.totalRow) root.attributes.totalsRowCount = undefined;
  const filter = child(root, 'autoFilter');
  if (filter) filter.attributes.ref = filterRef(table);
  for (const [i, column] of childrenNamed(child(root, 'tableColumns'), 'tableColumn').entries()) {
    const [old, { name, totalLabel }] = [before.columns[i], table.columns[i]];
    if (name !== old.name) column.attributes.name = cellText(name);
    if (totalLabel !== old.totalLabel) column.attributes.totalsRowLabel = totalLabel && cellText(totalLabel);
    changed ||= name !== old.name || totalLabel !== old.totalLabel;
  }
  return changed;
}

/** Joins a template's worksheet with its final rows, and with whatever was set or added since it was read. */
export async function finishWorksheet(
  kept: KeptWorksheet,
  sheet: SpooledSheet,
  parts: KeptParts,
  shared: Shared,
): Promise<void> {
  const { part, root } = kept;
  const layout = await sheet.layout();
  declareNamespaces(root);
  applyChanges(root, settingsTree(kept.layout, 0), settingsTree(layout, sheet.outlineLevel), SETTINGS_ORDER, MERGED);
  for (const [name, content] of Object.entries(cellElements(sheet, layout))) {
    replace(root, name, [spelled(name, content)], WORKSHEET_ORDER);
  }
  addRules(root, layout, shared);
  addHyperlinks(kept, layout, parts);
  await addImages(kept, layout, parts, shared);
  await addNotes(root, part, layout, parts, shared);
  for (const table of parts.allLinked(part, 'table'))
    await parts.edit(table, (tree) => updateTable(tree, layout.tables));
  const added = layout.tables.filter(({ name }) => !kept.layout.tables.some((table) => table.name === name));
  extendList(root, 'tableParts', addTables(added, parts.relationshipsOf(part), shared), WORKSHEET_ORDER);
  parts.set(part, spreadsheetType('worksheet'), documentXml(root));
}

/** Selects or deselects the tab of a sheet that has no cells. Tabs selected together are edited together. */
export function selectTab(root: XmlElement, selected: boolean): boolean {
  const view = child(root, 'sheetViews', 'sheetView')?.attributes;
  if (!view || flag(view.tabSelected) === selected) return false;
  view.tabSelected = selected ? '1' : undefined;
  return true;
}
