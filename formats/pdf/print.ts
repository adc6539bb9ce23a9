import { withCalculation } from '../formula/calculate.js';
import { around, cellName } from '../model/address.js';
import { checkSignal, quote, quoteAll, SheetError, type Warn } from '../model/errors.js';
import { emptyLayout, type Hyperlink } from '../model/layout.js';
import type { WriteContext } from '../model/sink.js';
import type { SheetSource, WorkbookSource } from '../model/source.js';
import { isFromText } from '../text/workbook.js';
import { Canvas } from './canvas.js';
import { type Link, PdfFile } from './document.js';
import { withFittedColumns } from './fit-columns.js';
import { Grid } from './grid.js';
import { hasPicture } from './header.js';
import { linkedCell, safeUrl } from './links.js';
import type { PdfOptions, PrintJob } from './options.js';
import { paginate, paperOf, rangeOf } from './pagination.js';
import { workOutRules } from './rule-formulas.js';
import { pageFinder, type SheetPlan, SheetPrinter } from './sheet-printer.js';
import { type Survey, survey } from './survey.js';

const CHUNK_PAGES = 8;
/** What a sheet may hold that paper would not show anyway. The figures of pivot and data tables are ordinary cells. */
const NEVER_PRINTED = /validation|pivot|filter|sort|scenario|protect|view|quer|ignored|macro|phonetic|data table/i;

function chosenSheets({ sheets }: WorkbookSource, wanted: PdfOptions['sheets']): SheetSource[] {
  if (!wanted) return sheets.filter(({ visibility }) => visibility === 'visible');
  return wanted.map((key) => {
    const sheet = typeof key === 'number' ? sheets[key] : sheets.find(({ name }) => sameName(name, String(key)));
    if (sheet) return sheet;
    const known = quoteAll(sheets.map(({ name }) => name));
    throw new SheetError('UNKNOWN_SHEET', `there is no sheet ${quote(String(key))}; the sheets are ${known}`);
  });
}

function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

function warnOfOmissions({ layout, conditions }: Grid, { tooLong }: Survey, warn: Warn): void {
  const { page } = layout;
  const omitted = [...layout.unmodelled.filter((kind) => !NEVER_PRINTED.test(kind)), ...conditions.omitted];
  if (layout.tables.some(({ style }) => style)) omitted.push('table styles');
  if (page.comments && layout.comments.length > 0) omitted.push('comments');
  if ([page, page.firstPage, page.evenPages].some((text) => hasPicture(text?.header) || hasPicture(text?.footer))) {
    omitted.push('pictures in headers and footers');
  }
  if (omitted.length > 0) warn('NOT_PRINTED', `the PDF leaves out its ${[...new Set(omitted)].join(', ')}`);
  if (tooLong) {
    const reason = 'the text would run on over many pages, so it is cut short, like any such; set the cell to wrap';
    warn('NOT_PRINTED', reason, { cell: cellName(tooLong.row, tooLong.col) });
  }
}

async function planSheets(
  book: WorkbookSource,
  file: PdfFile,
  context: WriteContext,
  job: PrintJob,
): Promise<SheetPlan[]> {
  const plans: SheetPlan[] = [];
  let [firstIndex, firstNumber] = [0, 1];
  for (const sheet of chosenSheets(book, job.sheets)) {
    const warn: Warn = (code, reason, place) => context.warn(code, reason, { sheet: sheet.name, ...place });
    if (sheet.kind !== 'worksheet') {
      warn('NOT_PRINTED', `the PDF leaves out ${sheet.kind === 'chartsheet' ? 'chart' : 'macro and dialog'} sheets`);
      continue;
    }
    const layout = await (isFromText(book)
      ? withFittedColumns(book, sheet, file.fonts, context.signal)
      : sheet.layout());
    const grid = new Grid(book, sheet, layout, file.fonts);
    const found = await survey(grid, context.signal);
    const pagination = paginate(grid, found, job, warn);
    if (pagination.count > 0) {
      const printed = pagination.areas.flat().map(rangeOf).reduce(around, found.extent);
      await grid.conditions.workOut((rules) => workOutRules(book, sheet, rules, printed, context));
    }
    warnOfOmissions(grid, found, warn);
    if (pagination.count === 0) continue;
    firstNumber = grid.layout.page.firstPageNumber ?? firstNumber;
    plans.push({ grid, survey: found, pagination, firstIndex, firstNumber, warn });
    firstIndex += pagination.count;
    firstNumber += pagination.count;
  }
  return plans;
}

/** Where each link leads. A link to a sheet that is not printed leads nowhere. */
function linkTargets({ names }: WorkbookSource, plans: readonly SheetPlan[]): Map<Hyperlink, Link['to']> {
  const targets = new Map<Hyperlink, Link['to']>();
  const finders = new Map(plans.map((plan) => [plan.grid.source.name.toLowerCase(), pageFinder(plan)]));
  for (const plan of plans) {
    let refused: Hyperlink | undefined;
    for (const link of plan.grid.layout.hyperlinks) {
      if (link.target) {
        const url = safeUrl(link);
        if (url) targets.set(link, url);
        else refused ??= link;
        continue;
      }
      const cell = linkedCell(link.location ?? '', names);
      const pageOf = finders.get((cell?.sheet ?? plan.grid.source.name).toLowerCase());
      if (cell && pageOf) targets.set(link, pageOf(cell));
    }
    if (refused) {
      const reason = `the link to ${quote(refused.target ?? '')} is left out, like any that is not to the web, mail or a phone`;
      plan.warn('NOT_PRINTED', reason, { cell: cellName(refused.range.top, refused.range.left) });
    }
  }
  return targets;
}

/** Prints a workbook with its formulas worked out. The workbook stays open. */
export async function* printBook(
  given: WorkbookSource,
  context: WriteContext,
  job: PrintJob,
): AsyncGenerator<Uint8Array> {
  const book = withCalculation({ ...given, close: async () => {} }, context);
  try {
    yield* printPages(book, context, job);
  } finally {
    await book.close();
  }
}

/** Measures every sheet, so that pages can be numbered, counted and linked, and then paints them as they are pulled. */
async function* printPages(book: WorkbookSource, context: WriteContext, job: PrintJob): AsyncGenerator<Uint8Array> {
  const { signal } = context;
  const file = new PdfFile(book.properties);
  for (const font of job.fonts ?? []) await file.fonts.add(font);
  const plans = await planSheets(book, file, context, job);
  const total = plans.reduce((sum, { pagination }) => sum + pagination.count, 0);
  const targets = linkTargets(book, plans);
  for (const to of targets.values()) if (typeof to === 'number') file.linkedPages.add(to);
  const fields = { pages: total, file: job.sourceFile ?? context.file, now: new Date() };

  let done = 0;
  for (const plan of plans) {
    for await (const page of new SheetPrinter(plan, { file, fields, targets, signal }).pages()) {
      file.add(page);
      done++;
      job.onPage?.(done, total);
      checkSignal(signal);
      if (done % CHUNK_PAGES === 0) yield file.take();
    }
  }
  if (total === 0) {
    context.warn('NOT_PRINTED', 'there is nothing to print, so the PDF is one blank page');
    const { width, height } = paperOf(emptyLayout().page, job, context.warn);
    file.add({ index: 0, width, height, canvas: new Canvas(), links: [] });
    job.onPage?.(1, 1);
  }
  file.end();
  yield file.take();
}
