import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readFields } from '../../../formats/csv/fields.js';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { SheetError } from '../../../formats/model/errors.js';
import { resolveLimits } from '../../../formats/model/limits.js';
import { collect, testContext } from '../../support/memory-book.js';

async function read(content: string | Buffer, options = {}, context = testContext()) {
  const { delimiter, batches } = await readFields(bufferSource(Buffer.from(content)), options, context);
  const records = (await collect(batches)).flat();
  return { delimiter, rows: records.map((r) => r.fields), lines: records.map((r) => r.line), ...context };
}

const FILLER = 'some,filler\n'.repeat(20_000);

describe('delimited text: encodings', () => {
  const text = 'name,city\nZoë,Zürich €\n';
  const rows = [
    ['name', 'city'],
    ['Zoë', 'Zürich €'],
  ];
  for (const [encoding, addBOM] of [
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['utf-16le', false],
    ['utf-16be', false],
    ['utf-32le', true],
  ] as const) {
    it(`reads ${encoding} ${addBOM ? 'with' : 'without'} a mark, and does not warn`, async () => {
      const result = await read(iconv.encode(text, encoding, { addBOM }));
      assert.deepEqual([result.rows, result.warnings], [rows, []]);
    });
  }

  for (const [encoding, value] of [
    ['windows-1252', 'Crème brûlée – 5 € “net”'],
    ['windows-1252', 'Müller'],
    ['windows-1252', 'São João'],
    ['windows-1250', 'Łódź i Wrocław'],
    ['windows-1252', 'Søren Þórður història così'],
    ['windows-1250', 'Jiří Dvořák z Plzně'],
    ['windows-1254', 'Ayşe Çağrı İstanbul'],
    ['windows-1253', 'Άρτα και Αθήνα'],
    ['windows-1251', 'Москва и Санкт-Петербург'],
    ['macintosh', 'Café Müller à Genève'],
    ['cp850', 'Müller in Zürich und Köln'],
    ['shift_jis', '東京都の天気は晴れです。これはテストのデータです'],
  ]) {
    it(`guesses ${encoding} for "${value}", with a warning that names the option`, async () => {
      const { rows, warnings } = await read(iconv.encode(`id,name\n1,${value}\n`, encoding));
      assert.equal(rows[1][1], value);
      assert.match(warnings.join(), /^ENCODING_GUESSED: .*`encoding` option/);
    });
  }

  it('takes the encoding option without a warning, and refuses an unknown one', async () => {
    const { rows, warnings } = await read(iconv.encode('Dvořák', 'cp852'), { encoding: 'cp852' });
    assert.deepEqual([rows, warnings], [[['Dvořák']], []]);
    await assert.rejects(read('a', { encoding: 'klingon' }), { code: 'INVALID_ARGUMENT' });
  });

  it('finds a legacy code page far into the file', async () => {
    const { rows } = await read(iconv.encode(`${FILLER}Zoë,€\n`, 'windows-1252'));
    assert.deepEqual([rows.length, rows.at(-1)], [20_001, ['Zoë', '€']]);
  });

  it('refuses a mix of UTF-8 and other bytes with the line, unless told the encoding', async () => {
    const bytes = Buffer.concat([Buffer.from(`é,è\n${FILLER}`), Buffer.from('\xe9,x\n', 'latin1')]);
    await assert.rejects(read(bytes), { code: 'AMBIGUOUS_TEXT', place: { line: 20_002 } });
    assert.match((await read(bytes, { encoding: 'utf-8' })).warnings.join(), /^CHARACTERS_REPLACED/);
  });

  it('joins a character or a CRLF that lies across two chunks', async () => {
    for (let pad = 65_528; pad < 65_537; pad++) {
      const { rows } = await read(`${'a'.repeat(pad)}😀\r\nb`);
      assert.deepEqual([rows.length, rows[0][0].slice(pad)], [2, '😀']);
    }
  });
});

