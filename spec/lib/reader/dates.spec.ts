import assert from 'node:assert/strict';
import { dateConverter } from '../../../lib/reader/dates.js';

describe('dateConverter', () => {
  const NOON = '2024-02-29T12:00:00.000Z';
  for (const [date1904, serial] of [
    [false, 45_351.5],
    [true, 43_889.5],
  ]) {
    const convert = (code, mode, value = serial) => dateConverter(code, mode, date1904)(value);

    describe(`from ${date1904 ? 1904 : 1900}`, () => {
      it('gives the wall clock in UTC', () => {
        assert.equal(convert('yyyy-mm-dd', 'luxon').toISO(), NOON);
        assert.equal(convert('yyyy-mm-dd', 'date').toISOString(), NOON);
      });

      it('gives ISO text with a time only if the cell has or shows one', () => {
        assert.equal(convert('d mmm', 'iso'), '2024-02-29T12:00:00');
        assert.equal(convert('d mmm" shipped"', 'iso', serial - 0.5), '2024-02-29');
        assert.equal(convert('d mmm h:mm', 'iso', serial - 0.5), '2024-02-29T00:00:00');
        assert.equal(convert('h:mm', 'iso', 0.75), '18:00:00');
      });

      it('gives times and elapsed formats as durations, which have no epoch', () => {
        assert.deepEqual(convert('h:mm', 'luxon', 0.26).toObject(), { hours: 6, minutes: 14, seconds: 24 });
        assert.equal(convert('[h]:mm', 'luxon', -1.5).as('hours'), -36);
        assert.equal(convert('[h]:mm', 'iso', 1.5), 'PT36H');
      });

      it('leaves a number that no calendar holds', () => assert.equal(convert('yyyy-mm-dd', 'luxon', 1e9), 1e9));
    });
  }

  it('has nothing to do for serials, or for a format that is no date', () => {
    assert.equal(dateConverter('yyyy-mm-dd', 'serial', false), undefined);
    assert.equal(dateConverter('0.00 "days"', 'luxon', false), undefined);
  });
});
