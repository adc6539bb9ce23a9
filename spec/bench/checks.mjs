// What results must be, worked out without sheetpipe, and what written files hold.
import { readFileSync } from 'node:fs';
import { FORMATS, HEADERS, orders } from '../../fixtures/sample/orders.mjs';
import { checksumOf, Digest, REPORT_HEAD } from './data.mjs';
import { load } from './sheetpipe.mjs';

/** numfmt's text for each of the orders' values. */
export async function expectedDisplay({ rows }) {
  const { format } = await import('numfmt');
  function* table() {
    yield HEADERS;
    for (const values of orders(rows)) yield values.map((value, col) => format(FORMATS[col] ?? 'General', value));
  }
  return { checksum: checksumOf(table()) };
}

/** The main job's report, with the text of each formula in its cell. */
export function expectedReport({ rows }) {
  function* table() {
    yield* REPORT_HEAD;
    let row = REPORT_HEAD.length;
    for (const [order, date, customer, city, , description, quantity, price, discount, , paid] of orders(rows)) {
      if (!paid) continue;
      row++;
      yield [order, date, customer, city, description, quantity, price, discount, `F${row}*G${row}*(1-H${row})`];
    }
    yield ['Total', `TEXT(COUNT(A$5:A${row}),"#,##0")&" orders"`, `SUM(F$5:F${row})`, `SUM(I$5:I${row})`];
  }
  return { checksum: checksumOf(table()) };
}

/** A written workbook's values, with the text of each formula in its cell. */
export async function readBack({ file }) {
  const book = await (await load('reader')).openWorkbook(file);
  const sheet = book.worksheet(0);
  const checksum = new Digest();
  for (let row = await sheet.fetchrow_arrayref(); row !== 'EOF'; row = await sheet.fetchrow_arrayref()) {
    for (const cell of row) checksum.add(cell?.formula() ?? cell?.unformatted());
  }
  await book.close();
  return { checksum: String(checksum) };
}

/** How many rows of the second sheet are a region with its own number. */
export async function regionCount({ file }) {
  const book = await (await load('reader')).openWorkbook(file);
  let count = 0;
  for await (const [region, number] of book.worksheet(1).rows()) if (region === `Region ${number}`) count++;
  await book.close();
  return { checksum: String(count) };
}

/** How many merges the sheet has, and the comment in the row of the last. */
export async function annotations({ file }) {
  const book = await (await load('reader')).openWorkbook(file);
  const sheet = book.worksheet(0);
  const { length } = await sheet.get_merged_areas();
  const comment = await (await sheet.get_cell(length - 1, 1)).get_comment();
  await book.close();
  return { checksum: String([length, comment]) };
}

/** The total on a PDF's last page, as PDF.js reads it. */
export async function printedTotal({ file }) {
  const pdf = await (await import('unpdf')).getDocumentProxy(new Uint8Array(readFileSync(file)));
  const { items } = await (await pdf.getPage(pdf.numPages)).getTextContent();
  return { checksum: items.findLast(({ str }) => str.trim() !== '')?.str };
}
