import { type Input, pathOf } from '../../../formats/io/input.js';
import { createWarn, quote, quoteAll } from '../../../formats/model/errors.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import { isFromText } from '../../../formats/text/workbook.js';
import { openSource } from '../../reader/open-source.js';
import { openTable, type Selection, selectsRecords, type Table } from '../convert/table.js';
import type { TextFlags, TextFormat } from '../convert/to-text.js';
import { type OutputFlags, type TableFlags, TEXT_FORMATS, WORKBOOK_FORMATS } from '../flags.js';
import type { Job } from '../job.js';
import { UsageError } from '../messages.js';
import { chooseFormat, workbookOutput } from '../output.js';
import { pickSheet, watched } from '../sheets.js';

interface ConvertFlags extends Selection, TableFlags, TextFlags, OutputFlags {
  output?: string;
  sheet?: string[];
}

/** An open input, and the flags that say what to take from it. */
class Conversion {
  readonly book: WorkbookSource;
  readonly #job: Job;
  readonly #flags: ConvertFlags;
  readonly #file: string | undefined;

  private constructor(job: Job, book: WorkbookSource, file: string | undefined, flags: ConvertFlags) {
    this.book = book;
    this.#job = job;
    this.#flags = flags;
    this.#file = file;
  }

  static async using(
    job: Job,
    input: Input,
    flags: ConvertFlags,
    work: (from: Conversion) => Promise<void>,
  ): Promise<void> {
    const book = await openSource(input, { ...job.options, calculate: flags.calculate });
    try {
      await work(new Conversion(job, book, pathOf(input), flags));
    } finally {
      await book.close();
    }
  }

  /** The sheets that `--sheet` names, or else the first, with a warning if there are others. */
  sheets(): SheetSource[] {
    const { book } = this;
    const sheets = (this.#flags.sheet ?? [undefined]).map((wanted) => pickSheet(book, wanted, this.#file));
    const others = book.sheets.filter((sheet) => sheet.kind === 'worksheet' && sheet !== sheets[0]);
    if (!this.#flags.sheet && others.length > 0) {
      const reason = `only the sheet ${quote(sheets[0].name)} is converted; --sheet chooses another`;
      createWarn(this.#job.warn, this.#file)(
        'SHEETS_LEFT_OUT',
        `${reason}: ${quoteAll(others.map(({ name }) => name))}`,
      );
    }
    return [...new Set(sheets)].map((sheet) => watched(sheet, this.#job));
  }

  /** What the flags select from each of those sheets. */
  async *tables(asRecords = selectsRecords(this.#flags)): AsyncGenerator<Table> {
    for (const sheet of this.sheets()) {
      const place = { file: this.#file, sheet: sheet.name };
      yield openTable(this.book, sheet, this.#flags, { asRecords, place, warn: createWarn(this.#job.warn) });
    }
  }
}

async function toText(job: Job, operand: string, path: string, format: TextFormat, flags: ConvertFlags): Promise<void> {
  if (flags.sheet && flags.sheet.length > 1) throw new UsageError(`${format} holds one sheet, so give --sheet once`);
  const { tableToText } = await import('../convert/to-text.js');
  await Conversion.using(job, job.input(operand), flags, async (from) => {
    for await (const table of from.tables(format === 'ndjson' || selectsRecords(flags))) {
      await tableToText(job, table, path, format, flags);
    }
  });
}

async function toWorkbook(job: Job, operand: string, path: string, flags: ConvertFlags): Promise<void> {
  const target = workbookOutput(job, path, flags);
  const { output, options } = target;
  const input = await job.reusableInput(operand);
  await Conversion.using(job, input, flags, async (from) => {
    if (isFromText(from.book) || selectsRecords(flags) || flags.formatted || flags.format) {
      const { tablesToWorkbook } = await import('../convert/to-workbook.js');
      return tablesToWorkbook(from.book, from.tables(), target, flags);
    }
    const sheets = flags.sheet && from.sheets().map(({ name }) => name);
    const reading = { ...job.options, sheets, on_progress: job.progress };
    await from.book.close();
    if (options.format === 'pdf') {
      const { writePdf } = await import('../../pdf/index.js');
      await writePdf(input, output, { ...reading, ...options.pdf });
    } else {
      const { workbookFromTemplates } = await import('../../template/workbooks/index.js');
      // A formula that needs a sheet left out becomes its result, so it must have one.
      const calculate = flags.calculate && sheets !== undefined;
      await (await workbookFromTemplates(output, input, { ...reading, ...options, calculate })).close();
    }
  });
}

/** `sheetpipe convert` */
export async function convertCommand(job: Job, [input, named]: [string, string?], flags: ConvertFlags): Promise<void> {
  if (named !== undefined && flags.output !== undefined) throw new UsageError('the output is named twice');
  const path = named ?? flags.output ?? '-';
  const format = chooseFormat(path, flags.to, [...WORKBOOK_FORMATS, ...TEXT_FORMATS], 'csv');
  if (path === '-') job.yieldTerminal();
  const text = TEXT_FORMATS.find((name) => name === format);
  await (text ? toText(job, input, path, text, flags) : toWorkbook(job, input, path, flags));
}
