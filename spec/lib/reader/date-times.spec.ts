import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { dateTimeMaker } from '../../../lib/reader/date-times.js';

describe('dateTimeMaker', () => {
  const make = dateTimeMaker();
  const same = (millis: number) => assert.deepEqual(make(millis), DateTime.fromMillis(millis, { zone: 'utc' }));
  const at = (text: string) => Date.parse(`${text}T00:00Z`);

  it('gives what luxon gives, in any year that a cell can hold', () => {
    fc.assert(fc.property(fc.integer({ min: at('0001-01-01'), max: at('+010004-01-01') }), same), {
      seed: 1,
      numRuns: 5000,
    });
  });

  it('gives what luxon gives at the turn of years, centuries and leap days', () => {
    for (const year of [1600, 1899, 1900, 1904, 1969, 1970, 2000, 2023, 2024, 2100, 2400]) {
      for (const day of ['01-01', '02-28', '03-01', '12-31'])
        for (const step of [-1, 0]) same(at(`${year}-${day}`) + step);
    }
  });

  it('takes the quick way with the luxon that is installed, and its dates are independent', () => {
    const [first, second] = [make(0), make(1)];
    assert.equal(first.loc, second.loc);
    assert.deepEqual(
      [first.plus({ days: 1 }).setLocale('fr').monthLong, second.toISO()],
      ['janvier', '1970-01-01T00:00:00.001Z'],
    );
  });
});
