import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { renderJson } from '../../lib/template/json/index.js';
import { EVERYTHING } from '../lib/template/json/support.js';
import { useScratch } from '../support/scratch.js';
import { assertValidOoxml, libreOffice, python } from './tools.js';

describe('JSON templates in other programs', () => {
  const scratch = useScratch();

  it('pass the validator, and openpyxl sees their formats', async () => {
    await renderJson(JSON.stringify(EVERYTHING), {}, scratch('all.xlsx'), { processor: 'identity' });
    await assertValidOoxml(scratch('all.xlsx'));
    const script = `
import sys, openpyxl
s = openpyxl.load_workbook(sys.argv[1])['One']
print(s['A1'].font.name, s['B1'].fill.fgColor.rgb, s['D1'].border.top.style, s['D1'].value, s['A2'].data_type, s.merged_cells)`;
    assert.equal(await python(script, scratch('all.xlsx')), 'Georgia FFD8D8D8 double 2013-03-20 12:30:00 s A6:B7\n');
  });

  it("show the manual's invoice in LibreOffice", async () => {
    const page = readFileSync(new URL('../../docs/json-templates.md', import.meta.url), 'utf8');
    const [, template] = /```liquid invoice.json\n(.*?)```/s.exec(page);
    const items = [
      { name: '=1+1', date: '2024-03-01', price: 249.5 },
      { name: 'Cable', date: new Date('2024-03-04'), price: 12 },
    ];
    const files = [scratch('new.xlsx'), scratch('old.xls')];
    for (const file of files) await renderJson(template, { title: '=2+2', items }, file);
    for (const csv of await libreOffice(files, 'csv:Text - txt - csv (StarCalc):44,34,76')) {
      const expected = [
        '=2+2,,',
        'Item,Date,Price',
        '1. =1+1,1 Mar 2024,249.50',
        '2. Cable,4 Mar 2024,12.00',
        'Total,,261.50',
      ];
      assert.deepEqual(readFileSync(csv, 'utf8').trim().split('\n'), expected);
    }
  });
});
