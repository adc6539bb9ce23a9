import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { useScratch } from '../../support/scratch.js';
import { cli, fails, makeTemplate, ok, readBook } from './harness.js';

const CLEAN = `Name,Day,Amount,Zip,Card,Gene,Note
Zoë Müller,2024-03-25,1234.5,01234,4111111111111111,MARCH1,"two
lines"
Café €,2024-01-02,-0.75,00501,5500005555555559,1-2,
`;
const RECORDS = [
  ['Zoë Müller', '2024-03-25', 1234.5, '01234', '4111111111111111', 'MARCH1', 'two\nlines'],
  ['Café €', '2024-01-02', -0.75, '00501', '5500005555555559', '1-2', null],
].map((values) => Object.fromEntries(values.map((value, col) => [CLEAN.split(/[,\n]/)[col], value])));

const SEMICOLONS = CLEAN.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2');
const SPELLINGS: Record<string, string | Buffer> = {
  'a clean file': CLEAN,
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16 with tabs': iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
  'a legacy code page': iconv.encode(CLEAN, 'windows-1252'),
  'CR LF': CLEAN.replaceAll('\n', '\r\n'),
  'CR alone, and none at the end': CLEAN.trimEnd().replaceAll('\n', '\r'),
  'semicolons with decimal commas': SEMICOLONS,
  'German dates and thousands': SEMICOLONS.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3.$2.$1').replace('1234,', '1.234,'),
  'dates with the day first': CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3/$2/$1'),
  'a sep= line': `sep=|\n${CLEAN.replaceAll(',', '|')}`,
  'empty and ragged rows': CLEAN.replace('\nCafé', '\n\n,,,\n  \nCafé').replace('1-2,', '1-2'),
  'titles above the header': `Orders, 2024\nPrinted:,2024-04-01\n\n${CLEAN}`,
  'empty columns on the left': CLEAN.replace(/^(?=[NZC])/gm, ',,'),
};

describe('delimited text as people save it, through the command line', () => {
  const at = useScratch();

  for (const [what, content] of Object.entries(SPELLINGS)) {
    it(`converts and fills from ${what}, named .xls`, async () => {
      writeFileSync(at('data.xls'), content);
      const { status, out, err } = await cli(['convert', at('data.xls'), '-t', 'ndjson']);
      const records = out.trimEnd().split('\n');
      assert.deepEqual([status, records.map((line) => JSON.parse(line))], [0, RECORDS]);
      assert.match(err, what.includes('legacy') ? /windows-1252.*set --encoding \[ENCODING_GUESSED\]\n$/ : /^$/);

      await ok(['fill', await makeTemplate(at('t.xlsx')), at('data.xls'), '-o', at('o.xlsx'), '-q']);
      assert.deepEqual((await readBook(at('o.xlsx'))).Report.slice(1), [
        ['Zoë Müller', 1234.5],
        ['Café €', -0.75],
        ['Total', 1233.75],
      ]);
    });
  }

  for (const [field, advice, flags, expected] of [
    ['01/02/2024', /day first or month first.*set --date-format to/, '--date-format dd/MM/yyyy', '2024-02-01'],
    ['01/02/2024', /or --locale \[AMBIGUOUS_TEXT\]/, '--locale en-US', '2024-01-02'],
    ['1,234', /line 2: "1,234" may have a decimal mark.*set --decimal to/, '--decimal ,', '1.234'],
    ['1,234', /thousands separator/, '--no-infer-types', '"1,234"'],
  ] as const) {
    it(`refuses to guess at ${field} until given ${flags}`, async () => {
      const input = `a;b\nx;${field}\n`;
      await fails(1, ['convert', '-'], advice, { input });
      assert.equal(await ok(['convert', '-', ...flags.split(' ')], { input }), `a,b\nx,${expected}\n`);
    });
  }

  it('takes the encoding and the delimiter from flags', async () => {
    const input = iconv.encode('Dvořák;a\tb', 'cp852');
    assert.equal(await ok(['convert', '-', '--encoding', 'cp852', '--delimiter', 'tab'], { input }), '"Dvořák;a",b\n');
  });
});
