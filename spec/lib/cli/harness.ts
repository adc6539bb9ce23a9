import assert from 'node:assert/strict';
import { Readable, Writable } from 'node:stream';
import type { Io } from '../../../lib/cli/io.js';
import { run } from '../../../lib/cli/run.js';
import { openWorkbook } from '../../../lib/reader/index.js';
import { createWorkbook } from '../../../lib/writer/index.js';
import { collect } from '../../support/memory-book.js';

/** A stream that keeps what it is given. */
export function capture(isTTY = false) {
  const chunks: Buffer[] = [];
  const write = (chunk, _, done) => {
    chunks.push(chunk);
    done();
  };
  return Object.assign(new Writable({ write }), { isTTY, bytes: () => Buffer.concat(chunks) });
}

/** Runs a command line in this process. `input` is its standard input. */
export async function cli(args: string[], { input = '', ...given }: Partial<Io> & { input?: string | Buffer } = {}) {
  const io = {
    stdin: Readable.from([Buffer.from(input)]),
    stdout: capture(),
    stderr: capture(),
    env: {},
    signal: new AbortController().signal,
    ...given,
  };
  const status = await run(args, io);
  const [bytes, errors] = [io.stdout, io.stderr].map((stream) => (stream as ReturnType<typeof capture>).bytes?.());
  return { status, bytes, out: String(bytes ?? ''), err: String(errors ?? '') };
}

/** The standard output of a command that must succeed and have nothing to say. */
export async function ok(args: string[], io: Parameters<typeof cli>[1] = {}): Promise<string> {
  const { status, out, err } = await cli(args, io);
  assert.deepEqual({ status, err }, { status: 0, err: '' });
  return out;
}

/** Asserts that a command ends with this status and one line. */
export async function fails(status: 1 | 2, args: string[], message: RegExp, io: Parameters<typeof cli>[1] = {}) {
  const result = await cli(args, io);
  assert.match(result.err, /^sheetpipe: [^\n]+\n$/);
  assert.match(result.err, message);
  assert.equal(result.status, status);
}

/** Writes a workbook from a grid for each sheet. `finish` may add to it. */
export async function makeBook(path: string, grids: Record<string, unknown[][]>, finish?) {
  const book = createWorkbook(path);
  const sheets = Object.entries(grids).map(([name, grid]) => {
    const sheet = book.add_worksheet(name);
    for (const [row, values] of grid.entries()) {
      for (const [col, value] of values.entries()) {
        if (typeof value === 'string') sheet.write_string(row, col, value);
        else if (value !== null) sheet.write(row, col, value as never);
      }
    }
    return sheet;
  });
  finish?.(book, ...sheets);
  await book.close();
  return path;
}

/** A sheet `Report` with the templates `header`, `item(Name, Amount)` and `footer`, and a sheet `Terms`. */
export function makeTemplate(path: string) {
  return makeBook(path, { Report: [['Who', 'How much']], Terms: [['Net 30']] }, (_, sheet) => {
    sheet.write_row('A2', ['name', 0]);
    sheet.write_row('A3', ['Total', '=SUM(B$2:B2)']);
    const notes = { A1: '@tbegin(header)', A2: '@tbegin(item, Name, Amount)\n#Name', A3: '@tbegin(footer)' };
    for (const [cell, text] of Object.entries({ ...notes, B1: '@tend', B2: '#Amount\n@tend', B3: '@tend' })) {
      sheet.write_comment(cell, text);
    }
  });
}

/** The rows of every sheet by its name, with ISO dates and formulas worked out. */
export async function readBook(input: string | Buffer) {
  const book = await openWorkbook(input, { calculate: true });
  try {
    const sheets: Record<string, unknown[][]> = {};
    for (const sheet of book.worksheets()) sheets[sheet.get_name()] = await collect(sheet.rows({ dates: 'iso' }));
    return sheets;
  } finally {
    await book.close();
  }
}

/** One cell of the first sheet. */
export async function readCell(path: string, row: number, col: number) {
  const book = await openWorkbook(path);
  try {
    const cell = await book.worksheets()[0].get_cell(row, col);
    assert.ok(typeof cell === 'object');
    return { raw: cell.unformatted(), shown: cell.value(), formula: cell.formula() };
  } finally {
    await book.close();
  }
}

/** Delimited text of `count` records, large enough to take many chunks. */
export function manyRows(count: number): string {
  return `Name,Amount\n${Array.from({ length: count }, (_, i) => `customer number ${i},${i}\n`).join('')}`;
}
