import type { StoredValue } from '../../model/cell.js';
import { END_OF_TIME } from '../../number/serial.js';
import { firstPassing } from '../cells/column.js';
import { toInteger } from '../evaluate/coerce.js';
import { need, VALUE } from '../evaluate/failure.js';
import type { Value } from '../evaluate/values.js';
import { checkedDay, weekdayOf } from './calendar.js';
import { type Call, type Definitions, defineWithCall } from './define.js';
import { numbersOf } from './numbers.js';

/** Whether each day from Monday is worked, given a weekend's number or a mask like `0000011`. */
function workWeek(weekend: StoredValue, date1904: boolean): boolean[] {
  if (typeof weekend === 'string') {
    need(/^[01]{7}$/.test(weekend), VALUE);
    return [...weekend].map((digit) => digit === '0');
  }
  const code = toInteger(weekend ?? 1, date1904);
  need((code >= 1 && code <= 7) || (code >= 11 && code <= 17));
  const free = code <= 7 ? [(code + 4) % 7, (code + 5) % 7] : [(code - 5) % 7];
  return Array.from({ length: 7 }, (_, day) => !free.includes(day));
}

/** A function that counts the working days before a serial, so that no span is walked day by day. */
function workdayCounter(call: Call, weekend: StoredValue, holidays: Value): (serial: number) => number {
  const week = workWeek(weekend, call.date1904);
  const isWorked = (serial: number): boolean => week[weekdayOf(serial, call.date1904)];
  const given = holidays === null ? [] : numbersOf(call, [holidays]).map((day) => checkedDay(day, call.date1904));
  const off = Float64Array.from(new Set(given.filter(isWorked))).sort();
  const perWeek = week.filter(Boolean).length;
  return (serial) => {
    let count = Math.floor(serial / 7) * perWeek;
    for (let day = serial - (serial % 7); day < serial; day++) count += Number(isWorked(day));
    return count - firstPassing(off.length, (i) => off[i] >= serial);
  };
}

function networkDays(call: Call, from: number, to: number, weekend: StoredValue = 1, holidays: Value = null): number {
  const [start, end] = [checkedDay(from, call.date1904), checkedDay(to, call.date1904)];
  const before = workdayCounter(call, weekend, holidays);
  return start <= end ? before(end + 1) - before(start) : before(end) - before(start + 1);
}

function workday(call: Call, from: number, count: number, weekend: StoredValue = 1, holidays: Value = null): number {
  const [start, days] = [checkedDay(from, call.date1904), Math.trunc(count)];
  need(weekend !== '1111111', VALUE);
  const before = workdayCounter(call, weekend, holidays);
  if (days === 0) return start;
  const wanted = days > 0 ? before(start + 1) + days : before(start) + days + 1;
  need(wanted > 0);
  return checkedDay(
    firstPassing(END_OF_TIME, (serial) => before(serial + 1) >= wanted),
    call.date1904,
  );
}

export const WORKDAY_FUNCTIONS: Definitions = {
  NETWORKDAYS: defineWithCall('strict strict array?', (call, from: number, to: number, holidays?: Value) =>
    networkDays(call, from, to, 1, holidays),
  ),
  'NETWORKDAYS.INTL': defineWithCall('strict strict value? array?', networkDays),
  WORKDAY: defineWithCall('strict strict array?', (call, from: number, count: number, holidays?: Value) =>
    workday(call, from, count, 1, holidays),
  ),
  'WORKDAY.INTL': defineWithCall('strict strict value? array?', workday),
};
