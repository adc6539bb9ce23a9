import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { generateJson, generateJsonChunks } from '../../../../lib/template/json/index.js';
import { createWorkbook, formula } from '../../../../lib/writer/index.js';
import { collect } from '../../../support/memory-book.js';
import { openDescriptors, useScratch } from '../../../support/scratch.js';
import { bytesOf, EVERYTHING, read } from './support.js';

describe('generateJson', () => {
  const scratch = useScratch();
  const fileOf = (data) => bytesOf(data, {}, { processor: 'identity' });

  for (const date1904 of [false, true]) {
    it(`gives a template that renders to the same workbook${date1904 ? ', from 1904' : ''}`, async () => {
      const original = await fileOf({ ...EVERYTHING, date1904 });
      const copy = await bytesOf(await generateJson(original, { on_warning: assert.fail }));
      const [before, after] = [await read(original), await read(copy)].map(
        ({ sheets, names, activeSheet, date1904 }) => ({
          names,
          activeSheet,
          date1904,
          sheets: sheets.map(({ rows, layout, ...sheet }) => ({
            ...sheet,
            props: rows.map(({ props }) => props),
            layout: [
              [...layout.merges],
              layout.columns,
              layout.autofilter,
              layout.view.panes,
              layout.view.zoom,
              layout.view.tabColor,
            ],
          })),
        }),
      );
      assert.deepEqual(after, before);
    });
  }

  it('gives plain JSON in the documented shape, without Liquid markup', async () => {
    const text = await generateJson(await fileOf(EVERYTHING));
    const { selection, worksheets } = JSON.parse(text);
    const [{ cells, merge, row_heights }, second] = worksheets;
    assert.doesNotMatch(text, /\{[{%]/);
    assert.deepEqual(
      [selection, merge, row_heights],
      [
        1,
        [
          {
            range: [
              [5, 0],
              [6, 1],
            ],
          },
        ],
        [30, null, 0],
      ],
    );
    assert.deepEqual(cells[0][0], EVERYTHING.worksheets[0].cells[0][0]);
    assert.deepEqual(cells[0][3], {
      contents: '2013-03-20T12:30:00',
      type: 'date_time',
      format: {
        num_format: 'd-mmm',
        border: ['thin', 'none', 'double', 'medium_dashed'],
        border_color: [null, null, '#0000ff', null],
      },
    });
    assert.deepEqual(second.cells, [[], [{}, { contents: '007', type: 'string' }]]);
  });

  it('warns of what it leaves out, and keeps the result of a formula that needs a table', async () => {
    const book = createWorkbook(scratch('in.xlsx'));
    const sheet = book.add_worksheet('Data');
    sheet.append(['Units', null, formula('SUM(Sales[Units])', 2)]);
    sheet.append([2]);
    sheet.add_table('A1:A2', { name: 'Sales' });
    sheet.write_comment('A1', 'Note');
    await book.close();
    const warnings = [];
    const text = await generateJson(scratch('in.xlsx'), { on_warning: ({ message }) => warnings.push(message) });
    assert.deepEqual(JSON.parse(text).worksheets[0].cells[0][2], { contents: 2, type: 'number' });
    assert.match(
      warnings.join('\n'),
      /cell C1: "SUM\(Sales\[Units\]\)" refers to a table.*\n.*cannot hold comments, tables$/,
    );
  });

  it('streams in pieces, and closes the input when left early', async () => {
    writeFileSync(scratch('in.csv'), 'some,text\n'.repeat(5000));
    const chunks = await collect(generateJsonChunks(scratch('in.csv')));
    assert.equal(JSON.parse(chunks.join('')).worksheets[0].cells.length, 5000);
    assert.ok(chunks.every(({ length }) => length < 100_000));
    const before = openDescriptors();
    for await (const chunk of generateJsonChunks(scratch('in.csv'))) if (chunk.includes('some')) break;
    assert.equal(openDescriptors(), before);
  });
});
