import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { rangeName } from '../../../../formats/model/address.js';
import { CellError } from '../../../../formats/model/cell.js';
import { widthToCharacters } from '../../../../formats/model/units.js';
import { renderJson } from '../../../../lib/template/json/index.js';
import { SCHEMA } from '../../../../lib/template/json/schema.js';
import { useScratch } from '../../../support/scratch.js';
import { bytesOf, dataOf, EVERYTHING, read, withCells } from './support.js';

const cellOf = async (cell, options = {}) =>
  (await read(await bytesOf(withCells(JSON.stringify(cell)), {}, options))).sheets[0].cells.A1;

describe('renderJson', () => {
  const scratch = useScratch();

  for (const [cell, value, formula, numberFormat = 'General'] of [
    [{ contents: '=1+1', type: 'string' }, '=1+1'],
    [{ contents: 7, type: 'string' }, '7'],
    [{ contents: '3.25', type: 'number' }, 3.25],
    [{ contents: '', type: 'number', format: { num_format: '0.0' } }, null, undefined, '0.0'],
    [{ contents: '3.25' }, 3.25],
    [{ contents: '=1+1' }, null, '1+1'],
    [{ contents: false }, false],
    [{ contents: 'TRUE', type: 'boolean' }, true],
    [{ contents: '#REF!', type: 'error' }, new CellError('#REF!')],
    [{ contents: 'x', type: 'blank', format: { num_format: '@' } }, null, undefined, '@'],
    [
      { contents: '2013-03-20T00:00:00', type: 'date_time', format: { num_format: 'd-mmm' } },
      41_353,
      undefined,
      'd-mmm',
    ],
    [{ contents: '2013-03-20', type: 'date_time' }, 41_353, undefined, 'yyyy-mm-dd'],
    [{ contents: '2013-03-20 12:00+02:00', type: 'date_time' }, 41_353.5, undefined, 'yyyy-mm-dd hh:mm:ss'],
    [{ contents: '6:00', type: 'date_time' }, 0.25, undefined, 'hh:mm:ss'],
    [{ contents: '3.25', type: 'string', formula: 'SUM(B1:B1)' }, 3.25, 'SUM(B1:B1)'],
    [{ contents: '3.25', formula: '=B1&""', text_result: true }, '3.25', 'B1&""'],
    [{ contents: '2013-03-20', type: 'date_time', formula: 'B1' }, 41_353, 'B1', 'yyyy-mm-dd'],
    [{ contents: 'B1', type: 'formula' }, null, 'B1'],
    [{ contents: 1, formula: null, type: null, format: null }, 1],
  ]) {
    it(`writes ${JSON.stringify(cell)}`, async () => {
      const written = await cellOf(cell);
      assert.deepEqual([written.value, written.formula, written.style.numberFormat], [value, formula, numberFormat]);
    });
  }

  it('guesses nothing with guess_types off', async () => {
    assert.equal((await cellOf({ contents: '=1+1' }, { guess_types: false })).value, '=1+1');
  });

  it('writes links and comments', async () => {
    const cells = '{"contents": "https://example.com/", "type": "url"}, {"contents": "Note", "type": "comment"}';
    const { layout } = (await read(await bytesOf(withCells(cells)))).sheets[0];
    assert.deepEqual([layout.hyperlinks[0].target, layout.comments[0].text], ['https://example.com/', 'Note']);
  });

  it('lets a side beat the lists, and shows bg_color in a solid fill', async () => {
    const format = {
      left: 'thick',
      left_color: 'red',
      border: ['thin', 'hair', 'none', 2],
      border_color: ['#000000', '#00ff00', null, null],
      pattern: 'solid',
      bg_color: '#D8d8d8',
      fg_color: 'blue',
      align: 'none',
    };
    const { border, fill } = (await cellOf({ format })).style;
    const sides = [border.left, border.right, border.top, border.bottom].map(
      ({ style, color }) => `${style} ${color?.rgb}`,
    );
    assert.deepEqual(sides, ['thick FF0000', 'hair 00FF00', 'none undefined', 'medium undefined']);
    assert.deepEqual([fill.pattern, fill.foreground.rgb], ['solid', 'D8D8D8']);
  });

  for (const format of ['xlsx', 'xls']) {
    it(`writes the keys of workbooks and worksheets to ${format}`, async () => {
      const book = await read(await bytesOf(EVERYTHING, {}, { format, processor: 'identity' }));
      const [{ layout, rows, cells }] = book.sheets;
      const { panes, selection, zoom } = layout.view;
      assert.deepEqual([book.format, book.activeSheet, book.properties.title], [format, 1, 'All keys']);
      assert.deepEqual(book.names.map(({ name, sheet }) => `${name} ${sheet}`).sort(), ['Here 1', 'Rate undefined']);
      assert.deepEqual(
        book.sheets.map(({ visibility }) => visibility),
        ['visible', 'visible', 'hidden'],
      );
      assert.deepEqual(
        [widthToCharacters(layout.columns[0].width), layout.columns.find(({ hidden }) => hidden).first],
        [20, 2],
      );
      assert.deepEqual([rows[0].props.height, rows[2].props.hidden], [30, true]);
      assert.deepEqual([panes.frozen, panes.y, selection.active, zoom], [true, 1, { row: 1, col: 1 }, 150]);
      assert.deepEqual([...layout.merges, layout.autofilter, cells.A4.arrayRange].map(rangeName), [
        'A6:B7',
        'A1:D2',
        'A4:A5',
      ]);
      assert.deepEqual([cells.A5.value, cells.A6.value, cells.B7.style.border.bottom.style], [2, 'Merged', 'thin']);
    });
  }

  it('overwrites cells with a merge, unless it is only a range', async () => {
    const row = [{ contents: 1 }, { contents: 2 }];
    const worksheets = [
      {
        hidden: false,
        cells: [row, row],
        merge: [
          { range: 'A1:B1', contents: 9 },
          {
            range: [
              [1, 0],
              [1, 1],
            ],
          },
        ],
      },
    ];
    const { cells } = (await read(await bytesOf({ worksheets }))).sheets[0];
    assert.deepEqual([cells.A1.value, cells.B1?.value ?? null, cells.A2.value, cells.B2.value], [9, null, 1, 2]);
  });

  it('drops formats past the edge of an xls sheet with a warning, but not values', async () => {
    const warnings = [];
    const options = { format: 'xls', on_warning: ({ code }) => warnings.push(code) };
    const wide = (last) => ({
      worksheets: [{ column_widths: Array(300).fill(5), cells: [[...Array(299).fill({}), last]] }],
    });
    await bytesOf(wide({ format: { bold: true } }), {}, options);
    assert.deepEqual(warnings, ['NOT_CARRIED']);
    await assert.rejects(bytesOf(wide({ contents: 1 }), {}, options), { code: 'FORMAT_LIMIT' });
  });

  it('prints a PDF', async () => {
    const { sheets } = await renderJson(withCells('{"formula": "1+1"}'), undefined, scratch('out.pdf'));
    assert.deepEqual([sheets, readFileSync(scratch('out.pdf'), 'latin1').slice(0, 5)], [1, '%PDF-']);
  });

  it('takes another processor and another writer', async () => {
    const processor = async (template, { name }) => template.replace('NAME', JSON.stringify(name));
    const data = await dataOf('{"worksheets": [{"name": NAME, "zoom": "80"}]}', { name: 'Mine' }, { processor });
    assert.deepEqual(data, { worksheets: [{ name: 'Mine', zoom: 80 }] });
  });

  it('warns once of an unknown key, and of a date that stays text', async () => {
    const warnings = [];
    const cells = '{"content": 1}, {"content": 2}, {"contents": "1850-01-01", "type": "date_time"}';
    await bytesOf(
      withCells(cells),
      {},
      { on_warning: ({ code, message }) => warnings.push(`${code} ${message.split(/[ :]/)[0]}`) },
    );
    assert.deepEqual(warnings, [
      'UNKNOWN_KEY worksheets[0].cells[0][0].content',
      'DATE_AS_TEXT worksheets[0].cells[0][2]',
    ]);
  });

  const sheet = (keys) => ({ worksheets: [keys] });
  const cell = (keys) => sheet({ cells: [[], [{}, keys]] });
  const CELL = 'worksheets[0].cells[1][1]';
  for (const [data, path, code = 'INVALID_TEMPLATE'] of [
    [[], 'the template'],
    [{}, 'the template'],
    [{ worksheets: [{}], selected: 1 }, 'selected'],
    [{ worksheets: [{}], names: { A1: '1' } }, 'names.A1'],
    [{ worksheets: [{ name: 'a' }, { name: 'A' }] }, 'worksheets[1].name'],
    [sheet({ cells: [{}] }), 'worksheets[0].cells[0]'],
    [sheet({ column_widths: [1, 'wide'] }), 'worksheets[0].column_widths[1]'],
    [sheet({ row_heights: [500] }), 'worksheets[0].row_heights[0]'],
    [sheet({ selection: [1, 2, 3] }), 'worksheets[0].selection'],
    [sheet({ autofilter: ['A1:'] }), 'worksheets[0].autofilter[0]'],
    [sheet({ merge: [{}] }), 'worksheets[0].merge[0]'],
    [sheet({ merge: [{ range: 'A1:B2' }, { range: 'B2:C3' }] }), 'worksheets[0].merge[1].range'],
    [sheet({ merge: [{ range: 'A:XFD', contents: 1 }] }), 'worksheets[0].merge[0]', 'LIMIT_EXCEEDED'],
    [cell('text'), CELL],
    [cell({ type: 'money' }), `${CELL}.type`],
    [cell({ contents: 'x', type: 'number' }), `${CELL}.contents`],
    [cell({ contents: '2023-02-29', type: 'date_time' }), `${CELL}.contents`],
    [cell({ contents: 'x'.repeat(40_000) }), CELL, 'FORMAT_LIMIT'],
    [cell({ formula: 'SUM(' }), `${CELL}.formula`, 'INVALID_FORMULA'],
    [cell({ formula: '1', array_range: 'A1:B2' }), `${CELL}.formula`],
    [cell({ format: { border: ['thin'] } }), `${CELL}.format.border`],
    [cell({ format: { border: ['thin', 'fat', 'thin', 'thin'] } }), `${CELL}.format.border[1]`],
    [cell({ format: { color: '#12' } }), `${CELL}.format.color`],
    [cell({ format: { blod: true } }), `${CELL}.format.blod`],
  ]) {
    it(`blames ${path} for ${JSON.stringify(data).slice(0, 100)}`, async () => {
      await assert.rejects(bytesOf(data), (error) => {
        assert.deepEqual([error.code, error.message.split(': ')[0]], [code, path]);
        return true;
      });
    });
  }

  it('refuses bad arguments', async () => {
    const template = withCells('');
    for (const [text, vars, options] of [
      [{}, {}],
      [template, []],
      [template, {}, { processor: 'x' }],
      [template, {}, { processor: () => 1 }],
      [template, {}, { writer: 'xls' }],
      [template, {}, { time_limit: -1 }],
    ]) {
      await assert.rejects(renderJson(text, vars, scratch('out.xlsx'), options), { code: 'INVALID_ARGUMENT' });
    }
  });

  it('leaves the output as it was on failure', async () => {
    writeFileSync(scratch('out.xlsx'), 'before');
    await assert.rejects(renderJson(withCells('{"contents": 1}, {"formula": "("}'), {}, scratch('out.xlsx')));
    assert.deepEqual([readdirSync(scratch()), readFileSync(scratch('out.xlsx'), 'utf8')], [['out.xlsx'], 'before']);
  });

  it('checks templates against the schema that is shipped', () => {
    const shipped = readFileSync(new URL('../../../../docs/template.schema.json', import.meta.url), 'utf8');
    assert.deepEqual(JSON.parse(shipped), JSON.parse(JSON.stringify(SCHEMA)));
  });
});
