import assert from 'node:assert/strict';
import { runMutations } from './run.js';

describe('mutated fixtures', () => {
  it('end in values or a SheetError, in bounded time and memory', async () => {
    const { counts, faults } = await runMutations(0, 200);
    assert.deepEqual(faults, []);
    // Edits that every parser refused, or that none noticed, would test nothing.
    for (const [target, { values }] of Object.entries(counts)) assert.ok(values > 0, `${target} read no mutant`);
    assert.ok(Object.values(counts).filter(({ refused }) => refused > 0).length >= 8);
  }).timeout(120_000);
});
