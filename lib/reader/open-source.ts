import { type Input, openInput, pathOf } from '../../formats/io/input.js';
import {
  createWarn,
  damaged,
  invalid,
  type Place,
  SheetError,
  type SheetWarning,
  withPlace,
} from '../../formats/model/errors.js';
import { type Limits, resolveLimits } from '../../formats/model/limits.js';
import { once } from '../../formats/model/once.js';
import type { Row } from '../../formats/model/row.js';
import type { ReadContext, ReadOptions, SheetSource, TextOptions, WorkbookSource } from '../../formats/model/source.js';
import { openByContent } from './formats.js';

/** How to open an input, wherever sheetpipe takes one. */
export interface OpenOptions extends TextOptions {
  /** For an encrypted file. Excel's default password is always tried. */
  password?: string;
  /** Works out the formulas that have no stored result. */
  calculate?: boolean;
  /** Raises or lowers the caps on what a file may ask of us. */
  limits?: Partial<Limits>;
  /** Told of anything dropped or guessed. By default `process.emitWarning` is, once a kind. */
  on_warning?: (warning: SheetWarning) => void;
  /** Stops the work with an `ABORTED` error. */
  signal?: AbortSignal;
  /** The folder for temporary files. The system's by default. */
  temp_dir?: string;
}

export const DEFAULT_STRING_BUDGET = 8 << 20;
/** Excel allows 255 characters. Parsing a format takes more than linear time. */
const LONGEST_NUMBER_FORMAT = 4096;

/** What the formats need to know of the user's options. */
export function readContext(input: Input, options: OpenOptions, stringBudget = DEFAULT_STRING_BUDGET): ReadContext {
  const { password, signal, encoding, delimiter, locale, date_format, decimal, infer_types } = options;
  if (password !== undefined && typeof password !== 'string') throw invalid('the password must be a string');
  const file = pathOf(input);
  return {
    file,
    password,
    signal,
    limits: resolveLimits(options.limits),
    warn: createWarn(options.on_warning, file),
    tempDir: options.temp_dir,
    stringBudget,
    text: { encoding, delimiter, locale, date_format, decimal, infer_types },
  };
}

/** A sheet whose errors name their place, and whose passes end with the workbook. */
function guarded(
  sheet: SheetSource,
  place: Place,
  passes: Set<AsyncIterator<Row[]>>,
  isClosed: () => boolean,
): SheetSource {
  const checkOpen = (): void => {
    if (isClosed()) throw new SheetError('CLOSED', 'the workbook is closed');
  };
  const placed = async <T>(call: () => Promise<T>): Promise<T> => {
    try {
      checkOpen();
      const result = await call();
      checkOpen();
      return result;
    } catch (error) {
      throw withPlace(error, place);
    }
  };
  const { name, kind, visibility, id, relId, chartRecords } = sheet;
  return {
    ...sheet,
    ...{ name, kind, visibility, id, relId, chartRecords },
    columns: () => placed(() => sheet.columns()),
    layout: () => placed(() => sheet.layout()),
    async *batches(options?: ReadOptions): AsyncGenerator<Row[]> {
      const pass = sheet.batches(options)[Symbol.asyncIterator]();
      passes.add(pass);
      try {
        for (let step = await placed(() => pass.next()); !step.done; step = await placed(() => pass.next()))
          yield step.value;
      } finally {
        passes.delete(pass);
        await pass.return?.();
      }
    },
  };
}

/** Opens any input as records. Its errors name the file and sheet, and its `close` closes the input. */
export async function openSource(
  input: Input,
  options: OpenOptions = {},
  stringBudget?: number,
): Promise<WorkbookSource> {
  const context = readContext(input, options, stringBudget);
  const { file } = context;
  const bytes = await openInput(input, context);
  let book: WorkbookSource;
  try {
    book = await openByContent(bytes, context);
    if (book.styles.some(({ numberFormat }) => numberFormat.length > LONGEST_NUMBER_FORMAT)) {
      await book.close();
      throw damaged(`a number format has over ${LONGEST_NUMBER_FORMAT} characters`);
    }
    if (options.calculate) book = (await import('../../formats/formula/calculate.js')).withCalculation(book, context);
  } catch (error) {
    await bytes.close();
    throw withPlace(error, { file });
  }
  const passes = new Set<AsyncIterator<Row[]>>();
  let closed = false;
  const close = once(async (): Promise<void> => {
    closed = true;
    await Promise.allSettled([...passes].map((pass) => pass.return?.()));
    await book.close().finally(() => bytes.close());
  });
  const sheets = book.sheets.map((sheet) => guarded(sheet, { file, sheet: sheet.name }, passes, () => closed));
  return { ...book, sheets, close };
}

/** Finds a sheet as Excel does: by its exact name, or else in any letter case. */
export function findSheet<T>(sheets: readonly T[], name: string, nameOf: (sheet: T) => string): T | undefined {
  const folded = name.normalize().toLowerCase();
  return (
    sheets.find((sheet) => nameOf(sheet) === name) ??
    sheets.find((sheet) => nameOf(sheet).normalize().toLowerCase() === folded)
  );
}
