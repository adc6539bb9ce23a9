import type { TextOptions } from '../model/source.js';
import { decoderFor } from '../text/decode.js';
import { checkDelimiter } from './dialect.js';
import { createRecognizer } from './typing.js';

/** Throws now what reading delimited text with these options would throw later. */
export async function checkTextOptions(options: TextOptions): Promise<void> {
  createRecognizer(options);
  if (options.delimiter !== undefined) checkDelimiter(options.delimiter);
  if (options.encoding !== undefined) await decoderFor(options.encoding);
}
