import type { StoredValue } from './cell.js';
import type { Row } from './row.js';

/** One sheet on its way to a format that has no styles, such as CSV. */
export interface TextTable {
  /** Rows that hold a value, in ascending order. */
  batches: AsyncIterable<Row[]>;
  /** What to write for a row's cell: its stored value, or text that shows it, such as a date's. */
  spell(row: Row, at: number): StoredValue;
}

/** Characters in a chunk of output. Gaps take no room in a row but do in text, so a batch is no bound. */
export const TEXT_CHUNK_LENGTH = 1 << 16;

/** How many of a row's cells there are up to the last that holds a value. */
export function filledLength({ values }: Row): number {
  let length = values.length;
  while (length > 0 && (values[length - 1] === null || values[length - 1] === '')) length--;
  return length;
}
