import type { CellDetail, StoredValue } from '../../../formats/model/cell.js';
import { describe } from '../arguments.js';
import type { OptionalFormat } from '../format.js';
import type { SheetBuilder } from '../sheet-builder.js';
import { isScalar, type WritableValue } from '../values.js';
import { styleFor } from './styling.js';

/** One format for a whole row, or one for each cell. */
export type RowFormats = OptionalFormat | readonly OptionalFormat[];

/** Writes the row below the lowest so far, whole or not at all, and returns its index. */
export function appendRow(sheet: SheetBuilder, given: readonly WritableValue[], formats: RowFormats): number {
  if (!Array.isArray(given)) throw sheet.error('INVALID_ARGUMENT', `append() takes an array, not ${describe(given)}`);
  sheet.beforeAppend?.();
  const index = sheet.nextRow;
  const each = Array.isArray(formats) ? (formats as readonly OptionalFormat[]) : undefined;
  const cols: number[] = [];
  const values: StoredValue[] = [];
  const styles: number[] = [];
  let details: (CellDetail | undefined)[] | undefined;
  for (let col = 0; col < given.length; col++) {
    const value = given[col];
    const format = each === undefined ? (formats as OptionalFormat) : each[col];
    if (isScalar(value)) {
      values.push(value);
      styles.push(styleFor(sheet, index, col, format));
    } else if (format || (value !== null && value !== undefined)) {
      const cell = sheet.convert(index, col, value, styleFor(sheet, index, col, format));
      if (cell.detail) {
        details ??= [];
        details[cols.length] = cell.detail;
      }
      values.push(cell.value);
      styles.push(cell.style);
    } else continue;
    cols.push(col);
  }
  sheet.putRow({ index, cols, values, styles, details, props: undefined });
  sheet.nextRow = index + 1;
  return index;
}
