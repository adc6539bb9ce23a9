import { type Input, pathOf } from '../../../formats/io/input.js';
import { createWarn, quote, quoteAll } from '../../../formats/model/errors.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import { openSource } from '../../reader/open-source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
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

  table(sheet: SheetSource, asRecords = selectsRecords(this.#flags)): Promise<Table> {
    const place = { file: this.#file, sheet: sheet.name };
    return openTable(this.book, sheet, this.#flags, { asRecords, place, warn: createWarn(this.#job.warn) });
  }
}

async function toText(job: Job, operand: string, path: string, format: TextFormat, flags: ConvertFlags): Promise<void> {
  if (flags.sheet && flags.sheet.length > 1) throw new UsageError(`${format} holds one sheet, so give --sheet once`);
  const { tableToText } = await import('../convert/to-text.js');
  await Conversion.using(job, job.input(operand), flags, async (from) => {
    const table = await from.table(from.sheets()[0], format === 'ndjson' || undefined);
    await tableToText(job, table, path, format, flags);
  });
}

async function toWorkbook(job: Job, operand: string, path: string, flags: ConvertFlags): Promise<void> {
  const { output, options } = workbookOutput(job, path, flags);
  const input = await job.reusableInput(operand);
  const on_progress = job.progress;

  async function build(book: WorkbookSource, addSheets: (builder: BookBuilder) => Promise<void>): Promise<void> {
    const [{ BookBuilder }, { adoptWorkbook }] = await Promise.all([
      import('../../writer/book-builder.js'),
      import('../../writer/copy.js'),
    ]);
    const builder = new BookBuilder(output, options);
    try {
      adoptWorkbook(book, builder);
      await addSheets(builder);
      await builder.close();
    } finally {
      await builder.abort();
    }
  }

  await Conversion.using(job, input, flags, async (from) => {
    const { book } = from;
    if (book.format === 'csv' || selectsRecords(flags) || flags.formatted || flags.format) {
      const { tableToSheet } = await import('../convert/to-workbook.js');
      await build(book, async (builder) => {
        for (const sheet of from.sheets())
          await tableToSheet(await from.table(sheet), sheet.name, book, builder, flags);
      });
    } else if (options.format === 'pdf') {
      const { writePdf } = await import('../../pdf/index.js');
      const sheets = flags.sheet && from.sheets().map(({ name }) => name);
      await writePdf(input, output, { ...job.options, ...options.pdf, sheets, on_progress });
    } else if (flags.sheet) {
      const { copySomeSheets } = await import('../convert/some-sheets.js');
      await build(book, (builder) => copySomeSheets(book, from.sheets(), builder));
    } else {
      const { workbookFromTemplates } = await import('../../template/workbooks/index.js');
      await (await workbookFromTemplates(output, [input], { ...job.options, ...options, on_progress })).close();
    }
  });
}

/** `sheetpipe convert` */
export async function convertCommand(job: Job, [input, named]: [string, string?], flags: ConvertFlags): Promise<void> {
  if (named !== undefined && flags.output !== undefined) throw new UsageError('the output is named twice');
  const path = named ?? flags.output ?? '-';
  const format = chooseFormat(path, flags.to, [...WORKBOOK_FORMATS, ...TEXT_FORMATS], 'csv');
  const text = TEXT_FORMATS.find((name) => name === format);
  await (text ? toText(job, input, path, text, flags) : toWorkbook(job, input, path, flags));
}
