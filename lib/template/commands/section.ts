import type { Block } from './block.js';
import type { Catalog } from './catalog.js';
import type { OutputSheet } from './output-sheet.js';
import type { TextReader } from './text-values.js';

interface Use {
  block: Block;
  values: readonly unknown[];
  reader: TextReader | undefined;
}

/** What one `#sheet` command opens: an output sheet, and those that it overflows to. */
export class Section {
  readonly catalog: Catalog;
  readonly #open: (name: string) => OutputSheet;
  readonly #first: OutputSheet;
  #sheet: OutputSheet;
  /** The commands before the first that is ever repeated: the header, which each further sheet starts with. */
  readonly #header: Use[] = [];
  #headerEnded = false;

  constructor(catalog: Catalog, name: string, open: (name: string) => OutputSheet) {
    this.catalog = catalog;
    this.#open = open;
    this.#first = this.#sheet = open(name);
  }

  append(block: Block, values: readonly unknown[], reader: TextReader | undefined): void {
    const { book } = this.#first.builder;
    if (book.overflow === 'new_sheet') {
      this.#noteUse({ block, values, reader });
      if (this.#sheet.nextRow + block.rows.length > book.maxRows) this.#overflow();
    }
    this.#sheet.append(block, values, reader);
  }

  finish(): void {
    this.#sheet.finish();
  }

  #noteUse(use: Use): void {
    const repeated = this.#header.findIndex(({ block }) => block.name === use.block.name);
    if (repeated >= 0) [this.#header.length, this.#headerEnded] = [repeated, true];
    else if (!this.#headerEnded) this.#header.push(use);
  }

  #overflow(): void {
    const { book, name } = this.#first.builder;
    this.#sheet.finish();
    this.#sheet = this.#open(book.freeSheetName(name));
    const reason = `the rows go on in the sheet "${this.#sheet.builder.name}", and formulas see only their own sheet's rows`;
    book.warn('SHEET_CONTINUED', reason, { sheet: name });
    if (this.#headerEnded)
      for (const { block, values, reader } of this.#header) this.#sheet.append(block, values, reader);
  }
}
