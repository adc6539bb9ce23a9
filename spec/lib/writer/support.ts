import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { cellName } from '../../../formats/model/address.js';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { ZipArchive } from '../../../formats/zip/archive.js';
import { openSource } from '../../../lib/reader/open-source.js';
import { BookBuilder } from '../../../lib/writer/book-builder.js';
import { type Workbook as PublicWorkbook, SheetError, type Worksheet } from '../../../lib/writer/index.js';
import { Workbook } from '../../../lib/writer/workbook.js';
import { allRows } from '../../support/memory-book.js';

export const FORMATS = ['xlsx', 'xls'] as const;

/** A PNG file of 4 by 2 blue pixels. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAQAAAACCAIAAADwyuo0AAAAEklEQVQI12NUSDjAAANMDEgAAB2uAUSLRqQLAAAAAElFTkSuQmCC',
  'base64',
);

/** Runs `build` on a workbook with one sheet, and reads the file back. `budgets` shrink the writer's memory. */
export async function written(build: (sheet: Worksheet, book: PublicWorkbook) => unknown, options = {}, budgets = {}) {
  const warnings: string[] = [];
  const stream = new PassThrough();
  const all = { on_warning: ({ code }) => warnings.push(code), ...options };
  const book = new Workbook(new BookBuilder(stream, all, budgets), all);
  await build(book.add_worksheet(), book);
  const [bytes, summary] = await Promise.all([buffer(stream), book.close()]);
  return { ...(await readBack(bytes)), summary, warnings };
}

/** A file's records. Each sheet has its `cells`, `values` and `formulas` by address; the first one's are on top too. */
export async function readBack(bytes: Buffer) {
  const book = await openSource(bytes);
  const sheets = [];
  for (const sheet of book.sheets) {
    const [cells, values, formulas, rows] = [{}, {}, {}, {}];
    for (const row of await allRows(sheet)) {
      if (row.props) rows[row.index] = row.props;
      for (const [i, col] of row.cols.entries()) {
        const [name, value, detail] = [cellName(row.index, col), row.values[i], row.details?.[i]];
        cells[name] = { value, style: book.styles[row.styles[i]], ...detail };
        if (detail?.formula) formulas[name] = detail.formula;
        else values[name] = value;
      }
    }
    const { name, visibility, kind } = sheet;
    sheets.push({ name, visibility, kind, cells, values, formulas, rows, layout: await sheet.layout() });
  }
  await book.close();
  const part = async (name = 'xl/worksheets/sheet1.xml') => {
    const archive = await ZipArchive.open(bufferSource(bytes), DEFAULT_LIMITS);
    const entry = archive.find(name);
    return entry && String(await archive.readAll(entry));
  };
  return { ...sheets[0], sheets, book, bytes, part };
}

/** Asserts that a call throws a `SheetError` of this code. */
export function refuses(call: () => unknown, message: RegExp, code = 'INVALID_ARGUMENT') {
  assert.throws(call, (error) => {
    assert.ok(error instanceof SheetError, String(error));
    assert.match(error.message, message);
    assert.equal(error.code, code);
    return true;
  });
}

/** Asserts that `actual` has these properties, at any depth, whatever else it has. */
export function includes(actual, expected) {
  const cut = (value, shape) => {
    if (typeof shape !== 'object' || shape === null || typeof value !== 'object' || value === null) return value;
    if (Array.isArray(shape)) return Array.from(value, (item, i) => cut(item, shape[i]));
    return Object.fromEntries(Object.keys(shape).map((key) => [key, cut(value[key], shape[key])]));
  };
  assert.deepEqual(cut(actual, expected), expected);
}
