import type { StoredValue } from '../../model/cell.js';
import { millisToSerial, SECONDS_PER_DAY } from '../../number/serial.js';
import { parseNumber, plainNumber } from '../evaluate/coerce.js';
import { NUM, need, VALUE } from '../evaluate/failure.js';
import type { Value } from '../evaluate/values.js';
import { type CalendarDate, checkedDay, dateOf, daysInMonth, serialOf, weekdayOf } from './calendar.js';
import { type Call, type Definition, type Definitions, define, defineWithCall } from './define.js';

function datePart(part: keyof CalendarDate): Definition {
  // Excel rounds to the second first, so the last half second of a day is the next day.
  return defineWithCall('number', ({ date1904 }, serial: number) =>
    serial < 0 ? NUM : dateOf(serial + 0.5 / SECONDS_PER_DAY, date1904)[part],
  );
}

function timePart(seconds: number, count: number): Definition {
  return defineWithCall(
    'number',
    ({ date1904 }, serial: number) =>
      Math.floor(Math.round((serial - checkedDay(serial, date1904)) * SECONDS_PER_DAY) / seconds) % count,
  );
}

function monthsLater(dayOf: (day: number, last: number) => number): Definition {
  return defineWithCall('strict strict', ({ date1904 }, serial: number, months: number) => {
    const { year, month, day } = dateOf(serial, date1904);
    const later = month + Math.trunc(months);
    return checkedDay(serialOf(year, later, dayOf(day, daysInMonth(year, later)), date1904), date1904);
  });
}

