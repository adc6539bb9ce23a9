import { parseRange } from '../../model/address.js';
import type { Table } from '../../model/layout.js';
import { child, childrenNamed, flag, numeric, type XmlElement } from '../../xml/tree.js';
import { unescapeXstring } from './text.js';

/** A table part (ECMA-376 Part 1, 18.5.1.2). */
export function readTable(table: XmlElement | undefined): Table | undefined {
  const range = parseRange(table?.attributes.ref ?? '');
  if (!table || !range) return undefined;
  const style = child(table, 'tableStyleInfo')?.attributes ?? {};
  return {
    name: table.attributes.displayName ?? table.attributes.name ?? '',
    range,
    columns: childrenNamed(child(table, 'tableColumns'), 'tableColumn').map((column) => ({
      name: unescapeXstring(column.attributes.name ?? ''),
      formula: child(column, 'calculatedColumnFormula')?.text,
      totalLabel: column.attributes.totalsRowLabel,
      totalFunction: column.attributes.totalsRowFunction,
    })),
    headerRow: numeric(table.attributes.headerRowCount) !== 0,
    totalRow: Boolean(numeric(table.attributes.totalsRowCount)),
    autofilter: child(table, 'autoFilter') !== undefined,
    style: style.name,
    bandedRows: flag(style.showRowStripes),
    bandedColumns: flag(style.showColumnStripes),
    firstColumn: flag(style.showFirstColumn),
    lastColumn: flag(style.showLastColumn),
  };
}
