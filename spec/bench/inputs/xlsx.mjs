// Writes one-sheet workbooks as Excel lays them out, with no help from the code being measured.
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

const override = (name, type) =>
  `<Override PartName="/xl/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
const relationships = (targets) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${Object.entries(targets)
    .map(([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;
const xf = (id) => `<xf numFmtId="${id}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`;

/** The style of each number format that the parts below define. */
export const STYLES = { 'yyyy-mm-dd hh:mm': 1, '#,##0.00': 2, '0.0%': 3 };

const SMALL_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${override('workbook', 'sheet.main')}${override('worksheets/sheet1', 'worksheet')}${override('styles', 'styles')}${override('sharedStrings', 'sharedStrings')}</Types>`,
  '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><workbookPr/><sheets><sheet name="Orders" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships({
    worksheet: 'worksheets/sheet1.xml',
    styles: 'styles.xml',
    sharedStrings: 'sharedStrings.xml',
  }),
  'xl/styles.xml': `<styleSheet xmlns="${MAIN}"><numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd\\ hh:mm"/><numFmt numFmtId="165" formatCode="0.0%"/></numFmts><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="4">${[0, 164, 4, 165].map(xf).join('')}</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

export function escapeXml(text) {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** Joins short pieces of text into chunks that are worth writing. */
export function* chunked(pieces) {
  let pending = '';
  for (const piece of pieces) {
    pending += piece;
    if (pending.length < 1 << 18) continue;
    yield pending;
    pending = '';
  }
  yield pending;
}

function* sheetPart(rows) {
  yield `${DECLARATION}<worksheet xmlns="${MAIN}" xmlns:mc="${SCHEMAS}/markup-compatibility/2006" mc:Ignorable="x14ac" xmlns:x14ac="http://schemas.microsoft.com/office/spreadsheetml/2009/9/ac"><sheetData>`;
  yield* rows;
  yield '</sheetData></worksheet>';
}

function* stringsPart(strings) {
  yield `${DECLARATION}<sst xmlns="${MAIN}">`;
  for (const text of strings()) yield `<si><t>${escapeXml(text)}</t></si>`;
  yield '</sst>';
}

/** `rows` yields `row` elements. `strings` is called after the last of them. `respell` may change the two large parts. */
export async function writeXlsx(file, rows, strings, respell = (xml) => xml) {
  const zip = new yazl.ZipFile();
  const add = (name, pieces) =>
    zip.addReadStreamLazy(name, (ready) => ready(null, Readable.from(chunked(pieces)).map(respell)));
  for (const [name, xml] of Object.entries(SMALL_PARTS)) zip.addBuffer(Buffer.from(DECLARATION + xml), name);
  add('xl/worksheets/sheet1.xml', sheetPart(rows));
  add('xl/sharedStrings.xml', stringsPart(strings));
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(file));
}
