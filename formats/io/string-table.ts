import { TempFile } from './temp-file.js';

const PAGE_BYTES = 1 << 16;
const HOT_SLOTS = 1 << 17;
const HOT_LENGTH = 128;
/** The directory knows the page of every 2^8th string. */
const DIRECTORY_SHIFT = 8;

/** Returns where the copy ends. A loop beats the call into Node for all but long strings. */
function copyBytes(source: Buffer, start: number, end: number, target: Buffer, from: number): number {
  if (end - start > 64) return from + source.copy(target, from, start, end);
  let at = from;
  for (let i = start; i < end; i++) target[at++] = source[i];
  return at;
}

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
  #sorted = new Int32Array(0);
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
    this.#commit(copyBytes(bytes, start, end, this.#open.bytes, this.#openUsed));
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
    return this.#inMemory(page).string(index - page.first);
  }

  /** Many strings, for at most one read of each page. */
  getMany(indexes: Int32Array): string[] {
    const texts = new Array<string>(indexes.length);
    this.#sweep(indexes, (position, data, nth) => {
      texts[position] = this.#remember(indexes[position], data.string(nth));
    });
    return texts;
  }

  /** Like `getMany`, but leaves the strings as UTF-8 in `target`. `bounds` gets each one's start, or -1 if it does not fit, and end. */
  copyMany(indexes: Int32Array, target: Buffer, bounds: Int32Array): void {
    let used = 0;
    this.#sweep(indexes, (position, data, nth) => {
      const start = data.start(nth);
      const end = data.end(nth);
      const fits = used + end - start <= target.length;
      bounds[2 * position] = fits ? used : -1;
      if (fits) used = copyBytes(data.bytes, start, end, target, used);
      bounds[2 * position + 1] = used;
    });
  }

  /** What `getMany` would spend on the disk, counting 1 for a lone string and 3 for a whole page. */
  readingCost(indexes: Int32Array): number {
    if (this.spilledPages === 0) return 0;
    const lookups = new Uint8Array(this.#pages.length);
    let cost = 0;
    for (let i = 0; i < indexes.length; i++) {
      const number = this.#pageOf(indexes[i]);
      if (lookups[number] < 2 && this.#pages[number].data === undefined) cost += ++lookups[number];
    }
    return cost;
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

  /** Visits strings in page order. `visit` gets the position in `indexes`, and where the string is for now. */
  #sweep(indexes: Int32Array, visit: (position: number, data: PageData, nth: number) => void): void {
    // A counting sort by page, into pairs of position and index, so that the visits read memory in order.
    const ends = new Int32Array(this.#pages.length);
    for (let i = 0; i < indexes.length; i++) ends[this.#pageOf(indexes[i])] += 2;
    let [total, pagesUsed] = [0, 0];
    for (let number = 0; number < ends.length; number++) {
      const size = ends[number];
      ends[number] = total;
      total += size;
      if (size > 0) pagesUsed++;
    }
    if (this.#sorted.length < total) this.#sorted = new Int32Array(2 ** Math.ceil(Math.log2(total)));
    const sorted = this.#sorted;
    for (let i = 0; i < indexes.length; i++) {
      const number = this.#pageOf(indexes[i]);
      sorted[ends[number]++] = i;
      sorted[ends[number]++] = indexes[i];
    }
    // Keeping more pages than fit would only push out the pages that are in use.
    const keeping = pagesUsed <= this.#resident.length / 4;
    for (let number = 0, at = 0; at < total; number++) {
      const end = ends[number];
      if (end === at) continue;
      const page = this.#pages[number];
      const only = end - at === 2 ? sorted[at + 1] - page.first : undefined;
      const data = keeping || page.data || page.size > PAGE_BYTES ? this.#inMemory(page) : this.#glance(page, only);
      for (; at < end; at += 2) visit(sorted[at], data, sorted[at + 1] - page.first);
    }
  }

  #inMemory(page: Page): PageData {
    page.recentlyUsed = true;
    if (page.data) return page.data;
    const data = this.#allocate(page.size);
    this.#file.readInto(data.bytes, 0, page.size, page.position);
    page.data = data;
    this.#admit(page);
    return data;
  }

  /** Reads a page without keeping it. For `only` one string, its offsets and its bytes cost less than the whole. */
  #glance({ position }: Page, only: number | undefined): PageData {
    this.#scratch ??= new PageData(PAGE_BYTES);
    const scratch = this.#scratch;
    const read = (start: number, end: number): number =>
      this.#file.readInto(scratch.bytes, start, end - start, position + start);
    if (only === undefined) read(0, PAGE_BYTES);
    else {
      read(PAGE_BYTES - 4 * (only + 1), PAGE_BYTES - 4 * Math.max(0, only - 1));
      read(scratch.start(only), scratch.end(only));
    }
    return scratch;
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
