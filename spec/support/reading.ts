import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CompoundFile } from '../../formats/cfb/reader.js';
import { bufferSource } from '../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../formats/model/limits.js';
import { type Input, openWorkbook, type ReaderOptions } from '../../lib/reader/index.js';
import { compound } from './containers.js';
import { collect } from './memory-book.js';

/** The password of the encrypted fixtures. */
export const PASSWORD = 'sésame';

export const fixture = (name: string) => fileURLToPath(new URL(`../../fixtures/reader/${name}`, import.meta.url));
export const fixtureBytes = (name: string) => readFileSync(fixture(name));

/** A stream of a fixture that is a compound file. */
export async function fixtureStream(name: string, stream: string): Promise<Buffer> {
  const source = (await CompoundFile.open(bufferSource(fixtureBytes(name)), DEFAULT_LIMITS)).stream(stream);
  return source.read(0, source.size);
}

/** Gives `use` the first worksheet, and closes the workbook afterwards. */
export async function withSheet(input: Input, use, options: ReaderOptions = {}) {
  const book = await openWorkbook(input, options);
  try {
    return await use(book.worksheet(0), book);
  } finally {
    await book.close();
  }
}

/** The first worksheet's rows, with dates as ISO text. */
export function rowsOf(input: Input, options: ReaderOptions = {}): Promise<unknown[][]> {
  return withSheet(input, (sheet) => collect(sheet.rows({ dates: 'iso' })), options);
}

/** Options that keep the warnings. */
export function listening() {
  const warnings: string[] = [];
  return { warnings, on_warning: ({ code, message }) => warnings.push(`${code}: ${message}`) };
}

/** Runs the same specs on the features workbook in each format. What `open` and `sheet` open is closed after each. */
export function eachFormat(title: string, specs): void {
  for (const format of ['xlsx', 'xls', 'xml']) {
    describe(`${title} (${format})`, () => {
      const path = fixture(`features.${format}`);
      const books = [];
      afterEach(() => Promise.all(books.splice(0).map((book) => book.close())));
      const open = async (options: ReaderOptions = {}, input: Input = path) => {
        books.push(await openWorkbook(input, options));
        return books.at(-1);
      };
      specs({ format, path, open, sheet: async (name, options) => (await open(options)).worksheet(name) });
    });
  }
}

/** Asserts what methods without arguments answer, by their names. */
export async function assertAnswers(object: object, expected: Record<string, unknown>): Promise<void> {
  const answers = {};
  for (const name of Object.keys(expected)) answers[name] = await object[name]();
  assert.deepEqual(answers, expected);
}

/** The agile fixture with a change to its encryption settings. */
export async function agileWith(from: string, to: string): Promise<Buffer> {
  const info = (await fixtureStream('agile.xlsx', 'EncryptionInfo')).toString('latin1').replaceAll(from, to);
  const EncryptedPackage = await fixtureStream('agile.xlsx', 'EncryptedPackage');
  return compound({ EncryptionInfo: Buffer.from(info, 'latin1'), EncryptedPackage });
}

/** The first worksheet's stored cells by address, as `read` gives them. */
export function cellsOf(input: Input, read, options: ReaderOptions = {}): Promise<Record<string, unknown>> {
  const gather = async (sheet) => {
    const cells = {};
    for (let cell = await sheet.get_next_value(); cell !== 'EOF'; cell = await sheet.get_next_value()) {
      cells[cell.cell_id()] = await read(cell);
    }
    return cells;
  };
  return withSheet(input, gather, options);
}
