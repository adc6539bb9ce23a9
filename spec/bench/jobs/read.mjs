// Each job reads every value of `file` into a checksum, and imports only the library that it measures.
import { createReadStream, readFileSync } from 'node:fs';
import { createInflateRaw } from 'node:zlib';
import { Digest } from '../data.mjs';
import { load } from '../sheetpipe.mjs';

/** Beside the checksum, gives the seconds from the call that opens the file to the first row, and to the end. */
async function withSheet(file, options, read) {
  const { openWorkbook } = await load('reader');
  const checksum = new Digest();
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  let firstRow;
  const add = (values) => {
    firstRow ??= elapsed();
    // Gaps are most of a sparse row, and this loop must not outweigh the reader.
    for (let i = 0; i < values.length; i++) if (values[i] !== null) checksum.add(values[i]);
  };
  const book = await openWorkbook(file, options);
  await read(book.worksheet(0), add);
  await book.close();
  return { checksum: String(checksum), firstRow, work: elapsed() };
}

export function rows({ file, options = { dates: 'date' } }) {
  return withSheet(file, {}, async (sheet, add) => {
    for await (const row of sheet.rows(options)) add(row);
  });
}

export function records({ file }) {
  return withSheet(file, {}, async (sheet, add) => {
    let keys;
    for await (const record of sheet.records()) {
      if (keys === undefined) {
        keys = Object.keys(record);
        add(keys);
      }
      add(Object.values(record));
    }
  });
}

export function fetchrow({ file }) {
  return withSheet(file, { group_return_type: 'unformatted' }, async (sheet, add) => {
    for (let row = await sheet.fetchrow_arrayref(); row !== 'EOF'; row = await sheet.fetchrow_arrayref()) add(row);
  });
}

export async function calculated({ file }) {
  let last;
  const result = await withSheet(file, { calculate: true }, async (sheet) => {
    for await (const row of sheet.rows()) last = row;
  });
  return { ...result, checksum: String(last) };
}

/** The floor: every part is inflated, and nothing is parsed or checked. */
export async function inflate({ file }) {
  const zip = await (await import('yauzl')).default.openPromise(file, { autoClose: false });
  const chunkSize = 1 << 18;
  let [bytes, stated] = [0, 0];
  for await (const entry of zip.eachEntry()) {
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const deflated = createReadStream(file, { start, end: start + entry.compressedSize - 1, highWaterMark: chunkSize });
    await new Promise((resolve, reject) => {
      const inflater = deflated.pipe(createInflateRaw({ chunkSize })).on('end', resolve).on('error', reject);
      inflater.on('data', (chunk) => {
        bytes += chunk.length;
      });
    });
    stated += entry.uncompressedSize;
  }
  zip.close();
  return { bytes, checksum: bytes === stated ? 'whole' : 'short' };
}

/** Styles are cached, or dates would be left as numbers. */
async function streamed(WorkbookReader, file) {
  const checksum = new Digest();
  for await (const sheet of new WorkbookReader(file, { sharedStrings: 'cache', styles: 'cache' })) {
    for await (const row of sheet) for (const value of row.values) checksum.add(value);
  }
  return { checksum: String(checksum) };
}

export async function exceljs({ file }) {
  return streamed((await import('exceljs')).default.stream.xlsx.WorkbookReader, file);
}

export async function excelts({ file }) {
  return streamed((await import('@cj-tech-master/excelts')).WorkbookReader, file);
}

/** With the options that make it fastest: dense rows, and no display text, HTML or formulas. */
export async function sheetjs({ file }) {
  const { read } = await import('@e965/xlsx');
  const book = read(readFileSync(file), { dense: true, cellText: false, cellHTML: false, cellFormula: false });
  const checksum = new Digest();
  for (const row of book.Sheets[book.SheetNames[0]]['!data']) for (const cell of row) checksum.add(cell?.v);
  return { checksum: String(checksum) };
}

export async function importing({ name }) {
  const start = performance.now();
  await (name === 'exceljs' ? import('exceljs') : load(name));
  return { work: (performance.now() - start) / 1000 };
}
