import assert from 'node:assert/strict';
import { copyFileSync, createReadStream, readdirSync, readFileSync, rmSync } from 'node:fs';
import { workbookFromTemplates } from '../../../../lib/template/workbooks/index.js';
import { createWorkbook, formula } from '../../../../lib/writer/index.js';
import { DASHBOARD, readBack, unpack } from '../../../support/packages.js';
import { openDescriptors, useScratch } from '../../../support/scratch.js';

describe('workbookFromTemplates', () => {
  const scratch = useScratch();
  let warnings: string[];

  async function make(templates, write = (_book) => {}, options = {}, name = 'out.xlsx') {
    warnings = [];
    const on_warning = ({ code, message }) => warnings.push(`${code} ${message}`);
    const book = await workbookFromTemplates(scratch(name), templates, { on_warning, ...options });
    write(book);
    await book.close();
    return scratch(name);
  }

  async function template(write, name = 'template.xlsx') {
    const book = createWorkbook(scratch(name));
    write(book.add_worksheet('S'), book);
    await book.close();
    return scratch(name);
  }

  describe('writing over a template', () => {
    it('keeps the format of a cell that is written without one', async () => {
      const out = await make([DASHBOARD], (book) => {
        book.sheets(0).write('B2', 0.25);
        book.sheets(0).write('B3', 7, book.add_format({ italic: true }));
      });
      const { cells } = await readBack(out, 'Summary');
      assert.deepEqual([cells.B2.value, cells.B2.style.numberFormat], [0.25, '#,##0.00 "EUR"']);
      assert.deepEqual([cells.B3.formula, cells.B3.style.numberFormat], [undefined, 'General']);
      assert.equal(cells.B3.style.font.italic, true);
    });

    it('appends below the last value, into rows formatted in advance', async () => {
      const file = await template((sheet, book) => {
        sheet.write('A1', 'Head');
        sheet.write_blank('A2', book.add_format({ num_format: '0.000' }));
      });
      const { cells } = await readBack(await make([file], (book) => book.sheets(0).append([1])), 'S');
      assert.deepEqual([cells.A2.value, cells.A2.style.numberFormat], [1, '0.000']);
    });

    it('removes the results that depend on a changed cell, and no others', async () => {
      const { cells } = await readBack(await make([DASHBOARD], (book) => book.sheets(1).write('B2', 11)), 'Summary');
      assert.deepEqual([cells.B3.value, cells.B4.value, cells.B6.value], [null, null, 2]);
      const named = await readBack(await make([DASHBOARD], (book) => book.sheets(0).write('B2', 1)), 'Summary');
      assert.deepEqual([named.cells.B3.value, named.cells.B4.value], [80, null]);
    });

    it('removes the results that depend on a redefined name', async () => {
      const { cells, names } = await readBack(
        await make([DASHBOARD], (book) => book.define_name('Rate', 1)),
        'Summary',
      );
      assert.deepEqual([cells.B3.value, cells.B4.value, names.Rate], [80, null, '1']);
    });

    it('follows a long chain of formulas that runs up the sheet', async () => {
      const file = await template((sheet) => {
        for (let row = 1; row < 20; row++) sheet.append([formula(`A${row + 1}+1`, 20 - row)]);
        sheet.append([0]);
      });
      const out = await make([file], (book) => {
        book.sheets(0).write('A20', 5);
        book.sheets(0).write('B1', formula('A20', 5));
      });
      const { cells } = await readBack(out, 'S');
      assert.deepEqual([cells.A1.value, cells.B1.value], [null, 5]);
    });

    it('refuses cells on a chart sheet, and a change of epoch', async () => {
      await make([DASHBOARD], (book) => {
        assert.throws(() => book.get_worksheet_by_name('Shares').write('A1', 1), { code: 'INVALID_ARGUMENT' });
        assert.throws(() => book.set_1904(), { code: 'INVALID_ARGUMENT' });
      });
    });
  });

  describe('tables', () => {
    it('grow with appended rows, and so does all that covered them', async () => {
      const out = await make([DASHBOARD], (book) => {
        for (const region of ['East', 'West']) book.sheets(1).append([region, 5]);
        book.sheets(1).write('A9', 'A note, apart');
      });
      const { cells, layout, names } = await readBack(out, 'Data');
      assert.equal(layout.tables[0].range.bottom, 4);
      assert.equal(cells.B5.style.font.bold, true);
      assert.equal(cells.C5.formula, 'Sales[[#This Row],[Units]]*2');
      assert.equal(names.Amounts, 'Data!$C$2:$C$5');
      assert.equal((await readBack(out, 'Summary')).cells.B3.formula, 'SUM(Data!C2:C5)');
      const parts = await unpack(out);
      assert.match(parts['xl/tables/table1.xml'], /ref="A1:C5".*<autoFilter ref="A1:C5"/);
      assert.match(parts['xl/charts/chart1.xml'], /Data!\$A\$2:\$A\$5.*Data!\$C\$2:\$C\$5/);
      assert.match(parts['xl/worksheets/sheet1.xml'], /<xm:f>Data!C2:C5</);
      assert.match(parts['xl/worksheets/sheet2.xml'], /sqref="B2:B5".*sqref="A2:A5".*<xm:sqref>B2:B5/);
    });

    const totalled = (data) => (sheet, book) => {
      const columns = [
        { header: 'Item', total_string: 'Total' },
        { header: 'Cost', total_function: 'sum' },
      ];
      sheet.add_table('A1:B4', { name: 'Costs', total_row: true, columns, data });
      book.add_worksheet('Other').append([formula('S!B4*2', 6)]);
    };

    it('push their totals down', async () => {
      const file = await template(totalled([['a', 1]]));
      const out = await make([file], (book) => {
        book.sheets(0).write('A4', 'All');
        for (const row of [['b', 2], ['c'], ['d', 4]]) book.sheets(0).append(row);
      });
      const { cells, layout } = await readBack(out, 'S');
      assert.deepEqual(
        ['A3', 'A4', 'B4', 'B5', 'A6'].map((cell) => cells[cell].value),
        ['b', 'c', null, 4, 'All'],
      );
      assert.deepEqual([cells.B4.formula, cells.B6.formula], [undefined, 'SUBTOTAL(109,Costs[Cost])']);
      assert.deepEqual([layout.tables[0].range.bottom, layout.tables[0].totalRow], [5, true]);
      assert.match((await unpack(out))['xl/tables/table1.xml'], /<autoFilter ref="A1:B5".*totalsRowLabel="All"/);
      assert.equal((await readBack(out, 'Other')).cells.A1.formula, 'S!B6*2');
    });

    it('stop short of a merged range', async () => {
      const out = await make([DASHBOARD], (book) => {
        book.sheets(1).append(['East', 5]);
        book.sheets(1).merge_range('A5:C5', 'The end', book.add_format());
      });
      const { layout, cells } = await readBack(out, 'Data');
      assert.equal(layout.tables[0].range.bottom, 3);
      assert.equal(cells.C5.formula, undefined);
    });

    it('take new headers, with the references to them', async () => {
      const out = await make([DASHBOARD], (book) => book.sheets(1).write('B1', 'Units sold'));
      const { cells, layout } = await readBack(out, 'Data');
      const renamed = 'Sales[[#This Row],[Units sold]]*2';
      assert.equal(layout.tables[0].columns[1].name, 'Units sold');
      assert.deepEqual([cells.C2.formula, layout.tables[0].columns[2].formula], [renamed, renamed]);
    });
  });

  describe('later templates', () => {
    it('have clashing sheets, tables and names renamed, with the references to them', async () => {
      const out = await make([DASHBOARD, readFileSync(DASHBOARD), createReadStream(DASHBOARD)]);
      const { sheets, cells, layout, book } = await readBack(out, 'Summary(1)');
      assert.deepEqual(sheets.slice(3), ['Summary(1)', 'Data(1)', 'Summary(2)', 'Data(2)']);
      assert.deepEqual([cells.B3.formula, cells.B3.value], ["SUM('Data(1)'!C2:C3)", 80]);
      assert.equal(cells.B3.style.fill.foreground.rgb, 'FFF2CC');
      assert.equal(layout.hyperlinks[1].location, "'Data(1)'!A1");
      assert.deepEqual([layout.images.length, layout.comments.length], [1, 2]);
      assert.equal(book.names.find(({ name, sheet }) => name === 'Rate' && sheet === 3).formula, "'Summary(1)'!$B$2");
      assert.equal((await readBack(out, 'Data(2)')).cells.C2.formula, 'Sales_3[[#This Row],[Units]]*2');
      for (const expected of [/SHEET_RENAMED/, /NAME_CLASH/, /sparklines, charts cannot/, /chart sheets cannot/]) {
        assert.match(warnings.join('\n'), expected);
      }
    });

    it('do not take a name that another of their sheets has', async () => {
      const file = await template((_, book) => book.add_worksheet('S(1)'));
      const first = await template(() => {}, 'first.xlsx');
      assert.deepEqual((await readBack(await make([first, file]), 'S')).sheets, ['S', 'S(2)', 'S(1)']);
    });

    it('keep their dates under another epoch, and may be xls or CSV', async () => {
      const old = await template((sheet, book) => {
        book.set_1904();
        sheet.append([new Date('2020-01-01T00:00Z')]);
      }, 'old.xls');
      const out = await make([DASHBOARD, old, Buffer.from('a,b\n1,=2\n')]);
      const { cells, sheets } = await readBack(out, 'S');
      assert.equal(cells.A1.value, 43_831);
      assert.equal((await readBack(out, sheets[4])).cells.B2.value, '=2');
    });
  });

  describe('options', () => {
    it('sheets keeps some, and nothing refers to the rest', async () => {
      const out = await make([DASHBOARD], undefined, { sheets: ['summary'] });
      const { sheets, cells, names } = await readBack(out, 'Summary');
      assert.deepEqual(sheets, ['Summary']);
      assert.deepEqual([cells.B3.formula, cells.B3.value, cells.B4.formula], [undefined, 80, 'B3*(1+Rate)']);
      assert.equal(names.Amounts, '#REF!');
      assert.match(warnings.join(), /replaced by their results.*"Amounts" refers.*#REF! in charts/);
      const parts = await unpack(out);
      assert.ok(parts['xl/charts/chart1.xml']);
      assert.doesNotMatch(Object.entries(parts).join(), /Data!|table1|chart2|sheet2/);
    });

    it('sheets counts positions across templates, and names the sheets there are', async () => {
      const out = await make([DASHBOARD, DASHBOARD], undefined, { sheets: [1, 4] });
      assert.deepEqual((await readBack(out, 'Data')).sheets, ['Data', 'Data(1)']);
      await assert.rejects(make([DASHBOARD], undefined, { sheets: ['x'] }), /"Summary", "Data", "Shares"/);
    });

    it('calculate fills in missing results, and still keeps the parts', async () => {
      const stale = await make([DASHBOARD], (book) => book.sheets(0).write('B5', 21), {}, 'stale.xlsx');
      const out = await make([stale], undefined, { calculate: true });
      assert.equal((await readBack(out, 'Summary')).cells.B6.value, 3);
      assert.ok((await unpack(out))['xl/charts/chart1.xml']);
    });

    it('password opens an encrypted template', async () => {
      const file = new URL('../../../../fixtures/reader/standard.xlsx', import.meta.url);
      await assert.rejects(make([file]), { code: 'PASSWORD_REQUIRED' });
      assert.ok((await unpack(await make([file], undefined, { password: 'sésame' })))['xl/theme/theme1.xml']);
    });

    it('reports progress', async () => {
      const steps = [];
      await make([DASHBOARD], undefined, { on_progress: (step) => steps.push(step) });
      assert.deepEqual(steps.at(-1), { sheet: 'Data', rows: 3, fraction: 1 });
    });

    it('overflows onto further sheets of a smaller grid', async () => {
      const file = await template((sheet) => {
        sheet.write('A1', 'Head');
        sheet.write('A65537', 'Far');
      });
      await assert.rejects(make([file], undefined, {}, 'out.xls'), { code: 'FORMAT_LIMIT' });
      const { cells } = await readBack(await make([file], undefined, { overflow: 'new_sheet' }, 'out.xls'), 'S (2)');
      assert.deepEqual([cells.A1.value, cells.A2.value], ['Head', 'Far']);
    });
  });

  describe('files', () => {
    it('may write over its template, and needs it no longer once open', async () => {
      copyFileSync(DASHBOARD, scratch('out.xlsx'));
      await make([scratch('out.xlsx')], (book) => book.sheets(0).write('B5', 21));
      const out = await make([scratch('out.xlsx')], () => rmSync(scratch('out.xlsx')));
      assert.equal((await readBack(out, 'Summary')).cells.B5.value, 21);
      assert.ok((await unpack(out))['xl/charts/chart1.xml']);
    });

    it('leaves nothing behind when it fails or is stopped', async () => {
      const before = openDescriptors();
      await assert.rejects(make([DASHBOARD, scratch('missing.xlsx')]), { code: 'FILE_NOT_FOUND' });
      await assert.rejects(make([]), { code: 'INVALID_ARGUMENT' });
      const stop = new AbortController();
      const options = { signal: stop.signal, on_progress: () => stop.abort() };
      await assert.rejects(make([DASHBOARD], undefined, options), { code: 'ABORTED' });
      assert.deepEqual(readdirSync(scratch()), []);
      assert.equal(openDescriptors(), before);
    });
  });
});
