import * as formulajs from '@formulajs/formulajs';
import iconv from 'iconv-lite';
import { format } from 'numfmt';
import type { CellError, StoredValue } from '../../model/cell.js';
import { quote } from '../../model/errors.js';
import { MAX_TEXT_LENGTH } from '../../model/limits.js';
import { compileDisplay, type Display, parsableFormat } from '../../number/display.js';
import { formatKind, isTemporal } from '../../number/kind.js';
import { END_OF_TIME } from '../../number/serial.js';
import { parseNumber, plainNumber, significant, toBoolean, toNumber, toText } from '../evaluate/coerce.js';
import { Failure, need, VALUE } from '../evaluate/failure.js';
import { forEachElement, toGrid, type Value } from '../evaluate/values.js';
import { type Call, type Definition, type Definitions, define, defineWithCall, library } from './define.js';
import { roundTo } from './math.js';
import { wildcardSearch } from './wildcards.js';

const CODE_PAGE = 'windows-1252';

/** Joins texts, stopping as soon as the result is too long for a cell. */
function join(separators: string[], skipEmpty: boolean, args: Value[]): string {
  let [joined, count] = ['', 0];
  for (const arg of args) {
    forEachElement(toGrid(arg), (value, times) => {
      const text = toText(value);
      if (text === '' && (skipEmpty || separators.every((separator) => separator === ''))) return;
      for (let i = 0; i < times; i++, count++) {
        joined += count === 0 ? text : separators[(count - 1) % separators.length] + text;
        need(joined.length <= MAX_TEXT_LENGTH, VALUE);
      }
    });
  }
  return joined;
}

function finder(find: (wanted: string, text: string, from: number) => number): Definition {
  return define('text text integer?', (wanted: string, text: string, start = 1) => {
    need(start >= 1 && start <= text.length + 1, VALUE);
    return find(wanted, text, start - 1) + 1 || VALUE;
  });
}

function substitute(text: string, old: string, fresh: string, which?: number): Value {
  need(which === undefined || which >= 1, VALUE);
  if (old === '') return text;
  const parts = text.split(old);
  if (which !== undefined) {
    return which < parts.length ? parts.slice(0, which).join(old) + fresh + parts.slice(which).join(old) : text;
  }
  return (parts.length - 1) * fresh.length > MAX_TEXT_LENGTH ? VALUE : parts.join(fresh);
}

function formatted({ scope, date1904 }: Call, given: Exclude<StoredValue, CellError>, code: string): Value {
  const value = typeof given === 'string' ? (parseNumber(given, date1904) ?? given) : (given ?? 0);
  if (code === '') return typeof value === 'number' ? '' : toText(value);
  const key = `format ${code}`;
  let display = scope.cache.get(key) as Display | undefined;
  if (!display) {
    // For a code that it cannot mend, `parsableFormat` gives a plain one, and that would be a guess.
    const bare = (text: string): string => text.replaceAll('"', '');
    if (bare(parsableFormat(code)) !== bare(code))
      throw new Failure(VALUE, `the number format ${quote(code)} cannot be read`);
    display = scope.cache.set(key, compileDisplay(code, { date1904 }), 1000);
  }
  if (typeof value === 'number' && isTemporal(formatKind(code))) {
    need(value < END_OF_TIME && (value >= 0 || date1904 || code.includes(';')), VALUE);
  }
  return display(typeof value === 'number' ? significant(value) : value);
}

function withDecimals(number: number, places: number, pattern: (decimals: string) => string): string {
  need(places <= 127, VALUE);
  return format(pattern(places > 0 ? `.${'0'.repeat(places)}` : ''), roundTo(number, places));
}

function numberValue(text: string, decimal = '.', group = decimal[0] === ',' ? '.' : ','): Value {
  need(decimal !== '' && group !== '' && decimal[0] !== group[0], VALUE);
  const compact = text.replace(/\s/g, '');
  let end = compact.length;
  while (compact[end - 1] === '%') end--;
  const [whole, ...fraction] = compact.slice(0, end).split(decimal[0]);
  const number = compact === '' ? 0 : plainNumber([whole.replaceAll(group[0], ''), ...fraction].join('.'));
  return number === undefined ? VALUE : number / 100 ** (compact.length - end);
}

