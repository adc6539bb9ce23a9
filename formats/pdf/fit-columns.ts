import { checkSignal } from '../model/errors.js';
import type { SheetLayout } from '../model/layout.js';
import type { SheetSource, WorkbookSource } from '../model/source.js';
import { DEFAULT_STYLE } from '../model/style.js';
import { PADDING, Typesetter } from './cell-text.js';
import type { FontBook } from './fonts.js';

/** In digits. The widest fills a page. */
const [GAP, WIDEST] = [1, 85];

/** A sheet's layout with each column as wide as its values. Delimited text has no widths, and the usual one cuts it. */
export async function withFittedColumns(
  book: WorkbookSource,
  sheet: SheetSource,
  fonts: FontBook,
  signal: AbortSignal | undefined,
): Promise<SheetLayout> {
  const typesetter = new Typesetter(fonts, book, false);
  const widths: number[] = [];
  for await (const rows of sheet.batches()) {
    checkSignal(signal);
    for (const { cols, values, styles } of rows) {
      for (const [at, value] of values.entries()) {
        if (value === null) continue;
        const [line] = typesetter.lines({ value, runs: undefined, style: book.styles[styles[at]] }, Infinity);
        widths[cols[at]] = Math.max(widths[cols[at]] ?? 0, line.width + 2 * PADDING);
      }
    }
  }
  const digit = fonts.width('0', (book.styles[0] ?? DEFAULT_STYLE).font);
  const columns = widths.flatMap((width, col) => ({
    first: col,
    last: col,
    width: Math.min(width / digit + GAP, WIDEST),
  }));
  return { ...(await sheet.layout()), columns };
}
