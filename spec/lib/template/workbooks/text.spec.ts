import assert from 'node:assert/strict';
import fc from 'fast-check';
import { workbookFromTemplates } from '../../../../lib/template/workbooks/index.js';
import { editPageText } from '../../../../lib/template/workbooks/page-text.js';
import { redistribute } from '../../../../lib/template/workbooks/runs.js';
import { createWorkbook, formula } from '../../../../lib/writer/index.js';
import { DASHBOARD, readBack } from '../../../support/packages.js';
import { useScratch } from '../../../support/scratch.js';

const values = { client: 'R&D Ltd', year: '2031' };
const fill = (text) => text.replace(/\{\{(\w+)\}\}/g, (_, name) => values[name]);

describe('redistribute', () => {
  for (const [pieces, edited, expected] of [
    [['Dear {{na', 'me}}', ', hello'], 'Dear Ann Lee, hello', ['Dear Ann Lee', '', ', hello']],
    [['[% a %]', ' and ', '[% b %]'], 'x y and z', ['x y', ' and ', 'z']],
    [['FIRST', ' ', 'LAST'], 'Ann Lee', ['Ann', ' ', 'Lee']],
    [['H', '2', 'O {{x}}'], 'H2O ice', ['H', '2', 'O ice']],
    [['a', 'b'], '', ['', '']],
  ] as const) {
    it(`cuts "${edited}" like ${pieces.join('|')}`, () => assert.deepEqual(redistribute(pieces, edited), expected));
  }

  it('always joins to the edited text', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '{{', '}}', '.', '😀') });
    const joins = fc.property(fc.array(text, { minLength: 1 }), text, (pieces, edited) => {
      assert.equal(redistribute(pieces, edited).join(''), edited);
    });
    fc.assert(joins, { seed: 1, numRuns: 500 });
  });
});

describe('editPageText', () => {
  for (const [header, expected] of [
    ['&L{{client}}&RPage &P of &N', '&LR&&D Ltd&RPage &P of &N'],
    ['&CQ&&A &"Arial,Bold"{{cli&Ient}}!', '&CQ&&A &"Arial,Bold"R&&D Ltd&I!'],
    ['&14{{year}}', '&14 2031'],
    ['&KFF0000{{year}}&G', '&KFF00002031&G'],
  ]) {
    it(`turns ${header} into ${expected}`, () => assert.equal(editPageText(header, fill), expected));
  }
});

describe('template_callback', () => {
  const scratch = useScratch();

  for (const extension of ['xlsx', 'xls']) {
    it(`fills rich text, headers and properties in ${extension}`, async () => {
      const out = scratch(`out.${extension}`);
      await (await workbookFromTemplates(out, [DASHBOARD], { template_callback: fill, on_warning() {} })).close();
      const { cells, layout, book } = await readBack(out, 'Summary');
      assert.equal(cells.A1.value, 'For R&D Ltd in 2031');
      const styled = (look) => cells.A1.runs.filter(({ font }) => font?.[look]).map(({ text }) => text);
      assert.deepEqual([styled('bold'), styled('italic')], [['R&D Ltd'], ['2031']]);
      assert.equal(layout.page.header, '&LR&&D Ltd&RPage &P');
      assert.deepEqual([book.properties.title, book.properties.company], ['Sales of R&D Ltd', 'R&D Ltd']);
    });
  }

  it('sees each text once and no formula, and its answers stay text', async () => {
    const template = createWorkbook(scratch('t.xlsx'));
    template.add_worksheet('S').append(['sum', 'code', 'sum', 'same', 5, formula('"x"&A1', 'xsum')]);
    await template.close();
    const seen = [];
    const template_callback = (text) => seen.push(text) && { sum: '=1+1', code: '007' }[text];
    await (await workbookFromTemplates(scratch('o.xlsx'), scratch('t.xlsx'), { template_callback })).close();
    const { cells } = await readBack(scratch('o.xlsx'), 'S');
    assert.deepEqual(seen, ['sum', 'code', 'same']);
    assert.deepEqual(
      Object.values(cells).map(({ value }) => value),
      ['=1+1', '007', '=1+1', 'same', 5, null],
    );
    assert.equal(cells.A1.formula, undefined);
  });

  it('refuses a promise, and a header that is too long', async () => {
    const open = (template_callback) => workbookFromTemplates(scratch('o.xlsx'), [DASHBOARD], { template_callback });
    await assert.rejects(
      open(async (text) => text),
      /cannot be async/,
    );
    await assert.rejects(
      open((text) => text.replace('{{client}}', 'x'.repeat(300))),
      { code: 'FORMAT_LIMIT' },
    );
  });
});
