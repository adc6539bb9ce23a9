import { rangeName } from '../../model/address.js';
import type { Table, TableColumn } from '../../model/layout.js';
import { attributes, DECLARATION, element, ifFalse, ifTrue, MAIN_NAMESPACE, textElement, unless } from './markup.js';

function columnXml({ name, formula, totalLabel, totalFunction }: TableColumn, index: number): string {
  // A custom total would have to repeat its cell's formula here.
  const values = {
    id: index + 1,
    name,
    totalsRowFunction: unless(totalFunction, 'custom'),
    totalsRowLabel: totalLabel,
  };
  // Excel spells a line break in a header as an escape, which no XML parser takes for a space.
  const xml = attributes(values).replaceAll('&#10;', '_x000a_');
  return `<tableColumn${xml}>${textElement('calculatedColumnFormula', formula)}</tableColumn>`;
}

/** The range of a table's filter, which leaves out the totals. */
export function filterRef({ range, totalRow }: Table): string {
  return rangeName({ ...range, bottom: range.bottom - Number(totalRow) });
}

/** ECMA-376 Part 1, 18.5.1.2. `id` is unique in the workbook. */
export function tableXml(table: Table, id: number): string {
  const values = {
    xmlns: MAIN_NAMESPACE,
    id,
    name: table.name,
    displayName: table.name,
    ref: rangeName(table.range),
    headerRowCount: ifFalse(table.headerRow),
    totalsRowCount: ifTrue(table.totalRow),
    totalsRowShown: ifFalse(table.totalRow),
  };
  const content =
    (table.autofilter && table.headerRow ? element('autoFilter', { ref: filterRef(table) }) : '') +
    element('tableColumns', { count: table.columns.length }, table.columns.map(columnXml).join('')) +
    element('tableStyleInfo', {
      name: table.style,
      showFirstColumn: table.firstColumn,
      showLastColumn: table.lastColumn,
      showRowStripes: table.bandedRows,
      showColumnStripes: table.bandedColumns,
    });
  return DECLARATION + element('table', values, content);
}
