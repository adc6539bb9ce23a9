import assert from 'node:assert/strict';
import fc from 'fast-check';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { openNdjson } from '../../../formats/ndjson/workbook.js';
import { allRows, testContext } from '../../support/memory-book.js';

async function grid(text: string | Buffer, rest = {}) {
  const rows = [];
  for (const row of await allRows(openNdjson(bufferSource(Buffer.from(text)), testContext(rest)).sheets[0])) {
    rows[row.index] = [];
    for (const [at, col] of row.cols.entries()) rows[row.index][col] = row.values[at];
  }
  return JSON.parse(JSON.stringify(rows));
}

describe('NDJSON as a workbook', () => {
  it('heads the sheet with every key, in the order first written', async () => {
    assert.deepEqual(await grid('{"b":1,"2024":true}\n\n{ "__proto__" : "x", "b" : null }\n{}\n{"2024":-2.5e1}'), [
      ['b', '2024', '__proto__'],
      [1, true],
      [null, null, 'x'],
      null,
      [null, -25],
    ]);
  });

  it('finds a key that only the last of many lines has', async () => {
    const rows = await grid(`${'{"a":"é"}\n'.repeat(20_000)}{"z":1}\n`);
    assert.deepEqual([rows[0], rows.at(-2), rows.at(-1), rows.length], [['a', 'z'], ['é'], [null, 1], 20_002]);
  });

  it('keeps strings as text, and the digits of numbers that no cell holds', async () => {
    assert.deepEqual(await grid('["12","2024-03-01","=A1",1234567890123456789,1e999,999999999999999,1e21]'), [
      ['12', '2024-03-01', '=A1', '1234567890123456789', '1e999', 999_999_999_999_999, 1e21],
    ]);
  });

  it('reads UTF-16 with Windows line ends', async () => {
    assert.deepEqual(await grid(Buffer.from('\ufeff["ü"]\r\n[2]\r\n', 'utf16le')), [['ü'], [2]]);
  });

  it('reads back any flat array', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'"\\[]{},: \n\u2028aé😀'), minLength: 1 });
    const row = fc.array(fc.oneof(text, fc.integer(), fc.boolean()), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(row, async (values) => assert.deepEqual(await grid(JSON.stringify(values)), [values])),
      { seed: 1 },
    );
  });

  for (const [text, code, message] of [
    ['{"a":1}\n\n{"a":', 'DAMAGED_FILE', /^line 3: .* not a whole JSON object/],
    ['[1]\n2', 'DAMAGED_FILE', /^line 2: /],
    ['{"a":1,"b":{"c":2}}', 'UNSUPPORTED_FORMAT', /^line 1: the value of "b" is nested/],
    ['[1]\n[1,[]]', 'UNSUPPORTED_FORMAT', /^line 2: item 2 is nested/],
    ['[1]\n{"a":1}', 'UNSUPPORTED_FORMAT', /^line 2: .*mix objects and arrays/],
    ['{"a":1,"a":2}', 'AMBIGUOUS_TEXT', /^line 1: the key "a" stands twice/],
    [JSON.stringify(Array(16_385).fill(1)), 'FORMAT_LIMIT', /over 16384 columns/],
    [JSON.stringify({ ...Array(16_385).fill(1) }), 'FORMAT_LIMIT', /over 16384 columns/],
  ] as const) {
    it(`refuses ${JSON.stringify(text.slice(0, 20))}`, () => assert.rejects(grid(text), { code, message }));
  }

  it('refuses a line past the limit', () =>
    assert.rejects(grid(`[1]\n["${'x'.repeat(99)}"]\n`, { limits: { ...DEFAULT_LIMITS, token_length: 50 } }), {
      code: 'LIMIT_EXCEEDED',
      place: { line: 2 },
    }));
});
