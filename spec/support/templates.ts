import { cellName } from '../../formats/model/address.js';
import { openSource } from '../../lib/reader/open-source.js';
import { createWorkbook } from '../../lib/writer/index.js';
import { allRows } from './memory-book.js';

/** Cells by name, each a value or `[value, note, format properties]`. */
export type Marked = Record<string, unknown>;

/** Writes a template workbook. `more` gets the workbook and its first sheet before closing. */
export async function writeTemplate(path: string, sheets: Record<string, Marked>, more?: (book, sheet) => void) {
  const book = createWorkbook(path);
  const made = Object.entries(sheets).map(([name, cells]) => {
    const sheet = book.add_worksheet(name);
    for (const [cell, content] of Object.entries(cells)) {
      const [value, note, format] = Array.isArray(content) ? content : [content];
      sheet.write(cell, value, format && book.add_format(format));
      if (note) sheet.write_comment(cell, note);
    }
    return sheet;
  });
  more?.(book, made[0]);
  await book.close();
  return path;
}

/** A header, an item of `name` and `price` with a formula, and a footer with the total. */
export const PRICE_LIST: Marked = {
  A1: ['Name', '@tbegin(header)', { bold: true }],
  B1: 'Price',
  C1: ['Gross', '@tend'],
  A2: ['name', '@tbegin(item, name, price)\n#name'],
  B2: [1, '#price', { num_format: '0.00' }],
  C2: ['=B2*1.25', '@tend'],
  A3: ['Total', '@tbegin(footer)'],
  C3: ['=SUM(C$2:C2)', '@tend'],
};

/** A written workbook, whole. Each sheet has its `grid` of values and `=` formulas, its layout, and its cells' styles. */
export async function readBack(input: string | Uint8Array) {
  const source = await openSource(input);
  const sheets = {};
  for (const sheet of source.sheets) {
    const [grid, styles, runs, rows] = [[], {}, {}, await allRows(sheet)];
    for (const row of rows) {
      for (const [at, col] of row.cols.entries()) {
        const { formula, runs: rich } = row.details?.[at] ?? {};
        styles[cellName(row.index, col)] = source.styles[row.styles[at]];
        runs[cellName(row.index, col)] = rich;
        if (!formula && row.values[at] === null) continue;
        grid[row.index] ??= [];
        grid[row.index][col] = formula ? `=${formula}` : row.values[at];
      }
    }
    const dense = Array.from(grid, (row) => Array.from(row ?? [], (value) => value ?? null));
    sheets[sheet.name] = { grid: dense, styles, runs, rows, layout: await sheet.layout() };
  }
  await source.close();
  return { sheets, names: source.names };
}
