import { withCalculation } from '../formula/calculate.js';
import { cellName } from '../model/address.js';
import { checkSignal, quote, quoteAll, SheetError, type Warn } from '../model/errors.js';
import { emptyLayout, type Hyperlink } from '../model/layout.js';
import type { WriteContext } from '../model/sink.js';
import type { SheetSource, WorkbookSource } from '../model/source.js';
import { Canvas } from './canvas.js';
import { type Link, PdfFile } from './document.js';
import { Grid } from './grid.js';
import { hasPicture } from './header.js';
import { linkedCell, safeUrl } from './links.js';
import type { PdfOptions, PrintJob } from './options.js';
import { paginate, paperOf } from './pagination.js';
import { pageOf, type SheetPlan, SheetPrinter } from './sheet-printer.js';
import { survey } from './survey.js';

const CHUNK_PAGES = 8;
/** What a sheet may hold that paper would not show anyway. A pivot table's figures are ordinary cells. */
const NEVER_PRINTED = /validation|pivot|filter|sort|scenario|protect|view|quer|ignored|macro|phonetic/i;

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

function warnOfOmissions({ layout, conditions }: Grid, warn: Warn): void {
  const { page } = layout;
  const omitted = [...layout.unmodelled.filter((kind) => !NEVER_PRINTED.test(kind)), ...conditions.omitted];
  if (layout.tables.some(({ style }) => style)) omitted.push('table styles');
  if (page.comments && layout.comments.length > 0) omitted.push('comments');
  if ([page, page.firstPage, page.evenPages].some((text) => hasPicture(text?.header) || hasPicture(text?.footer))) {
    omitted.push('pictures in headers and footers');
  }
  if (omitted.length > 0) warn('NOT_PRINTED', `the PDF leaves out its ${[...new Set(omitted)].join(', ')}`);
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
    const grid = new Grid(book, sheet, await sheet.layout(), file.fonts);
    const found = await survey(grid, context.signal);
    const pagination = paginate(grid, found, job, warn);
    warnOfOmissions(grid, warn);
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
      const name = cell?.sheet;
      const target = name === undefined ? plan : plans.find(({ grid }) => sameName(grid.source.name, name));
      if (cell && target) targets.set(link, pageOf(target, cell));
    }
    if (refused) {
      const reason = `the link to ${quote(refused.target ?? '')} is left out, like any that is not to the web, mail or a phone`;
      plan.warn('NOT_PRINTED', reason, { cell: cellName(refused.range.top, refused.range.left) });
    }
  }
  return targets;
}

/** Measures every sheet, so that pages can be numbered, counted and linked, and then paints them as they are pulled. */
export async function* printBook(
  given: WorkbookSource,
  context: WriteContext,
  job: PrintJob,
): AsyncGenerator<Uint8Array> {
  const { signal } = context;
  const file = new PdfFile(given.properties);
  for (const font of job.fonts ?? []) await file.fonts.add(font);
  const book = withCalculation(given, context);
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
