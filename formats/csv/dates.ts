import { DateTime, Info } from 'luxon';
import { invalid, messageOf, quote } from '../model/errors.js';
import { MS_PER_DAY, millisToSerial } from '../number/serial.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A date or time of day, as a serial of the 1900 system, with a number format that shows all of it. */
export interface SpelledDate {
  serial: number;
  kind: 'date' | 'datetime' | 'time';
  format: string;
}

const DATE_FORMAT = 'yyyy-mm-dd';
/** Excel reads two-digit years below this as 20xx. */
const CENTURY_PIVOT = 30;

const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?:\s?([ap])\.?m\.?|Z| UTC|\+00(?::?00)?)?$/i;
const THEN_CLOCK = '(?:(?:T|,?\\s+)(\\d\\d?:.+))?$';
const YEAR_FIRST = new RegExp(`^(\\d{4})([-/.])(\\d\\d?)\\2(\\d\\d?)${THEN_CLOCK}`);
const YEAR_LAST = new RegExp(`^(\\d\\d?)([-/]|\\. ?)(\\d\\d?)\\2(\\d{4}|\\d\\d)${THEN_CLOCK}`);
const DAY_THEN_NAME = new RegExp(
  `^(\\d\\d?)(?:[-/]|\\.? )(\\p{L}{3,})\\.?(?:[-/]|,? )(\\d{4}|\\d\\d)${THEN_CLOCK}`,
  'u',
);
const NAME_THEN_DAY = new RegExp(`^(\\p{L}{3,})\\.? (\\d\\d?),? (\\d{4})${THEN_CLOCK}`, 'u');
const ENGLISH_MONTHS = 'january february march april may june july august september october november december';

/** Month numbers by their names in lower case: English, and those of a locale. */
export function monthNames(locale?: string): Map<string, number> {
  const english = ENGLISH_MONTHS.split(' ');
  const lists = [english, english.map((name) => name.slice(0, 3))];
  for (const length of locale ? (['long', 'short'] as const) : []) {
    lists.push(Info.months(length, { locale }), Info.monthsFormat(length, { locale }));
  }
  const named = lists.flatMap((list) => list.map((name, i) => [name.toLowerCase().replace('.', ''), i + 1] as const));
  return new Map([['sept', 9], ...named]);
}

function readClock(text: string): { millis: number; format: string } | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds, fraction, half] = match;
  let hour = Number(hours);
  if (hour > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  const millis = ((hour * 60 + Number(minutes)) * 60 + Number(`${seconds ?? 0}.${fraction ?? 0}`)) * 1000;
  return { millis, format: Number(fraction) > 0 ? 'hh:mm:ss.000' : seconds ? 'hh:mm:ss' : 'hh:mm' };
}

function makeDate(digits: string, month: number, day: number, time: string | undefined): SpelledDate | undefined {
  let year = Number(digits);
  if (digits.length === 2) year += year < CENTURY_PIVOT ? 2000 : 1900;
  if (!(year >= 1900 && month >= 1 && month <= 12 && day >= 1)) return undefined;
  const midnight = Date.UTC(year, month - 1, day);
  if (day > 28 && midnight >= Date.UTC(year, month, 1)) return undefined;
  if (time === undefined) return { serial: millisToSerial(midnight, false), kind: 'date', format: DATE_FORMAT };
  const clock = readClock(time);
  if (!clock) return undefined;
  return {
    serial: millisToSerial(midnight + clock.millis, false),
    kind: 'datetime',
    format: `${DATE_FORMAT} ${clock.format}`,
  };
}

