import { invalid, quote, type Warn } from '../../formats/model/errors.js';
import type { Style } from '../../formats/model/style.js';
import { builtinFormat, LAST_BUILTIN_ID } from '../../formats/number/builtin.js';
import { parsableFormat } from '../../formats/number/display.js';
import { integerIn, textUpTo } from './arguments.js';

export type NumberFormat = Pick<Style, 'numberFormat' | 'numberFormatId'>;

const MAX_CODE_LENGTH = 255;

/** Checks a user's code or built-in index, since Excel repairs a file with a code that it cannot parse. */
export function toNumberFormat(value: unknown, warn: Warn): NumberFormat {
  if (typeof value === 'number') {
    const id = integerIn('the index of a built-in number format', value, 0, LAST_BUILTIN_ID);
    return { numberFormat: builtinFormat(id), numberFormatId: id };
  }
  const code = textUpTo('num_format', value, MAX_CODE_LENGTH) || 'General';
  const parsable = parsableFormat(code);
  if (parsable !== code) {
    if (parsable.replaceAll('"', '') !== code.replaceAll('"', '')) {
      throw invalid(`Excel cannot parse the number format ${quote(code)}; put literal text in double quotes`);
    }
    warn('NUMBER_FORMAT', `the number format ${code} has words without quotes, so it is written as ${parsable}`);
  }
  return { numberFormat: parsable };
}
