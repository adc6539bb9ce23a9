import { StringTable } from '../../io/string-table.js';
import type { TextRun } from '../../model/cell.js';
import { checkSignal } from '../../model/errors.js';
import type { ReadContext } from '../../model/source.js';
import { Literal, skipSpace, type Window } from '../../xml/bytes.js';
import { toUtf8 } from '../../xml/decode.js';
import { type ItemScanner, SplitParser } from '../../xml/split-parser.js';
import { TreeBuilder } from '../../xml/tree.js';
import { type RunFonts, readRichString } from './text.js';
import { TextScanner } from './text-scanner.js';

/** Takes the `si` elements that hold plain text. */
class StringScanner implements ItemScanner {
  readonly #table: StringTable;
  readonly #text: TextScanner;
  readonly #open: Literal;
  readonly #close: Literal;

  constructor(prefix: string, table: StringTable, longest: number) {
    this.#table = table;
    this.#text = new TextScanner(prefix, longest);
    this.#open = new Literal(`<${prefix}si>`);
    this.#close = new Literal(`</${prefix}si>`);
  }

  scan(window: Window, from: number): number {
    const { bytes, view } = window;
    const text = this.#text;
    for (let at = from; ; ) {
      at = skipSpace(bytes, at);
      const end = this.#open.isAt(view, at) ? text.plainString(window, at + this.#open.length) : -1;
      if (end < 0 || !this.#close.isAt(view, end)) return at;
      if (text.escaped) {
        const decoded = text.decode(bytes);
        if (decoded === undefined) return at;
        this.#table.push(decoded);
      } else this.#table.pushBytes(bytes, text.start, text.end);
      at = end + this.#close.length;
    }
  }
}

export interface SharedStringsOptions {
  part: string;
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
  fonts: RunFonts;
  /** Leave everything to sax, the reference that the scanner is tested against. */
  saxOnly?: boolean;
}

/** The shared string table, parsed only as far as cells have asked for it. */
export class SharedStrings {
  readonly table: StringTable;
  /** The runs of the rich strings as JSON, and the index of each, ascending. */
  readonly #runs: StringTable;
  readonly #richIndexes: number[] = [];
  readonly #parser: SplitParser;
  readonly #chunks: AsyncGenerator<Buffer>;
  readonly #signal: AbortSignal | undefined;
  /** Passes take turns at loading. Once this rejects, it does so for all. */
  #loading: Promise<void> = Promise.resolve();
  #ended = false;

  constructor({ part, chunks, fonts, saxOnly }: SharedStringsOptions, context: ReadContext) {
    const { limits, stringBudget, tempDir } = context;
    this.table = new StringTable(stringBudget, tempDir);
    this.#runs = new StringTable(stringBudget / 4, tempDir);
    this.#chunks = toUtf8(chunks);
    this.#signal = context.signal;
    const handler = new TreeBuilder((element, ancestors) => {
      if (ancestors.length !== 1) return false;
      if (element.name !== 'si') return true;
      const { text, runs } = readRichString(element, fonts);
      if (runs) {
        this.#richIndexes.push(this.table.length);
        this.#runs.push(JSON.stringify(runs));
      }
      this.table.push(text);
      return true;
    }, limits);
    const scanner = saxOnly
      ? undefined
      : (prefix: string) => new StringScanner(prefix, this.table, limits.token_length);
    this.#parser = new SplitParser({ part, limits, list: 'sst', item: 'si', depth: 1, handler, scanner });
  }

  /** Parses until the table holds `index`, or to the end of the part. */
  load(index: number): Promise<void> {
    this.#loading = this.#loading.then(async () => {
      while (!this.#ended && this.table.length <= index) {
        checkSignal(this.#signal);
        const { done, value } = await this.#chunks.next();
        if (done) this.#parser.end();
        else this.#parser.write(value);
        this.#ended = done === true;
      }
    });
    return this.#loading;
  }

  /** Reads to the end of the part, where its CRC is checked, if any string has been used. */
  async verify(): Promise<void> {
    if (this.table.length > 0) await this.load(Infinity);
  }

  /** The runs of a loaded string, if it is rich. */
  runs(index: number): TextRun[] | undefined {
    const indexes = this.#richIndexes;
    let [low, high] = [0, indexes.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (indexes[middle] < index) low = middle + 1;
      else high = middle;
    }
    return low < indexes.length && indexes[low] === index ? JSON.parse(this.#runs.get(low)) : undefined;
  }

  async close(): Promise<void> {
    this.table.close();
    this.#runs.close();
    await this.#chunks.return(undefined);
  }
}
