import type { Input } from '../../formats/io/input.js';
import { abortedBy, checkSignal, withPlace } from '../../formats/model/errors.js';
import { encodePdf } from '../../formats/pdf/encode.js';
import type { PdfOptions } from '../../formats/pdf/options.js';
import { type OpenOptions, openSource, readContext } from '../reader/open-source.js';
import { type Output, openOutput, writeAll } from '../writer/output.js';

/** How far `writePdf` has come. */
export interface PdfProgress {
  /** The pages made so far. */
  pages: number;
  /** Their share of all the pages, 0 to 1. */
  fraction: number;
}

/** How to open the workbook, and how to print it. Formulas without a stored result are always worked out. */
export interface WritePdfOptions extends Omit<OpenOptions, 'calculate'>, PdfOptions {
  /** Called after each page. */
  on_progress?: (progress: PdfProgress) => void;
}

/** What `writePdf` wrote. */
export interface PdfSummary {
  /** The pages of all sheets together. */
  pages: number;
  /** The size of the file. */
  bytes: number;
}

/** Prints a workbook of any format as a PDF. If it fails, a file at the output path stays as it was. */
export async function writePdf(input: Input, output: Output, options: WritePdfOptions = {}): Promise<PdfSummary> {
  const { signal, on_progress } = options;
  const context = readContext(input, options);
  const destination = openOutput(output);
  let pages = 0;
  const onPage = (done: number, total: number): void => {
    pages = done;
    on_progress?.({ pages, fraction: done / total });
  };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const book = await openSource(input, { ...options, calculate: false });
    try {
      yield* encodePdf(book, context, { ...options, sourceFile: context.file, onPage });
      checkSignal(signal);
    } catch (error) {
      throw withPlace(error, { file: context.file });
    } finally {
      await book.close();
    }
  }
  // A stream that has stalled takes no page at which to check the signal.
  const stop = (): void => void destination.discard();
  signal?.addEventListener('abort', stop);
  try {
    const bytes = await writeAll(chunks(), destination);
    return { pages, bytes };
  } catch (error) {
    throw signal?.aborted ? abortedBy(signal) : error;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}
