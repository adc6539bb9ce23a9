import { END_OF_TIME, EPOCH_GAP, isoToSerial } from '../../../formats/number/serial.js';
import type { BookBuilder } from '../book-builder.js';
import type { TimeFormat } from '../style-table.js';

const DATE_TIME = /^(\d{4}-\d\d-\d\d)?T(([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?)?Z?$/;

/** Reads `2024-05-13T23:20:05.5`, `2024-05-13T` or `T23:20`. Undefined for anything else, or a date Excel cannot show. */
export function readDateText(text: string, book: BookBuilder): { serial: number; format: TimeFormat } | undefined {
  const [match, date] = DATE_TIME.exec(text) ?? [];
  const serial = match === undefined ? undefined : isoToSerial(text, book.date1904);
  if (serial === undefined || serial < 0 || serial >= END_OF_TIME - (book.date1904 ? EPOCH_GAP : 0)) return undefined;
  if (date === undefined) return { serial, format: 'hh:mm:ss' };
  book.hasDates = true;
  return { serial, format: serial % 1 === 0 ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss' };
}
