import { invalid, type Place, type Warn } from '../../formats/model/errors.js';
import type { Row } from '../../formats/model/row.js';
import type { WorkbookSource } from '../../formats/model/source.js';
import { filledLength } from '../../formats/model/text-table.js';
import { compileDisplay } from '../../formats/number/display.js';
import { findHeader, HEADER_SAMPLE } from '../reader/headers.js';
import { collate } from '../reader/records.js';
import { ColumnFinder } from './columns.js';
import type { TableFlags } from './flags.js';

/** A sheet's header. */
export interface Header {
  /** By column. */
  names: (string | undefined)[];
  /** Its lowest row, from 0; -1 if it stands in no row. */
  lastRow: number;
}

/** The header in the rows stated, from 0, or if none are, the one found below any titles. */
export function readHeader(
  book: WorkbookSource,
  sample: readonly Row[],
  stated: readonly number[],
  place: Place,
  warn?: Warn,
): Header {
  const found = stated.length === 0 ? findHeader(sample.slice(0, HEADER_SAMPLE)) : undefined;
  if (found?.doubtful) {
    const reason = `row ${found.index + 1} was taken for the header, and the rows above it for titles`;
    warn?.('HEADER_GUESSED', `${reason}; set --header-row if that is wrong`, place);
  }
  const indexes = found ? [found.index] : stated;
  const rows = indexes.map((index) => sample.find((row) => row.index === index));
  if (stated.length > 0 && !rows.some(Boolean)) {
    throw invalid(`row ${stated[0] + 1} is empty, so it cannot be the header; check --header-row`, place);
  }
  const names = collate(rows, ({ values, styles }, at) => {
    const value = values[at];
    if (typeof value === 'string') return value || undefined;
    return compileDisplay(book.styles[styles[at]].numberFormat, { date1904: book.date1904 })(value) || undefined;
  });
  return { names, lastRow: Math.max(-1, ...indexes) };
}

/** The number of columns up to the last value in any of the rows. */
export function widthOf(rows: readonly Row[]): number {
  return rows.reduce((width, row) => Math.max(width, row.cols[filledLength(row) - 1] + 1), 0);
}

/** Reads ahead to the first rows with values, leaving out those above the `stated` ones. */
async function takeSample(pass: AsyncIterator<Row[]>, stated: readonly number[]): Promise<Row[]> {
  const above = Math.max(-1, ...stated);
  const sample: Row[] = [];
  while (sample.length <= stated.length + 2 * HEADER_SAMPLE) {
    const step = await pass.next();
    if (step.done) break;
    for (const row of step.value) {
      if ((row.index > above || stated.includes(row.index)) && filledLength(row) > 0) sample.push(row);
    }
  }
  return sample;
}

/** Reads the top of a sheet from a pass: the rows read, the header that the flags describe, and its columns. */
export async function readTop(
  book: WorkbookSource,
  pass: AsyncIterator<Row[]>,
  { headerRow = [], names }: Pick<TableFlags, 'headerRow' | 'names'>,
  place: Place,
  warn?: Warn,
): Promise<{ ahead: Row[]; header: Header; finder: ColumnFinder }> {
  const ahead = await takeSample(pass, headerRow);
  const header = names ? { names, lastRow: -1 } : readHeader(book, ahead, headerRow, place, warn);
  return {
    ahead,
    header,
    finder: new ColumnFinder(header.names, Math.max(widthOf(ahead), header.names.length), place),
  };
}
