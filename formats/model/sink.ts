import type { Warn } from './errors.js';
import type { Limits } from './limits.js';
import type { WorkbookSource } from './source.js';

/** What a format needs to write a workbook. The caller adds the file's name to errors. */
export interface WriteContext {
  /** The output's path, if it has one. */
  file?: string;
  limits: Limits;
  warn: Warn;
  signal?: AbortSignal;
  tempDir?: string;
}

/**
 * Turns records into the bytes of a file, as fast as they are pulled. It may pass over a sheet more than
 * once. Each chunk is the consumer's to keep, and leaving the loop frees everything.
 */
export type Encoder<Options = object> = (
  book: WorkbookSource,
  context: WriteContext,
  options?: Options,
) => AsyncIterable<Uint8Array>;
