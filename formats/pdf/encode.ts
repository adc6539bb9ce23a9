import type { Encoder } from '../model/sink.js';
import { checkOptions, type PdfOptions, type PrintJob } from './options.js';

export type { PdfOptions };

/** Prints a workbook, a page at a time. pdfkit, the fonts and the formula engine load on the first call. */
export const encodePdf: Encoder<PrintJob> = async function* (book, context, options = {}) {
  checkOptions(options);
  const { printBook } = await import('./print.js');
  yield* printBook(book, context, options);
};
