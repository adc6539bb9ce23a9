import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CompoundFile } from '../../formats/cfb/reader.js';
import { bufferSource } from '../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../formats/model/limits.js';
import { type Input, openWorkbook, type ReaderOptions } from '../../lib/reader/index.js';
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
