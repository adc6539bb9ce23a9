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
  return (field) => {
    if (field.length > LONGEST || !/\d/.test(field)) return undefined;
    const text = field.trim();
    const dated = pattern?.read(text);
    if (dated) return dated;
    if (text.charCodeAt(0) >= 65 && /^\p{L}/u.test(text)) return readPlainDate(text, months);
    return asNumber(text) ?? readPlainDate(text, months) ?? asOrderedDate(text);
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
