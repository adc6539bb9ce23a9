import { cellName, intersection, type Range, rangeName } from '../../formats/model/address.js';
import { quote } from '../../formats/model/errors.js';
import type { Table } from '../../formats/model/layout.js';
import { findColumn, type Row } from '../../formats/model/row.js';
import type { SheetBuilder } from './sheet-builder.js';

const MAX_NAME_LENGTH = 255;

async function rowAt({ store }: SheetBuilder, index: number): Promise<Row | undefined> {
  for await (const [row] of store.batches(index)) return row.index === index ? row : undefined;
  return undefined;
}

/** Excel repairs a table unless its header cells are plain text, all different, and equal to its column names. */
async function matchHeader(sheet: SheetBuilder, table: Table): Promise<Table> {
  const { top, left } = table.range;
  const row = await rowAt(sheet, top);
  const taken = new Set<string>();
  const columns = table.columns.map((column, i) => {
    const at = row ? findColumn(row, left + i) : -1;
    const value = row?.values[at] ?? '';
    const wanted = String(value).slice(0, MAX_NAME_LENGTH) || column.name || `Column${i + 1}`;
    let name = wanted;
    for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${wanted.slice(0, MAX_NAME_LENGTH - 5)}${n}`;
    taken.add(name.toLowerCase());
    if (name !== value || row?.details?.[at]?.formula) {
      sheet.store.putCell(top, left + i, name, row?.styles[at] ?? 0, undefined);
      const reason = `the headers of the table ${quote(table.name)} must be distinct texts, so this one is ${quote(name)}`;
      if (value !== '') sheet.book.warn('TABLE_HEADER', reason, sheet.place(cellName(top, left + i)));
    }
    return { ...column, name };
  });
  return { ...table, columns };
}

/** Excel also repairs a table whose totals row does not hold the labels and formulas that its columns state. */
async function matchTotals(sheet: SheetBuilder, table: Table): Promise<Table> {
  const row = await rowAt(sheet, table.range.bottom);
  const columns = table.columns.map((column, i) => {
    const at = row ? findColumn(row, table.range.left + i) : -1;
    const [value, hasFormula] = [row?.values[at], row?.details?.[at]?.formula !== undefined];
    const isLabel = typeof value === 'string' && value !== '' && value.length <= MAX_NAME_LENGTH && !hasFormula;
    return {
      ...column,
      totalLabel: isLabel ? value : undefined,
      totalFunction: hasFormula ? column.totalFunction : undefined,
    };
  });
  return { ...table, columns };
}

/** Throws if a range shares a cell with a table. `what` names the range. */
export function checkClearOfTables(sheet: SheetBuilder, range: Range, what: string): void {
  const table = sheet.layout.tables.find((item) => intersection(item.range, range));
  if (table)
    throw sheet.error('INVALID_ARGUMENT', `${what} ${rangeName(range)} overlaps the table ${quote(table.name)}`);
}

/** Throws if a table shares a cell with a merge, an array formula, the filter or another table, which Excel would repair. */
export function checkTableRange(sheet: SheetBuilder, table: Table): void {
  const { tables, autofilter } = sheet.layout;
  const other = tables.find((item) => item !== table && intersection(item.range, table.range));
  const clash =
    (other && `the table ${quote(other.name)}`) ||
    (autofilter && intersection(autofilter, table.range) && "the sheet's autofilter") ||
    (sheet.overlapsMerge(table.range) && 'a merged range') ||
    (sheet.arrays.overlaps(table.range) && 'an array formula');
  if (clash)
    throw sheet.error(
      'INVALID_ARGUMENT',
      `the table ${quote(table.name)} at ${rangeName(table.range)} overlaps ${clash}`,
    );
}

/** Names each table's columns after its header and totals cells as they finally stand. */
export async function settleTables(sheet: SheetBuilder): Promise<void> {
  const { layout } = sheet;
  if (layout.tables.length === 0) return;
  await sheet.store.settle();
  const tables: Table[] = [];
  for (const table of layout.tables) {
    const named = table.headerRow ? await matchHeader(sheet, table) : table;
    tables.push(table.totalRow ? await matchTotals(sheet, named) : named);
  }
  sheet.layout = { ...layout, tables };
}
