import { contains } from '../../formats/model/address.js';
import type { StoredValue } from '../../formats/model/cell.js';
import { spanAt } from '../../formats/model/layout.js';
import type { Style } from '../../formats/model/style.js';
import { pixelsToWidth } from '../../formats/model/units.js';
import { compileDisplay, type Display } from '../../formats/number/display.js';
import { formatKind } from '../../formats/number/kind.js';
import { changeColumns } from './columns.js';
import type { Observer, SheetBuilder } from './sheet-builder.js';
import { isGeneral } from './style-table.js';

/** The characters of Arial 10 that are not 7 pixels wide, as its digits are, by their width. */
const BY_WIDTH = {
  3: "'ijl|",
  4: ' !,./:;I[\\]ft-()r`{}',
  5: '"*',
  8: '+<=>~FTZ',
  9: '&ABEKPSVXY',
  10: 'CDGHNOQRUw',
  11: 'Mm',
  13: '%@W',
};
const ASCII_PIXELS = new Uint8Array(128).fill(7);
for (const [pixels, chars] of Object.entries(BY_WIDTH))
  for (const char of chars) ASCII_PIXELS[char.charCodeAt(0)] = +pixels;

const FIRST_EAST_ASIAN = 0x2e80;
const PADDING_PIXELS = 9;
const INDENT_PIXELS = 9;
const FILTER_BUTTON_PIXELS = 16;
const MAX_PIXELS = 1790;
/** Wednesday 27 September 2023, late in the evening: as wide as a date gets. */
const WIDE_DATE = 45_196.95;
const MAX_REMEMBERED = 4096;

/** Of the longest line, in Arial 10. */
function textPixels(text: string): number {
  let [longest, line] = [0, 0];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    line = code === 10 ? 0 : line + (code < 128 ? ASCII_PIXELS[code] : code < FIRST_EAST_ASIAN ? 8 : 14);
    if (line > longest) longest = line;
  }
  return longest;
}

/** Measures the values of one style. */
class Ruler {
  readonly #scale: number;
  readonly #margin: number;
  readonly #display: Display;
  readonly #kind: string;
  /** Formatting is slow, and numbers of one sign and length are equally wide. */
  readonly #bySize = new Map<number, number>();

  constructor(style: Style) {
    const { font, alignment, numberFormat } = style;
    this.#scale = alignment.shrink ? 0 : (font.size / 10) * (font.bold ? 1.08 : 1);
    this.#margin = PADDING_PIXELS + alignment.indent * INDENT_PIXELS;
    this.#display = compileDisplay(numberFormat);
    this.#kind = isGeneral(style) ? 'general' : formatKind(numberFormat);
  }

  pixels(value: StoredValue): number {
    const plain =
      typeof value === 'number'
        ? this.#number(value)
        : textPixels(typeof value === 'string' ? value : this.#display(value));
    return Math.ceil(plain * this.#scale) + this.#margin;
  }

  #number(value: number): number {
    const digits = Math.max(1, Math.floor(Math.log10(Math.abs(value) + 0.5)) + 1);
    const length = this.#kind === 'general' && !Number.isInteger(value) ? String(value).length : 0;
    const size = (length * 512 + digits) * (value < 0 ? -1 : 1);
    let pixels = this.#bySize.get(size);
    if (pixels === undefined) {
      const samples =
        this.#kind === 'date' || this.#kind === 'time' ? [WIDE_DATE] : [value, Math.sign(value) * 0.99 * 10 ** digits];
      pixels = Math.max(...samples.slice(0, length > 0 ? 1 : 2).map((sample) => textPixels(this.#display(sample))));
      this.#bySize.set(size, pixels);
    }
    return pixels;
  }
}

const fitted = new WeakSet<SheetBuilder>();

/**
 * On closing, fits each column without a width to its cells. They are measured as they are written, or read back
 * if some were written already.
 */
export function fitColumns(sheet: SheetBuilder): void {
  if (fitted.has(sheet)) return;
  fitted.add(sheet);
  const widest: number[] = [];
  const rulers = new Map<number, Ruler>();
  const measure = (row: number, col: number, value: StoredValue, style: number): void => {
    if (value === null) return;
    let ruler = rulers.get(style);
    if (!ruler) {
      if (rulers.size >= MAX_REMEMBERED) rulers.clear();
      ruler = new Ruler(sheet.book.styleAt(style));
      rulers.set(style, ruler);
    }
    const pixels = ruler.pixels(value) + (hasFilterButton(sheet, row, col) ? FILTER_BUTTON_PIXELS : 0);
    if (pixels > (widest[col] ?? 0) && !isMergedAcross(sheet, row, col)) widest[col] = pixels;
  };
  const isLate = sheet.rowCount > 0;
  if (!isLate) sheet.gauge = measure;
  sheet.book.beforeClose.push(async () => {
    if (isLate) await readBack(sheet, measure);
    const { layout } = sheet;
    widest.forEach((pixels, col) => {
      if (spanAt(layout.columns, col)?.width !== undefined) return;
      layout.columns = changeColumns(layout.columns, col, col, { width: pixelsToWidth(Math.min(pixels, MAX_PIXELS)) });
    });
  });
}

async function readBack({ store }: SheetBuilder, see: Observer): Promise<void> {
  await store.settle();
  for await (const batch of store.batches()) {
    for (const { index, cols, values, styles } of batch) {
      for (let i = 0; i < cols.length; i++) see(index, cols[i], values[i], styles[i]);
    }
  }
}

function hasFilterButton({ layout: { autofilter, tables } }: SheetBuilder, row: number, col: number): boolean {
  if (autofilter?.top === row && contains(autofilter, row, col)) return true;
  return (
    tables.length > 0 &&
    tables.some(({ range, autofilter }) => range.top === row && autofilter && contains(range, row, col))
  );
}

/** A cell merged with the next spreads its text over both. Two neighbours in separate merges pass for that too. */
function isMergedAcross(sheet: SheetBuilder, row: number, col: number): boolean {
  const isMerged = (at: number): boolean => sheet.overlapsMerge({ top: row, bottom: row, left: at, right: at });
  return sheet.layout.merges.length > 0 && isMerged(col) && isMerged(col + 1);
}
