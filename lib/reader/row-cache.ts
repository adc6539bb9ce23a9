import { TempFile } from '../../formats/io/temp-file.js';
import type { Row } from '../../formats/model/row.js';
import { ByteWriter } from '../../formats/spool/byte-writer.js';
import { BINARY_ROWS } from '../../formats/spool/row-codec.js';

const PAGE_CELLS = 1024;
/** A rough size of a cell in memory. */
const CELL_BYTES = 48;

interface Page {
  /** The index of its last row. */
  last: number;
  cells: number;
  rows: Row[] | undefined;
  spilled: { position: number; length: number } | undefined;
}

/** The position of the first item whose key is at least `wanted`. */
function lowerBound<T>(items: readonly T[], wanted: number, key: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key(items[middle]) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

const indexOfRow = (row: Row): number => row.index;
const lastOfPage = (page: Page): number => page.last;

/**
 * Random access to a sheet's rows over a pass that only goes forwards. While the caller goes forwards too,
 * rows are dropped behind it. The first step back starts one more pass, and from then on every row is
 * kept, in memory up to a budget and in a temporary file past it.
 */
export class RowCache {
  readonly #startPass: () => AsyncIterable<Row[]>;
  readonly #budget: number;
  readonly #file: TempFile;
  #pass: AsyncIterator<Row[]> | undefined;
  #pages: Page[] = [];
  /** The pages in memory, least recently used first. */
  readonly #resident = new Set<Page>();
  #residentCells = 0;
  #keepsAll = false;
  /** The last row that has been dropped. */
  #dropped = -1;
  #ended = false;
  /** The page last used, and the row after which it starts. */
  #current: Row[] = [];
  #currentAfter = -1;
  /** The highest column seen so far. */
  widest = -1;

  constructor(startPass: () => AsyncIterable<Row[]>, budget: number, tempDir: string | undefined) {
    this.#startPass = startPass;
    this.#budget = budget;
    this.#file = new TempFile(tempDir);
  }

  /** What `seek` would give, if the page last used has it. */
  peek(index: number): Row | undefined {
    return index > this.#currentAfter ? this.#current[lowerBound(this.#current, index, indexOfRow)] : undefined;
  }

  /** The first row at or below `index` that has a stored cell. Calls must not overlap. */
  async seek(index: number): Promise<Row | undefined> {
    if (index <= this.#dropped) {
      await this.#restart();
      this.#keepsAll = true;
    }
    while (!this.#ended && (this.#pages.at(-1)?.last ?? -1) < index) await this.#advance();
    const at = lowerBound(this.#pages, index, lastOfPage);
    if (at === this.#pages.length) return undefined;
    this.#current = await this.#rowsOf(this.#pages[at]);
    this.#currentAfter = at === 0 ? this.#dropped : this.#pages[at - 1].last;
    return this.peek(index);
  }

  async close(): Promise<void> {
    this.#file.close();
    await this.#restart();
  }

  async #restart(): Promise<void> {
    const pass = this.#pass;
    this.#pass = undefined;
    this.#pages = [];
    this.#current = [];
    this.#resident.clear();
    this.#residentCells = 0;
    this.#dropped = -1;
    this.#ended = false;
    await pass?.return?.();
  }

  async #advance(): Promise<void> {
    this.#pass ??= this.#startPass()[Symbol.asyncIterator]();
    let step: IteratorResult<Row[]>;
    try {
      step = await this.#pass.next();
    } catch (error) {
      // A pass that has failed would look finished, and the sheet short.
      await this.#restart();
      throw error;
    }
    this.#ended = step.done === true;
    if (step.done) return;
    if (!this.#keepsAll) this.#dropOldPages();
    let [rows, cells]: [Row[], number] = [[], 0];
    for (const row of step.value) {
      if (row.cols.length === 0) continue;
      rows.push(row);
      cells += row.cols.length;
      this.widest = Math.max(this.widest, row.cols[row.cols.length - 1]);
      if (cells < PAGE_CELLS) continue;
      this.#addPage(rows, cells);
      [rows, cells] = [[], 0];
    }
    if (rows.length > 0) this.#addPage(rows, cells);
  }

  /** Two pages stay, so that a glance at the row above costs nothing. */
  #dropOldPages(): void {
    for (const page of this.#pages.splice(0, Math.max(0, this.#pages.length - 2))) this.#dropped = page.last;
  }

  #addPage(rows: Row[], cells: number): void {
    const page = { last: rows[rows.length - 1].index, cells, rows, spilled: undefined };
    this.#pages.push(page);
    if (this.#keepsAll) this.#use(page);
  }

  async #rowsOf(page: Page): Promise<Row[]> {
    const { spilled } = page;
    const rows =
      page.rows ?? (spilled ? [...(await BINARY_ROWS.decode(this.#file.read(spilled.position, spilled.length)))] : []);
    page.rows = rows;
    if (this.#keepsAll) this.#use(page);
    return rows;
  }

  #use(page: Page): void {
    if (!this.#resident.delete(page)) this.#residentCells += page.cells;
    this.#resident.add(page);
    for (const oldest of this.#resident) {
      // A few pages always stay, for a loop that looks up a header or a key for each cell.
      if (this.#residentCells * CELL_BYTES <= this.#budget || this.#resident.size <= 4) break;
      oldest.spilled ??= this.#spill(oldest.rows ?? []);
      oldest.rows = undefined;
      this.#resident.delete(oldest);
      this.#residentCells -= oldest.cells;
    }
  }

  #spill(rows: Row[]): Page['spilled'] {
    const out = new ByteWriter();
    for (const row of rows) BINARY_ROWS.encode(out, row);
    return { position: this.#file.append(out.view()), length: out.length };
  }
}
