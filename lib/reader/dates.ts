import { type DateTime, Duration } from 'luxon';
import { formatKind, isTemporal } from '../../formats/number/kind.js';
import { END_OF_TIME, MS_PER_DAY, serialToMillis } from '../../formats/number/serial.js';
import { dateTimeMaker } from './date-times.js';

export const DATE_MODES = ['luxon', 'date', 'iso', 'serial'] as const;

/** How the iterators give dates: luxon objects, `Date`s, ISO 8601 text or serial numbers. */
export type DateMode = (typeof DATE_MODES)[number];

export type DateConverter = (serial: number) => DateTime | Duration | Date | string | number;

/** The serial of 0001-01-01. LibreOffice writes negative serials for dates before 1900. */
const START_OF_TIME = -693_593;

function toDuration(serial: number): Duration {
  const total = Math.round(serial * MS_PER_DAY);
  const [hours, minutes, seconds] = [total / 3_600_000, (total / 60_000) % 60, (total / 1000) % 60].map(
    (part) => Math.trunc(part) || 0,
  );
  const milliseconds = total % 1000;
  return Duration.fromObject(milliseconds ? { hours, minutes, seconds, milliseconds } : { hours, minutes, seconds });
}

function isoText(millis: number): string {
  return new Date(millis).toISOString().replace(/(\.000)?Z$/, '');
}

function converter(code: string, mode: DateMode, date1904: boolean): DateConverter {
  const kind = formatKind(code);
  if (mode === 'date') return (serial) => new Date(serialToMillis(serial, date1904));
  if (mode === 'luxon') {
    if (kind !== 'date') return toDuration;
    const toDateTime = dateTimeMaker();
    return (serial) => toDateTime(serialToMillis(serial, date1904));
  }
  if (kind === 'elapsed') return (serial) => toDuration(serial).toISO() as string;
  const showsTime = /[hs]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|\\./g, ''));
  return (serial) => {
    const text = isoText(serialToMillis(serial, date1904));
    if (kind === 'time' && serial >= 0 && serial < 1) return text.slice(11);
    return showsTime || !text.endsWith('T00:00:00') ? text : text.slice(0, 10);
  };
}

/** Converts the numbers under a format, if it is one for dates or times. Those that no calendar holds stay numbers. */
export function dateConverter(code: string, mode: DateMode, date1904: boolean): DateConverter | undefined {
  if (mode === 'serial' || !isTemporal(formatKind(code))) return undefined;
  const convert = converter(code, mode, date1904);
  return (serial) => (serial >= START_OF_TIME && serial < END_OF_TIME ? convert(serial) : serial);
}
