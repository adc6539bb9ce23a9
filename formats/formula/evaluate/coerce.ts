import { parseValue } from 'numfmt';
import { CellError, type StoredValue } from '../../model/cell.js';
import { builtinFormat } from '../../number/builtin.js';
import { formatKind } from '../../number/kind.js';
import { EPOCH_GAP } from '../../number/serial.js';
import { need, VALUE } from './failure.js';

// The `to…` functions throw the error value that a formula should show.

const NUMERAL = /^ *[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)? *$/i;
/** No number or date is spelled longer. */
const LONGEST_NUMERAL = 255;

/** The number that bare digits spell. */
export function plainNumber(text: string): number | undefined {
  const number = NUMERAL.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** The number that a text stands for when typed in US English: `1,000`, `5%`, `$5`, a date or a time. */
export function parseNumber(text: string, date1904: boolean): number | undefined {
  const plain = plainNumber(text);
  if (plain !== undefined || text.length > LONGEST_NUMERAL || !/\d/.test(text)) return plain;
  const parsed = parseValue(text);
  if (typeof parsed?.value !== 'number' || !Number.isFinite(parsed.value)) return undefined;
  if (!date1904 || formatKind(builtinFormat(parsed.formatId ?? 0)) !== 'date') return parsed.value;
  return parsed.value >= EPOCH_GAP ? parsed.value - EPOCH_GAP : undefined;
}

export function toNumber(value: StoredValue, date1904: boolean): number {
  if (typeof value === 'number') return value;
  if (value instanceof CellError) throw value;
  const number = typeof value === 'string' ? parseNumber(value, date1904) : Number(value);
  need(number !== undefined, VALUE);
  return number;
}

export function toInteger(value: StoredValue, date1904: boolean): number {
  return Math.trunc(significant(toNumber(value, date1904)));
}

export function toBoolean(value: StoredValue): boolean {
  if (value instanceof CellError) throw value;
  if (typeof value !== 'string') return Boolean(value);
  need(/^(true|false)$/i.test(value), VALUE);
  return value.length === 'true'.length;
}

export function toText(value: StoredValue): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return numberToText(value);
  if (value instanceof CellError) throw value;
  return value === null ? '' : value ? 'TRUE' : 'FALSE';
}

/** Excel keeps 15 significant digits. */
export function significant(number: number): number {
  return Number.isInteger(number) && Math.abs(number) < 1e15 ? number : Number(number.toPrecision(15));
}

/** Up to 15 digits, in scientific notation if it would otherwise take over 20 characters. */
function numberToText(number: number): string {
  if (Number.isInteger(number) && Math.abs(number) < 1e15) return String(number);
  const [mantissa, power] = Math.abs(number).toExponential(14).split('e');
  const digits = mantissa.replace('.', '').replace(/0+$/, '');
  const exponent = Number(power);
  const pointAfter = (count: number): string =>
    digits.length > count ? `${digits.slice(0, count)}.${digits.slice(count)}` : digits.padEnd(count, '0');
  const plain = exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : pointAfter(exponent + 1);
  const text = plain.length <= 20 ? plain : `${pointAfter(1)}E${power[0]}${power.slice(1).padStart(2, '0')}`;
  return number < 0 ? `-${text}` : text;
}

export type Comparable = number | string | boolean;

const collator = new Intl.Collator('en-US', { sensitivity: 'accent' });
const RANKS: Record<string, number> = { number: 0, string: 1, boolean: 2 };
const blankLike = (other: Comparable | null): Comparable =>
  typeof other === 'string' ? '' : typeof other === 'boolean' ? false : 0;

/** Excel's order: numbers to 15 digits, then text without regard to case, then FALSE and TRUE. */
export function compare(left: Comparable | null, right: Comparable | null): number {
  const a = left ?? blankLike(right);
  const b = right ?? blankLike(left);
  if (a === b) return 0;
  if (typeof a === 'number' && typeof b === 'number') {
    return Math.abs(a - b) < Math.abs(a) * 1e-14 ? significant(a) - significant(b) : a - b;
  }
  if (typeof a === 'string' && typeof b === 'string') {
    const [x, y] = [a.toLowerCase(), b.toLowerCase()];
    return x === y ? 0 : collator.compare(a, b) || (x < y ? -1 : 1);
  }
  return RANKS[typeof a] - RANKS[typeof b] || Number(a) - Number(b);
}

/** What each comparison operator makes of `compare`'s answer. */
export const COMPARISONS: Readonly<Record<string, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};
