import Papa from 'papaparse';
import type { ByteSource } from '../io/byte-source.js';
import { overLimit } from '../model/limits.js';
import type { TextOptions } from '../model/source.js';
import { countLines, decodeText, type TextContext } from '../text/decode.js';
import { type Dialect, detectDialect } from './dialect.js';
import { mendQuotes, unclosedQuote } from './quotes.js';

/** One record of delimited text. A blank line has one empty field. */
export interface TextRecord {
  /** The line it starts on, from 1. */
  line: number;
  fields: string[];
}

export interface Fields {
  delimiter: string;
  /** Each loop over this is a new pass over the file. */
  batches: AsyncIterable<TextRecord[]>;
}

type FieldOptions = Pick<TextOptions, 'encoding' | 'delimiter'>;

/** papaparse's core parser, whose typings lack the arguments that hold back an unfinished record. */
interface CoreParser {
  parse(text: string, offset: 0, holdLast: true): Papa.ParseResult<string[]>;
}

const SAMPLE_LENGTH = 1 << 15;

/** Splits text into records, keeping what is unfinished for the next call. */
class RecordSplitter {
  readonly #dialect: Dialect;
  readonly #context: TextContext;
  readonly #parser: CoreParser;
  #pending = '';
  /** An unfinished record is parsed again only once it has doubled, which keeps the work linear. */
  #retryAt = 0;
  #line = 1;
  #skipHint: boolean;
  #warned = false;

  constructor(dialect: Dialect, context: TextContext) {
    this.#dialect = dialect;
    this.#context = context;
    this.#skipHint = dialect.declared;
    this.#parser = new Papa.Parser({ delimiter: dialect.delimiter, newline: '\n' }) as unknown as CoreParser;
  }

  write(text: string): TextRecord[] {
    this.#pending += text;
    if (this.#pending.length < this.#retryAt) return [];
    const records = this.#split();
    const { limits } = this.#context;
    if (this.#pending.length > limits.token_length) throw this.#tooLong(this.#line);
    this.#retryAt = Math.min(this.#pending.length * 2, limits.token_length + 1);
    return records;
  }

  end(): TextRecord[] {
    if (this.#pending === '') return [];
    if (!this.#pending.endsWith('\n')) this.#pending += '\n';
    const records = this.#split();
    if (this.#pending !== '') throw unclosedQuote(this.#line);
    return records;
  }

  #split(): TextRecord[] {
    const cut = this.#pending.lastIndexOf('\n') + 1;
    let text = this.#pending.slice(0, cut);
    let parsed = this.#dialect.spaced ? undefined : this.#parser.parse(text, 0, true);
    if (parsed?.errors.length !== 0) {
      const mended = mendQuotes(text, this.#dialect, this.#line);
      if (mended.strayLine !== undefined) this.#warnOfStray(mended.strayLine);
      text = mended.text;
      parsed = this.#parser.parse(text, 0, true);
    }
    const rows = parsed.data;
    const spansLines = countLines(text) !== rows.length;
    // Without a quote every line is a record, and papaparse's cursor is not needed.
    const done = spansLines ? parsed.meta.cursor : text.length;
    this.#pending = text.slice(done) + this.#pending.slice(cut);
    const longest = this.#context.limits.token_length;
    const records = rows.map((fields) => {
      const line = this.#line++;
      if (spansLines) for (const field of fields) this.#line += countLines(field);
      if (done > longest && fields.some((field) => field.length > longest)) throw this.#tooLong(line);
      return { line, fields: this.#dialect.fenced && fields.length === 1 && fields[0] === '```' ? [''] : fields };
    });
    if (this.#skipHint && records.shift()) this.#skipHint = false;
    return records;
  }

  #warnOfStray(line: number): void {
    const reason = 'a quote stands inside a quoted field without being doubled, and is kept as text';
    if (!this.#warned) this.#context.warn('STRAY_QUOTE', reason, { line });
    this.#warned = true;
  }

  #tooLong(line: number): Error {
    return overLimit(this.#context.limits, 'token_length', 'the length of a record, which may lack a closing quote,', {
      line,
    });
  }
}

/** Reads delimited text as untyped records, in any encoding and with any common separator. */
export async function readFields(source: ByteSource, options: FieldOptions, context: TextContext): Promise<Fields> {
  let sample = '';
  for await (const text of decodeText(source, options, { ...context, warn: () => {} })) {
    sample += text;
    if (sample.length >= SAMPLE_LENGTH) break;
  }
  const dialect = detectDialect(sample, options.delimiter);
  async function* pass(): AsyncGenerator<TextRecord[]> {
    const splitter = new RecordSplitter(dialect, context);
    for await (const text of decodeText(source, options, context)) {
      const records = splitter.write(text);
      if (records.length > 0) yield records;
    }
    const last = splitter.end();
    if (last.length > 0) yield last;
  }
  return { delimiter: dialect.delimiter, batches: { [Symbol.asyncIterator]: pass } };
}
