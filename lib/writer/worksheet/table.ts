import { storeFormula } from '../../../formats/formula/future.js';
import { type Range, rangeName } from '../../../formats/model/address.js';
import { invalid, quote } from '../../../formats/model/errors.js';
import type { Table, TableColumn } from '../../../formats/model/layout.js';
import { checkKeys, choice, type Flag, textUpTo } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import { Format, type OptionalFormat } from '../format.js';
import { checkName, hasTable } from '../names.js';
import type { SheetBuilder } from '../sheet-builder.js';
import { checkTableRange } from '../tables.js';
import { Formula, type PlainValue, type WritableValue } from '../values.js';
import { styleFor } from './styling.js';

/** Each with its name in files and its number in SUBTOTAL. */
const TOTALS = {
  average: ['average', 101],
  count_nums: ['countNums', 102],
  count: ['count', 103],
  max: ['max', 104],
  min: ['min', 105],
  std_dev: ['stdDev', 107],
  sum: ['sum', 109],
  var: ['var', 110],
} as const;

/** One column of a table. */
export interface TableColumnOptions {
  /** By default what the header cell holds on closing, or else `Column1` and so on. */
  header?: string;
  /** Of the header cell. */
  header_format?: Format;
  /** Written in every data row. `[@Price]` is this row's cell in the column Price. */
  formula?: string;
  /** Of the cells that `add_table` writes below the header. */
  format?: Format;
  /** A label in the total row. */
  total_string?: string;
  /** A formula in the total row. */
  total_function?: keyof typeof TOTALS;
  /** Its result, for programs that do not calculate. */
  total_value?: PlainValue;
}

/** A range that Excel bands, filters and lets formulas name. */
export interface TableOptions {
  /** By default `Table1` and so on. */
  name?: string;
  /** Such as `Table Style Light 11`, or `None`. The default is `Table Style Medium 9`. */
  style?: string;
  /** From the left. */
  columns?: readonly TableColumnOptions[];
  /** The data rows. Text stays text. */
  data?: readonly (readonly WritableValue[])[];
  /** The range starts with a header. On by default. */
  header_row?: Flag;
  /** The range ends with totals. */
  total_row?: Flag;
  /** On by default. */
  autofilter?: Flag;
  /** On by default. */
  banded_rows?: Flag;
  /** Shades every other column. */
  banded_columns?: Flag;
  /** Stresses the first column. */
  first_column?: Flag;
  /** Stresses the last column. */
  last_column?: Flag;
}

const KEYS = `name style columns data header_row total_row autofilter banded_rows banded_columns first_column
  last_column`.split(/\s+/);
const COLUMN_KEYS = 'header header_format formula format total_string total_function total_value'.split(' ');

function tableName(given: string | undefined, book: BookBuilder): string {
  const taken = (name: string): boolean =>
    hasTable(book, name) || book.names.some((other) => other.name.toLowerCase() === name.toLowerCase());
  if (given !== undefined) {
    checkName(given);
    if (taken(given)) throw invalid(`the name ${quote(given)} is taken; letter case does not count`);
    return given;
  }
  let number = book.sheets.reduce((sum, { layout }) => sum + layout.tables.length, 1);
  while (taken(`Table${number}`)) number++;
  return `Table${number}`;
}

function toColumn(options: TableColumnOptions, index: number, table: string, book: BookBuilder): TableColumn {
  checkKeys('a table column', options, COLUMN_KEYS);
  const { header, formula, total_function, total_string } = options;
  for (const format of [options.format, options.header_format]) if (format) Format.checked(format, book);
  return {
    name: header ? textUpTo('a header', header, 255) : `Column${index + 1}`,
    formula: formula && storeFormula(new Formula(formula).text, table).text,
    totalFunction: total_function && choice('total_function', total_function, TOTALS)[0],
    totalLabel: total_function || !total_string ? undefined : textUpTo('total_string', total_string, 255),
  };
}

