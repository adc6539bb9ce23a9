import { spanAt } from '../../../formats/model/layout.js';
import { Format, type OptionalFormat } from '../format.js';
import type { SheetBuilder } from '../sheet-builder.js';

/** The style of a cell: that of its format, or else of the template's cell, or else of its row, or else of its column. */
export function styleFor(sheet: SheetBuilder, row: number, col: number, format: OptionalFormat): number {
  if (format !== undefined && format !== null) return Format.checked(format, sheet.book).slot;
  const kept = sheet.styleUnder?.(row, col);
  if (kept) return kept;
  const { columns } = sheet.layout;
  return sheet.rowDefaults.styleOf(row) || (columns.length > 0 && spanAt(columns, col)?.style) || 0;
}
