import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { StringTable } from '../../../formats/io/string-table.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';

describe('StringTable', () => {
  const scratch = useScratch();

  it('equals an array, whatever the budget and the order of calls', () => {
    // Runs of strings from empty to longer than a page, so that pages of every fill are spilled.
    const adding = fc.record({
      unit: fc.constantFrom('', 'a', 'é', '東', '😀'),
      shape: fc.constantFrom([1, 3000], [10, 1000], [70, 300], [3000, 40], [16_382, 3], [65_532, 1], [70_000, 2]),
      asBytes: fc.boolean(),
    });
    const steps = fc.array(fc.tuple(adding, fc.array(fc.nat(), { maxLength: 60, size: 'max' })), { minLength: 4 });
    const target = Buffer.alloc(20_000);
    let spilled = 0;
    const property = fc.property(fc.constantFrom(1, 200_000, 1 << 20), steps, (budget, list) => {
      const table = new StringTable(budget, scratch());
      const model = [];
      for (const [{ unit, shape, asBytes }, picks] of list) {
        for (let i = 0; i < shape[1]; i++) {
          const text = unit && unit.repeat(shape[0] - 1) + (model.length % 1000);
          const bytes = Buffer.from(`<${text}>`);
          if (asBytes) table.pushBytes(bytes, 1, bytes.length - 1);
          else table.push(text);
          model.push(text);
        }
        const indexes = picks.map((pick) => pick % model.length);
        const wanted = indexes.map((index) => model[index]);
        assert.deepEqual(table.getMany(Int32Array.from(indexes)), wanted);
        const bounds = new Int32Array(2 * indexes.length);
        table.copyMany(Int32Array.from(indexes), target, bounds);
        const allFit = Buffer.byteLength(wanted.join('')) <= target.length;
        for (const [i, text] of wanted.entries()) {
          if (allFit || bounds[2 * i] >= 0)
            assert.equal(target.toString('utf8', bounds[2 * i], bounds[2 * i + 1]), text);
        }
        for (const index of indexes.slice(0, 10)) {
          assert.equal(table.peek(index) ?? model[index], model[index]);
          assert.equal(table.get(index), model[index]);
        }
        assert.equal(table.length, model.length);
        assert.equal(table.peek(model.length), undefined);
      }
      spilled += table.spilledPages;
      table.close();
    });
    fc.assert(property, { seed: 65_536, numRuns: 40 });
    assert.ok(spilled > 100);
  });

  function filled(budget, dir) {
    const table = new StringTable(budget, dir);
    for (let i = 0; i < 1000; i++) table.push(String(i).padEnd(1000));
    return table;
  }

  it('needs no file within its budget', () => {
    assert.equal(filled(2 << 20, scratch('missing')).peek(0), '0'.padEnd(1000));
  });

  it('keeps only its budget in memory, and leaves nothing behind', () => {
    const before = openDescriptors();
    const table = filled(1 << 18, scratch());
    const atHand = Array.from({ length: 1000 }, (_, i) => table.peek(i)).filter(Boolean).length;
    assert.ok(atHand * 1000 <= (1 << 18) + (1 << 16), `${atHand} strings were in memory`);
    table.close();
    assert.equal(openDescriptors(), before);
    assert.deepEqual(readdirSync(scratch()), []);
  });
});
