import { type Input, pathOf } from '../../../formats/io/input.js';
import { columnName } from '../../../formats/model/address.js';
import { openSource } from '../../reader/open-source.js';
import { type FillOptions, fill } from '../../template/commands/index.js';
import type { OutputFlags, TableFlags } from '../flags.js';
import { readTop } from '../header.js';
import type { Job } from '../job.js';
import { workbookOutput } from '../output.js';
import { pickSheet } from '../sheets.js';

interface FillFlags extends TableFlags, OutputFlags {
  output: string;
  header?: string;
  item?: string;
  footer?: string;
  templateSheet?: string;
  outputSheet?: string;
  keepSheet?: string[];
  sheet?: string;
}

/** The flags number sheets from 1 and may name columns by header, so only the data can turn them into options. */
async function resolveInData(job: Job, data: Input, flags: FillFlags): Promise<Pick<FillOptions, 'sheet' | 'formats'>> {
  const book = await openSource(data, job.options);
  try {
    const sheet = pickSheet(book, flags.sheet, pathOf(data));
    if (!flags.format) return { sheet: sheet.name };
    const place = { file: pathOf(data), sheet: sheet.name };
    const { finder } = await readTop(book, sheet.batches()[Symbol.asyncIterator](), flags, place);
    const formats = finder.formats(flags.format).map(([col, code]) => [columnName(col), code]);
    return { sheet: sheet.name, formats: Object.fromEntries(formats) };
  } finally {
    await book.close();
  }
}

/** `sheetpipe fill` */
export async function fillCommand(job: Job, operands: [string, string], flags: FillFlags): Promise<void> {
  const { output, options } = workbookOutput(job, flags.output, flags);
  const { header, item, footer, calculate, headerRow, sheet } = flags;
  const template = job.input(operands[0]);
  const needsLook = flags.format !== undefined || /^\d+$/.test(sheet ?? '');
  const data = needsLook ? await job.reusableInput(operands[1]) : job.input(operands[1]);
  await fill(template, data, output, {
    ...job.options,
    ...options,
    ...(needsLook ? await resolveInData(job, data, flags) : { sheet }),
    ...{ header, item, footer, calculate },
    template_sheet: flags.templateSheet,
    output_sheet: flags.outputSheet,
    keep_sheets: flags.keepSheet,
    headers: flags.names ?? headerRow,
    on_progress: job.progress,
  });
}
