import { invalid, type Place, quote, quoteAll } from '../../formats/model/errors.js';

/** On or off. Code that comes from Perl may give 1 and 0. */
export type Flag = boolean | number;

/** A user's value, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function numberIn(what: string, value: unknown, low: number, high: number, place?: Place): number {
  if (typeof value === 'number' && value >= low && value <= high) return value;
  throw invalid(`${what} must be a number from ${low} to ${high}, not ${describe(value)}`, place);
}

export function integerIn(what: string, value: unknown, low: number, high: number, place?: Place): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= low && value <= high) return value;
  throw invalid(`${what} must be a whole number from ${low} to ${high}, not ${describe(value)}`, place);
}

export function textUpTo(what: string, value: unknown, length: number, place?: Place): string {
  if (typeof value !== 'string') throw invalid(`${what} must be a string, not ${describe(value)}`, place);
  if (value.length <= length) return value;
  throw invalid(`${what} has ${value.length} characters, and Excel allows ${length}`, place);
}

/** What a table holds under a name, in any letter case. */
export function choice<T>(what: string, name: unknown, table: Readonly<Record<string, T>>, place?: Place): T {
  const key = String(name).toLowerCase();
  if (Object.hasOwn(table, key)) return table[key];
  throw invalid(`${what} cannot be ${describe(name)}; choose one of ${quoteAll(Object.keys(table))}`, place);
}

/** Throws unless `options` is an object with no keys but these, so that a misspelt one is not lost. */
export function checkKeys(what: string, options: unknown, known: readonly string[], place?: Place): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalid(`the options of ${what} must be an object, not ${describe(options)}`, place);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw invalid(`${what} has no option ${quote(unknown)}; it has ${quoteAll(known)}`, place);
}
