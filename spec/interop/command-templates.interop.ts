import assert from 'node:assert/strict';
import { createWriteStream, readFileSync } from 'node:fs';
import { endWith, lastValueFrom, map, startWith } from 'rxjs';
import { orders } from '../../fixtures/sample/orders.mjs';
import { writeReportTemplate } from '../../fixtures/sample/template.mjs';
import { writeOrders } from '../../fixtures/sample/workbook.mjs';
import { fromRecords, toTemplate } from '../../lib/pipeline/index.js';
import { useScratch } from '../support/scratch.js';
import { assertValidOoxml, libreOffice, python } from './tools.js';

const COUNT = 4000;

describe('the main job, as others see it', () => {
  const file = useScratch();
  const report = (data, template, output) =>
    lastValueFrom(
      fromRecords(data).pipe(
        map((order) => ['item', order]),
        startWith(['#sheet', 'Report'], ['header']),
        endWith(['footer']),
        toTemplate(template, output),
      ),
    );

  it('takes what LibreOffice saved, and gives valid files with the right totals', async () => {
    await writeOrders(file('orders.xlsx'), COUNT);
    await writeReportTemplate(file('template.xlsx'));
    const [data, xlsxTemplate] = await libreOffice([file('orders.xlsx'), file('template.xlsx')], 'xlsx');
    const [xlsTemplate] = await libreOffice([file('template.xlsx')], 'xls');
    await report(data, xlsxTemplate, file('a.xlsx'));
    await report(data, xlsTemplate, file('b.xlsx'));
    await report(data, xlsxTemplate, file('c.xls'));
    await report(data, file('template.xlsx'), createWriteStream(file('streamed.xlsx')));
    const packages = ['a.xlsx', 'b.xlsx', 'streamed.xlsx'].map(file);
    await assertValidOoxml(...packages);

    const all = [...orders(COUNT)];
    const sum = (col) => all.reduce((total, order) => total + order[col], 0);
    const tabSeparated = 'csv:Text - txt - csv (StarCalc):9,34,76';
    for (const path of await libreOffice([...packages, file('c.xls')], tabSeparated)) {
      const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
      const totals = lines.at(-1).replaceAll(',', '').split('\t');
      assert.deepEqual([lines.length, totals[2], Number(totals[5])], [COUNT + 5, '4000 orders', sum(6)], path);
      assert.ok(Math.abs(totals[8] - sum(9)) < 0.01, `${path} totals ${totals[8]}`);
    }

    const program = `import sys, openpyxl
sheet = openpyxl.load_workbook(sys.argv[1]).active
print(sheet.freeze_panes, [str(rule.sqref) for rule in sheet.conditional_formatting], sheet['I4005'].value)`;
    assert.equal(await python(program, file('streamed.xlsx')), "A5 ['I5:I4004'] =SUM(I$5:I4004)\n");
  });
});
