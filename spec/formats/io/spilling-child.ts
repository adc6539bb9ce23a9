// Makes the reader spill, before and after it opens an encrypted workbook, and prints what reached the disk.
// It is a process of its own because temporary files stay encrypted once any workbook has been decrypted.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { TempFile } from '../../../formats/io/temp-file.js';
import { fixture, PASSWORD, rowsOf, withSheet } from '../../support/reading.js';
import { xlsx } from '../../support/xlsx-parts.js';

const SECRET = 'confidential';
const { writeSync } = fs;
let [written, clear] = [0, 0];
fs.writeSync = (fd, bytes, ...rest) => {
  written++;
  if (Buffer.from(bytes).includes(SECRET) || Buffer.from(bytes).includes(SECRET, 0, 'utf16le')) clear++;
  return writeSync(fd, bytes, ...rest);
};
syncBuiltinESMExports();

const strings = Array.from({ length: 20_000 }, (_, i) => `<si><t>${SECRET} ${i}</t></si>`);
const rows = strings.map((_, i) => `<row><c t="s"><v>${i}</v></c></row>`);
const book = xlsx(rows.join(''), { 'xl/sharedStrings.xml': `<sst>${strings.join('')}</sst>` });

/** Spills both the shared strings and the rows. */
async function spill() {
  [written, clear] = [0, 0];
  const read = async (sheet) => {
    for (const row of [19_999, 0, 19_999]) await sheet.get_cell(row, 0);
    return sheet.get_cell(7, 0);
  };
  const value = await withSheet(book, read, { preset: ['less_ram'], group_return_type: 'value' });
  return { value, spilled: written > 0, inTheClear: clear > 0 };
}

const early = new TempFile();
early.append(Buffer.from('first, '));
const before = await spill();
await rowsOf(fixture('agile.xlsx'), { password: PASSWORD });
const after = await spill();
early.append(Buffer.from(`then ${SECRET} text`));
console.log(JSON.stringify({ before, after, early: { value: String(early.read(3, 100)), inTheClear: clear > 0 } }));
