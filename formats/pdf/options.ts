import type { PaperName } from './paper.js';

/** A TrueType or OpenType font: its path or its bytes. For a collection, `face` is the PostScript name of one font in it. */
export type PdfFont = string | URL | Uint8Array | { file: string | URL | Uint8Array; face: string };

/** What to print, and what to change in the sheets' own page setup. */
export interface PdfOptions {
  /** Fonts for characters that the built-in ones lack, and for cells that name their family. */
  fonts?: readonly PdfFont[];
  /** The sheets to print, by name or position from 0, in this order. By default, all that are visible. */
  sheets?: readonly (string | number)[];
  /** The paper for every sheet. By default a sheet's own, or else US Letter. */
  paper?: PaperName;
  /** The orientation for every sheet. */
  landscape?: boolean;
  /** Shrinks every sheet to one page across, and as many down as it takes. */
  fit_width?: boolean;
}

export interface PrintJob extends PdfOptions {
  /** The workbook's path, for `&F` and `&Z` in headers. By default the output's. */
  sourceFile?: string;
  /** Called after each page. */
  onPage?: (done: number, total: number) => void;
}
