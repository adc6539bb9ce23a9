import { encodeDelimited } from '../../../formats/csv/encode.js';
import { cellName } from '../../../formats/model/address.js';
import type { Row } from '../../../formats/model/row.js';
import { encodeNdjson, type Keys } from '../../../formats/ndjson/encode.js';
import { ColumnNames, distinctNames } from '../../reader/headers.js';
import type { TEXT_FORMATS } from '../flags.js';
import { widthOf } from '../header.js';
import type { Job } from '../job.js';
import { counted } from '../messages.js';
import { writeText } from '../output.js';
import { createSpell, type Spelling } from './spelling.js';
import { type Table, withHeader } from './table.js';

export type TextFormat = (typeof TEXT_FORMATS)[number];

export interface TextFlags extends Spelling {
  guard: boolean;
  outputDelimiter?: string;
  bom?: boolean;
  crlf?: boolean;
}

/** A stray cell far to the right is no reason to pad every record out to it. */
function isTabular(row: Row): boolean {
  return widthOf([row]) <= Math.max(256, 8 * row.cols.length);
}

/** The keys that `records` would give: every header, and the columns without one that the first rows use. */
function keysOf(headers: readonly (string | undefined)[], sample: readonly Row[]): Keys {
  const used = new Set([...headers.keys()].filter((col) => headers[col]));
  for (const { cols, values } of sample) {
    for (const [at, col] of cols.entries()) if (values[at] !== null && values[at] !== '') used.add(col);
  }
  const columns = [...used].sort((a, b) => a - b);
  const names = new ColumnNames(distinctNames(headers), columns[0] ?? 0);
  return { columns, nameAt: (col) => names.at(col) };
}

/** Writes a table as CSV, TSV or NDJSON. */
export async function tableToText(
  job: Job,
  table: Table,
  path: string,
  format: TextFormat,
  flags: TextFlags,
): Promise<void> {
  const { names, sample, batches } = table;
  const spell = createSpell(table, flags);
  if (format === 'ndjson')
    return writeText(job, path, encodeNdjson({ batches, spell }, names && keysOf(names, sample)));

  let [guarded, first] = [0, ''];
  const onGuard = (row: number, col: number): void => {
    if (guarded++ === 0) first = cellName(row, col);
  };
  const chunks = encodeDelimited(
    { batches: withHeader(table), spell },
    {
      delimiter: flags.outputDelimiter ?? (format === 'tsv' ? '\t' : ','),
      width: Math.max(widthOf(sample.filter(isTabular)), names?.length ?? 0),
      bom: flags.bom,
      crlf: flags.crlf,
      onGuard: flags.guard ? onGuard : undefined,
    },
  );
  await writeText(job, path, chunks);
  if (guarded === 0) return;
  const message = `${counted(guarded, 'cell')} of text starting with =, +, - or @ got an apostrophe, the first at ${first}`;
  job.warn({ code: 'TEXT_GUARDED', message: `${message}; --no-guard turns that off` });
}