/** Reads the spellings that mean the same everywhere: year first, a month by name, a time of day. */
export function readPlainDate(text: string, months: ReadonlyMap<string, number>): SpelledDate | undefined {
  const month = (name: string): number => months.get(name.toLowerCase()) ?? 0;
  const code = text.charCodeAt(0);
  if (code < 48 || code > 57) {
    const match = NAME_THEN_DAY.exec(text);
    return match ? makeDate(match[3], month(match[1]), Number(match[2]), match[4]) : undefined;
  }
  let match = YEAR_FIRST.exec(text);
  // `2024.1.2` is a version.
  if (match && match[2] === '.' && match[3].length + match[4].length < 4) return undefined;
  if (match) return makeDate(match[1], Number(match[3]), Number(match[4]), match[5]);
  match = DAY_THEN_NAME.exec(text);
  if (match) return makeDate(match[3], month(match[2]), Number(match[1]), match[4]);
  const clock = readClock(text);
  return clock && { serial: clock.millis / MS_PER_DAY, kind: 'time', format: clock.format };
}

/**
 * Reads three numbers as a date in the given order. With a two-digit year and no slashes they may as well be a
 * version or a sort code, so that takes `trusting`.
 */
export function readOrderedDate(text: string, order: DateOrder, trusting: boolean): SpelledDate | undefined {
  const match = YEAR_LAST.exec(text);
  if (!match) return undefined;
  const [, first, separator, second, last, time] = match;
  if (last.length === 2 && separator !== '/' && !time && !(trusting && (first + second).length === 4)) return undefined;
  if (order === 'ymd')
    return (first + last).length === 4 ? makeDate(first, Number(second), Number(last), time) : undefined;
  const [month, day] = order === 'mdy' ? [first, second] : [second, first];
  return makeDate(last, Number(month), Number(day), time);
}

/** The order in which a locale writes a date in numbers. */
export function localeOrder(locale: string): DateOrder {
  const parts = new Intl.DateTimeFormat(locale).formatToParts(0).map(({ type }) => type);
  return parts.indexOf('day') < parts.indexOf('month')
    ? 'dmy'
    : parts.indexOf('year') < parts.indexOf('month')
      ? 'ymd'
      : 'mdy';
}

/** A compiled `date_format`. */
export interface DatePattern {
  order: DateOrder;
  read(text: string): SpelledDate | undefined;
}

/** Compiles luxon's tokens. `dd/mm/yyyy` and `DD/MM/YYYY` mean something else to luxon, but only one thing to people. */
export function compileDatePattern(given: string, locale = 'en-US'): DatePattern {
  const pattern = String(given).replace(/'[^']*'|[hH]+:mm|mm:ss|[hH]{2}mm|([DY]+)|(m+)/g, (token, upper, months) => {
    if (upper) return token.toLowerCase();
    return months && !/[ML]/.test(given) ? token.toUpperCase() : token;
  });
  const tokens = pattern.replace(/'[^']*'/g, '');
  const [year, month, day] = [/y/, /[ML]/, /d/].map((token) => tokens.search(token));
  const refuse = (why: string): Error =>
    invalid(`${quote(String(given))} ${why}; set the \`date_format\` option to a pattern such as "dd/MM/yyyy"`);
  if (year === -1 || month === -1) throw refuse('lacks a year or a month');
  const options = { locale, zone: 'utc', setZone: true };
  let parser: ReturnType<typeof DateTime.buildFormatParser>;
  try {
    parser = DateTime.buildFormatParser(pattern, options);
    DateTime.fromFormatParser(DateTime.utc(2001, 2, 3).toFormat(pattern, options), parser, options);
  } catch (error) {
    throw refuse(`is no date pattern (${messageOf(error)})`);
  }
  const hasTime = /[hH]/.test(tokens);
  return {
    order: day !== -1 && day < month ? 'dmy' : year < month ? 'ymd' : 'mdy',
    read(text: string): SpelledDate | undefined {
      const date = DateTime.fromFormatParser(text, parser, options);
      if (!date.isValid || date.year < 1900 || date.year > 9999) return undefined;
      const serial = millisToSerial(date.toMillis() + date.offset * 60_000, false);
      return hasTime
        ? { serial, kind: 'datetime', format: `${DATE_FORMAT} hh:mm:ss` }
        : { serial, kind: 'date', format: DATE_FORMAT };
    },
  };
}