function toTable(range: Range, options: TableOptions, book: BookBuilder): Table {
  checkKeys('add_table()', options, KEYS);
  const { columns: given = [], style = 'TableStyleMedium9' } = options;
  const name = tableName(options.name, book);
  const length = range.right - range.left + 1;
  if (!Array.isArray(given) || given.length > length) throw invalid(`columns must be an array of at most ${length}`);
  const columns = Array.from({ length }, (_, i) => toColumn(given[i] ?? {}, i, name, book));
  const seen = new Set<string>();
  for (const column of columns) {
    if (seen.has(column.name.toLowerCase())) throw invalid(`two columns are named ${quote(column.name)}`);
    seen.add(column.name.toLowerCase());
  }
  const styleName = textUpTo('style', style, 255).replace(/\s/g, '');
  return {
    name,
    range,
    columns,
    style: /^(none)?$/i.test(styleName) ? undefined : styleName,
    headerRow: Boolean(options.header_row ?? true),
    totalRow: Boolean(options.total_row),
    autofilter: Boolean(options.autofilter ?? true),
    bandedRows: Boolean(options.banded_rows ?? true),
    bandedColumns: Boolean(options.banded_columns),
    firstColumn: Boolean(options.first_column),
    lastColumn: Boolean(options.last_column),
  };
}

/** The rows between the header and the totals. */
function bodyOf({ range, headerRow, totalRow }: Table, { data = [] }: TableOptions): Range {
  const body = { ...range, top: range.top + Number(headerRow), bottom: range.bottom - Number(totalRow) };
  const [height, width] = [body.bottom - body.top + 1, body.right - body.left + 1];
  if (height < 1) throw invalid('a table needs a row for data besides its header and totals');
  if (!Array.isArray(data) || data.length > height || data.some((row) => !Array.isArray(row) || row.length > width)) {
    throw invalid(`data must be an array of arrays that fits the table's ${height} rows and ${width} columns`);
  }
  return body;
}

/** `cells` are the column's data. They are named by address where the table or the column's name may not last. */
function totalOf(table: string, column: TableColumnOptions, cells: Range, book: BookBuilder): WritableValue {
  const { header, total_function, total_string, total_value } = column;
  if (!total_function) return total_string || undefined;
  const reference = header && book.format.tables ? `${table}[${header.replace(/['#[\]@]/g, "'$&")}]` : rangeName(cells);
  return new Formula(`SUBTOTAL(${choice('total_function', total_function, TOTALS)[1]},${reference})`, total_value);
}

/** Adds a table and writes the cells that its options give. */
export function addTable(sheet: SheetBuilder, range: Range, options: TableOptions): void {
  const table = toTable(range, options, sheet.book);
  const body = bodyOf(table, options);
  checkTableRange(sheet, table);
  const { columns = [], data = [] } = options;
  const putRow = (row: number, cellAt: (column: TableColumnOptions, i: number) => [unknown, OptionalFormat]): void => {
    for (let i = 0, col = range.left; col <= range.right; i++, col++) {
      const [value, format] = cellAt(columns[i] ?? {}, i);
      if (value !== undefined && value !== null) sheet.putValue(row, col, value, styleFor(sheet, row, col, format));
    }
  };
  if (table.headerRow) {
    putRow(range.top, ({ header, header_format }, i) => [
      header || (header_format && table.columns[i].name),
      header_format,
    ]);
  }
  const last = table.columns.some(({ formula }) => formula) ? body.bottom : body.top + data.length - 1;
  for (let row = body.top; row <= last; row++) {
    // These are stored already, and a format without tables turns their references into ranges on closing.
    for (const [i, { formula }] of table.columns.entries()) {
      const col = range.left + i;
      if (formula) sheet.putCell(row, col, null, styleFor(sheet, row, col, columns[i].format), { formula });
    }
    putRow(row, ({ format }, i) => [data[row - body.top]?.[i], format]);
  }
  const { nextRow } = sheet;
  if (table.totalRow) {
    putRow(range.bottom, (column, i) => {
      const cells = { ...body, left: range.left + i, right: range.left + i };
      return [totalOf(table.name, column, cells, sheet.book), column.format];
    });
  }
  // While the body has room, `append` goes on filling it.
  if (last < body.bottom) sheet.nextRow = nextRow;
  sheet.layout.tables.push(table);
}
