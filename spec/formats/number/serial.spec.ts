import assert from 'node:assert/strict';
import fc from 'fast-check';
import { dateFromSerial } from 'numfmt';
import { EPOCH_GAP, isoToSerial, millisToSerial, serialToMillis } from '../../../formats/number/serial.js';

const RUNS = { seed: 1904, numRuns: 1000 };
const iso = (serial, date1904) => new Date(serialToMillis(serial, date1904)).toISOString();

describe('serial dates', () => {
  const CASES = [
    [1, false, '1900-01-01T00:00:00.000Z'],
    [59, false, '1900-02-28T00:00:00.000Z'],
    [61, false, '1900-03-01T00:00:00.000Z'],
    [45_351.520_833_333_336, false, '2024-02-29T12:30:00.000Z'],
    [2_958_465.999_988_426, false, '9999-12-31T23:59:59.000Z'],
    [0, true, '1904-01-01T00:00:00.000Z'],
    [59, true, '1904-02-29T00:00:00.000Z'],
    [43_889.5, true, '2024-02-29T12:00:00.000Z'],
  ];
  for (const [serial, date1904, text] of CASES) {
    it(`takes ${serial} from ${date1904 ? 1904 : 1900} for ${text}, and back`, () => {
      assert.equal(iso(serial, date1904), text);
      assert.ok(Math.abs(isoToSerial(text, date1904) - serial) < 1e-9);
    });
  }

  it('gives the leap day that 1900 never had as the day before', () => {
    assert.equal(iso(60, false), '1900-02-28T00:00:00.000Z');
    assert.equal(isoToSerial('1900-02-29', false), 60);
  });

  it('agrees with numfmt on the day, in both epochs', () => {
    const property = fc.property(fc.integer({ min: 61, max: 2_950_000 }), fc.boolean(), (serial, date1904) => {
      const [year, month, day] = dateFromSerial(date1904 ? serial + EPOCH_GAP : serial);
      assert.equal(serialToMillis(serial, date1904), Date.UTC(year, month - 1, day));
    });
    fc.assert(property, RUNS);
  });

  it('keeps every millisecond through a serial, in both epochs', () => {
    const moments = fc.integer({ min: Date.UTC(1900, 0, 1), max: Date.UTC(9999, 11, 31) });
    const property = fc.property(moments, fc.boolean(), (millis, date1904) => {
      assert.equal(serialToMillis(millisToSerial(millis, date1904), date1904), millis);
    });
    fc.assert(property, RUNS);
  });

  it('reads a bare time, ignores a zone and refuses the impossible', () => {
    assert.equal(isoToSerial('06:00', false), 0.25);
    assert.equal(isoToSerial('2024-01-01T12:00:00+09:00', false), 45_292.5);
    for (const text of ['', '2023-02-29', '2024-13-01', '12:60', 'today'])
      assert.equal(isoToSerial(text, false), undefined, text);
  });
});