/** Changes case letter by letter, leaving those like ß that would become two. */
function upper(text: string): string {
  const all = text.toUpperCase();
  return all.length === text.length
    ? all
    : text.replace(/./gsu, (char) => (char.toUpperCase().length === char.length ? char.toUpperCase() : char));
}

export const TEXT_FUNCTIONS: Definitions = {
  CONCATENATE: define('text...', (...texts: string[]) => texts.join('')),
  CONCAT: define('array...', (...args: Value[]) => join([''], true, args)),
  TEXTJOIN: define('array value array...', (between: Value, skipEmpty: StoredValue, ...args: Value[]) => {
    const separators: string[] = [];
    forEachElement(toGrid(between), (value) => separators.push(toText(value)));
    return join(separators, toBoolean(skipEmpty ?? true), args);
  }),
  LEN: define('text', (text: string) => text.length),
  LEFT: define('text integer?', (text: string, count = 1) => (count < 0 ? VALUE : text.slice(0, count))),
  RIGHT: define('text integer?', (text: string, count = 1) =>
    count < 0 ? VALUE : text.slice(Math.max(0, text.length - count)),
  ),
  MID: define('text integer integer', (text: string, start: number, count: number) =>
    start < 1 || count < 0 ? VALUE : text.slice(start - 1, start - 1 + count),
  ),
  REPLACE: define('text integer integer text', (text: string, start: number, count: number, fresh: string) =>
    start < 1 || count < 0 ? VALUE : text.slice(0, start - 1) + fresh + text.slice(start - 1 + count),
  ),
  SUBSTITUTE: define('text text text integer?', substitute),
  REPT: define('text integer', (text: string, count: number) =>
    count < 0 || text.length * count > MAX_TEXT_LENGTH ? VALUE : text.repeat(Math.min(count, MAX_TEXT_LENGTH)),
  ),
  FIND: finder((wanted, text, from) => text.indexOf(wanted, from)),
  SEARCH: finder(wildcardSearch),
  EXACT: define('text text', (a: string, b: string) => a === b),
  LOWER: define('text', (text: string) => text.toLowerCase()),
  UPPER: define('text', upper),
  PROPER: define('text', (text: string) => text.toLowerCase().replace(/(?<![\p{L}\p{M}])\p{L}/gu, upper)),
  TRIM: define('text', (text: string) => text.split(' ').filter(Boolean).join(' ')),
  CLEAN: library('text', formulajs.CLEAN),
  CHAR: define('integer', (code: number) =>
    code < 1 || code > 255 ? VALUE : iconv.decode(Buffer.of(code), CODE_PAGE),
  ),
  CODE: define('text', (text: string) => iconv.encode(text.slice(0, 1), CODE_PAGE)[0] ?? VALUE),
  UNICHAR: define('integer', (code: number) => (code < 1 || code > 0x10ffff ? VALUE : String.fromCodePoint(code))),
  UNICODE: define('text', (text: string) => text.codePointAt(0) ?? VALUE),
  TEXT: defineWithCall('value text', formatted),
  FIXED: define('number option? boolean?', (number: number, places = 2, plain = false) =>
    withDecimals(number, places, (decimals) => (plain ? '0' : '#,##0') + decimals),
  ),
  DOLLAR: define('number integer?', (number: number, places = 2) =>
    withDecimals(number, places, (decimals) => `$#,##0${decimals};($#,##0${decimals})`),
  ),
  VALUE: defineWithCall('value', ({ date1904 }, value: StoredValue) =>
    typeof value === 'boolean' ? VALUE : toNumber(value, date1904),
  ),
  NUMBERVALUE: define('text text? text?', numberValue),
};
