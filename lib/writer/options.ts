import type { SheetWarning } from '../../formats/model/errors.js';
import type { Limits } from '../../formats/model/limits.js';
import type { PdfOptions } from '../../formats/pdf/encode.js';

/** The kinds of file that can be written. */
export type OutputFormatName = 'xlsx' | 'xlsm' | 'xltx' | 'xls' | 'pdf';

/** Options of everything that writes a workbook. */
export interface WriterOptions {
  /** By default a path's extension decides, and a stream gets xlsx. */
  format?: OutputFormatName;
  /** From 0 (fastest) to 9 (smallest), for the zipped formats. The default is 1. */
  compression?: number;
  /** What appending does past the format's last row: throw (the default), or go on in a new sheet under the same header. */
  overflow?: 'error' | 'new_sheet';
  /** How a PDF is laid out. */
  pdf?: PdfOptions;
  /** The folder for temporary files; by default the system's. */
  temp_dir?: string;
  /** Caps on what input files may ask for. */
  limits?: Partial<Limits>;
  /** Stops the work and leaves the output as it was. */
  signal?: AbortSignal;
  /** Hears of anything dropped or guessed. By default that goes to `process.emitWarning`, once a kind. */
  on_warning?: (warning: SheetWarning) => void;
}

/** What was written. */
export interface WriteSummary {
  /** Rows that hold a cell, in all sheets. */
  rows: number;
  /** Sheets in the workbook. */
  sheets: number;
  /** The size of the file. */
  bytes: number;
}
