import { readFileSync } from 'node:fs';
import { bufferSource } from '../../formats/io/byte-source.js';
import { cellName } from '../../formats/model/address.js';
import { DEFAULT_LIMITS } from '../../formats/model/limits.js';
import { Spool } from '../../formats/spool/spool.js';
import { ZipArchive } from '../../formats/zip/archive.js';
import { encodeZip } from '../../formats/zip/writer.js';
import { openSource } from '../../lib/reader/open-source.js';
import { allRows, collect } from './memory-book.js';

/** Made by the script beside it. Sheets: Summary, Data with the table Sales, and the chart sheet Shares. */
export const DASHBOARD = new URL('../../fixtures/template-workbooks/dashboard.xlsx', import.meta.url);

/** A zip archive's entries, one character a byte. */
export async function unpack(file: string | URL): Promise<Record<string, string>> {
  const archive = await ZipArchive.open(bufferSource(readFileSync(file)), DEFAULT_LIMITS);
  const parts = {};
  for (const entry of archive.entries) parts[entry.name] = (await archive.readAll(entry)).toString('latin1');
  return parts;
}

export async function pack(parts: Record<string, string>): Promise<Buffer> {
  const entries = Object.entries(parts).map(([name, text]) => ({ name, content: [Buffer.from(text, 'latin1')] }));
  return Buffer.concat(await collect(encodeZip(entries, new Spool(1))));
}

/** A sheet's layout, and its cells by address. */
export async function readBack(file: string | Uint8Array, name: string) {
  const book = await openSource(file);
  try {
    const sheet = book.sheets.find((item) => item.name === name);
    const cells = {};
    for (const { index, cols, values, styles, details } of await allRows(sheet)) {
      for (const [i, col] of cols.entries()) {
        cells[cellName(index, col)] = { value: values[i], style: book.styles[styles[i]], ...details?.[i] };
      }
    }
    const names = Object.fromEntries(book.names.map((item) => [item.name, item.formula]));
    return { book, cells, names, sheets: book.sheets.map((item) => item.name), layout: await sheet.layout() };
  } finally {
    await book.close();
  }
}
