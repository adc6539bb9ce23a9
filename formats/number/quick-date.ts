import type { ShowNumber } from './quick-number.js';
import { END_OF_TIME, SECONDS_PER_DAY, serialToMillis } from './serial.js';

/** Makes one piece of the text, from the day at midnight and the seconds since. */
type Piece = (day: Date, seconds: number) => string;

/** Serials before March 1900 are left to numfmt, which knows the leap day that never was. */
const FIRST_TRUE_DAY = 61;
/** 3 February 2001 at 04:05:06, 28 November 2019 at 23:47:59, and a midnight. */
const SAMPLES = [36_925.170_208_333, 43_797.991_655_093, 45_413];

const LOCALE = /^\[\$-[\da-f]{1,4}\]/i;
const TOKEN = /"[^"]*"|\\.|am\/pm|y+|m+|d+|h+|s+|./gis;
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

function digits(token: string, field: (day: Date, seconds: number) => number): Piece | undefined {
  if (token.length > 2) return undefined;
  return token.length === 2
    ? (day, seconds) => TWO_DIGITS[field(day, seconds)]
    : (day, seconds) => `${field(day, seconds)}`;
}

/** A month's or weekday's name or the like, asked of numfmt once for each value of `field`. */
function named(field: (day: Date, seconds: number) => number, nameOf: (value: number) => string): Piece {
  const names: string[] = [];
  return (day, seconds) => {
    const value = field(day, seconds);
    names[value] ??= nameOf(value);
    return names[value];
  };
}

/** `m` is the minute after an hour or before a second (ECMA-376 Part 1, 18.8.31). */
function isMinute(tokens: readonly string[], at: number): boolean {
  const isField = (token: string): boolean => /^[ymdhs]/i.test(token);
  return (
    /^h/i.test(tokens.slice(0, at).findLast(isField) ?? '') || /^s/i.test(tokens.slice(at + 1).find(isField) ?? '')
  );
}

function pieceFor(
  tokens: readonly string[],
  at: number,
  showAs: (code: string, serial: number) => string,
): Piece | undefined {
  const token = tokens[at];
  // 1 January 2023 was a Sunday.
  const newYear = 44_927;
  switch (token[0].toLowerCase()) {
    case 'y':
      return token.length > 2 ? (day) => `${day.getUTCFullYear()}` : digits('yy', (day) => day.getUTCFullYear() % 100);
    case 'm':
      if (token.length > 2)
        return named(
          (day) => day.getUTCMonth(),
          (month) => showAs(token, newYear + 31 * month),
        );
      if (isMinute(tokens, at)) return digits(token, (_, seconds) => Math.floor(seconds / 60) % 60);
      return digits(token, (day) => day.getUTCMonth() + 1);
    case 'd':
      if (token.length > 2)
        return named(
          (day) => day.getUTCDay(),
          (weekday) => showAs(token, newYear + weekday),
        );
      return digits(token, (day) => day.getUTCDate());
    case 'h':
      if (!tokens.some((other) => /^am\/pm/i.test(other)))
        return digits(token, (_, seconds) => Math.floor(seconds / 3600));
      return digits(token, (_, seconds) => Math.floor(seconds / 3600) % 12 || 12);
    case 's':
      return digits(token, (_, seconds) => seconds % 60);
    case 'a':
      if (token.length === 1) return undefined;
      return named(
        (_, seconds) => Math.floor(seconds / (SECONDS_PER_DAY / 2)),
        (half) => showAs(token, half / 2),
      );
  }
  const literal = /^(?:"(.*)"|\\(.)|([-/:., ]))$/s.exec(token)?.slice(1).join('');
  return literal === undefined ? undefined : () => literal;
}

/**
 * A quicker equal of numfmt for a date or time format of plain fields and literals. It is given up unless it
 * agrees with numfmt on some samples.
 */
export function quickDate(pattern: string, showAs: (code: string, serial: number) => string): ShowNumber | undefined {
  const locale = LOCALE.exec(pattern)?.[0] ?? '';
  const tokens = pattern.slice(locale.length).replace(/;@$/, '').match(TOKEN) ?? [];
  const pieces = tokens.map((_, at) => pieceFor(tokens, at, (code, serial) => showAs(locale + code, serial)));
  if (!pieces.every((piece) => piece !== undefined)) return undefined;
  const showsDay = tokens.some(
    (token, at) => /^(y|d|mmm)/i.test(token) || (/^m/i.test(token) && !isMinute(tokens, at)),
  );
  const earliest = showsDay ? FIRST_TRUE_DAY : 0;
  const day = new Date(0);
  const quick = (serial: number): string => {
    const whole = Math.floor(serial);
    const seconds = Math.round((serial - whole) * SECONDS_PER_DAY);
    if (!(whole >= earliest && whole < END_OF_TIME && seconds < SECONDS_PER_DAY)) return showAs(pattern, serial);
    day.setTime(serialToMillis(whole, false));
    let text = '';
    for (const piece of pieces) text += piece(day, seconds);
    return text;
  };
  return SAMPLES.every((serial) => quick(serial) === showAs(pattern, serial)) ? quick : undefined;
}
