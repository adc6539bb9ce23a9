import assert from 'node:assert/strict';
import { assertNear, print } from '../../support/pdf.js';

const GRID = [
  [1, 8],
  [5, 2],
  [9, 5],
  ['Ab', 3],
];

/** The values of `GRID` that a rule turns red, and the warnings. */
async function reddened(rule, range = 'A1:B4', more = (_book, _sheet) => {}): Promise<string> {
  const { page, warnings } = await print((sheet, format, book) => {
    for (const row of GRID) sheet.append(row);
    more(book, sheet);
    sheet.conditional_formatting(range, { ...rule, format: format({ color: 'red' }) });
  });
  return [...page.texts.flatMap(({ text, color }) => (color === 'ff0000' ? text : [])), ...warnings].join(' ');
}

describe('conditional formats in a PDF', () => {
  for (const [rule, expected] of [
    [{ type: 'cell', criteria: '<', value: 3 }, '1 2'],
    [{ type: 'cell', criteria: 'between', minimum: 3, maximum: 5 }, '5 5 3'],
    [{ type: 'cell', criteria: '<', value: '=$B$4' }, '1 2'],
    [{ type: 'cell', criteria: 'not between', minimum: '=$B$1', maximum: '=$B$2' }, '1 9 Ab'],
    [{ type: 'text', criteria: 'begins with', value: 'a' }, 'Ab'],
    [{ type: 'top', value: 2 }, '8 9'],
    [{ type: 'average', criteria: 'below' }, '1 2 3'],
    [{ type: 'duplicate' }, '5 5'],
    [{ type: 'formula', criteria: '=MOD(ROW(),2)=0' }, '5 2 Ab 3'],
    [{ type: 'formula', criteria: '=COLUMN()=2' }, '8 2 5 3'],
    [{ type: 'formula', criteria: '=$B1>4' }, '1 8 9 5'],
    [{ type: 'formula', criteria: '=A1=MAX(A$1:A$4)' }, '8 9'],
    [{ type: 'formula', criteria: '=OR(A1=$B$1:$B$2)' }, '8 2'],
  ] as const) {
    it(`apply ${Object.values(rule).join(' ')}`, async () => assert.equal(await reddened(rule), expected));
  }

  it('see other sheets, formulas without results, and the names of their own sheet', async () => {
    const more = (book) => {
      book.add_worksheet('Limits').write('A1', '=2*4');
      book.define_name('Data!Most', '=Limits!$A$1');
    };
    assert.equal(await reddened({ type: 'formula', criteria: '=B2<Most-5' }, 'B2:B4', more), '2');
  });

  it('over whole columns are worked out only where the sheet prints', async () => {
    assert.equal(await reddened({ type: 'formula', criteria: '=A1=9' }, 'A1:XFD1048576'), '9');
  });

  it('are left out with a warning if their formula fails, and the others still apply', async () => {
    const more = (book, sheet) => {
      sheet.write('A200', 0);
      const format = book.add_format({ color: 'red' });
      sheet.conditional_formatting('A1:A200', { type: 'formula', criteria: '=MYSTERY(A1)', format });
    };
    assert.match(
      await reddened({ type: 'formula', criteria: '=A1=9' }, 'A1:B4', more),
      /^9 NOT_PRINTED: .*cannot be worked out$/,
    );
    assert.match(await reddened({ type: 'formula', criteria: '=OTHER(A1)' }, 'A1:B4', more), /^NOT_PRINTED/);
  });

  it('shade colour scales, and draw data bars both ways from zero', async () => {
    const { page, warnings } = await print((sheet) => {
      for (const value of [-10, 10, 30]) sheet.append([value, value]);
      sheet.conditional_formatting('A1:A3', { type: '2_color_scale', min_color: '#000000', max_color: '#0000FE' });
      sheet.conditional_formatting('B1:B3', { type: 'data_bar' });
      sheet.conditional_formatting('C1:C3', { type: 'icon_set', icon_style: '3_arrows' });
    });
    assert.deepEqual(
      page.fills.slice(0, 3).map(({ color }) => color),
      ['000000', '00007f', '0000fe'],
    );
    const [negative, short, long] = page.fills.slice(3);
    assertNear(negative.x + negative.width, short.x, 0.05);
    assertNear(long.width, 3 * short.width, 0.05);
    assert.notEqual(negative.color, short.color);
    assert.match(warnings.join(), /leaves out its icon sets$/);
  });
});
