import type { Range } from '../model/address.js';
import type { PageSetup } from '../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/limits.js';
import type { DefinedName } from '../model/source.js';
import { isReference, referenceRange, splitFormula } from './references.js';

/** The defined names that the model keeps in a sheet's layout. */
export const LAYOUT_NAMES = /^_xlnm\.(Print_Area|Print_Titles|_FilterDatabase)$/i;

export function rangesIn(formula: string | undefined): Range[] {
  return splitFormula(formula ?? '')
    .filter(isReference)
    .map(referenceRange);
}

/** From the names that are local to one sheet. */
export function printRanges(names: readonly DefinedName[]): Pick<PageSetup, 'areas' | 'titleRows' | 'titleColumns'> {
  const [areas, titles] = [/\.Print_Area$/i, /\.Print_Titles$/i].map((pattern) =>
    rangesIn(names.find(({ name }) => pattern.test(name))?.formula),
  );
  const rows = titles.find(({ left, right }) => left === 0 && right === MAX_COLUMNS - 1);
  const columns = titles.find(({ top, bottom }) => top === 0 && bottom === MAX_ROWS - 1);
  return { areas, titleRows: rows && [rows.top, rows.bottom], titleColumns: columns && [columns.left, columns.right] };
}
