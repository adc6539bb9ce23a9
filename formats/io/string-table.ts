import { TempFile } from './temp-file.js';

const PAGE_BYTES = 1 << 16;
const HOT_SLOTS = 1 << 17;
const HOT_LENGTH = 128;
/** The directory knows the page of every 2^8th string. */
const DIRECTORY_SHIFT = 8;

/** Some strings as UTF-8 from the front of a buffer, with the end of each as a 32-bit offset from the back. */
class PageData {
  readonly bytes: Buffer;
  readonly #words: Int32Array;

  /** `size` is a multiple of 4. */
  constructor(size: number) {
    this.#words = new Int32Array(size / 4);
    this.bytes = Buffer.from(this.#words.buffer);
  }

  setEnd(nth: number, end: number): void {
    this.#words[this.#words.length - 1 - nth] = end;
  }

  start(nth: number): number {
    return nth === 0 ? 0 : this.end(nth - 1);
  }

  end(nth: number): number {
    return this.#words[this.#words.length - 1 - nth];
  }

  string(nth: number): string {
    return this.bytes.toString(undefined, this.start(nth), this.end(nth));
  }
}

interface Page {
  /** The index of its first string, and the one after its last. */
  first: number;
  end: number;
  size: number;
  data: PageData | undefined;
  /** Where it is in the spill file, or -1 until it has been written there. */
  position: number;
  recentlyUsed: boolean;
}

/** A workbook's shared strings, kept as bytes in pages that spill to a temporary file past a budget. */
export class StringTable {
  readonly #budget: number;
  readonly #file: TempFile;
  readonly #pages: Page[] = [];
  readonly #directory: number[] = [];
  /** Full pages that are in memory, oldest first. */
  readonly #resident: Page[] = [];
  #residentBytes = 0;
  #pageBytes = 0;
  #spare: PageData | undefined;
  #scratch: PageData | undefined;
  #open = new PageData(0);
  #openUsed = 0;
  #openCount = 0;
  #length = 0;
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

  /** The room that a string takes, on average. */
  get meanBytes(): number {
    return this.#pageBytes / this.#length;
  }

  push(text: string): void {
    this.#reserve(text.length * 3);
    this.#commit(this.#openUsed + this.#open.bytes.write(text, this.#openUsed));
  }

  /** Adds a string that is already UTF-8. */
  pushBytes(bytes: Buffer, start: number, end: number): void {
    this.#reserve(end - start);
    const open = this.#open.bytes;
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
    if (page.data === undefined) return undefined;
    page.recentlyUsed = true;
    return this.#remember(index, page.data.string(index - page.first));
  }

  /** The string at an index below `length`. */
  get(index: number): string {
    const text = this.peek(index);
    if (text !== undefined) return text;
    const page = this.#pages[this.#pageOf(index)];
    page.data = this.#load(page, this.#allocate(page.size));
    const loaded = page.data.string(index - page.first);
    this.#admit(page);
    return loaded;
  }

  /** Visits many strings in page order, reading each page at most once. `visit` gets the position in `indexes`. */
  getMany(indexes: Int32Array, visit: (position: number, text: string) => void): void {
    // The lookups of each page, as linked lists.
    const heads = new Int32Array(this.#pages.length).fill(-1);
    const next = new Int32Array(indexes.length);
    const numbers: number[] = [];
    for (let i = 0; i < indexes.length; i++) {
      const number = this.#pageOf(indexes[i]);
      if (heads[number] < 0) numbers.push(number);
      next[i] = heads[number];
      heads[number] = i;
    }
    // A sweep over more pages than fit would only push out the pages that are in use.
    const sweeping = numbers.length > this.#resident.length / 4;
    for (const number of numbers.sort((a, b) => a - b)) {
      const page = this.#pages[number];
      const passing = sweeping && page.data === undefined && page.size === PAGE_BYTES;
      if (passing && next[heads[number]] < 0) {
        visit(heads[number], this.#readOne(page, indexes[heads[number]]));
        continue;
      }
      const data = passing ? this.#load(page, this.#scratchPage()) : undefined;
      for (let i = heads[number]; i >= 0; i = next[i]) {
        const index = indexes[i];
        visit(i, data ? this.#remember(index, data.string(index - page.first)) : this.get(index));
      }
    }
  }

  /** How many pages on disk hold these strings. */
  pagesToRead(indexes: Int32Array): number {
    if (this.spilledPages === 0) return 0;
    const counted = new Uint8Array(this.#pages.length);
    let count = 0;
    for (let i = 0; i < indexes.length; i++) {
      const number = this.#pageOf(indexes[i]);
      if (counted[number] === 0 && this.#pages[number].data === undefined) count++;
      counted[number] = 1;
    }
    return count;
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
    let number = this.#directory[index >> DIRECTORY_SHIFT];
    while (this.#pages[number].end <= index) number++;
    return number;
  }

  #reserve(length: number): void {
    if (this.#openUsed + length + 4 * (this.#openCount + 1) <= this.#open.bytes.length) return;
    const full = this.#pages.at(-1);
    if (full) this.#admit(full);
    const size = Math.max(PAGE_BYTES, 4 * Math.ceil(length / 4) + 4);
    const first = this.#length;
    this.#pageBytes += size;
    this.#open = this.#allocate(size);
    this.#openUsed = this.#openCount = 0;
    this.#pages.push({ first, end: first, size, data: this.#open, position: -1, recentlyUsed: true });
  }

  #commit(end: number): void {
    const number = this.#pages.length - 1;
    if (this.#length >> DIRECTORY_SHIFT === this.#directory.length) this.#directory.push(number);
    this.#open.setEnd(this.#openCount++, end);
    this.#openUsed = end;
    this.#pages[number].end = ++this.#length;
    if (this.#length > this.#seen.length && this.#seen.length < HOT_SLOTS) this.#resizeHot(this.#seen.length * 8);
  }

  #allocate(size: number): PageData {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare?.bytes.length === size ? spare : new PageData(size);
  }

  #scratchPage(): PageData {
    this.#scratch ??= new PageData(PAGE_BYTES);
    return this.#scratch;
  }

  /** Reads a string's two offsets and then its bytes, which costs less than its whole page. */
  #readOne({ first, size, position }: Page, index: number): string {
    const scratch = this.#scratchPage();
    const nth = index - first;
    const offsets = size - 4 * (nth + 1);
    this.#file.readInto(scratch.bytes, offsets, Math.min(8, size - offsets), position + offsets);
    const start = scratch.start(nth);
    this.#file.readInto(scratch.bytes, start, scratch.end(nth) - start, position + start);
    return this.#remember(index, scratch.string(nth));
  }

  #load(page: Page, into: PageData): PageData {
    this.#file.readInto(into.bytes, 0, page.size, page.position);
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
      if (oldest.position < 0) oldest.position = this.#file.append((oldest.data as PageData).bytes);
      this.#spare = oldest.data;
      oldest.data = undefined;
      this.#residentBytes -= oldest.size;
    }
  }
}
