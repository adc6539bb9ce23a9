import assert from 'node:assert/strict';
import fc from 'fast-check';
import { putNumber } from '../../../../formats/xlsx/write/cell-bytes.js';

function printed(value: number): string {
  const bytes = Buffer.alloc(25);
  return bytes.toString('latin1', 0, putNumber(bytes, 0, value));
}

describe('numbers in sheet XML', () => {
  it('read back exactly', () => {
    const nearPowers = fc
      .tuple(fc.nat(10), fc.double({ min: -1e-3, max: 0.1, noNaN: true }))
      .map(([n, more]) => 10 ** n * (1 + more));
    const quotients = fc.tuple(fc.integer(), fc.integer({ min: 1, max: 100_000 })).map(([a, b]) => a / b);
    const numbers = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), nearPowers, quotients);
    fc.assert(
      fc.property(numbers, (value) => Number(printed(value)) === value),
      { seed: 4, numRuns: 20_000 },
    );
  });

  it('have no more digits than were typed', () => {
    for (const text of [
      '0',
      '-7',
      '0.0001',
      '0.00001',
      '12.5',
      '-123.456789',
      '45380.1',
      '100.000000000001',
      '2147483647',
      '1e+21',
    ]) {
      assert.equal(printed(Number(text)), text);
    }
  });
});
