// Serial numbers count days on a wall clock, so they map to UTC milliseconds and no time zone enters.

export const SECONDS_PER_DAY = 86_400;
export const MS_PER_DAY = 86_400_000;
/** Days from the 1900 epoch to the 1904 epoch. */
export const EPOCH_GAP = 1462;
/** The serial of 1970-01-01. */
const UNIX_EPOCH = 25_569;
/** The serial of 10000-01-01, the first day Excel cannot show. */
export const END_OF_TIME = 2_958_466;
/** The 1900 system counts a 29 February 1900, so earlier serials are one off. */
const FALSE_LEAP_DAY = 60;

/** The wall clock of a serial as UTC milliseconds, to the nearest one. Serial 60 gives 28 February 1900. */
export function serialToMillis(serial: number, date1904: boolean): number {
  const days = date1904 ? serial + EPOCH_GAP : serial >= 0 && serial < FALSE_LEAP_DAY ? serial + 1 : serial;
  return Math.round(days * MS_PER_DAY) - UNIX_EPOCH * MS_PER_DAY;
}

/** The inverse of `serialToMillis`. Negative before the epoch. */
export function millisToSerial(millis: number, date1904: boolean): number {
  const days = (millis + UNIX_EPOCH * MS_PER_DAY) / MS_PER_DAY;
  if (date1904) return (millis + (UNIX_EPOCH - EPOCH_GAP) * MS_PER_DAY) / MS_PER_DAY;
  return days < FALSE_LEAP_DAY + 1 ? days - 1 : days;
}

const ISO = /^(?:(\d{4})-(\d\d)-(\d\d))?(?:[T ]?(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?|T)?(?:Z|[+-]\d\d(?::?\d\d)?)?$/;

/**
 * The serial of an ISO 8601 date, time or both, as cells store them. A zone is ignored, since cells have
 * none. Undefined for anything else, an impossible date included.
 */
export function isoToSerial(text: string, date1904: boolean): number | undefined {
  const match = ISO.exec(text);
  if (!match || (match[1] === undefined && match[4] === undefined)) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1).map((field) => Number(field ?? 0));
  if (hour > 24 || minute > 59 || second >= 61) return undefined;
  const time = (hour * 3600 + minute * 60 + second) / SECONDS_PER_DAY;
  if (match[1] === undefined) return time;
  if (!date1904 && text.startsWith('1900-02-29')) return FALSE_LEAP_DAY + time;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return millisToSerial(date.getTime(), date1904) + time;
}
