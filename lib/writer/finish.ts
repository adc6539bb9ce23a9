import { rangeName } from '../../formats/model/address.js';
import { invalid, quote, SheetError } from '../../formats/model/errors.js';
import type { Comment, SheetLayout } from '../../formats/model/layout.js';
import { MAX_COLUMNS } from '../../formats/model/limits.js';
import type { Row } from '../../formats/model/row.js';
import type { SpooledBook, SpooledSheet } from '../../formats/spool/spooled-book.js';
import type { BookBuilder } from './book-builder.js';
import { hasTable } from './names.js';
import type { SheetBuilder } from './sheet-builder.js';
import { settleTables } from './tables.js';
import { settleComments } from './worksheet/comments.js';

/** Past so many rows, a few repeated style records cost less than renumbering every cell. */
const MANY_ROWS = 20_000;
const TOLERATED_REPEATS = 256;

/** A copy of plain data in which colours that name a redefined palette entry have its new value. */
function recolored<T>(value: T, book: BookBuilder): T {
  if (book.redefinedColors.size === 0 || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => recolored(item, book)) as T;
  if ('rgb' in value && 'index' in value && book.redefinedColors.has(value.index as number)) {
    return { ...value, rgb: book.palette[value.index as number] };
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, recolored(item, book)])) as T;
}

function renumberRow(row: Row, numbers: Int32Array): Row {
  const props = row.props?.style ? { ...row.props, style: numbers[row.props.style] } : row.props;
  return { ...row, styles: row.styles.map((style) => numbers[style]), props };
}

function lastOfEach<T>(items: T[], keyOf: (item: T) => string | number): T[] {
  const latest = new Map<string | number, T>();
  for (const item of items) latest.set(keyOf(item), item);
  return latest.size === items.length ? items : [...latest.values()];
}

/** Comments mostly come in the order of their cells, and then need no index to show that none repeats. */
function lastComments(comments: Comment[]): Comment[] {
  const keyOf = ({ row, col }: Comment): number => row * MAX_COLUMNS + col;
  const isAscending = comments.every((comment, i) => i === 0 || keyOf(comments[i - 1]) < keyOf(comment));
  return isAscending ? comments : lastOfEach(comments, keyOf);
}

function finalLayout({ layout, visibility, book }: SheetBuilder, active: boolean, numbers?: Int32Array): SheetLayout {
  return {
    ...layout,
    columns: layout.columns.map((span) => (numbers && span.style ? { ...span, style: numbers[span.style] } : span)),
    comments: lastComments(layout.comments),
    hyperlinks: lastOfEach(layout.hyperlinks, ({ range }) => rangeName(range)),
    validations: lastOfEach(layout.validations, ({ ranges }) => ranges.map(rangeName).join()),
    conditionalFormats: recolored(layout.conditionalFormats, book),
    view: { ...recolored(layout.view, book), selected: active || (layout.view.selected && visibility === 'visible') },
  };
}

/** The sheet to open on, which must be visible. */
function activeSheetOf({ sheets, activeSheet }: BookBuilder): number {
  if (sheets[activeSheet]?.visibility === 'visible') return activeSheet;
  const first = sheets.findIndex(({ visibility }) => visibility === 'visible');
  if (first < 0) throw invalid('every sheet is hidden, and Excel needs one that is not');
  return first;
}

function warnOfBrokenReferences(book: BookBuilder): void {
  const { sheets, tables } = book.formulas;
  const missing = [
    ...[...sheets].filter((name) => !book.sheetNamed(name)).map((name) => `sheet ${quote(name)}`),
    ...[...tables].filter((name) => !hasTable(book, name)).map((name) => `table ${quote(name)}`),
  ];
  for (const what of missing)
    book.warn('BROKEN_REFERENCE', `a formula refers to the ${what}, which the workbook does not have`);
}

/** Brings a workbook's rows, styles and layouts to their final state, and presents it as records. */
export async function finishBook(book: BookBuilder): Promise<SpooledBook> {
  const activeSheet = activeSheetOf(book);
  warnOfBrokenReferences(book);
  const rows = book.sheets.reduce((sum, sheet) => sum + sheet.rowCount, 0);
  // Rows that have gone out cannot be renumbered.
  const tolerance = book.early.sheet ? Infinity : rows > MANY_ROWS ? TOLERATED_REPEATS : 0;
  const { styles, renumbered } = book.styles.resolve(tolerance);
  if (styles.length > book.format.maxStyles) {
    const reason = `the workbook has ${styles.length} different cell formats, and Excel allows ${book.format.maxStyles}`;
    throw new SheetError('FORMAT_LIMIT', reason);
  }
  const sheets: SpooledSheet[] = [];
  for (const [index, sheet] of book.sheets.entries()) {
    const { name, kind, visibility, chartRecords, store, extent, outlineLevel } = sheet;
    await settleTables(sheet);
    settleComments(sheet);
    await store.settle(renumbered && ((row) => renumberRow(row, renumbered)));
    const layout = finalLayout(sheet, index === activeSheet, renumbered);
    sheets.push({
      name,
      kind,
      visibility,
      chartRecords,
      extent,
      outlineLevel,
      pieces: store.pieces.map(({ piece }) => piece),
      batches: () => store.batches(),
      columns: async () => layout.columns,
      layout: async () => layout,
    });
  }
  return {
    format: book.format.name,
    sheets,
    styles: recolored(styles, book),
    date1904: book.date1904,
    palette: book.palette,
    names: lastOfEach(book.names, ({ name, sheet }) => `${sheet}!${name.toLowerCase()}`),
    properties: book.properties,
    activeSheet,
    firstSheet: Math.min(book.firstSheet, sheets.length - 1),
    unmodelled: [],
    spool: book.spool,
    close: async () => {},
  };
}
