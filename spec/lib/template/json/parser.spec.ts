import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseJson } from '../../../../lib/template/json/parser.js';

describe('parseJson', () => {
  const documents = fc.json({ maxDepth: 3, stringUnit: 'binary' }).filter((text) => !text.includes('__proto__'));

  it('reads what JSON.parse reads', () => {
    fc.assert(
      fc.property(documents, (text) =>
        assert.deepEqual(parseJson(JSON.stringify(JSON.parse(text), null, 1)), JSON.parse(text)),
      ),
      { seed: 5, numRuns: 300 },
    );
  });

  it('refuses what JSON.parse refuses, but for trailing commas', () => {
    const outcome = (parse, text) => {
      try {
        return parse(text);
      } catch {
        return undefined;
      }
    };
    const texts = fc
      .array(fc.constantFrom(...'{}[],:" 01-.e\\', '"a"', '"b":', 'true'), { maxLength: 7 })
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(texts, (text) => {
        fc.pre(!/,\s*[\]}]/.test(text));
        assert.deepEqual(outcome(parseJson, text), outcome(JSON.parse, text));
      }),
      { seed: 5, numRuns: 5000 },
    );
  });

  it('accepts trailing commas and a byte-order mark, but leaves strings alone', () => {
    assert.deepEqual(parseJson('\uFEFF{"a": [1, ",]",], }'), { a: [1, ',]'] });
  });

  for (const [text, message] of [
    ['', 'line 1: the JSON is invalid: expected a value but found the end'],
    ['[,]', /expected a value but found ","/],
    ['[1,,]', /expected a value but found ","/],
    ['{\n"a": 1\n"b": 2}', /^line 3: .* expected "," or "}" but found a string/],
    ['{\na: 1}', /^line 2: .* expected a key in double quotes but found "a"/],
    ['[\n"open,\n"x"]', /^line 2: .* not closed/],
    ['["C:\\dir"]', /backslash/],
    ['[[\n]\n\n', /^line 2: .* but found the end/],
    ['{"__proto__": {}}', /cannot be a key/],
    ['['.repeat(100), /nested over 64/],
  ] as const) {
    it(`refuses ${JSON.stringify(text.slice(0, 20))}`, () =>
      assert.throws(() => parseJson(text), { code: 'INVALID_TEMPLATE', message }));
  }
});
