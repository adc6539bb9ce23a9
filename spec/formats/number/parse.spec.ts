import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DecimalReader, parseDouble } from '../../../formats/number/parse.js';

const RUNS = { seed: 754, numRuns: Number(process.env.PROPERTY_RUNS ?? 5000) };

function read(text) {
  const reader = new DecimalReader();
  return [reader.read(Buffer.from(`>${text}<`), 1), reader.end - 1];
}

const equalsNumber = (text) => assert.deepEqual(read(text), [Number(text), text.length], text);

describe('DecimalReader', () => {
  it('equals Number on any run of digits with a point', () => {
    const digits = (minLength) =>
      fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength: 24, size: 'max' });
    const decimals = fc
      .tuple(fc.constantFrom('', '-'), digits(1), fc.nat(24))
      .map(([sign, all, point]) => `${sign}${all.slice(0, point)}.${all.slice(point)}`);
    fc.assert(fc.property(fc.oneof(decimals, digits(1)), equalsNumber), RUNS);
  });

  it('equals Number on doubles as writers print them', () => {
    const printed = fc
      .tuple(fc.noBias(fc.double({ min: 1e-5, max: 1e14, noNaN: true })), fc.integer({ min: 15, max: 21 }))
      .map(([value, precision]) => value.toPrecision(precision));
    fc.assert(fc.property(printed, equalsNumber), RUNS);
  });

  it("equals Number on Excel's spelling of small fractions", () => {
    const small = fc.noBias(fc.double({ min: 1e-8, max: 0.1, noNaN: true }));
    fc.assert(
      fc.property(
        small.map((value) => value.toExponential(16).toUpperCase()),
        equalsNumber,
      ),
      RUNS,
    );
  });

  it('equals Number halfway between two doubles, and just beside', () => {
    const near = fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.constantFrom('.5', '.4999', '.5001', '.50'));
    fc.assert(
      fc.property(
        near.map((parts) => parts.join('')),
        equalsNumber,
      ),
      RUNS,
    );
    for (const text of ['9007199254740993', '9007199254740995', '0.1', '-0', '0.30000000000000004']) equalsNumber(text);
  });

  it('gives NaN without a digit, and stops at another exponent or a second point', () => {
    for (const text of ['', '-', '.', '-.', 'x1', 'E-1']) assert.ok(Number.isNaN(read(text)[0]), text);
    assert.deepEqual(read('1.5E+3'), [1.5, 3]);
    assert.deepEqual(read('1.2.3'), [1.2, 3]);
  });
});

describe('parseDouble', () => {
  it('reads the spellings of xsd:double', () => {
    assert.deepEqual([' 1 ', '+.5', '1.', '-1.5E-3'].map(parseDouble), [1, 0.5, 1, -0.0015]);
  });

  it('refuses what only Number would take', () => {
    for (const text of ['', ' ', '0x10', '0b1', 'Infinity', '1e999']) assert.ok(Number.isNaN(parseDouble(text)), text);
  });
});
