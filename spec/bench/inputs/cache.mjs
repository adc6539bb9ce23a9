import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, call } from '../measure.mjs';

const EXTENSIONS = { xls: 'xls', xml2003: 'xml' };

/** An input of one of the shapes in shapes.mjs, made on first use: `{ file, checksum }`. */
export function input(shape, rows, extra = {}) {
  const file = join(CACHE, `${shape}-${rows}.${EXTENSIONS[shape] ?? 'xlsx'}`);
  // The checksum is saved last, so a file that was cut short is made again.
  const saved = `${file}.checksum`;
  if (!existsSync(saved) || !existsSync(file)) {
    console.error(`making ${file}`);
    writeFileSync(saved, call(`inputs/shapes.${shape}`, { file, rows, ...extra }).checksum);
  }
  return { file, checksum: readFileSync(saved, 'utf8') };
}
