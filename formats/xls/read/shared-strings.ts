import { StringTable } from '../../io/string-table.js';
import { SheetError } from '../../model/errors.js';
import { overLimit } from '../../model/limits.js';
import type { ReadContext } from '../../model/source.js';
import { RECORD_HEADER_SIZE } from '../records.js';
import { Fields, type FontRun } from './fields.js';
import { type BiffStream, type Extent, piecesAt } from './stream.js';

/** The two counts that open the table. Writers get them wrong, so the data decides. */
const COUNTS_SIZE = 8;

/** The SST record and its Continue records (MS-XLS 2.4.265), loaded only as far as cells have asked. */
export class SharedStrings {
  readonly #stream: BiffStream;
  readonly #extent: Extent;
  readonly #context: ReadContext;
  readonly #texts: StringTable;
  /** The font runs of each string as JSON, up to the last string that has any. */
  readonly #runs: StringTable;
  #position: number;
  /** The start of a string whose end is not loaded yet. */
  #unfinished: Buffer[] = [];
  #loading: Promise<void> | undefined;

  constructor(stream: BiffStream, extent: Extent, context: ReadContext) {
    this.#stream = stream;
    this.#extent = extent;
    this.#context = context;
    this.#position = extent.start;
    this.#texts = new StringTable(context.stringBudget, context.tempDir);
    this.#runs = new StringTable(context.stringBudget, context.tempDir);
  }

  /** Loads the first `count` strings, or all if there are fewer. */
  async load(count: number): Promise<void> {
    while (this.#texts.length < count && this.#position < this.#extent.end) {
      // Passes that overlap share one load, and all later ones see its failure.
      this.#loading ??= this.#loadChunk().then(() => {
        this.#loading = undefined;
      });
      await this.#loading;
    }
  }

  get length(): number {
    return this.#texts.length;
  }

  text(index: number): string {
    return this.#texts.get(index);
  }

  runs(index: number): FontRun[] | undefined {
    const json = index < this.#runs.length ? this.#runs.get(index) : '';
    return json === '' ? undefined : JSON.parse(json);
  }

  close(): void {
    this.#texts.close();
    this.#runs.close();
  }

  async #loadChunk(): Promise<void> {
    const bytes = await this.#stream.chunk(this.#position);
    const pieces = piecesAt(bytes, 0);
    const fields = new Fields([...this.#unfinished, ...pieces]);
    if (this.#position === this.#extent.start) fields.skip(COUNTS_SIZE);
    const start = this.#addStrings(fields);
    const { limits } = this.#context;
    if (fields.bytes.length - start > limits.token_length) throw overLimit(limits, 'token_length', 'a shared string');
    this.#unfinished = fields.piecesFrom(start);
    for (const piece of pieces) this.#position += RECORD_HEADER_SIZE + piece.length;
  }

  /** Returns where the first string that is not whole starts. */
  #addStrings(fields: Fields): number {
    const runs: FontRun[] = [];
    // The shortest string is a count and flags.
    while (fields.remaining >= 3) {
      const start = fields.at;
      let text: string;
      try {
        text = fields.characters(fields.u16(), runs);
      } catch (error) {
        if (error instanceof SheetError) return start;
        throw error;
      }
      if (runs.length > 0) {
        while (this.#runs.length < this.#texts.length) this.#runs.push('');
        this.#runs.push(JSON.stringify(runs.splice(0)));
      }
      this.#texts.push(text);
    }
    return fields.at;
  }
}
