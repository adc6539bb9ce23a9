import { invalid, quote } from '../model/errors.js';
import type { TextOptions } from '../model/source.js';
import {
  compileDatePattern,
  type DateOrder,
  localeOrder,
  monthNames,
  readOrderedDate,
  readPlainDate,
  type SpelledDate,
} from './dates.js';
import { type DecimalMark, readNumber, type SpelledNumber } from './numbers.js';

export type TypingOptions = Pick<TextOptions, 'locale' | 'decimal' | 'date_format'>;
export type Reading = SpelledNumber | SpelledDate;

/** What the options may leave open. Dates with dots are a question of their own, since nearly all are day first. */
export type Question = 'decimal' | 'order' | 'dotted';

/**
 * Text whose meaning hangs on a question. `readings` are by answer: point then comma, or month first then day
 * first. Text with only one reading is evidence for that answer.
 */
export interface Choice {
  question: Question;
  readings: [Reading | undefined, Reading | undefined];
}

/** No number or date is spelled with more characters. */
const LONGEST = 64;
const SHORTEST_NAMED_DATE = 'May 1 2024'.length;
/** Dates and prices recur. V8 copies strings up to this length, where a longer key would keep its whole chunk alive. */
const REMEMBERED_LENGTH = 12;
const REMEMBERED_COUNT = 8192;

/** The commonest kind of number, read without a regular expression. */
function smallInteger(text: string): number | undefined {
  if (text.length === 0 || text.length > 9 || (text.length > 1 && text[0] === '0')) return undefined;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}

/** East Asian keyboards type digits and signs in full width. */
function narrowed(text: string): string {
  return text.charCodeAt(0) > 0xff00 && /^[\uff01-\uff1a\uffe5]+$/.test(text) ? text.normalize('NFKC') : text;
}

function checkLocale(locale: string): string {
  const tag = String(locale).replace('_', '-');
  if (/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(tag)) {
    try {
      if (Intl.NumberFormat.supportedLocalesOf(tag).length > 0) return tag;
    } catch {
      // A malformed tag is refused like an unknown one.
    }
  }
  throw invalid(`the locale ${quote(tag)} is unknown; set the \`locale\` option to a language tag such as "de-DE"`);
}

function markOf(decimal: string | undefined, locale: string | undefined): DecimalMark | undefined {
  if (decimal === '.' || decimal === ',') return decimal;
  if (decimal !== undefined) throw invalid(`the \`decimal\` option must be "." or ",", not ${quote(String(decimal))}`);
  if (locale === undefined) return undefined;
  return new Intl.NumberFormat(locale).format(0.5).includes(',') ? ',' : '.';
}

function choose(
  question: Question,
  first: Reading | undefined,
  second: Reading | undefined,
): Reading | Choice | undefined {
  if (!first && !second) return undefined;
  return first && second && amountOf(first) === amountOf(second) ? first : { question, readings: [first, second] };
}

/** The number that a cell stores for a reading. */
export function amountOf(reading: Reading): number {
  return 'serial' in reading ? reading.serial : reading.value;
}

/** Makes a function that reads text as a number or date, as far as the options settle it. Undefined is text. */
export function createRecognizer(options: TypingOptions): (text: string) => Reading | Choice | undefined {
  const locale = options.locale === undefined ? undefined : checkLocale(options.locale);
  const mark = markOf(options.decimal, locale);
  const pattern = options.date_format === undefined ? undefined : compileDatePattern(options.date_format, locale);
  const order: DateOrder | undefined = pattern?.order ?? (locale === undefined ? undefined : localeOrder(locale));
  const months = monthNames(locale);

  const asNumber = (text: string): Reading | Choice | undefined => {
    if (mark || !/[.,]/.test(text)) return readNumber(text, mark ?? '.');
    return choose('decimal', readNumber(text, '.'), readNumber(text, ','));
  };
  const asOrderedDate = (text: string): Reading | Choice | undefined => {
    const dotted = /^\d\d?\./.test(text);
    if (order) return readOrderedDate(text, dotted && !pattern ? 'dmy' : order, true);
    return choose(
      dotted ? 'dotted' : 'order',
      readOrderedDate(text, 'mdy', false),
      readOrderedDate(text, 'dmy', false),
    );
  };
  const read = (text: string): Reading | Choice | undefined =>
    asNumber(text) ?? readPlainDate(text, months) ?? asOrderedDate(text);
  const remembered = new Map<string, Reading | Choice | undefined>();
  return (field) => {
    if (field.length > LONGEST) return undefined;
    const text = narrowed(field.trim());
    const dated = pattern && /\d/.test(text) ? pattern.read(text) : undefined;
    if (dated) return dated;
    const first = text.charCodeAt(0) | 0x20;
    if (first >= 0x61 && first <= 0x7a)
      return text.length < SHORTEST_NAMED_DATE ? undefined : readPlainDate(text, months);
    const whole = smallInteger(text);
    if (whole !== undefined) return { value: whole };
    if (text.length > REMEMBERED_LENGTH) return read(text);
    let found = remembered.get(text);
    if (found === undefined) {
      found = read(text);
      if (remembered.size === REMEMBERED_COUNT) remembered.clear();
      if (found) remembered.set(text, found);
    }
    return found;
  };
}

/**
 * Makes a function that reads text under one fixed convention: that of the options, and where they are silent, a
 * decimal point and the month first (the day, between dots). Undefined is text.
 */
export function createTyper(options: TypingOptions = {}): (text: string) => number | SpelledDate | undefined {
  const recognize = createRecognizer(options);
  return (text) => {
    const found = recognize(text);
    const reading = found && 'question' in found ? found.readings[found.question === 'dotted' ? 1 : 0] : found;
    return reading && 'value' in reading ? reading.value : reading;
  };
}
