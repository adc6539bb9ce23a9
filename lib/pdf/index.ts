export { SheetError, type SheetWarning } from '../../formats/model/errors.js';
export type { PdfFont, PdfOptions } from '../../formats/pdf/options.js';
export type { PaperName } from '../../formats/pdf/paper.js';
export { type PdfProgress, type PdfSummary, type WritePdfOptions, writePdf } from './write-pdf.js';
