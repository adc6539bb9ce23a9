import { type Choice, createRecognizer, type Reading, type TypingOptions } from '../../../formats/csv/typing.js';
import { quote, type Warn } from '../../../formats/model/errors.js';
import { MS_PER_DAY, serialToMillis } from '../../../formats/number/serial.js';

/** What a parameter cell's format, or the number that stands in it, says of its values. */
export type CellKind = 'text' | 'numeric' | 'general';

const PLAIN_NUMBER = /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i;
const DATE_SHAPE = /^\s*(\d{4}-\d\d?-\d\d?|\d\d?\/\d\d?\/\d{4}|\d\d?-\p{L}{3}-\d{4})\b[\sT\d:]*$/u;

/** Reads the text of a command file as a number, then as a date, or else leaves it as it is. */
export class TextReader {
  /** The line of the command being run, for warnings. */
  line = 0;
  readonly #recognize: (text: string) => Reading | Choice | undefined;
  readonly #warn: Warn;
  readonly #hasConvention: boolean;
  readonly #isJson: boolean;
  readonly #warned = new Set<string>();

  constructor(options: TypingOptions, isJson: boolean, warn: Warn) {
    this.#recognize = createRecognizer(options);
    this.#warn = warn;
    this.#hasConvention = options.locale !== undefined || options.decimal !== undefined;
    this.#isJson = isJson;
  }

  read(text: string, kind: CellKind): string | number | Date {
    if (kind === 'text') return text;
    const found = this.#recognize(text);
    const reading = found && 'question' in found ? this.#settle(found, text) : found;
    if (!reading) {
      if (!found && DATE_SHAPE.test(text)) this.#doubt(text, 'is no possible date', 'date_format');
      return text;
    }
    if ('serial' in reading) {
      if (reading.kind !== 'time') return new Date(serialToMillis(reading.serial, false));
      return kind === 'numeric' ? Math.round(reading.serial * MS_PER_DAY) / MS_PER_DAY : text;
    }
    // JSON has numbers of its own, and `$5` or `5%` may well be a label, so there the cell must ask for a number.
    const isNumber = !this.#isJson && (PLAIN_NUMBER.test(text) || (this.#hasConvention && !/[^\d\s.,'’+-]/.test(text)));
    return isNumber || kind === 'numeric' ? reading.value : text;
  }

  /** Where the options are silent: a decimal point, and the month first, but for dates with dots. */
  #settle({ question, readings }: Choice, text: string): Reading | undefined {
    if (question === 'decimal' && readings[1] && !PLAIN_NUMBER.test(text)) {
      return this.#doubt(text, 'may be a number with a decimal comma', 'locale');
    }
    const reading = readings[question === 'dotted' ? 1 : 0];
    return reading ?? this.#doubt(text, 'is a date only with day and month swapped', 'date_format');
  }

  #doubt(text: string, why: string, option: string): undefined {
    const reason = `${quote(text)} ${why}, so it stays text; the \`${option}\` option sets how such values are read`;
    if (!this.#warned.has(why)) this.#warn('KEPT_AS_TEXT', reason, { line: this.line });
    this.#warned.add(why);
    return undefined;
  }
}
