import { type ByteSource, chunksOf } from '../io/byte-source.js';
import { TempFile } from '../io/temp-file.js';
import { checkSignal, damaged, quote, SheetError } from '../model/errors.js';
import { DEFAULT_PALETTE } from '../model/palette.js';
import type { DefinedName, DocumentProperties, ReadContext, WorkbookSource } from '../model/source.js';
import { sniffEncoding, toUtf8 } from '../xml/decode.js';
import { child, childrenNamed, flag, type XmlElement } from '../xml/tree.js';
import { attributesOf, colorOf, countOf, has, textOf } from './elements.js';
import { ORIGIN, toA1 } from './formula.js';
import { type Outline, readOutline } from './outline.js';
import { type Book, openSheet } from './sheet.js';
import { StyleTable } from './styles.js';

const PROPERTY_ELEMENTS: Record<keyof DocumentProperties, string> = {
  title: 'Title',
  subject: 'Subject',
  author: 'Author',
  manager: 'Manager',
  company: 'Company',
  category: 'Category',
  keywords: 'Keywords',
  comments: 'Description',
  status: 'ContentStatus',
  modified_by: 'LastAuthor',
  created: 'Created',
  modified: 'LastSaved',
};
/** These belong to a sheet's layout. */
const LAYOUT_NAMES = ['Print_Area', 'Print_Titles', '_FilterDatabase'];
/** The file numbers the palette from its first changeable colour. */
const FIRST_CUSTOM_COLOR = 8;

function readProperties(root: XmlElement): DocumentProperties {
  const entries = Object.entries(PROPERTY_ELEMENTS).map(([key, name]) => [
    key,
    textOf(root, 'DocumentProperties', name),
  ]);
  return Object.fromEntries(entries.filter(([, text]) => text));
}

function readPalette(root: XmlElement): string[] {
  const palette = [...DEFAULT_PALETTE];
  for (const entry of childrenNamed(child(root, 'OfficeDocumentSettings', 'Colors'), 'Color')) {
    const index = (countOf(entry, 'Index') ?? palette.length) + FIRST_CUSTOM_COLOR;
    if (index < palette.length) palette[index] = colorOf(textOf(entry, 'RGB'))?.rgb ?? palette[index];
  }
  return palette;
}

function readNames(parent: XmlElement, sheet?: number): DefinedName[] {
  return childrenNamed(child(parent, 'Names'), 'NamedRange').flatMap((element) => {
    const { Name: name, RefersTo, Hidden } = attributesOf(element);
    if (!name || !RefersTo || LAYOUT_NAMES.includes(name)) return [];
    return { name, formula: toA1(RefersTo, ORIGIN), sheet, hidden: flag(Hidden) || undefined };
  });
}

function assemble({ root, tables }: Outline, source: ByteSource, context: ReadContext): Omit<WorkbookSource, 'close'> {
  if (root.name !== 'Workbook') {
    const reason = `this is XML, but no Excel 2003 workbook: its root element is ${quote(root.name)}`;
    throw new SheetError('NOT_A_WORKBOOK', reason);
  }
  const worksheets = childrenNamed(root, 'Worksheet');
  if (worksheets.length === 0) throw damaged('it has no worksheet');
  const settings = child(root, 'ExcelWorkbook');
  const styles = new StyleTable(root);
  const book: Book = { source, context, styles, palette: readPalette(root), date1904: has(settings, 'Date1904') };
  const sheets = worksheets.map((worksheet, index) => {
    const name = attributesOf(worksheet).Name || `Sheet${index + 1}`;
    const [table, ...others] = childrenNamed(worksheet, 'Table');
    if (others.length > 0) throw damaged('a worksheet has more than one table', { sheet: name });
    return openSheet(book, worksheet, name, tables.get(table));
  });
  const tab = (name: string): number => Math.min(countOf(settings, name) ?? 0, sheets.length - 1);
  return {
    format: 'xml',
    sheets,
    styles: styles.styles,
    date1904: book.date1904,
    palette: book.palette,
    names: [...readNames(root), ...worksheets.flatMap(readNames)],
    properties: readProperties(root),
    activeSheet: tab('ActiveSheet'),
    firstSheet: tab('FirstVisibleSheet'),
    unmodelled: has(root, 'CustomDocumentProperties') ? ['custom properties'] : [],
  };
}

/** Opens an Excel 2003 XML workbook (SpreadsheetML). Opening scans the file for its sheets but parses no rows. */
export async function openXml2003(input: ByteSource, context: ReadContext): Promise<WorkbookSource> {
  const copy = new TempFile(context.tempDir);
  try {
    const head = await input.read(0, 1024);
    let source = input;
    let start = head.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0;
    // Sheets are found again by their position, which only UTF-8 lets us decode from.
    if (sniffEncoding(head) !== 'utf-8') {
      for await (const chunk of toUtf8(chunksOf(input))) {
        checkSignal(context.signal);
        copy.append(chunk);
      }
      [source, start] = [copy.asSource(), 0];
    }
    return { ...assemble(await readOutline(source, start, context), source, context), close: async () => copy.close() };
  } catch (error) {
    copy.close();
    throw error;
  }
}
