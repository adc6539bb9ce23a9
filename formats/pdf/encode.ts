import { checkPrintOptions } from '../model/print-options.js';
import type { Encoder } from '../model/sink.js';
import type { PdfOptions, PrintJob } from './options.js';

export type { PdfOptions };

/** Prints a workbook, a page at a time. pdfkit, the fonts and the formula engine load on the first call. */
export const encodePdf: Encoder<PrintJob> = async function* (book, context, options = {}) {
  checkPrintOptions(options);
  const { printBook } = await import('./print.js');
  yield* printBook(book, context, options);
};
