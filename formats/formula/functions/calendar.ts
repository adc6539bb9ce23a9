import { END_OF_TIME, EPOCH_GAP, millisToSerial, serialToMillis } from '../../number/serial.js';
import { need } from '../evaluate/failure.js';

// The library's date functions work in the machine's time zone and know one epoch, so these work on serials.

/** Months and days count from 1. */
export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

/** The whole days of a serial. Throws `#NUM!` if it is no date. */
export function checkedDay(serial: number, date1904: boolean): number {
  need(serial >= 0 && serial + (date1904 ? EPOCH_GAP : 0) < END_OF_TIME);
  return Math.floor(serial);
}

export function dateOf(serial: number, date1904: boolean): CalendarDate {
  const days = checkedDay(serial, date1904);
  // Days that only Excel has.
  if (!date1904 && days === 0) return { year: 1900, month: 1, day: 0 };
  if (!date1904 && days === 60) return { year: 1900, month: 2, day: 29 };
  const date = new Date(serialToMillis(days, date1904));
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Months and days may overflow. The result is not checked. */
export function serialOf(year: number, month: number, day: number, date1904: boolean): number {
  return millisToSerial(Date.UTC(year, month - 1, 1), date1904) + day - 1;
}

export function daysInMonth(year: number, month: number): number {
  return serialOf(year, month + 1, 1, false) - serialOf(year, month, 1, false);
}

/** 0 is Monday. */
export function weekdayOf(serial: number, date1904: boolean): number {
  return (((Math.floor(serial) + (date1904 ? EPOCH_GAP : 0) + 5) % 7) + 7) % 7;
}
