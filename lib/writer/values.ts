import type { DateTime, Duration } from 'luxon';
import { type CellDetail, CellError, ERROR_TEXTS, type StoredValue } from '../../formats/model/cell.js';
import { invalid, quote, quoteAll } from '../../formats/model/errors.js';
import { END_OF_TIME, EPOCH_GAP, MS_PER_DAY, millisToSerial } from '../../formats/number/serial.js';
import type { BookBuilder } from './book-builder.js';

/** A moment or a length of time. A `Date` is written as its UTC clock, and a `DateTime` as its own wall clock. */
export type TimeValue = Date | DateTime | Duration;

/** A value other than a formula. `null` and `undefined` are an empty cell. */
export type PlainValue = string | number | boolean | bigint | TimeValue | CellError | null | undefined;

/** Anything a cell can hold. */
export type WritableValue = PlainValue | Formula;

/** A formula as a cell's value. Made by `formula`. */
export class Formula {
  /** Without its `=`. */
  readonly text: string;
  /** What programs that do not calculate will show. */
  readonly result: PlainValue;

  /** @internal */
  constructor(text: string, result?: PlainValue) {
    if (typeof text !== 'string') throw invalid('a formula must be a string');
    this.text = text.startsWith('=') ? text.slice(1) : text;
    this.result = result;
  }
}

/** Marks text as a formula, with or without its `=`. `result` is shown by programs that do not calculate. */
export function formula(text: string, result?: PlainValue): Formula {
  return new Formula(text, result);
}

/** A value as the records hold it. */
export interface StoredCell {
  value: StoredValue;
  style: number;
  detail: CellDetail | undefined;
}

/** Whether a value needs no conversion. */
export function isScalar(value: unknown): value is number | string | boolean {
  return typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean';
}

// luxon's own marks are tested, so that the writer need not load it and any copy of it will do.
function isDateTime(value: object): value is DateTime {
  return 'isLuxonDateTime' in value;
}

export function isDuration(value: object): value is Duration {
  return 'isLuxonDuration' in value;
}

export function isTimeValue(value: unknown): value is TimeValue {
  return (
    typeof value === 'object' && value !== null && (value instanceof Date || isDateTime(value) || isDuration(value))
  );
}

/** A moment's wall clock as UTC milliseconds, or the length of a duration. */
export function millisOf(value: TimeValue): number {
  if (value instanceof Date) return value.getTime();
  return isDuration(value) ? value.toMillis() : value.toMillis() + value.offset * 60_000;
}

function storedTime(value: TimeValue, book: BookBuilder): number | string {
  const millis = millisOf(value);
  if (Number.isNaN(millis)) throw invalid('the date is invalid; write null for a missing one');
  if (isDuration(value)) return millis / MS_PER_DAY;
  book.hasDates = true;
  const serial = millisToSerial(millis, book.date1904);
  if (serial >= 0 && serial < END_OF_TIME - (book.date1904 ? EPOCH_GAP : 0)) return serial;
  const text = new Date(millis).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
  book.warn('DATE_AS_TEXT', `${text} is outside the dates that Excel can show, so it is written as text`);
  return text;
}

const ERRORS = [
  ...ERROR_TEXTS.values(),
  ...'SPILL CONNECT BLOCKED UNKNOWN FIELD CALC BUSY'.split(' ').map((word) => `#${word}!`),
];
/** Excel keeps 15 digits. */
const LARGEST_EXACT = 999_999_999_999_999n;

/** What a file stores for a value other than a formula. */
export function toStored(value: unknown, book: BookBuilder): StoredValue {
  if (isScalar(value)) return value;
  if (value === null || value === undefined) return null;
  if (isTimeValue(value)) return storedTime(value, book);
  if (typeof value === 'bigint') return value > LARGEST_EXACT || value < -LARGEST_EXACT ? String(value) : Number(value);
  if (value instanceof CellError) {
    if (ERRORS.includes(value.code)) return value;
    throw invalid(`${quote(String(value.code))} is no error value; Excel knows ${quoteAll(ERRORS)}`);
  }
  const kind = Array.isArray(value) ? 'an array' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;
  throw invalid(`a cell cannot hold ${kind}; give a string, number, boolean, date, CellError or formula()`);
}

/** Converts any value of a user's for the cell at `row` and `col`. Text stays text, and a date gets a format if `style` has none. */
export function toCell(value: unknown, style: number, book: BookBuilder, row: number, col: number): StoredCell {
  const isFormula = value instanceof Formula;
  const plain = isFormula ? value.result : value;
  let detail: CellDetail | undefined;
  if (isFormula) {
    const { text, spills } = book.formulas.store(value.text);
    detail = spills
      ? { formula: text, arrayRange: { top: row, left: col, bottom: row, right: col }, native: { cell: { cm: '1' } } }
      : { formula: text };
  }
  return { value: toStored(plain, book), style: isTimeValue(plain) ? book.dateStyle(style, plain) : style, detail };
}
