import { LAYOUT_NAMES } from '../../formula/layout-names.js';
import type { SheetLayout } from '../../model/layout.js';
import { layoutNames } from '../../model/layout-names.js';
import type { DefinedName, SheetSource } from '../../model/source.js';
import type { SpooledBook } from '../../spool/spooled-book.js';
import { child, childrenNamed, flag, numeric, type XmlElement } from '../../xml/tree.js';
import { unescapeXstring } from '../read/text.js';
import { definedNameXml, sheetXml } from '../write/workbook.js';
import { declareNamespaces, ensure, highest, parseMarkup, removeChildren, spelled } from './elements.js';

/** ECMA-376 Part 1, 18.2.27. */
const WORKBOOK_ORDER = `fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
  externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing
  fileRecoveryPr webPublishObjects extLst`.split(/\s+/);

/** Removes from the workbook part the sheets that have no name in the output, with their local names. */
export function leaveOutSheets(root: XmlElement, names: readonly (string | undefined)[]): void {
  let next = 0;
  const positions = names.map((name) => (name === undefined ? undefined : next++));
  const sheets = ensure(root, 'sheets', WORKBOOK_ORDER);
  sheets.children = childrenNamed(sheets, 'sheet').filter((_, i) => names[i] !== undefined);
  const move = ({ attributes }: XmlElement, name: string): boolean => {
    if (attributes[name] === undefined) return true;
    attributes[name] = positions[Number(attributes[name])]?.toString();
    return attributes[name] !== undefined;
  };
  removeChildren(child(root, 'definedNames'), (name) => !move(name, 'localSheetId'));
  for (const view of child(root, 'bookViews')?.children ?? []) {
    move(view, 'activeTab');
    move(view, 'firstSheet');
  }
}

function keyOf({ name, sheet }: Pick<DefinedName, 'name' | 'sheet'>): string {
  return `${sheet}!${name.toLowerCase()}`;
}

/** Lists the workbook's final names. Those of the template keep the attributes that records do not have. */
async function updateNames(root: XmlElement, book: SpooledBook, layouts: (SheetLayout | undefined)[]): Promise<void> {
  const list = ensure(root, 'definedNames', WORKBOOK_ORDER);
  const own = new Map(
    list.children.map((item) => [
      keyOf({ name: unescapeXstring(item.attributes.name ?? ''), sheet: numeric(item.attributes.localSheetId) }),
      item,
    ]),
  );
  // A print area may be a formula that a layout cannot express, so it is replaced only if it was changed.
  const final = new Map([...own].filter(([, { attributes }]) => LAYOUT_NAMES.test(attributes.name ?? '')));
  const put = (name: DefinedName): void => {
    const item = parseMarkup(definedNameXml(name));
    item.attributes = { ...own.get(keyOf(name))?.attributes, ...item.attributes };
    final.set(keyOf(name), item);
  };
  book.names.forEach(put);
  for (const [index, sheet] of book.sheets.entries()) {
    const before = layouts[index] ? layoutNames(sheet.name, index, layouts[index]) : [];
    const after = layoutNames(sheet.name, index, await sheet.layout());
    const missingFrom = (others: DefinedName[]) => (item: DefinedName) =>
      !others.some(({ name, formula }) => name === item.name && formula === item.formula);
    for (const name of before.filter(missingFrom(after))) final.delete(keyOf(name));
    after.filter(missingFrom(before)).forEach(put);
  }
  list.children = [...final.values()];
  removeChildren(root, (item) => item === list && final.size === 0);
}

/**
 * Brings the template's workbook part up to date. `layouts` are its own sheets' as it had them, and `addSheet`
 * adds the part of any other sheet and gives the id of the link to it.
 */
export async function finishWorkbook(
  root: XmlElement,
  book: SpooledBook,
  layouts: (SheetLayout | undefined)[],
  addSheet: (index: number) => Promise<string>,
): Promise<void> {
  declareNamespaces(root);
  root.attributes.conformance = undefined;
  delete child(root, 'workbookPr')?.attributes.dateCompatibility;
  const sheets = ensure(root, 'sheets', WORKBOOK_ORDER).children;
  let lastId = highest(sheets, 'sheetId');
  for (const [index, sheet] of (book.sheets as readonly SheetSource[]).entries()) {
    if (index >= layouts.length) sheets.push(spelled('sheet', sheetXml(sheet, ++lastId, await addSheet(index))));
    else {
      const { name, state } = parseMarkup(sheetXml(sheet, 0, '')).attributes;
      Object.assign(sheets[index].attributes, { name, state });
    }
  }
  if (book.date1904 !== flag(child(root, 'workbookPr')?.attributes.date1904)) {
    ensure(root, 'workbookPr', WORKBOOK_ORDER).attributes.date1904 = book.date1904 ? '1' : undefined;
  }
  const view = ensure(ensure(root, 'bookViews', WORKBOOK_ORDER), 'workbookView', []).attributes;
  view.activeTab = book.activeSheet ? String(book.activeSheet) : undefined;
  view.firstSheet = book.firstSheet ? String(book.firstSheet) : undefined;
  await updateNames(root, book, layouts);
  ensure(root, 'calcPr', WORKBOOK_ORDER).attributes.fullCalcOnLoad = '1';
}
