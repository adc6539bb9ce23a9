import { parseStructRef } from '@borgar/fx/xlsx';
import type { Corner, Reference } from '../../formula/references.js';
import { contains } from '../../model/address.js';
import type { Table } from '../../model/layout.js';
import { columnOffsets, tableRange } from '../../model/table-range.js';
import type { FormulaPlace } from './formula-compiler.js';
import { beyondXls, otherWorkbook } from './formula-parser.js';

/**
 * xls has no tables, so a structured reference becomes the plain one that it means, as when Excel saves xls.
 * `tables` and `sheets` are by position. Undefined for a part that the table lacks.
 */
export function tableReference(
  text: string,
  place: FormulaPlace,
  tables: readonly (readonly Table[])[],
  sheets: readonly string[],
): Reference | undefined {
  const { workbookName, table: name, columns = [], sections = [] } = parseStructRef(text) ?? {};
  if (workbookName) throw otherWorkbook();
  const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
  for (const [sheet, candidates] of tables.entries()) {
    const table = candidates.find((each) =>
      name ? same(each.name, name) : sheet === place.sheet && contains(each.range, place.cell.row, place.cell.col),
    );
    if (!table) continue;
    const offsets = columnOffsets(table, columns);
    const range = offsets.includes(-1) ? undefined : tableRange(table, offsets, sections, place.cell.row);
    if (!range) return undefined;
    const corner = (row: number, col: number): Corner => ({
      row,
      col,
      fixedRow: sections[0] !== 'this row',
      fixedCol: true,
    });
    const [from, to] = [corner(range.top, range.left), corner(range.bottom, range.right)];
    const isCell = from.row === to.row && from.col === to.col;
    return { sheet: sheet === place.sheet ? undefined : sheets[sheet], from, to: isCell ? undefined : to };
  }
  throw beyondXls('refers to a table that the workbook does not have');
}
