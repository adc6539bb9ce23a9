import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { workbookFromTemplates } from '../../lib/template/workbooks/index.js';
import { DASHBOARD, unpack } from '../support/packages.js';
import { useScratch } from '../support/scratch.js';
import { assertValidOoxml, libreOffice, python, run } from './tools.js';

const MAKE_TEMPLATE = `
import sys
from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.worksheet.table import Table
book = Workbook()
sheet = book.active
for row in [['Region', 'Units', None, 'For {{client}}'], ['North', 10, None, '=SUM(B2:B3)'], ['South', 30]]:
    sheet.append(row)
sheet['B3'].number_format = '0.0'
sheet['A1'].comment = Comment('Old note', 'Designer')
sheet.add_table(Table(displayName='Sales', ref='A1:B3'))
chart = BarChart()
chart.title = 'Units by region'
chart.add_data(Reference(sheet, 2, 1, 2, 3), titles_from_data=True)
chart.set_categories(Reference(sheet, 1, 2, 1, 3))
sheet.add_chart(chart, 'A8')
book.save(sys.argv[1])`;

const DESCRIBE = `
import json, sys
from openpyxl import load_workbook
sheet = load_workbook(sys.argv[1]).worksheets[0]
print(json.dumps({
    'table': sheet.tables['Sales'].ref,
    'series': sheet._charts[0].series[0].val.numRef.f,
    'notes': [sheet[cell].comment.text for cell in ('A1', 'B1')],
    'format': sheet['B4'].number_format,
}))`;

const template_callback = (text) => text.replace('{{client}}', 'R&D');

describe('template workbooks in other programs', () => {
  const scratch = useScratch();

  it("extends openpyxl's table and chart, as openpyxl and LibreOffice see them", async () => {
    const [template, out] = [scratch('template.xlsx'), scratch('out.xlsx')];
    await python(MAKE_TEMPLATE, template);
    const book = await workbookFromTemplates(out, [template], { template_callback });
    book.sheets(0).append(['Overseas', 77]);
    book.sheets(0).write_comment('B1', 'New note');
    await book.close();
    assert.deepEqual(JSON.parse(await python(DESCRIBE, out)), {
      table: 'A1:B4',
      series: "'Sheet'!$B$2:$B$4",
      notes: ['Old note', 'New note'],
      format: '0.0',
    });
    const [pdf] = await libreOffice([out], 'pdf');
    const text = await run('pdftotext', ['-layout', pdf, '-']);
    assert.match(text, /For R&D.*\b117\b.*Units by region.*North +South +Overseas/s);
  });

  it('gives a valid file, recalculated on opening, with every kind of addition', async () => {
    const out = scratch('out.xlsx');
    const book = await workbookFromTemplates(out, [DASHBOARD, DASHBOARD], { template_callback, on_warning() {} });
    const [summary, data] = book.sheets();
    const format = book.add_format({ bold: true, num_format: '0.000', bg_color: 'yellow', border: 1 });
    summary.write('B2', 1);
    summary.write('H1', '=UNIQUE(A2:A6)', format);
    summary.write_comment('B2', 'Doubled');
    summary.write_url('D3', 'https://example.com/');
    summary.insert_image('G1', Buffer.from((await unpack(DASHBOARD))['xl/media/image1.png'], 'latin1'));
    summary.fit_to_pages(1, 1);
    summary.set_footer('&P');
    summary.protect('secret');
    data.append(['East', 60]);
    data.freeze_panes(1, 0);
    data.conditional_formatting('A2:A9', { type: 'cell', criteria: '==', value: '"East"', format });
    data.data_validation('E1', { validate: 'integer', criteria: '>', value: 0 });
    data.add_table('G1:H3');
    book.add_worksheet('New').write_comment('A1', 'Hello');
    book.set_properties({ manager: 'Manager', status: 'Final' });
    await book.close();
    await assertValidOoxml(out);
    const [csv] = await libreOffice([out], 'csv');
    assert.match(readFileSync(csv, 'utf8'), /Total,200\b.*With tax,400\b/s);
  });
});
