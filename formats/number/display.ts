import { type FormatOptions, format, formatColor, isValidFormat } from 'numfmt';
import type { StoredValue } from '../model/cell.js';
import { formatKind, isTemporal } from './kind.js';
import { quickDate } from './quick-date.js';
import { quickNumber, type ShowNumber } from './quick-number.js';
import { EPOCH_GAP } from './serial.js';

export interface DisplayOptions {
  date1904?: boolean;
  /** A language tag; en-US by default. */
  locale?: string;
  /** Marks to put where the format skips a character's width (`_x`) or repeats one (`*x`), before that character. */
  skipChar?: string;
  fillChar?: string;
}

/** Shows values as Excel does under one number format. */
export type Display = (value: StoredValue) => string;

/** The closest code that numfmt parses. Excel forgives unquoted words, as in `0.00 EUR`. */
export function parsableFormat(code: string): string {
  if (isValidFormat(code)) return code;
  const kind = formatKind(code);
  const words = isTemporal(kind) ? /[^\W\d_dmyhs]+/gi : /[a-z]+/gi;
  const token = new RegExp(`("[^"]*"|\\[[^\\]]*\\]|[\\\\_*].|general|am/pm|a/p|e[+-])|${words.source}`, 'gi');
  const quoted = code.replace(token, (word: string, kept?: string) => kept ?? `"${word}"`);
  if (isValidFormat(quoted)) return quoted;
  return { date: 'yyyy-mm-dd', time: 'h:mm:ss', elapsed: '[h]:mm:ss', number: 'General', text: '@' }[kind];
}

/** The parts of a code that are not its letters. */
const NOT_LETTERS = /"[^"]*"|\[[^\]]*\]|[\\_*].|am\/pm/gis;
/** Stands before the letter of an `a/p`, which numfmt gives only as a capital. It is for private use in Unicode. */
const LOWER_CASE = '\ue000';

/** Spells two things of Excel's as numfmt needs them: `a/p`, and a bare `h` beside `[h]`, which is elapsed too. */
function respelled(pattern: string): string {
  const brackets = pattern
    .match(NOT_LETTERS)
    ?.flatMap((part) => /^\[([hms])\1*\]$/i.exec(part)?.[1].toLowerCase() ?? []);
  const elapsed = pattern.includes(';') ? [] : (brackets ?? []);
  return pattern.replace(new RegExp(`${NOT_LETTERS.source}|a/p|h+|m+|s+`, 'gis'), (token) => {
    if (token === 'a/p') return `"${LOWER_CASE}"A/P`;
    return elapsed.includes(token[0].toLowerCase()) ? `[${token}]` : token;
  });
}

function numberDisplay(pattern: string, options: Partial<FormatOptions>): ShowNumber {
  const showAs = (code: string, value: number): string => {
    try {
      return format(code, value, options);
    } catch {
      // numfmt throws for a day that the Hijri calendar lacks, whatever its options say.
      return '######';
    }
  };
  if (!isTemporal(formatKind(pattern))) {
    const show = (value: number): string => showAs(pattern, value);
    return quickNumber(pattern, show) ?? show;
  }
  const code = respelled(pattern);
  const show = quickDate(code, showAs) ?? ((value: number): string => showAs(code, value));
  if (!code.includes(LOWER_CASE)) return show;
  return (value) => show(value).replace(/\ue000(.)/g, (_, letter: string) => letter.toLowerCase());
}

/** Compiles a number format. It never throws: a code that cannot be parsed shows as the plain one of its kind. */
export function compileDisplay(code: string, { date1904, ...given }: DisplayOptions = {}): Display {
  const pattern = parsableFormat(code || 'General');
  const kind = formatKind(pattern);
  const shift = date1904 && kind === 'date' ? EPOCH_GAP : 0;
  const signed = date1904 && (kind === 'time' || kind === 'elapsed');
  const options: Partial<FormatOptions> = { throws: false };
  for (const [key, value] of Object.entries(given)) if (value !== undefined) Object.assign(options, { [key]: value });
  const hasTextSection = pattern !== '@' && (pattern.includes('@') || pattern.includes(';'));
  const showNumber = numberDisplay(pattern, options);
  const [shownFalse, shownTrue] = [false, true].map((flag) => format('General', flag, options));
  return (value) => {
    if (typeof value === 'number') {
      return signed && value < 0 && !pattern.includes(';') ? `-${showNumber(-value)}` : showNumber(value + shift);
    }
    if (typeof value === 'string') return hasTextSection && value !== '' ? format(pattern, value, options) : value;
    if (typeof value === 'boolean') return value ? shownTrue : shownFalse;
    return value === null ? '' : value.code;
  };
}

/** The colour a format gives a value: a name such as `red`, or the n of `[Color n]`. */
export function displayColor(code: string, value: StoredValue): string | number | undefined {
  if (!code.includes('[') || typeof value === 'object') return undefined;
  return formatColor(parsableFormat(code), value, { throws: false, indexColors: false }) ?? undefined;
}
