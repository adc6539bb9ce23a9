import assert from 'node:assert/strict';
import { shiftFormula } from '../../../formats/formula/references.js';

describe('a moved reference', () => {
  it('spells its row in full at every length', () => {
    for (const row of [2, 999, 1000, 1001, 1020, 10_000, 100_007, 1_048_576]) {
      assert.equal(shiftFormula(`A1+B$${row}`, row - 1, 0), `A${row}+B$${row}`);
    }
  });
});
