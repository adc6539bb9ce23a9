import { LESS_THAN, wordOf } from '../../xml/bytes.js';
import type { SharedStrings } from './shared-strings.js';

/** The most that one round takes: lookups, bytes of the sheet held back, and bytes of their strings. */
const MOST_LOOKUPS = 1 << 18;
const MOST_HELD = 12 << 20;
const MOST_TEXT = 8 << 20;
/** At this cost, the strings for one chunk of the sheet take about as long to read as the chunk does to scan. */
const HIGH_COST = 250;
/** How many wrong guesses `take` passes over. */
const TOLERANCE = 4;

const SHARED_TYPE = wordOf(Buffer.from('="s"'));

/** The lookups of one round, in file order, and where the text of each is. */
class Round {
  readonly indexes = new Int32Array(MOST_LOOKUPS);
  /** A start and an end for each lookup. The start is -1 where the text did not fit. */
  readonly bounds = new Int32Array(2 * MOST_LOOKUPS);
  readonly text = Buffer.allocUnsafeSlow(MOST_TEXT);
  count = 0;

  /** Notes the number in the element that follows each `="s"`. */
  guessLookups(chunk: Buffer): void {
    const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    const last = chunk.length - 4;
    for (let at = 0; at < last && this.count < MOST_LOOKUPS; at++) {
      if (view.getInt32(at, true) !== SHARED_TYPE) continue;
      while (at < last && chunk[at] !== LESS_THAN) at++;
      while (at < last && (chunk[at] - 0x30) >>> 0 > 9) at++;
      const start = at;
      let index = 0;
      for (; at < last && (chunk[at] - 0x30) >>> 0 <= 9; at++) index = (index * 10 + chunk[at] - 0x30) | 0;
      if (at < last && at - start <= 9) this.indexes[this.count++] = index;
    }
  }
}

/**
 * For a sheet whose strings are scattered over the disk, not stored in the order of use. It holds back some megabytes
 * of XML, guesses from the bytes which strings they will ask for, and fetches those in one sweep over the file.
 * Holding back parsed rows instead would fill the old heap. A wrong guess costs only time.
 */
export class StringPrefetch {
  readonly #strings: SharedStrings;
  #round: Round | undefined;
  /** How many of the round's lookups have been fetched, and the next one that a cell should ask for. */
  #fetched = 0;
  #next = 0;
  #nextAtRowStart = 0;

  constructor(strings: SharedStrings) {
    this.#strings = strings;
  }

  /** Starts prefetching if these lookups, which one chunk could not answer from memory, are scattered. */
  consider(indexes: Int32Array): void {
    if (!this.#round && this.#strings.table.readingCost(indexes) >= HIGH_COST) this.#round = new Round();
  }

  /** The same chunks, each after its strings have been fetched. */
  async *ahead(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const held: Buffer[] = [];
    let heldBytes = 0;
    for await (const chunk of chunks) {
      const round = this.#round;
      held.push(chunk);
      if (round) {
        round.guessLookups(chunk);
        heldBytes += chunk.length;
        // A tenth is left free for the next chunk, of which no lookup should be lost.
        const room = 0.9 * Math.min(MOST_LOOKUPS, MOST_TEXT / this.#strings.table.meanBytes);
        if (heldBytes < MOST_HELD && round.count < room) continue;
        await this.#fetch(round);
      }
      yield* held.splice(0);
      heldBytes = 0;
      if (round) round.count = this.#fetched = 0;
    }
    if (this.#round && held.length > 0) await this.#fetch(this.#round);
    yield* held;
  }

  /** The string, if it is the next that was fetched or nearly so. */
  take(index: number): string | undefined {
    if (this.#next >= this.#fetched) return undefined;
    const { indexes, bounds, text } = this.#round as Round;
    for (let at = this.#next; at < this.#fetched && at <= this.#next + TOLERANCE; at++) {
      if (indexes[at] !== index) continue;
      this.#next = at + 1;
      return bounds[2 * at] < 0 ? undefined : text.toString(undefined, bounds[2 * at], bounds[2 * at + 1]);
    }
    return undefined;
  }

  finishRow(): void {
    this.#nextAtRowStart = this.#next;
  }

  /** The unfinished row will ask for its strings again. */
  rollBack(): void {
    this.#next = this.#nextAtRowStart;
  }

  async #fetch(round: Round): Promise<void> {
    const { table } = this.#strings;
    const guesses = round.indexes.subarray(0, round.count);
    await this.#strings.load(guesses.reduce((highest, index) => Math.max(highest, index), 0));
    let count = 0;
    for (let i = 0; i < guesses.length; i++) if (guesses[i] < table.length) guesses[count++] = guesses[i];
    table.copyMany(guesses.subarray(0, count), round.text, round.bounds);
    this.#fetched = count;
    this.#next = this.#nextAtRowStart = 0;
  }
}
