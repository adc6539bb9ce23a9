// The five programs with which the manual of Spreadsheet::WriteExcel ends, as a user of ours would write them.
import assert from 'node:assert/strict';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { openWorkbook } from '../../../lib/reader/index.js';
import { createWorkbook, type Workbook } from '../../../lib/writer/index.js';
import { collect } from '../../support/memory-book.js';
import { useScratch } from '../../support/scratch.js';
import { FORMATS, includes, readBack } from './support.js';

for (const format of FORMATS) {
  describe(`the classic examples as ${format}`, () => {
    const scratch = useScratch();

    /** The file's records, and its first sheet as displayed once calculated. */
    async function run(example: (book: Workbook) => void | Promise<void>) {
      const path = scratch(`example.${format}`);
      const book = createWorkbook(path);
      await example(book);
      await book.close();
      const opened = await openWorkbook(path, { calculate: true });
      const shown = await collect(opened.worksheet(0).rows({ formatted: true }));
      await opened.close();
      return { ...(await readBack(readFileSync(path))), shown };
    }

    it('writes text, numbers, formulas and a link', async () => {
      const { shown, layout } = await run((book) => {
        const sheet = book.add_worksheet();
        sheet.write(0, 0, 'Hello');
        for (const [i, number] of [3, 3.0, 3.00001, 2.71].entries()) sheet.write(2 + i, 0, number);
        sheet.write(7, 0, '=A3 + A6');
        sheet.write(8, 0, '=IF(A5>3,"Yes", "No")');
        sheet.write(10, 0, 'http://www.example.com/');
      });
      assert.equal(shown.join('|'), 'Hello||3|3|3.00001|2.71||5.71|Yes||http://www.example.com/');
      includes(layout.hyperlinks, [{ target: 'http://www.example.com/' }]);
    });

    it('writes a sheet for each region', async () => {
      const takings = { North: 210_000, South: 90_000, East: 140_000, West: 120_000 };
      const { sheets, book: read } = await run((book) => {
        for (const [region, amount] of Object.entries(takings)) book.add_worksheet(region).write(0, 1, amount);
        const caption = book.add_format().set_bold().set_color('blue');
        for (const sheet of book.sheets()) sheet.write(0, 0, 'Sales', caption);
        const south = book.sheets(1);
        south.activate();
        south.set_column(0, 0, 20);
        south.set_selection(0, 1);
      });
      assert.deepEqual(
        sheets.map(({ name, values }) => [name, values.B1]),
        Object.entries(takings),
      );
      assert.equal(read.activeSheet, 1);
      includes(sheets[1], {
        cells: { A1: { value: 'Sales', style: { font: { bold: true, color: { rgb: '0000FF' } } } } },
        layout: { columns: [{ width: 20.7109375 }], view: { selection: { active: { row: 0, col: 1 } } } },
      });
    });

    it('shows share prices through number formats', async () => {
      const { shown, cells } = await run((book) => {
        const sheet = book.add_worksheet();
        sheet.set_column(0, 3, 15);
        sheet.write_row(
          0,
          0,
          ['Share', 'Price', 'Traded', 'Move'],
          book.add_format({ bold: 1, size: 12, color: 'blue' }),
        );
        const codes = ['General', '$0.00', '#,##0', '[Green]0.0%;[Red]-0.0%;0.0%'];
        const formats = codes.map((code) => book.add_format().set_align('left').set_num_format(code));
        const shares = [
          ['UP', 41.5, 2345678, 0.072],
          ['DOWN', 2.4, 8100, -0.031],
          ['FLAT', 0.25, 95, 0],
        ];
        for (const [row, share] of shares.entries()) {
          for (const [col, value] of share.entries()) sheet.write(row + 1, col, value, formats[col]);
        }
      });
      const lines = [
        'Share Price Traded Move',
        'UP $41.50 2,345,678 7.2%',
        'DOWN $2.40 8,100 -3.1%',
        'FLAT $0.25 95 0.0%',
      ];
      assert.deepEqual(
        shown.map((row) => row.join(' ')),
        lines,
      );
      includes(cells, { A1: { style: { font: { size: 12 } } }, D4: { style: { alignment: { horizontal: 'left' } } } });
    });

    it('sums up a sample with functions', async () => {
      const names = ['COUNT', 'SUM', 'AVERAGE', 'MIN', 'MAX', 'STDEV', 'KURT'];
      const { shown } = await run((book) => {
        const sheet = book.add_worksheet('Test data');
        const [bold, rounded] = [book.add_format({ bold: 1 }), book.add_format({ num_format: '0.00' })];
        sheet.set_column(0, 0, 20);
        sheet.write_col('A1', ['Sample', 'Length', undefined, undefined, ...names], bold);
        sheet.write_col('B1', [
          [1, 2, 3, 4, 5],
          [2, 4, 6, 8, 10],
        ]);
        for (const [i, name] of names.entries()) sheet.write(4 + i, 1, `=${name}(B2:F2)`, rounded);
      });
      assert.deepEqual(
        shown.slice(4).map((row) => row[1]),
        ['5.00', '30.00', '6.00', '2.00', '10.00', '3.16', '-1.20'],
      );
    });

    it('converts a file of tab-separated lines', async () => {
      writeFileSync(scratch('tab.txt'), 'Part\tStock\nbolt\t12\n\t0.5\n');
      const { values } = await run(async (book) => {
        const sheet = book.add_worksheet();
        let row = 0;
        for await (const line of createInterface(createReadStream(scratch('tab.txt'))))
          sheet.write(row++, 0, line.split('\t'));
      });
      assert.deepEqual(values, { A1: 'Part', B1: 'Stock', A2: 'bolt', B2: 12, B3: 0.5 });
    });
  });
}
