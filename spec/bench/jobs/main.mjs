// The main job: the paid orders of `source` become a report in `file`, with a formula in each row and totals.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { REPORT_HEAD } from '../data.mjs';
import { load } from '../sheetpipe.mjs';
import { ROWS_PER_TURN } from './write.mjs';

/** Stands for a lookup in a database: slower than the reader, which must then wait. */
async function slowStage(order) {
  if (order.Order % 100 === 0) await setTimeout(2);
  return order;
}

export async function sheetpipe({ source, template, file, slow }) {
  const [{ endWith, filter, identity, lastValueFrom, map, startWith }, { fromRecords, mapAsync, toTemplate }] =
    await Promise.all([import('rxjs'), load('rx')]);
  await lastValueFrom(
    fromRecords(source, { sheet: 'Orders' }).pipe(
      filter((order) => order.Paid),
      slow ? mapAsync(slowStage, { concurrency: 8 }) : identity,
      map((order) => ['item', order]),
      startWith(['#sheet', 'Report'], ['header']),
      endWith(['footer']),
      toTemplate(template, file),
    ),
  );
}

const NUMBER_FORMATS = ['0', 'd mmm yyyy', 'General', 'General', 'General', '#,##0', '#,##0.00', '0.0%', '#,##0.00'];

/** The same report, with the template's item styles set once for each column. */
export async function exceljs({ source, file }) {
  const { WorkbookReader, WorkbookWriter } = (await import('exceljs')).default.stream.xlsx;
  const book = new WorkbookWriter({ filename: file, useStyles: true, useSharedStrings: false });
  const report = book.addWorksheet('Report');
  report.columns = NUMBER_FORMATS.map((numFmt) => ({
    width: 14,
    style: { numFmt, border: { bottom: { style: 'thin', color: { argb: 'FFD9DEE8' } } } },
  }));
  for (const values of REPORT_HEAD) report.addRow(values).commit();
  let last = REPORT_HEAD.length;
  for await (const sheet of new WorkbookReader(source, { sharedStrings: 'cache', styles: 'cache' })) {
    for await (const row of sheet) {
      const [, order, date, customer, city, , description, quantity, price, discount, , paid] = row.values;
      if (paid !== true) continue;
      last++;
      const amount = { formula: `F${last}*G${last}*(1-H${last})` };
      report.addRow([order, date, customer, city, description, quantity, price, discount, amount]).commit();
      if (last % ROWS_PER_TURN === 0) await setImmediate();
    }
  }
  const sum = (col) => ({ formula: `SUM(${col}$5:${col}${last})` });
  const count = { formula: `TEXT(COUNT(A$5:A${last}),"#,##0")&" orders"` };
  report.addRow(['Total', null, count, null, null, sum('F'), null, null, sum('I')]).commit();
  report.commit();
  await book.commit();
}
