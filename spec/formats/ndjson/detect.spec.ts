import assert from 'node:assert/strict';
import { looksLikeNdjson } from '../../../formats/ndjson/detect.js';

describe('telling NDJSON by its start', () => {
  it('takes objects and flat arrays', () => {
    const long = JSON.stringify(Array(3000).fill('ab')).slice(0, 8192);
    const texts = ['{"a":1}', '{ "a\\"b" : 1}\r\n', '{}\n{"a":1}', '["a",null]\r\n[1,2]', '[1]\n', '[]\n[1]', long];
    texts.push('```json\r\n# note\n{"a":1}');
    assert.deepEqual(texts.filter(looksLikeNdjson), texts);
  });

  it('leaves other JSON, and delimited text with brackets', () => {
    const texts = ['{\n"a":1}', '[{"a":1}]', '[[1],[2]]', '[ID],[Name]\n', '[1],[2]\n', '[1]\nnote', '{a},{b}'];
    assert.deepEqual(texts.filter(looksLikeNdjson), []);
  });
});
