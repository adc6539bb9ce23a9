import { parseStructRef } from '@borgar/fx/xlsx';
import type { Corner, Reference } from '../../formula/references.js';
import { contains } from '../../model/address.js';
import type { Table } from '../../model/layout.js';
import type { FormulaPlace } from './formula-compiler.js';
import { beyondXls, otherWorkbook } from './formula-parser.js';

/** The first and last row of each part that a structured reference can name. */
function sectionRows({ range, headerRow, totalRow }: Table, section: string, row: number): number[] {
  if (section === 'all') return [range.top, range.bottom];
  if (section === 'headers') return headerRow ? [range.top] : [];
  if (section === 'totals') return totalRow ? [range.bottom] : [];
  return section === 'data' ? [range.top + Number(headerRow), range.bottom - Number(totalRow)] : [row];
}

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
    const offsets = columns.map((wanted) => table.columns.findIndex((column) => same(column.name, wanted)));
    const cols =
      columns.length > 0 ? offsets.map((at) => table.range.left + at) : [table.range.left, table.range.right];
    const rows = (sections.length > 0 ? sections : ['data']).flatMap((part) =>
      sectionRows(table, part, place.cell.row),
    );
    if (rows.length === 0 || offsets.includes(-1)) return undefined;
    const [from, to] = [Math.min, Math.max].map(
      (pick): Corner => ({
        row: pick(...rows),
        col: pick(...cols),
        fixedRow: sections[0] !== 'this row',
        fixedCol: true,
      }),
    );
    const isCell = from.row === to.row && from.col === to.col;
    return { sheet: sheet === place.sheet ? undefined : sheets[sheet], from, to: isCell ? undefined : to };
  }
  throw beyondXls('refers to a table that the workbook does not have');
}
