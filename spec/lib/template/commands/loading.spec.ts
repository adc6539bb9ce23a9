import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import { readMarkers } from '../../../../lib/template/commands/markers.js';
import { loadTemplate } from '../../../../lib/template/index.js';
import { useScratch } from '../../../support/scratch.js';
import { PRICE_LIST, writeTemplate } from '../../../support/templates.js';

describe('loadTemplate', () => {
  const file = useScratch();
  const load = async (cells, options?) => loadTemplate(await writeTemplate(file('t.xlsx'), { S: cells }), options);

  for (const format of ['xlsx', 'xls']) {
    it(`lists the templates and parameters of an ${format} workbook`, async () => {
      const path = await writeTemplate(file(`t.${format}`), { Notes: { A1: 'none' }, Prices: PRICE_LIST });
      const templates = [
        { name: 'header', range: 'A1:C1', parameters: [] },
        { name: 'item', range: 'A2:C2', parameters: ['name', 'price'] },
        { name: 'footer', range: 'A3:C3', parameters: [] },
      ];
      for (const input of [path, createReadStream(path)]) {
        assert.deepEqual((await loadTemplate(input)).sheets, [{ name: 'Prices', templates, styles: [] }]);
      }
    });
  }

  it('takes the long markers, line breaks, names with spaces, and positions', async () => {
    const { sheets } = await load({
      A1: ['', 'Designer:\n@template_begin(\nrow,\n Unit Price,\nUnit)\n#Unit Price is in euros'],
      B1: ['', '#Unit'],
      C1: ['', '@template_end #4 @style(last,true)'],
    });
    const templates = [{ name: 'row', range: 'A1:C1', parameters: ['Unit Price', 'Unit', '3', '4'] }];
    assert.deepEqual(sheets, [{ name: 'S', templates, styles: ['last'] }]);
  });

  it('stretches a template over the merged range that ends it', async () => {
    const path = await writeTemplate(
      file('t.xlsx'),
      { S: { A1: ['', '@tbegin(t)'], B2: ['', '@tend'] } },
      (book, sheet) => sheet.merge_range('B2:D3', 'x', book.add_format()),
    );
    assert.equal((await loadTemplate(path)).sheets[0].templates[0].range, 'A1:D3');
  });

  it('sees no marker in an author line, an address or a link', () => {
    const marked = (text, author?) => readMarkers({ row: 0, col: 0, text, author }) !== undefined;
    assert.equal(marked('Desk #4:\nCheck this', 'Desk #4'), false);
    assert.equal(marked('Desk #4:\nCheck this', 'Unknown Author'), false);
    assert.equal(marked('#name:\nwho buys'), true);
    assert.equal(marked('Ask sales@tend.example'), false);
    assert.equal(marked('See https://example.com/page#top and C# code'), false);
    assert.equal(marked('Desk #4:#name@tend', 'Desk #4'), true);
  });

  it('takes parameters with brackets in their names', async () => {
    const cells = { A1: ['', '@tbegin(item, Price, Price (USD)) #Price (USD)'], B1: ['', '#Price @tend'] };
    const { sheets } = await loadTemplate(await writeTemplate(file('t.xlsx'), { S: cells }));
    assert.deepEqual(sheets[0].templates[0].parameters, ['Price', 'Price (USD)']);
  });

  const mistakes = [
    ['no end marker', { B2: ['', '@tbegin(a)'] }, /cell B2: the template "a" has no end marker/],
    ['nesting', { A1: ['', '@tbegin(a)'], B2: ['', '@tbegin(b)'], C3: ['', '@tend'] }, /cell B2: .*"a" from A1/],
    ['two beginnings', { A1: ['', '@tbegin(a) @tbegin(b) @tend'] }, /cell A1: two templates/],
    ['an end left of the beginning', { B1: ['', '@tbegin(a)'], A2: ['', '@tend'] }, /cell A2: the end/],
    ['an undeclared parameter', { A1: ['', '@tbegin(a, x)'], B1: ['', '#y @tend'] }, /cell B1: .*"y".*"x"/],
    ['position 0', { A1: ['', '@tbegin(a) #0 @tend'] }, /cell A1: .*"0"/],
    ['two parameters in a cell', { A1: ['', '@tbegin(a, x, y) #x #y @tend'] }, /cell A1: a cell takes one/],
    ['a parameter declared twice', { A1: ['', '@tbegin(a, x, x) @tend'] }, /cell A1: .*"x" twice/],
    [
      'a template name used twice',
      { A1: ['', '@tbegin(a) @tend'], A2: ['', '@tbegin(a) @tend'] },
      /cell A2: .*twice.*A1/,
    ],
    ['a style name used twice', { A1: ['', '@style(a)'], A2: ['', '@style(a)'] }, /cell A2: .*twice.*A1/],
    ['a marker without a name', { A1: ['', '@tbegin @tend'] }, /cell A1: @tbegin needs a name/],
    ['a bad style flag', { A1: ['', '@style(a, yes)'] }, /cell A1: .*true or false/],
    ['a template the size of the sheet', { A1: ['', '@tbegin(a)'], XFD1048576: ['', '@tend'] }, /over 1000000 cells/],
  ] as const;
  for (const [what, cells, message] of mistakes) {
    it(`reports ${what}, with the cell`, async () => {
      await assert.rejects(load(cells), { code: 'INVALID_TEMPLATE', message });
    });
  }

  it('reports a template that begins inside the merged end of another', async () => {
    const cells = { A1: ['', '@tbegin(a)'], B1: ['', '@tend'], A2: ['', '@tbegin(b)'], C2: ['', '@tend'] };
    const path = await writeTemplate(file('t.xlsx'), { S: cells }, (book, sheet) =>
      sheet.merge_range('B1:B2', 'x', book.add_format()),
    );
    await assert.rejects(loadTemplate(path), {
      message: /t\.xlsx, sheet "S", cell C2: the templates "a" and "b" overlap/,
    });
  });

  it('warns of markers that belong to no template', async () => {
    const warnings = [];
    const cells = { A1: ['', '@tend'], A2: ['', '@tbegin(a) @tend'], A3: ['', '#x'] };
    await load(cells, { on_warning: ({ code, message }) => warnings.push(`${code} ${/cell \w+/.exec(message)}`) });
    assert.deepEqual(warnings, ['MARKER_IGNORED cell A1', 'MARKER_IGNORED cell A3']);
  });
});
