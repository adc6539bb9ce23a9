import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { FUNCTIONS } from '../../../../formats/formula/functions/index.js';

describe('docs/formulas.md', () => {
  it('lists exactly the functions there are', () => {
    const page = readFileSync(new URL('../../../../docs/formulas.md', import.meta.url), 'utf8');
    const listed = page.split('\n## Functions\n')[1].match(/\b[A-Z][A-Z0-9.]*\b/g);
    assert.deepEqual(listed?.sort(), [...FUNCTIONS.keys(), 'LET'].sort());
  });
});
