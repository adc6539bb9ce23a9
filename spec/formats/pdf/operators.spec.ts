import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Operators } from '../../../formats/pdf/operators.js';

const spelled = (value: number): string => new Operators().number(value).view().toString();

describe('numbers in a content stream', () => {
  it('are spelled as JavaScript does, to two places', () => {
    const property = fc.property(fc.integer({ min: -(2 ** 31) + 1 }), (n) => spelled(n / 100) === `${n / 100} `);
    fc.assert(property, { seed: 6, examples: [[0], [5], [50], [1000], [-100]] });
  });

  it('stay valid however small or large', () => {
    assert.deepEqual([-0.001, 1e30, Number.NaN].map(spelled), ['0 ', '21474836.47 ', '0 ']);
  });
});
