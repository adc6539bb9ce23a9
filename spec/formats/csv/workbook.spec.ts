import assert from 'node:assert/strict';
import { openDelimited } from '../../../formats/csv/workbook.js';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { compileDisplay } from '../../../formats/number/display.js';
import { formatKind, isTemporal } from '../../../formats/number/kind.js';
import { allRows, testContext } from '../../support/memory-book.js';

const open = (text: string, rest = {}) => openDelimited(bufferSource(Buffer.from(text)), testContext(rest));

async function values(text: string, options = {}) {
  const book = await open(text, { text: options });
  return (await allRows(book.sheets[0])).map((row) =>
    row.values.map((value, i) => {
      const format = book.styles[row.styles[i]].numberFormat;
      return isTemporal(formatKind(format)) ? compileDisplay(format)(value) : value;
    }),
  );
}

const FILLER = 'some;filler\n'.repeat(20_000);

describe('delimited text as a workbook', () => {
  it('types numbers, dates and booleans, unless told not to', async () => {
    assert.deepEqual(await values('007,1.5,2024-01-02,TRUE,false,=A1'), [
      ['007', 1.5, '2024-01-02', true, false, '=A1'],
    ]);
    assert.deepEqual(await values('1,01/02/2024,TRUE', { infer_types: false }), [['1', '01/02/2024', 'TRUE']]);
  });

  it('leaves gaps for empty fields and rows', async () => {
    const rows = await allRows((await open('a,,b\n  \n,,\n,"c\nd"\ne')).sheets[0]);
    assert.deepEqual(
      rows.map(({ index, cols }) => `${index}:${cols}`),
      ['0:0,2', '3:1', '4:0'],
    );
  });

  it('gives a number the format it was spelled in', async () => {
    const book = await open('12.5%;$1,234.50;4006381333931;1.50');
    const [row] = await allRows(book.sheets[0]);
    assert.deepEqual(
      row.styles.map((style) => book.styles[style].numberFormat),
      ['0.0%', '"$"#,##0.00', '0', 'General'],
    );
  });

  it('names the sheet after the file', async () => {
    assert.equal((await open('a', { file: 'in/sales [2024].csv' })).sheets[0].name, 'sales _2024_');
    assert.equal((await open('a')).sheets[0].name, 'Sheet1');
  });

  for (const [what, text, first] of [
    ['a later day', '01/02/2024;x\n13/02/2024;y', ['2024-02-01', 'x']],
    ['a later month', '01/02/2024;x\n02/13/2024;y', ['2024-01-02', 'x']],
    ['another column', '01/02/2024;25/12/2024', ['2024-02-01', '2024-12-25']],
    ['each column by itself', '01/02/2024;01/02/2024\n13/02/2024;02/13/2024', ['2024-02-01', '2024-01-02']],
    ['evidence far ahead', `1,234;01/02/2024\n${FILLER}1,5;13/02/2024`, [1.234, '2024-02-01']],
    ['a decimal point elsewhere', '1,234;0.5', [1234, 0.5]],
    ['a decimal comma elsewhere', '1.234;0,5', [1234, 0.5]],
    ['commas as separators', 'a,1.234', ['a', 1.234]],
    ['dots in a date', '01.02.2024;x', ['2024-02-01', 'x']],
    ['an equal day and month', '02/02/2024;x', ['2024-02-02', 'x']],
  ] as const) {
    it(`settles a value by ${what}`, async () => assert.deepEqual((await values(text))[0], first));
  }

  for (const [text, message] of [
    ['a;b\nx;01/02/2024', /^line 2: "01\/02\/2024" may be day first or month first.*`date_format`/],
    ['a,b\nx,"1,234"', /^line 2: "1,234" may have a decimal mark.*`decimal`/],
    ['a;b\nx;1.234', /^line 2: "1.234"/],
    ['13/02/2024\n02/13/2024\n01/02/2024', /^line 3: .*both kinds/],
    [`13/02/2024;x\n01/02/2024;x\n${FILLER}02/13/2024;x`, /^line 2: .*"02\/13\/2024" on line 20003/],
  ] as const) {
    it(`refuses to guess: ${message.source}`, async () => {
      await assert.rejects(values(text), { code: 'AMBIGUOUS_TEXT', message });
      assert.ok((await values(text, { locale: 'en-GB' })).length > 1);
    });
  }

  it('gives two passes at once the same rows, and warns once', async () => {
    const context = testContext();
    const bytes = Buffer.from(`\xe9t\xe9;1,234\n${FILLER}x;1,5`, 'latin1');
    const [sheet] = (await openDelimited(bufferSource(bytes), context)).sheets;
    const [a, b] = await Promise.all([allRows(sheet), allRows(sheet)]);
    assert.deepEqual([a[0].values, b[0].values, context.warnings.length], [['été', 1.234], ['été', 1.234], 1]);
  });

  it('reads only the start of a file for its first rows', async () => {
    const source = bufferSource(Buffer.from(`1,5;1,234\n${FILLER.repeat(10)}`));
    let furthest = 0;
    const read = (position, length) => {
      furthest = Math.max(furthest, position + length);
      return source.read(position, length);
    };
    for await (const _ of (await openDelimited({ ...source, read }, testContext())).sheets[0].batches()) break;
    assert.ok(furthest < source.size / 10);
  });

  it('refuses more columns than a sheet has', async () => {
    await assert.rejects(values(`${','.repeat(16_384)}x`), { code: 'FORMAT_LIMIT' });
  });
});
