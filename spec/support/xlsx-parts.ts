// xlsx packages from XML text, for spellings that no writer at hand produces.
import { type Entries, zip } from './containers.js';

export const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
export const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
export const SHEET = 'xl/worksheets/sheet1.xml';

/** Relationships by id, each as its kind and target. */
export function relationships(links: Record<string, [string, string]>, types = OFFICE): string {
  const items = Object.entries(links).map(
    ([id, [kind, target]]) => `<Relationship Id="${id}" Type="${types}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${items.join('')}</Relationships>`;
}

export const workbook = (inside = '<sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets>') =>
  `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}">${inside}</workbook>`;
export const worksheet = (rows: string, after = '', before = '') =>
  `<worksheet xmlns="${MAIN}" xmlns:r="${OFFICE}">${before}<sheetData>${rows}</sheetData>${after}</worksheet>`;
export const sharedStrings = (items: string) => `<sst xmlns="${MAIN}">${items}</sst>`;
export const styleSheet = (inside: string) => `<styleSheet xmlns="${MAIN}">${inside}</styleSheet>`;

/** The parts of a workbook with one sheet, Data. Its shared strings are `zero` and `one`, and style 1 is a date's. */
export function xlsxParts(rows: string, overrides: Entries = {}): Entries {
  return {
    '[Content_Types].xml': '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
    '_rels/.rels': relationships({ rId1: ['officeDocument', 'xl/workbook.xml'] }),
    'xl/workbook.xml': workbook(),
    'xl/_rels/workbook.xml.rels': relationships({
      rId1: ['worksheet', 'worksheets/sheet1.xml'],
      rId2: ['styles', 'styles.xml'],
      rId3: ['sharedStrings', 'sharedStrings.xml'],
    }),
    [SHEET]: worksheet(rows),
    'xl/styles.xml': styleSheet('<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>'),
    'xl/sharedStrings.xml': sharedStrings('<si><t>zero</t></si><si><t>one</t></si>'),
    ...overrides,
  };
}

export const xlsx = (rows: string, overrides: Entries = {}) => zip(xlsxParts(rows, overrides));

/** Rows whose cells hold `row * width + col`. */
export function numberedRows(height: number, width: number): string {
  const cells = (row: number) => Array.from({ length: width }, (_, col) => `<c><v>${row * width + col}</v></c>`);
  return Array.from({ length: height }, (_, row) => `<row>${cells(row).join('')}</row>`).join('');
}
