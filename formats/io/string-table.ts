import { TempFile } from './temp-file.js';

const PAGE_BYTES = 1 << 16;
const HOT_SLOTS = 1 << 17;
const HOT_LENGTH = 128;

/** Some strings as UTF-8 from the front of a buffer, with the end of each as a 32-bit offset from the back. */
interface Page {
  first: number;
  size: number;
  bytes: Buffer | undefined;
  /** Where it is in the spill file, once it has been written there. */
  position: number | undefined;
  recentlyUsed: boolean;
}

function stringIn(bytes: Buffer, size: number, nth: number): string {
  const at = size - 4 * (nth + 1);
  return bytes.toString('utf8', nth === 0 ? 0 : bytes.readUInt32LE(at + 4), bytes.readUInt32LE(at));
}

/** A workbook's shared strings, kept as bytes in pages that spill to a temporary file past a budget. */
export class StringTable {
  readonly #budget: number;
  readonly #file: TempFile;
  readonly #pages: Page[] = [];
  /** Full pages that are in memory, oldest first. */
  readonly #resident: Page[] = [];
  #residentBytes = 0;
  #spare: Buffer | undefined;
  #open: Buffer = Buffer.alloc(0);
  #openUsed = 0;
  #openCount = 0;
  #length = 0;
  #lastPage = 0;
  // A string is kept decoded only once it is asked for twice, so that unique text dies young.
  #seen = new Int32Array(0);
  #hotIndexes = new Int32Array(0);
  #hot: string[] = [];

  constructor(budget: number, tempDir?: string) {
    this.#budget = budget;
    this.#file = new TempFile(tempDir);
    this.#resizeHot(256);
  }

  get length(): number {
    return this.#length;
  }

  /** How many pages are only on disk. */
  get spilledPages(): number {
    return Math.max(0, this.#pages.length - this.#resident.length - 1);
  }

  push(text: string): void {
    this.#reserve(text.length * 3);
    this.#commit(this.#openUsed + this.#open.write(text, this.#openUsed));
  }

  /** Adds a string that is already UTF-8. */
  pushBytes(bytes: Buffer, start: number, end: number): void {
    this.#reserve(end - start);
    const open = this.#open;
    let at = this.#openUsed;
    if (end - start > 64) at += bytes.copy(open, at, start, end);
    else for (let i = start; i < end; i++) open[at++] = bytes[i];
    this.#commit(at);
  }

  /** The string, if it has been added and can be had without reading the disk. */
  peek(index: number): string | undefined {
    const slot = index & (this.#hotIndexes.length - 1);
    if (this.#hotIndexes[slot] === index) return this.#hot[slot];
    if (index >= this.#length) return undefined;
    const page = this.#pages[this.#pageOf(index)];
    if (page.bytes === undefined) return undefined;
    page.recentlyUsed = true;
    return this.#remember(index, stringIn(page.bytes, page.size, index - page.first));
  }

  /** The string at an index below `length`. */
  get(index: number): string {
    const text = this.peek(index);
    if (text !== undefined) return text;
    const page = this.#pages[this.#pageOf(index)];
    const bytes = this.#load(page, this.#allocate(page.size));
    page.bytes = bytes;
    const loaded = stringIn(bytes, page.size, index - page.first);
    this.#admit(page);
    return loaded;
  }

  /** Visits many strings in page order, reading each page at most once. `visit` gets the position in `indexes`. */
  getMany(indexes: readonly number[], visit: (position: number, text: string) => void): void {
    const heads = new Map<number, number>();
    const next = new Int32Array(indexes.length);
    for (let i = 0; i < indexes.length; i++) {
      const number = this.#pageOf(indexes[i]);
      next[i] = heads.get(number) ?? -1;
      heads.set(number, i);
    }
    // A sweep over more pages than fit would only push out the pages that are in use.
    const sweeping = heads.size > this.#resident.length / 4;
    const scratch = Buffer.allocUnsafe(sweeping ? PAGE_BYTES : 0);
    for (const [number, head] of heads) {
      const page = this.#pages[number];
      const bytes = page.bytes === undefined && page.size === scratch.length ? this.#load(page, scratch) : undefined;
      for (let i = head; i >= 0; i = next[i]) {
        const index = indexes[i];
        visit(i, bytes ? this.#remember(index, stringIn(bytes, page.size, index - page.first)) : this.get(index));
      }
    }
  }

  /** How many pages on disk hold these strings. */
  pagesToRead(indexes: readonly number[]): number {
    const numbers = new Set(indexes.map((index) => this.#pageOf(index)));
    return [...numbers].filter((number) => this.#pages[number].bytes === undefined).length;
  }

  close(): void {
    this.#file.close();
  }

  #remember(index: number, text: string): string {
    const slot = index & (this.#seen.length - 1);
    if (this.#seen[slot] === index && text.length <= HOT_LENGTH) {
      this.#hotIndexes[slot] = index;
      this.#hot[slot] = text;
    }
    this.#seen[slot] = index;
    return text;
  }

  #resizeHot(slots: number): void {
    this.#seen = new Int32Array(slots).fill(-1);
    this.#hotIndexes = new Int32Array(slots).fill(-1);
    this.#hot = new Array<string>(slots).fill('');
  }

  #pageOf(index: number): number {
    const pages = this.#pages;
    const last = this.#lastPage;
    if (index >= pages[last].first && (last + 1 === pages.length || index < pages[last + 1].first)) return last;
    let [low, high] = [0, pages.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (pages[middle].first <= index) low = middle;
      else high = middle - 1;
    }
    this.#lastPage = low;
    return low;
  }

  #reserve(length: number): void {
    if (this.#openUsed + length + 4 * (this.#openCount + 1) <= this.#open.length) return;
    const full = this.#pages.at(-1);
    if (full) this.#admit(full);
    const size = Math.max(PAGE_BYTES, length + 4);
    this.#open = this.#allocate(size);
    this.#openUsed = this.#openCount = 0;
    this.#pages.push({ first: this.#length, size, bytes: this.#open, position: undefined, recentlyUsed: true });
  }

  #commit(end: number): void {
    this.#open.writeUInt32LE(end, this.#open.length - 4 * ++this.#openCount);
    this.#openUsed = end;
    if (++this.#length > this.#seen.length && this.#seen.length < HOT_SLOTS) this.#resizeHot(this.#seen.length * 8);
  }

  #allocate(size: number): Buffer {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare?.length === size ? spare : Buffer.alloc(size);
  }

  #load(page: Page, into: Buffer): Buffer {
    this.#file.readInto(into, 0, page.size, page.position as number);
    return into;
  }

  /** Counts a page against the budget, and evicts pages by the clock rule until the rest fit. */
  #admit(page: Page): void {
    this.#resident.push(page);
    this.#residentBytes += page.size;
    while (this.#residentBytes > this.#budget && this.#resident.length > 1) {
      const oldest = this.#resident.shift() as Page;
      if (oldest.recentlyUsed || oldest === page) {
        oldest.recentlyUsed = false;
        this.#resident.push(oldest);
        continue;
      }
      oldest.position ??= this.#file.append(oldest.bytes as Buffer);
      this.#spare = oldest.bytes;
      oldest.bytes = undefined;
      this.#residentBytes -= oldest.size;
    }
  }
}
