import { TempFile } from '../../io/temp-file.js';

/** Bytes that may be in memory or on disk. `View` is how its owner reads them. */
export interface Page<View = unknown> {
  readonly size: number;
  readonly makeView: (bytes: ArrayBuffer) => View;
  /** Both are absent while the page is on disk. */
  bytes: ArrayBuffer | undefined;
  view: View | undefined;
  position: number;
  changed: boolean;
  used: boolean;
}

/** Keeps a budget of pages in memory, and the rest in a temporary file. A view is good until the next call. */
export class PagePool {
  readonly #budget: number;
  readonly #file: TempFile;
  #resident: Page[] = [];
  #bytes = 0;

  constructor(budget: number, tempDir?: string) {
    this.#budget = budget;
    this.#file = new TempFile(tempDir);
  }

  create<View>(size: number, makeView: (bytes: ArrayBuffer) => View): Page<View> {
    return { size, makeView, bytes: undefined, view: undefined, position: -1, changed: false, used: false };
  }

  read<View>(page: Page<View>): View {
    page.used = true;
    return page.view ?? this.#load(page);
  }

  write<View>(page: Page<View>): View {
    const view = this.read(page);
    page.changed = true;
    return view;
  }

  close(): void {
    this.#resident = [];
    this.#file.close();
  }

  #load<View>(page: Page<View>): View {
    if (this.#bytes + page.size > this.#budget) this.#evict();
    page.bytes = new ArrayBuffer(page.size);
    if (page.position >= 0) this.#file.readInto(new Uint8Array(page.bytes), 0, page.size, page.position);
    page.view = page.makeView(page.bytes);
    this.#resident.push(page);
    this.#bytes += page.size;
    return page.view;
  }

  /** Frees a quarter of the budget: first pages unused since the last time, then the oldest. */
  #evict(): void {
    const pages = [...this.#resident.filter(({ used }) => !used), ...this.#resident.filter(({ used }) => used)];
    let count = 0;
    for (; count < pages.length && this.#bytes > this.#budget * 0.75; count++) {
      const page = pages[count];
      if (page.changed && page.bytes) {
        if (page.position < 0) page.position = this.#file.size;
        this.#file.write(new Uint8Array(page.bytes), page.position);
      }
      page.bytes = page.view = undefined;
      page.changed = false;
      this.#bytes -= page.size;
    }
    this.#resident = pages.slice(count);
    for (const page of this.#resident) page.used = false;
  }
}

const TEXT_PAGE = 2 ** 14;
const asBuffer = (bytes: ArrayBuffer): Buffer => Buffer.from(bytes);
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** Strings in pages, each behind a number. */
export class TextHeap {
  readonly #pool: PagePool;
  readonly #pages: Page<Buffer>[] = [];
  #end = TEXT_PAGE;

  constructor(pool: PagePool) {
    this.#pool = pool;
  }

  add(text: string): number {
    const wide = BEYOND_LATIN1.test(text);
    const length = wide ? text.length * 2 : text.length;
    if (this.#end + 4 + length > TEXT_PAGE) {
      this.#pages.push(this.#pool.create(Math.max(TEXT_PAGE, 4 + length), asBuffer));
      this.#end = 0;
    }
    const [last, at] = [this.#pages.length - 1, this.#end];
    const bytes = this.#pool.write(this.#pages[last]);
    bytes.writeInt32LE(wide ? -length : length, at);
    bytes.write(text, at + 4, wide ? 'utf16le' : 'latin1');
    this.#end += 4 + length;
    return last * TEXT_PAGE + at;
  }

  get(address: number): string {
    const bytes = this.#pool.read(this.#pages[Math.floor(address / TEXT_PAGE)]);
    const at = address % TEXT_PAGE;
    const length = bytes.readInt32LE(at);
    return bytes.toString(length < 0 ? 'utf16le' : 'latin1', at + 4, at + 4 + Math.abs(length));
  }
}
