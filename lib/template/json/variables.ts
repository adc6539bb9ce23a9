import { CellError } from '../../../formats/model/cell.js';
import { SheetError } from '../../../formats/model/errors.js';
import { MS_PER_DAY } from '../../../formats/number/serial.js';
import { isDuration, isTimeValue, millisOf } from '../../writer/values.js';
import type { JsonCell } from './description.js';

/** What the `json` filter gives: data where a value belongs, and its JSON text inside a string. */
export class Encoded {
  readonly value: unknown;
  readonly #encode: () => string;

  constructor(value: unknown, encode: () => string) {
    this.value = value;
    this.#encode = encode;
  }

  toString(): string {
    return this.#encode();
  }
}

/** The error for a fault in a template or its variables. */
export function mistake(reason: string, line?: number): SheetError {
  return new SheetError('INVALID_TEMPLATE', reason, { line });
}

/** A variable in a form that Liquid's filters know: a moment is a `Date` of its wall clock, and a duration is days. */
export function simplified(value: unknown): unknown {
  if (typeof value === 'bigint') return Math.abs(Number(value)) < 1e15 ? Number(value) : String(value);
  if (!isTimeValue(value)) return value;
  const millis = millisOf(value);
  if (Number.isNaN(millis)) throw mistake('a variable holds an invalid date; give null for a missing one');
  return isDuration(value) ? millis / MS_PER_DAY : new Date(millis);
}

/** A variable inside a string. */
export function textOf(given: unknown): string {
  if (typeof given === 'string') return given;
  const value = simplified(given);
  if (value instanceof Date) return value.toISOString().replace(/(\.000)?Z$/, '');
  return Array.isArray(value) ? value.map(textOf).join('') : String(value ?? '');
}

/** The type of a cell that holds this simplified variable and names no type, so that text is never taken for a formula. */
export function impliedType(value: unknown): JsonCell['type'] {
  if (value instanceof Date) return 'date_time';
  if (value instanceof CellError) return 'error';
  return value == null || typeof value === 'number' || typeof value === 'boolean' ? undefined : 'string';
}
