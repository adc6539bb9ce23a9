import { quote, quoteAll, SheetError } from '../../formats/model/errors.js';
import type { Row } from '../../formats/model/row.js';
import type { ReadOptions, SheetSource, WorkbookSource } from '../../formats/model/source.js';
import { findSheet } from '../reader/open-source.js';
import type { Job } from './job.js';

/** The worksheet that `--sheet` names, or else numbers from 1. Without it, the first that is visible. */
export function pickSheet(book: WorkbookSource, wanted: string | undefined, file: string | undefined): SheetSource {
  const sheets = book.sheets.filter(({ kind }) => kind === 'worksheet');
  const found =
    wanted === undefined
      ? (sheets.find(({ visibility }) => visibility === 'visible') ?? sheets[0])
      : (findSheet(sheets, wanted, ({ name }) => name) ?? (/^\d+$/.test(wanted) && book.sheets[Number(wanted) - 1]));
  if (found && found.kind === 'worksheet') return found;
  const reason =
    wanted === undefined
      ? 'the workbook has no worksheet'
      : `there is no worksheet ${quote(wanted)}; the worksheets are ${quoteAll(sheets.map(({ name }) => name))}`;
  throw new SheetError('UNKNOWN_SHEET', reason, { file });
}

/** The same sheet, whose passes move the progress bar. */
export function watched(sheet: SheetSource, job: Job): SheetSource {
  return {
    ...sheet,
    async *batches(options?: ReadOptions): AsyncGenerator<Row[]> {
      const progress = { rows: 0, fraction: 0 };
      const onProgress = (fraction: number): void => {
        progress.fraction = fraction;
      };
      for await (const rows of sheet.batches({ ...options, onProgress })) {
        progress.rows += rows.length;
        job.progress(progress);
        yield rows;
      }
    },
  };
}
