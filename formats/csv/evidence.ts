import { quote, SheetError } from '../model/errors.js';
import type { Fields } from './fields.js';
import type { Choice, Question, Reading } from './typing.js';

/** A position in `Choice.readings`. */
export type Answer = 0 | 1;

/** The answers that values have shown, one bit each. */
const BOTH = 3;

const ADVICE: Record<Question, string> = {
  decimal: 'set the `decimal` option to "." or ",", or the `locale` option',
  order: 'set the `date_format` option to "dd/MM/yyyy" or "MM/dd/yyyy", or the `locale` option',
  dotted: 'set the `date_format` option to "dd.MM.yyyy" or "MM.dd.yyyy"',
};

/** The error for a value with two readings. `why` says what the rest of the file shows. */
export function ambiguous(question: Question, text: string, line: number, why: string): SheetError {
  const doubt =
    question === 'decimal' ? 'may have a decimal mark or a thousands separator' : 'may be day first or month first';
  return new SheetError('AMBIGUOUS_TEXT', `${quote(text)} ${doubt}, and ${why}; ${ADVICE[question]}`, { line });
}

class Tally {
  readonly columns: number[] = [];
  file = 0;
  readonly answers: (Answer | undefined)[] = [];
}

/** Settles what a column's ambiguous values mean, reading the file only as far as it must. */
export class Survey {
  readonly #fields: Fields;
  readonly #recognize: (text: string) => Reading | Choice | undefined;
  readonly #tallies: Record<Question, Tally> = { decimal: new Tally(), order: new Tally(), dotted: new Tally() };
  readonly #batches: AsyncIterator<{ fields: string[] }[]>;
  /** The last batch asked for, which concurrent passes share. It resolves to whether there may be more. */
  #step: Promise<boolean> | undefined;

  constructor(fields: Fields, recognize: (text: string) => Reading | Choice | undefined) {
    this.#fields = fields;
    this.#recognize = recognize;
    this.#batches = fields.batches[Symbol.asyncIterator]();
  }

  /** The answer for a column, once `settle` has found it. */
  answer(question: Question, col: number): Answer | undefined {
    return this.#tallies[question].answers[col];
  }

  /** Finds the answer in the column's other values, or else the file's, or throws. */
  async settle(question: Question, col: number, text: string, line: number): Promise<void> {
    const tally = this.#tallies[question];
    const presumed = this.#presumed(question, text);
    this.#step ??= this.#advance();
    for (let step = this.#step; ; step = this.#step) {
      const more = await step;
      const shown = tally.columns[col] ?? (tally.file === BOTH ? 0 : tally.file);
      if (shown === BOTH) throw ambiguous(question, text, line, 'its column has values of both kinds');
      tally.answers[col] ??= shown === 0 ? presumed : shown === 1 ? 0 : 1;
      if (tally.answers[col] !== undefined) return;
      if (!more) throw ambiguous(question, text, line, 'no other value settles it');
      if (step === this.#step) this.#step = this.#advance();
    }
  }

  /** No locale writes month.day.year, nor groups digits by points in a file that it separates by commas. */
  #presumed(question: Question, text: string): Answer | undefined {
    if (question === 'dotted') return 1;
    return question === 'decimal' && this.#fields.delimiter === ',' && text.includes('.') ? 0 : undefined;
  }

  async #advance(): Promise<boolean> {
    const next = await this.#batches.next();
    if (next.done) return false;
    for (const { fields } of next.value) {
      for (let col = 0; col < fields.length; col++) {
        const found = this.#recognize(fields[col]);
        if (!found || !('question' in found) || (found.readings[0] && found.readings[1])) continue;
        const tally = this.#tallies[found.question];
        const bit = found.readings[0] ? 1 : 2;
        tally.columns[col] |= bit;
        tally.file |= bit;
      }
    }
    return true;
  }
}

/**
 * Checks, during one pass, that no value contradicts the answer by which its column's ambiguous values are read.
 * The survey stops at the first evidence, so a contradiction may lie beyond it.
 */
export class Consistency {
  readonly #columns: Record<Question, { shown: number; doubtful?: { text: string; line: number } }[]> = {
    decimal: [],
    order: [],
    dotted: [],
  };

  /** Notes that a value was read by `answer`, and throws if that puts an ambiguous one in doubt. */
  note({ question, readings }: Choice, answer: Answer, col: number, text: string, line: number): void {
    const columns = this.#columns[question];
    columns[col] ??= { shown: 0 };
    const column = columns[col];
    column.shown |= 1 << answer;
    if (readings[0] && readings[1]) column.doubtful ??= { text, line };
    if (column.shown !== BOTH || !column.doubtful) return;
    const why =
      line === column.doubtful.line
        ? 'its column has values of both kinds'
        : `${quote(text)} on line ${line} is spelled unlike the values before it`;
    throw ambiguous(question, column.doubtful.text, column.doubtful.line, why);
  }
}
