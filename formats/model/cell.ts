import type { Range } from './address.js';
import type { Font } from './style.js';

/** An error value in a cell, such as `#N/A`. Its string form is that text. */
export class CellError {
  /** The error as Excel shows it. */
  readonly code: string;

  constructor(code: string) {
    this.code = code;
  }

  /** The error as Excel shows it. */
  toString(): string {
    return this.code;
  }

  /** The error as Excel shows it. */
  toJSON(): string {
    return this.code;
  }
}

/** The classic errors, by their number in binary files (MS-XLS 2.5.10, BErr). */
export const ERROR_TEXTS: ReadonlyMap<number, string> = new Map([
  [0x00, '#NULL!'],
  [0x07, '#DIV/0!'],
  [0x0f, '#VALUE!'],
  [0x17, '#REF!'],
  [0x1d, '#NAME?'],
  [0x24, '#NUM!'],
  [0x2a, '#N/A'],
  [0x2b, '#GETTING_DATA'],
]);

/** What a file stores in a cell. A date is its serial number; `null` is a blank, or a formula with no result. */
export type StoredValue = number | string | boolean | CellError | null;

/** A stretch of rich text. Without a font it takes the cell's. */
export interface TextRun {
  text: string;
  font?: Font;
}

/** What few cells have. Formats leave out whatever `ReadOptions` did not ask for. */
export interface CellDetail {
  /** In A1 notation without `=`, spelled as xlsx stores it (`_xlfn.` prefixes and all). Shared formulas are expanded. */
  formula?: string;
  /** The cells an array formula fills. Only the top-left one has this and `formula`. */
  arrayRange?: Range;
  /** As the workbook's `recalculateOnLoad`, for a format that says so of each formula. */
  recalculateOnLoad?: boolean;
  /** The runs of rich text. Their texts join to the cell's value. */
  runs?: readonly TextRun[];
  /** The value as the file spells it, for a number or date stored as text. */
  rawText?: string;
  /** xlsx attributes that mean something only beside the package they came from: `cm` and `vm`, and a data table's. */
  native?: { cell?: Record<string, string>; formula?: Record<string, string> };
}
