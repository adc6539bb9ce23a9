import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import iconv from 'iconv-lite';
import { formula } from '../../../lib/writer/index.js';
import { useScratch } from '../../support/scratch.js';
import { cli, fails, makeBook, makeTemplate, ok, readBook, readCell } from './harness.js';

const REPORT = [
  ['Who', 'How much'],
  ['=Ann', 40],
  ['Bob', 2],
  ['Total', 42],
];

describe('the commands for templates', () => {
  const at = useScratch();
  const save = (name: string, content: string | Buffer) => {
    writeFileSync(at(name), content);
    return at(name);
  };
  let template = '';
  beforeEach(async () => {
    template = await makeTemplate(at('template.xlsx'));
  });

  describe('sheetpipe fill', () => {
    const input = ' AMOUNT ,name,__proto__\n40,=Ann,x\n2,Bob,y\n';
    const fill = (...flags: string[]) => ['fill', template, '-', '-o', at('o.xlsx'), ...flags];

    it('matches headers whatever their case and spaces, and keeps text as text', async () => {
      await ok(fill(), { input });
      assert.deepEqual(await readBook(at('o.xlsx')), { Report: REPORT });
      assert.equal((await readCell(at('o.xlsx'), 1, 0)).formula, undefined);
    });

    it('takes other templates and sheet names, and keeps sheets', async () => {
      const flags = ['--header', '', '--footer', 'header', '--output-sheet', 'May', '--keep-sheet', 'terms'];
      await ok(fill(...flags, '--template-sheet', 'report'), { input });
      assert.deepEqual(await readBook(at('o.xlsx')), { May: [REPORT[1], REPORT[2], REPORT[0]], Terms: [['Net 30']] });
    });

    it('takes a sheet by number, a header row, and formats by header', async () => {
      const grid = [
        ['Name', 'Amount'],
        ['old', 1],
        ['Amount', 'Name'],
        [formula('6*7'), 7],
      ];
      const data = readFileSync(await makeBook(at('d.xlsx'), { Other: [], Data: grid }));
      await ok(fill('-s', '2', '--header-row', '3', '--format', 'Name=000'), { input: data });
      assert.deepEqual((await readBook(at('o.xlsx'))).Report[1], ['007', 42]);
    });

    it('names the columns of data that has no header, and writes to standard output', async () => {
      const args = ['fill', template, '-', '-o', '-', '--names', 'Name,Amount', '--to', 'xls'];
      assert.deepEqual(await readBook((await cli(args, { input: '=Ann,40\nBob,2' })).bytes), { Report: REPORT });
    });

    it('gives the choices for an unknown sheet or template, and for a missing parameter', async () => {
      await fails(1, fill('-s', 'Nope'), /"Nope".*"Sheet1".*\[UNKNOWN_SHEET\]/, { input });
      await fails(1, fill('--item', 'line'), /"line".*"item".*\[UNKNOWN_TEMPLATE\]/, { input });
      await fails(1, fill(), /"Amount".*"Name", "Sum".*\[MISSING_PARAMETER\]/, { input: 'Name,Sum\na,1' });
      await fails(2, ['fill', '-', '-', '-o', at('o.xlsx')], /only one input/);
    });
  });

  describe('sheetpipe render', () => {
    const commands = '#sheet;Report\nheader\nitem;=Ann;39,5\nitem;Bob;2,5\nfooter\n';
    const json = '{"worksheets": [{"name": "Zoë", "cells": [[{"contents": "{{ who }}", "type": "string"}]]}]}';
    const render = (...args: string[]) => ['render', ...args, '-o', at('o.xlsx')];

    it('runs a command file, named or on standard input, in any encoding', async () => {
      const input = iconv.encode(commands, 'utf-16le', { addBOM: true });
      for (const operands of [[save('c.csv', input)], ['-'], []]) {
        await ok(render(template, ...operands), { input });
        assert.deepEqual((await readBook(save('copy', readFileSync(at('o.xlsx'))))).Report.slice(1), [
          ['=Ann', 39.5],
          ['Bob', 2.5],
          ['Total', 42],
        ]);
        save('o.xlsx', '');
      }
    });

    it('names the line of an unknown template', async () => {
      await fails(1, render(template, save('c.csv', '#sheet,Report\nitme,a,1')), /c\.csv.*line 2: .*"itme".*"item"/);
    });

    it('renders a JSON template with variables from a file, standard input or the command line', async () => {
      const path = save('t.txt', iconv.encode(json, 'utf-16le', { addBOM: true }));
      for (const [vars, who] of [
        [save('v.json', '\ufeff{"who": "=file \\"quoted\\""}'), '=file "quoted"'],
        ['-', 'piped'],
        ['{"who": "inline"}', 'inline'],
      ]) {
        await ok(render(path, '--vars', vars), { input: '{"who": "piped"}' });
        assert.deepEqual(await readBook(at('o.xlsx')), { Zoë: [[who]] });
      }
    });

    it('leaves Liquid alone under --no-liquid', async () => {
      await ok(render('-', '--no-liquid'), { input: json });
      assert.deepEqual(await readBook(at('o.xlsx')), { Zoë: [['{{ who }}']] });
    });

    it('names the file at fault in a JSON template or its variables', async () => {
      const path = save('t.json', json);
      await fails(1, render(path, '--vars', save('v.json', '{\n"a": 1\n"b": 2}')), /v\.json, line 3: /);
      await fails(1, render(path, '--vars', save('v.json', '[1]')), /v\.json: .*one JSON object/);
      await fails(1, render(save('bad.json', '{"worksheets": 5}')), /bad\.json.*worksheets.*\[INVALID_TEMPLATE\]/);
      await fails(1, render(save('bad.json', `// note\n${json}`), '--vars', '{}'), /bad\.json, line 1: /);
      await fails(2, render(path, '--vars', '{who}'), /one JSON object/);
    });

    it('refuses the flags of the other kind of template, and does not wait on a terminal', async () => {
      await fails(2, render(save('t.json', json), 'c.csv'), /is a JSON template/);
      await fails(2, render(template, '--vars', '{}'), /is no JSON template/);
      await fails(2, render(template), /name a command file/, {
        stdin: Object.assign(new Readable(), { isTTY: true }),
      });
    });
  });

  describe('sheetpipe scaffold', () => {
    it('prints a template that renders the same values', async () => {
      const grid = [['{{ not liquid }}', 1.5, '=text']];
      const input = await ok(['scaffold', await makeBook(at('s.xlsx'), { S: grid })]);
      await ok(['render', '-', '-o', at('o.xlsx')], { input });
      assert.deepEqual(await readBook(at('o.xlsx')), { S: grid });
      await ok(['scaffold', at('s.xlsx'), '-o', at('s.json')]);
      assert.equal(readFileSync(at('s.json'), 'utf8'), input);
    });
  });

  describe('sheetpipe info', () => {
    it('lists sheets, sizes, headers, properties and names', async () => {
      const grids = { Data: [['Title'], [], ['a', 'b'], [1, formula('A4')]], Empty: [] };
      await makeBook(at('i.xlsx'), grids, (book, _, empty) => {
        empty.hide();
        book.set_properties({ title: 'Q2' });
        book.define_name('Rate', '=Data!$A$4');
      });
      const text = await ok(['info', at('i.xlsx')]);
      assert.match(text, /i\.xlsx: xlsx, 2 sheets\n {2}title: Q2\n/);
      assert.equal(
        text.slice(text.indexOf('Sheet 1')),
        'Sheet 1: Data\n  A1:B4, 4 rows, 2 columns, 5 cells, 1 formula\n  header in row 3: a, b\n\n' +
          'Sheet 2: Empty (hidden)\n  empty\n\nNames\n  Rate = Data!$A$4\n',
      );
    });

    it('lists templates and their parameters, from standard input too', async () => {
      assert.match(await ok(['info', template]), /\n {2}template item\(Name, Amount\) at A2:B2\n/);
      const { file, sheets } = JSON.parse(await ok(['info', '-', '--json'], { input: readFileSync(template) }));
      assert.deepEqual(
        [file, sheets[0].rows, sheets[0].templates[1], sheets[1].templates],
        [null, 3, { name: 'item', range: 'A2:B2', parameters: ['Name', 'Amount'] }, []],
      );
    });

    it('describes a workbook whose template has a mistake, then fails with the cell', async () => {
      await makeBook(at('m.xlsx'), { S: [['x']] }, (_, sheet) => sheet.write_comment('A1', '@tbegin(open)'));
      const { status, out, err } = await cli(['info', at('m.xlsx')]);
      assert.match(out, /Sheet 1: S/);
      assert.match(err, /cell A1.*\[INVALID_TEMPLATE\]\n$/);
      assert.equal(status, 1);
    });

    it('is not stopped by ambiguous text', async () => {
      assert.match(await ok(['info', '-'], { input: 'a;b\n01/02/2024;1,234' }), /delimited text.*2 rows, 2 columns/s);
    });
  });
});
