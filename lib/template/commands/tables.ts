import { intersection } from '../../../formats/model/address.js';
import { quote } from '../../../formats/model/errors.js';
import type { Table } from '../../../formats/model/layout.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';
import type { Area } from './design.js';
import type { Placements } from './placements.js';

/** Whether a template would put a table's totals right below its header. A table needs a row of data between. */
export function closesEmptyTable(
  { range }: Area,
  tables: readonly Table[],
  placements: Placements,
  row: number,
): boolean {
  return tables.some(
    ({ range: { top, bottom }, headerRow, totalRow }) =>
      headerRow && totalRow && bottom === range.top && placements.rows(top, top, false)?.[0] === row - 1,
  );
}

/** A table over the copies of its rows; or why Excel would not take that; or undefined if its rows were not used. */
function movedTable(table: Table, sheet: SheetBuilder, placements: Placements): Table | string | undefined {
  const range = placements.range(table.range);
  if (!range) return undefined;
  if (range.right - range.left + 1 !== table.columns.length) return 'starts left of the templates';
  const { top, bottom } = table.range;
  const headerRow = table.headerRow && placements.rows(top, top, false)?.[0] === range.top;
  const totals = table.totalRow ? placements.rows(bottom, bottom, true) : undefined;
  range.bottom = Math.max(range.bottom, range.top + Number(headerRow) + Number(totals !== undefined));
  if (totals && totals[0] !== range.bottom) return 'would have totals among its data';
  if (sheet.overlapsMerge(range)) return 'would hold merged cells';
  const { tables, autofilter } = sheet.layout;
  if ([...tables.map((other) => other.range), autofilter].some((other) => other && intersection(other, range))) {
    return 'would overlap another table or the filter';
  }
  // Its cells have their own formulas, and a column's would not have moved with them.
  const columns = table.columns.map((column) => ({ ...column, formula: undefined }));
  return { ...table, range, headerRow, autofilter: headerRow && table.autofilter, totalRow: !!totals, columns };
}

/** Adds a template sheet's tables to a finished output sheet. `names` has new names by the old in lower case. */
export function addTables(
  sheet: SheetBuilder,
  tables: readonly Table[],
  placements: Placements,
  names: ReadonlyMap<string, string>,
): void {
  for (const table of tables) {
    const moved = movedTable(table, sheet, placements);
    const name = names.get(table.name.toLowerCase()) ?? table.name;
    if (typeof moved === 'object') sheet.layout.tables.push({ ...moved, name });
    else if (moved) sheet.warnOnce('NOT_CARRIED', `the table ${quote(name)} ${moved}, so its cells are plain ones`);
  }
}
