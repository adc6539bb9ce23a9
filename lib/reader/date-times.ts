import { DateTime, FixedOffsetZone } from 'luxon';
import { MS_PER_DAY } from '../../formats/number/serial.js';

const UTC = { zone: FixedOffsetZone.utcInstance };
/** Days in 400 Gregorian years, and from 1 March of year 0 to 1970. */
const CYCLE_DAYS = 146_097;
const UNIX_EPOCH_DAY = 719_468;
/** 29 February 2024 at 13:14:15.016. */
const SAMPLE = 1_709_212_455_016;

const fields = { year: 0, month: 0, day: 0, hour: 0, minute: 0, second: 0, millisecond: 0 };

/** The UTC calendar fields of a moment from year 1 on. Counting years from March puts the leap day last. */
function fieldsOf(millis: number): typeof fields {
  const days = Math.floor(millis / MS_PER_DAY);
  const time = (millis - days * MS_PER_DAY) | 0;
  const cycle = ((days + UNIX_EPOCH_DAY) / CYCLE_DAYS) | 0;
  const ofCycle = (days + UNIX_EPOCH_DAY - cycle * CYCLE_DAYS) | 0;
  const leapDays = ((ofCycle / 1460) | 0) - ((ofCycle / 36_524) | 0) + ((ofCycle / (CYCLE_DAYS - 1)) | 0);
  const year = ((ofCycle - leapDays) / 365) | 0;
  const ofYear = ofCycle - (365 * year + (year >> 2) - ((year / 100) | 0));
  const month = ((5 * ofYear + 2) / 153) | 0;
  fields.year = cycle * 400 + year + (month < 10 ? 0 : 1);
  fields.month = month < 10 ? month + 3 : month - 9;
  fields.day = ofYear - (((153 * month + 2) / 5) | 0) + 1;
  fields.hour = (time / 3_600_000) | 0;
  fields.minute = ((time / 60_000) | 0) % 60;
  fields.second = ((time / 1000) | 0) % 60;
  fields.millisecond = time % 1000;
  // A copy, since V8 may start making a literal's objects in the old heap.
  return { ...fields };
}

/**
 * Gives what `DateTime.fromMillis` does in UTC, for whole milliseconds, without a locale object for each date: that
 * is most of a date's memory. It calls the private constructor as luxon's own copying does, so the public way stands
 * in should that change.
 */
export function dateTimeMaker(): (millis: number) => DateTime {
  const plain = (millis: number): DateTime => DateTime.fromMillis(millis, UTC);
  const sample = plain(SAMPLE);
  const { zone, loc } = sample as DateTime & { loc: unknown };
  const Private = DateTime as unknown as new (config: object) => DateTime;
  const quick = (ts: number): DateTime => new Private({ ts, zone, loc, old: { ts, zone, c: fieldsOf(ts), o: 0 } });
  try {
    const made = quick(SAMPLE);
    return made.equals(sample) && made.toISO() === sample.toISO() ? quick : plain;
  } catch {
    return plain;
  }
}
