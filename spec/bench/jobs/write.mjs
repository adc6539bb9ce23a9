// Each job writes the header and `rows` orders to `file`, with their number formats where the library has them.
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { FORMATS, HEADERS, orders } from '../../../fixtures/sample/orders.mjs';
import { withHeader } from '../data.mjs';
import { load, ROOT } from '../sheetpipe.mjs';

/** Every writer gets a turn of the event loop this often, so that its compression keeps up. */
export const ROWS_PER_TURN = 1000;

async function ordersBook(file, options) {
  const book = (await load('writer')).createWorkbook(file, options);
  const formats = Array.from(FORMATS, (num_format) => num_format && book.add_format({ num_format }));
  return { book, sheet: book.add_worksheet('Orders'), formats };
}

export async function append({ file, rows, compression, drain = true }) {
  const { book, sheet, formats } = await ordersBook(file, { compression });
  sheet.append(HEADERS);
  let count = 0;
  for (const values of orders(rows)) {
    sheet.append(values, formats);
    if (drain && ++count % ROWS_PER_TURN === 0) await book.drain();
  }
  await book.close();
}

/** The worst order for a streaming writer, from a loop that never awaits. */
export async function byColumn({ file, rows }) {
  const { book, sheet, formats } = await ordersBook(file);
  for (let col = 0; col < HEADERS.length; col++) {
    let row = 0;
    for (const values of withHeader(rows)) sheet.write(row++, col, values[col], formats[col]);
  }
  await book.close();
}

/** Links past Excel's limit become formulas, with a warning that is of no interest here. */
export async function annotated({ file, rows }) {
  const { book, sheet } = await ordersBook(file, { on_warning() {} });
  for (let row = 0; row < rows; row++) {
    sheet.write_url(row, 0, `https://example.com/${row + 1}`);
    sheet.merge_range(row, 1, row, 3, `merge ${row + 1}`);
    sheet.write_comment(row, 1, `note ${row + 1}`);
  }
  await book.close();
}

/** A template workbook's table, with its calculated column, grows by `rows`. */
export async function intoTemplate({ file, rows }) {
  const { workbookFromTemplates } = await load('template');
  const book = await workbookFromTemplates(file, [join(ROOT, 'fixtures/template-workbooks/dashboard.xlsx')]);
  const sheet = book.sheets(1);
  for (let i = 1; i <= rows; i++) sheet.append([`Region ${i}`, i]);
  await book.close();
}

async function streamed(WorkbookWriter, { file, rows }) {
  const book = new WorkbookWriter({ filename: file, useStyles: true, useSharedStrings: false });
  const sheet = book.addWorksheet('Orders');
  sheet.columns = HEADERS.map((_, col) => (FORMATS[col] ? { style: { numFmt: FORMATS[col] } } : {}));
  let count = 0;
  for (const values of withHeader(rows)) {
    sheet.addRow(values).commit();
    if (++count % ROWS_PER_TURN === 0) await setImmediate();
  }
  sheet.commit();
  await book.commit();
}

export async function exceljs(job) {
  await streamed((await import('exceljs')).default.stream.xlsx.WorkbookWriter, job);
}

export async function excelts(job) {
  await streamed((await import('@cj-tech-master/excelts')).WorkbookWriter, job);
}

export async function xlsxWriteStream({ file, rows }) {
  const { default: exported } = await import('xlsx-write-stream');
  const Transform = exported.default ?? exported;
  // It would write booleans as words.
  function* table() {
    for (const values of withHeader(rows)) yield values.map((value) => (typeof value === 'boolean' ? +value : value));
  }
  await pipeline(table(), new Transform(), createWriteStream(file));
}