describe('delimited text: records', () => {
  for (const [what, text, expected] of [
    ['mixed line ends', 'a,b\r\nc,d\ne,f\rg,h', 'a|b/c|d/e|f/g|h'],
    ['semicolons with decimal commas', '1,5;2,5\n3,5;4,5', '1,5|2,5/3,5|4,5'],
    [
      'ragged semicolons under titles with commas',
      'Sales, May\nBy A, B\na;b;c\n1,5;x\n2,5;y;z',
      'Sales, May/By A, B/a|b|c/1,5|x/2,5|y|z',
    ],
    ['tabs beside commas', 'a, b\tc\nd, e\tf', 'a, b|c/d, e|f'],
    ['pipes', 'a|b\nc|d', 'a|b/c|d'],
    ['commas beside semicolons', 'id,tags\n1,a;b;c\n2,d;e;f', 'id|tags/1|a;b;c/2|d;e;f'],
    ['digits beside semicolons', 'id,n,tags\n1,2,3;4\n5,6,7;8', 'id|n|tags/1|2|3;4/5|6|7;8'],
    ['separators inside quotes', '"a;b;c",d\n"e;f;g",h', 'a;b;c|d/e;f;g|h'],
    ['a sep= line', 'sep=:\na:b,c', 'a|b,c'],
    ['one column of decimal commas', 'Price\n1,5\n2\n1.234,5', 'Price/1,5/2/1.234,5'],
    ['one column with a chance semicolon', 'Name\na\nb;c\nd\ne', 'Name/a/b;c/d/e'],
    ['a space after each comma', 'a, b\n1, "x, y"', 'a|b/1|x, y'],
    ['a space after each comma but those before a quote', 'a, b, c\n1, x,"y, z"', 'a|b|c/1|x|y, z'],
    ['a Markdown fence', '```csv\na;b\n1;2\n```\n', 'a|b/1|2/'],
    ['empty and ragged rows', 'a,b\n\n,\nc\nd,e,f\n', 'a|b//|/c/d|e|f'],
    ['doubled quotes and line breaks', '"a ""b""\r\nc",d', 'a "b"\nc|d'],
    ['a quote in a bare field', 'a,5" disk\nb,"c"', 'a|5" disk/b|c'],
    ['a quoted first word', '"Big" box,"x"\n"y",z', '"Big" box|x/y|z'],
    ['undoubled inner quotes', '"say "hi" to Al, ok",1\n"y",z', 'say "hi" to Al, ok|1/y|z'],
  ]) {
    it(`reads ${what}`, async () => {
      assert.equal((await read(text)).rows.map((row) => row.join('|')).join('/'), expected);
    });
  }

  it('gives each record the line it starts on', async () => {
    assert.deepEqual((await read('sep=,\na,"b\n\nc"\n\nd')).lines, [2, 5, 6]);
  });

  it('warns of a stray quote once', async () => {
    assert.deepEqual((await read('"a" b\n"c" d')).warnings.length, 1);
  });

  it('names the line of an unclosed quote, also when a later field has quotes', async () => {
    for (const rest of ['3,c\n', '3,"c"\n', FILLER]) {
      await assert.rejects(read(`1,a\n2,"b\n${rest}`), { code: 'DAMAGED_FILE', place: { line: 2 } });
    }
  });

  it('refuses a field over the limit', async () => {
    const context = testContext({ limits: resolveLimits({ token_length: 1000 }) });
    for (const text of [`a\n"${FILLER}`, `a\n${'b'.repeat(1001)}\n`]) {
      await assert.rejects(read(text, {}, context), { code: 'LIMIT_EXCEEDED', place: { line: 2 } });
    }
  });

  it('stops at an abort signal', async () => {
    await assert.rejects(read('a', {}, testContext({ signal: AbortSignal.abort() })), { code: 'ABORTED' });
  });

  const hostile = fc.string({ unit: fc.constantFrom('a', '1', ',', ';', '"', '\n', ' ', 'é'), maxLength: 30 });

  it('reads back any quoted table, wherever the chunks fall', async () => {
    const table = fc.array(fc.array(hostile, { minLength: 1 }), { minLength: 1 });
    const property = fc.asyncProperty(table, fc.nat(200), async (rows, shift) => {
      const text = rows.map((row) => row.map((field) => `"${field.replaceAll('"', '""')}"`).join()).join('\r\n');
      const result = await read(`${'x'.repeat(65_535 - shift)}\n${text}`, { delimiter: ',' });
      assert.deepEqual(result.rows.slice(1), rows);
    });
    await fc.assert(property, { seed: 7, numRuns: 150 });
  });

  it('ends any text in records that keep its letters, or in a SheetError', async () => {
    const property = fc.asyncProperty(hostile, async (text) => {
      const result = await read(text).catch((error) => assert.ok(error instanceof SheetError));
      if (result) assert.equal(result.rows.join().replace(/[^a1é]/g, ''), text.replace(/[^a1é]/g, ''));
    });
    await fc.assert(property, { seed: 7, numRuns: 3000 });
  });
});
