import type { Input } from '../../formats/io/input.js';
import { type ErrorCode, SheetError } from '../../formats/model/errors.js';
import type { Cell } from './cell.js';
import { cellBatches } from './cells.js';
import type { FormatterHooks } from './formatter.js';
import { type ItemFor, openWorkbook } from './open-workbook.js';
import { type ReaderOptions, resolveSettings } from './options.js';
import type { Workbook } from './workbook.js';
import { Worksheet } from './worksheet.js';

/** The options of `Parser`: those of `openWorkbook`, and Spreadsheet::ParseExcel's. */
export interface ParserOptions extends ReaderOptions {
  /** The input for a `parse` that is given none. */
  file?: Input;
  /** Spreadsheet::ParseExcel's name for `password`. */
  Password?: string;
  /** Called by `parse` for every stored cell. A promise that it returns is awaited. */
  CellHandler?: (workbook: Workbook<unknown>, sheet_index: number, row: number, col: number, cell: Cell) => unknown;
  /** Asks that cells are not kept in memory, which they never are. */
  NotSetCell?: boolean | number;
}

const MESSAGES = ['', 'File not found', 'No Excel data found in file', 'File is encrypted'];
const CODES: Partial<Record<ErrorCode, number>> = {
  FILE_NOT_FOUND: 1,
  READ_FAILED: 1,
  PASSWORD_REQUIRED: 3,
  WRONG_PASSWORD: 3,
  UNSUPPORTED_ENCRYPTION: 3,
};

/** The reader in the Perl manuals' style: `parse` resolves to undefined on failure, and `error` says why. */
export class Parser<const Options extends ParserOptions = Record<never, never>> {
  readonly #options: ParserOptions;
  #failure: SheetError | undefined;

  constructor(options?: Options & ParserOptions) {
    this.#options = options ?? {};
    // A wrong option is the program's fault, not the file's, so it throws here.
    resolveSettings(this.#options);
  }

  /** Opens a workbook and runs any `CellHandler` over it. Close the workbook when done. */
  async parse(input?: Input, formatter?: FormatterHooks): Promise<Workbook<ItemFor<Options>> | undefined> {
    const { file, Password, password = Password, formatter_inst } = this.#options;
    this.#failure = undefined;
    let book: Workbook<unknown> | undefined;
    try {
      book = await openWorkbook((input ?? file) as Input, {
        ...this.#options,
        password,
        formatter_inst: formatter ?? formatter_inst,
      });
      await this.#handleCells(book);
      return book as Workbook<ItemFor<Options>>;
    } catch (error) {
      await book?.close();
      if (!(error instanceof SheetError)) throw error;
      this.#failure = error;
      return undefined;
    }
  }

  /** Spreadsheet::ParseExcel's text for `error_code`, or `''`. */
  error(): string {
    return MESSAGES[this.error_code()];
  }

  /** 0 for no error, 1 if the file was not found, 2 if it has no readable workbook, 3 if it is encrypted. */
  error_code(): number {
    return this.#failure ? (CODES[this.#failure.code] ?? 2) : 0;
  }

  /** The last failure in full, with its exact cause and place. */
  error_detail(): SheetError | undefined {
    return this.#failure;
  }

  async #handleCells(book: Workbook<unknown>): Promise<void> {
    const { CellHandler: handler } = this.#options;
    if (!handler) return;
    for (const [index, sheet] of book.worksheets().entries()) {
      for await (const cells of cellBatches(Worksheet.contextOf(sheet))) {
        for (const cell of cells) {
          const result = handler(book, index, cell.row(), cell.col(), cell);
          if (result instanceof Promise) await result;
          if (book.ParseAbort()) return;
        }
      }
    }
  }
}
