import { encodeCompoundFile } from '../../cfb/writer.js';
import { checkSignal, invalid, withPlace } from '../../model/errors.js';
import { emptyLayout, type SheetLayout } from '../../model/layout.js';
import type { WriteContext } from '../../model/sink.js';
import type { SheetSource, WorkbookSource } from '../../model/source.js';
import { CHART_COLORS, writeChartsheet } from './chartsheet.js';
import type { BookContext, SheetContext } from './context.js';
import { DrawingGroup } from './drawing-group.js';
import { type ListedSheet, workbookStream } from './globals.js';
import { tooMany, warnWithin } from './limits.js';
import { LinkTable } from './links.js';
import { defineNames } from './names.js';
import { Palette } from './palette.js';
import { propertyStreams } from './properties.js';
import { type Part, RecordSpool } from './record-spool.js';
import { type CellTable, writeRows } from './rows.js';
import { SharedStrings } from './shared-strings.js';
import { StyleRecords } from './styles.js';
import { finishWorksheet } from './worksheet.js';
import { colorsOf } from './xf.js';

const EXCEL_CLASS_ID = Buffer.from('2008020000000000c000000000000046', 'hex');
const STATES = { visible: 0, hidden: 1, veryHidden: 2 } as const;
const MAX_SHEET_NAME = 31;

async function within<T>({ name }: SheetSource, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw withPlace(error, { sheet: name });
  }
}

/** The sheet to open on, which must be visible. */
function activeSheetOf({ sheets, activeSheet }: WorkbookSource): number {
  const visible = sheets.map(({ visibility }) => visibility === 'visible');
  if (!visible.includes(true)) throw invalid('the workbook has no visible sheet, and Excel needs one');
  return visible[activeSheet] ? activeSheet : visible.indexOf(true);
}

/** Writes a sheet's cells. Its other records must wait for the palette, which every sheet has a say in. */
function startSheet(source: SheetSource, context: SheetContext): Promise<CellTable> {
  const { layout, styles, warn } = context;
  if (source.name.length > MAX_SHEET_NAME) throw tooMany(MAX_SHEET_NAME, "characters in a sheet's name");
  if (source.kind !== 'worksheet' && !source.chartRecords) {
    warn('NOT_CARRIED', 'this chart, macro or dialog sheet cannot be carried over, and is an empty worksheet instead');
  }
  if (layout.unmodelled.length > 0) warn('NOT_CARRIED', `${layout.unmodelled.join(', ')} cannot be carried over`);
  if (layout.tables.length > 0) warn('NOT_CARRIED', 'xls has no tables, so they are written as plain cells');
  for (const { style = 0 } of layout.columns) styles.xf(style);
  return writeRows(source, context);
}

function paletteFor(book: WorkbookSource, layouts: SheetLayout[], { styles, warn }: BookContext): Palette {
  const inLayouts = layouts.flatMap(({ view, conditionalFormats }) => [
    view.tabColor,
    ...conditionalFormats.flatMap(({ style = {} }) => colorsOf(style)),
  ]);
  const reserved = [...styles.formatColors(), ...(book.sheets.some((sheet) => sheet.chartRecords) ? CHART_COLORS : [])];
  return new Palette(book.palette, [...styles.colors(), ...inLayouts], reserved, warn);
}

async function spoolWorkbook(book: WorkbookSource, given: Omit<BookContext, 'styles' | 'links'>): Promise<Part> {
  const activeSheet = activeSheetOf(book);
  const layouts: SheetLayout[] = [];
  for (const sheet of book.sheets) layouts.push(sheet.kind === 'worksheet' ? await sheet.layout() : emptyLayout());
  const names = book.sheets.map(({ name }) => name);
  const tables = layouts.map((layout) => layout.tables);
  const warn = warnWithin(given.warn);
  const shared = { ...given, warn, styles: new StyleRecords(book.styles, warn), links: new LinkTable(names, tables) };
  if (book.unmodelled.length > 0) warn('NOT_CARRIED', `${book.unmodelled.join(', ')} cannot be carried over`);
  defineNames(book, layouts, shared);

  const started: { context: SheetContext; cells: CellTable }[] = [];
  for (const [sheet, source] of book.sheets.entries()) {
    const context = { ...shared, sheet, layout: layouts[sheet], warn: warnWithin(given.warn, source.name) };
    started.push({ context, cells: await within(source, () => startSheet(source, context)) });
  }

  const artwork = { palette: paletteFor(book, layouts, shared), drawings: new DrawingGroup() };
  const worksheets = book.sheets.filter(({ kind }) => kind === 'worksheet').map(({ name }) => name);
  const listed: ListedSheet[] = [];
  for (const [i, source] of book.sheets.entries()) {
    const [{ name, visibility, chartRecords }, { context, cells }] = [source, started[i]];
    const active = i === activeSheet;
    const tab = { active, selected: active || (layouts[i].view.selected && visibility === 'visible') };
    const place = await within(source, () => {
      if (!chartRecords) return finishWorksheet(context, cells, tab, artwork);
      const chart = shared.out.capture(() => writeChartsheet(context, chartRecords, worksheets, tab));
      return () => chart;
    });
    listed.push({ ...tab, name, state: STATES[visibility], isChart: Boolean(chartRecords), place });
  }
  return workbookStream(book, listed, shared, artwork);
}

/**
 * Writes a workbook as BIFF8 in a compound file. The file starts with what only the cells can tell, so the records
 * go to temporary files in one pass over each sheet, and no byte is yielded before the last sheet is done.
 */
export async function* encodeXls(book: WorkbookSource, context: WriteContext): AsyncGenerator<Uint8Array> {
  const { limits, signal, warn, tempDir } = context;
  const [out, strings] = [new RecordSpool(tempDir), new SharedStrings(tempDir)];
  try {
    const workbook = await spoolWorkbook(book, { out, strings, limits, signal, warn });
    const streams = [{ name: 'Workbook', ...workbook }, ...propertyStreams(book.properties, warn)];
    for (const chunk of encodeCompoundFile(streams, EXCEL_CLASS_ID)) {
      checkSignal(signal);
      yield chunk;
    }
  } finally {
    out.close();
    strings.close();
  }
}