function parsed(part: (serial: number) => number): Definition {
  return defineWithCall('value', ({ date1904 }, text: StoredValue) => {
    need(typeof text === 'string' && plainNumber(text) === undefined && !/[$%(]/.test(text), VALUE);
    const serial = parseNumber(text, date1904);
    return serial === undefined ? VALUE : part(serial);
  });
}

/** The day that starts a week under the numbering of WEEKDAY and WEEKNUM. 0 is Monday. */
function weekStart(type: number): number {
  need(type === 1 || type === 2 || (type >= 11 && type <= 17));
  return type === 1 ? 6 : type === 2 ? 0 : type - 11;
}

function isoWeek({ date1904 }: Call, serial: number): number {
  const thursday = checkedDay(serial, date1904) - weekdayOf(serial, date1904) + 3;
  if (thursday < 0) return date1904 ? 53 : 52;
  return Math.floor((thursday - serialOf(dateOf(thursday, date1904).year, 1, 1, date1904)) / 7) + 1;
}

function weekNumber(call: Call, serial: number, type = 1): number {
  if (type === 21) return isoWeek(call, serial);
  const first = serialOf(dateOf(serial, call.date1904).year, 1, 1, call.date1904);
  return (
    Math.floor((Math.floor(serial) - first + ((weekdayOf(first, call.date1904) - weekStart(type) + 7) % 7)) / 7) + 1
  );
}

const endsFebruary = ({ year, month, day }: CalendarDate): boolean => month === 2 && day === daysInMonth(year, 2);

/** Days between dates in years of twelve 30-day months. YEARFRAC's US rule differs from DAYS360's around February. */
function days360(a: CalendarDate, b: CalendarDate, rule: 'us' | 'european' | 'yearfrac'): number {
  const first = a.day === 31 || (rule !== 'european' && endsFebruary(a)) ? 30 : a.day;
  let last = b.day;
  if (last === 31 && (rule === 'european' || (rule === 'us' ? first : a.day) >= 30)) last = 30;
  if (rule === 'yearfrac' && endsFebruary(a) && endsFebruary(b)) last = 30;
  return (b.year - a.year) * 360 + (b.month - a.month) * 30 + last - first;
}

function yearFraction({ date1904 }: Call, one: number, other: number, basis = 0): number {
  need(basis >= 0 && basis <= 4);
  const [start, end] = [Math.floor(Math.min(one, other)), Math.floor(Math.max(one, other))];
  const [a, b] = [dateOf(start, date1904), dateOf(end, date1904)];
  if (basis === 0 || basis === 4) return days360(a, b, basis === 0 ? 'yearfrac' : 'european') / 360;
  if (basis !== 1) return (end - start) / (basis === 2 ? 360 : 365);
  if (a.year === b.year || end > serialOf(a.year + 1, a.month, a.day, date1904)) {
    const days = serialOf(b.year + 1, 1, 1, date1904) - serialOf(a.year, 1, 1, date1904);
    return (end - start) / (days / (b.year - a.year + 1));
  }
  const hasLeapDay = [a.year, b.year].some((year) => {
    const leapDay = serialOf(year, 2, 29, date1904);
    return daysInMonth(year, 2) === 29 && leapDay >= start && leapDay <= end;
  });
  return (end - start) / (hasLeapDay ? 366 : 365);
}

function dateDifference({ date1904 }: Call, from: number, to: number, unit: string): Value {
  const [start, end] = [Math.floor(from), Math.floor(to)];
  need(start <= end);
  const [a, b] = [dateOf(start, date1904), dateOf(end, date1904)];
  const months = (b.year - a.year) * 12 + b.month - a.month - Number(b.day < a.day);
  const years = Math.floor(months / 12);
  const byUnit = new Map([
    ['D', end - start],
    ['M', months],
    ['Y', years],
    ['YM', months % 12],
    ['MD', end - serialOf(a.year, a.month + months, a.day, date1904)],
    ['YD', end - serialOf(a.year + years, a.month, a.day, date1904)],
  ]);
  return byUnit.get(unit.toUpperCase()) ?? NUM;
}

export const DATE_FUNCTIONS: Definitions = {
  DATE: defineWithCall('integer number number', ({ date1904 }, year: number, month: number, day: number) => {
    need(year >= 0 && year < 10_000);
    return checkedDay(
      serialOf(year < 1900 ? year + 1900 : year, Math.floor(month), Math.floor(day), date1904),
      date1904,
    );
  }),
  TIME: define('integer integer integer', (hour: number, minute: number, second: number) => {
    const seconds = hour * 3600 + minute * 60 + second;
    return seconds < 0 || Math.max(hour, minute, second) > 32_767 ? NUM : (seconds % SECONDS_PER_DAY) / SECONDS_PER_DAY;
  }),
  YEAR: datePart('year'),
  MONTH: datePart('month'),
  DAY: datePart('day'),
  HOUR: timePart(3600, 24),
  MINUTE: timePart(60, 60),
  SECOND: timePart(1, 60),
  NOW: defineWithCall('', ({ date1904 }) => millisToSerial(Date.now(), date1904)),
  TODAY: defineWithCall('', ({ date1904 }) => Math.floor(millisToSerial(Date.now(), date1904))),
  DATEVALUE: parsed(Math.floor),
  TIMEVALUE: parsed((serial) => serial % 1),
  EDATE: monthsLater(Math.min),
  EOMONTH: monthsLater((_, last) => last),
  WEEKDAY: defineWithCall('number integer?', ({ date1904 }, serial: number, type = 1) => {
    const weekday = weekdayOf(checkedDay(serial, date1904), date1904);
    return type === 3 ? weekday : ((weekday - weekStart(type) + 7) % 7) + 1;
  }),
  WEEKNUM: defineWithCall('strict option?', weekNumber),
  ISOWEEKNUM: defineWithCall('number', isoWeek),
  DAYS: defineWithCall(
    'number number',
    ({ date1904 }, end: number, start: number) => checkedDay(end, date1904) - checkedDay(start, date1904),
  ),
  DAYS360: defineWithCall('number number boolean?', ({ date1904 }, start: number, end: number, european = false) =>
    days360(dateOf(start, date1904), dateOf(end, date1904), european ? 'european' : 'us'),
  ),
  YEARFRAC: defineWithCall('strict strict integer?', yearFraction),
  DATEDIF: defineWithCall('number number text', dateDifference),
};
