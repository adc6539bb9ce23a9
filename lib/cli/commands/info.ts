import type { Input } from '../../../formats/io/input.js';
import { type Range, rangeName } from '../../../formats/model/address.js';
import { printable, SheetError } from '../../../formats/model/errors.js';
import type { Row } from '../../../formats/model/row.js';
import type { DocumentProperties, SheetSource, Visibility, WorkbookSource } from '../../../formats/model/source.js';
import { isFromText } from '../../../formats/text/workbook.js';
import { distinctNames, HEADER_SAMPLE } from '../../reader/headers.js';
import { openSource } from '../../reader/open-source.js';
import { readHeader } from '../header.js';
import type { Job } from '../job.js';
import { counted } from '../messages.js';
import { printableLines, writeText } from '../output.js';
import { watched } from '../sheets.js';

interface SheetReport {
  name: string;
  kind: SheetSource['kind'];
  visibility: Visibility;
  /** Around the cells that hold a value or a formula. */
  range: string | null;
  /** Up to the range's last, from row 1 and column A. */
  rows: number;
  columns: number;
  cells: number;
  formulas: number;
  header_row: number | null;
  headers: string[];
  templates: { name: string; range: string; parameters: readonly string[] }[];
  styles: readonly string[];
}

interface BookReport {
  file: string | null;
  format: string;
  epoch_year: number;
  properties: DocumentProperties;
  sheets: SheetReport[];
  names: { name: string; formula: string; sheet: string | null }[];
}

async function describeSheet(book: WorkbookSource, sheet: SheetSource): Promise<SheetReport> {
  const { name, kind, visibility } = sheet;
  const sample: Row[] = [];
  let extent: Range | undefined;
  let [cells, formulas] = [0, 0];
  for await (const rows of kind === 'worksheet' ? sheet.batches({ formulas: true }) : []) {
    for (const row of rows) {
      const { index, cols, values, details } = row;
      for (let at = 0; at < cols.length; at++) {
        if (details?.[at]?.formula !== undefined) formulas++;
        else if (values[at] === null || values[at] === '') continue;
        cells++;
        extent ??= { top: index, left: cols[at], bottom: index, right: cols[at] };
        extent.left = Math.min(extent.left, cols[at]);
        extent.right = Math.max(extent.right, cols[at]);
        extent.bottom = index;
      }
      if (extent?.bottom === index && sample.length < HEADER_SAMPLE) sample.push(row);
    }
  }
  const header = readHeader(book, sample, [], {});
  return {
    ...{ name, kind, visibility },
    range: extent ? rangeName(extent) : null,
    rows: (extent?.bottom ?? -1) + 1,
    columns: (extent?.right ?? -1) + 1,
    ...{ cells, formulas },
    header_row: header.lastRow + 1 || null,
    headers: distinctNames(header.names).filter((text) => text !== undefined),
    templates: [],
    styles: [],
  };
}

async function describeBook(job: Job, input: Input, operand: string): Promise<BookReport> {
  // What delimited text means by 01/02/2024 changes nothing here, so it is no reason to stop.
  const book = await openSource(input, { ...job.options, locale: job.options.locale ?? 'en-US' });
  try {
    const sheets: SheetReport[] = [];
    for (const sheet of book.sheets) sheets.push(await describeSheet(book, watched(sheet, job)));
    return {
      file: operand === '-' ? null : operand,
      format: book.format,
      epoch_year: book.date1904 ? 1904 : 1900,
      properties: book.properties,
      sheets,
      names: book.names
        .filter(({ hidden }) => !hidden)
        .map(({ name, formula, sheet }) => ({ name, formula, sheet: book.sheets[sheet ?? -1]?.name ?? null })),
    };
  } finally {
    await book.close();
  }
}

async function addTemplates(job: Job, input: Input, report: BookReport): Promise<void> {
  const { loadTemplate } = await import('../../template/commands/index.js');
  for (const { name, templates, styles } of (await loadTemplate(input, job.options)).sheets) {
    const sheet = report.sheets.find((candidate) => candidate.name === name);
    if (sheet) Object.assign(sheet, { templates, styles });
  }
}

function sheetLines(sheet: SheetReport, number: number): string[] {
  const { name, kind, visibility, range, rows, columns, cells, formulas, headers, templates, styles } = sheet;
  const size = [counted(rows, 'row'), counted(columns, 'column'), counted(cells, 'cell')];
  const contents = range ? [range, ...size, ...(formulas > 0 ? [counted(formulas, 'formula')] : [])] : ['empty'];
  const facts = kind === 'worksheet' ? contents : [kind === 'chartsheet' ? 'a chart' : 'macros or a dialog'];
  const shown = headers.slice(0, 30).map((header) => (header.length > 40 ? `${header.slice(0, 37)}...` : header));
  const lines = [`Sheet ${number}: ${name}${visibility === 'visible' ? '' : ' (hidden)'}`, `  ${facts.join(', ')}`];
  if (headers.length > 0 && templates.length === 0) {
    lines.push(
      `  header in row ${sheet.header_row}: ${shown.join(', ')}${shown.length < headers.length ? ', ...' : ''}`,
    );
  }
  for (const template of templates) {
    lines.push(`  template ${template.name}(${template.parameters.join(', ')}) at ${template.range}`);
  }
  if (styles.length > 0) lines.push(`  styles: ${styles.join(', ')}`);
  return lines;
}

function asText({ file, format, epoch_year, properties, sheets, names }: BookReport): string {
  const facts = [format === 'csv' ? 'delimited text' : format, counted(sheets.length, 'sheet')];
  if (epoch_year === 1904) facts.push('dates from 1904');
  const lines = [
    `${file ?? 'standard input'}: ${facts.join(', ')}`,
    ...Object.entries(properties).flatMap(([key, value]) => (value ? `  ${key.replace('_', ' ')}: ${value}` : [])),
    ...sheets.flatMap((sheet, position) => ['', ...sheetLines(sheet, position + 1)]),
    ...(names.length > 0 ? ['', 'Names'] : []),
    ...names.map(({ name, formula, sheet }) => `  ${name}${sheet === null ? '' : ` (in ${sheet})`} = ${formula}`),
  ];
  return lines.map(printable).join('\n');
}

/** `sheetpipe info`. A mistake in a template is a failure, reported after all that is known. */
export async function infoCommand(job: Job, [operand]: [string], flags: { json?: boolean }): Promise<void> {
  const input = await job.reusableInput(operand);
  const report = await describeBook(job, input, operand);
  let mistake: SheetError | undefined;
  try {
    if (!isFromText(report)) await addTemplates(job, input, report);
  } catch (error) {
    if (!(error instanceof SheetError && error.code === 'INVALID_TEMPLATE')) throw error;
    mistake = error;
  }
  await writeText(job, '-', [`${flags.json ? printableLines(JSON.stringify(report, null, 2)) : asText(report)}\n`]);
  if (mistake) throw mistake;
}
