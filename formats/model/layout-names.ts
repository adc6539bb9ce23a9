import { absoluteRangeName, quoteSheetName, type Range } from './address.js';
import type { SheetLayout } from './layout.js';
import { MAX_COLUMNS, MAX_ROWS } from './limits.js';
import type { DefinedName } from './source.js';

const WHOLE: Range = { top: 0, left: 0, bottom: MAX_ROWS - 1, right: MAX_COLUMNS - 1 };

/**
 * The built-in names that hold a sheet's filter range, print areas and print titles (ECMA-376 Part 1, 18.2.5).
 * `fit` cuts ranges to a smaller grid; `things` is their plural, for a warning.
 */
export function layoutNames(
  name: string,
  sheet: number,
  { autofilter, page }: SheetLayout,
  fit: (ranges: Range[], things: string) => Iterable<Range> = (ranges) => ranges,
): DefinedName[] {
  const { titleRows: rows, titleColumns: cols } = page;
  const titles = [
    ...(cols ? [{ ...WHOLE, left: cols[0], right: cols[1] }] : []),
    ...(rows ? [{ ...WHOLE, top: rows[0], bottom: rows[1] }] : []),
  ];
  const spell = (ranges: Range[], things: string): string =>
    Array.from(fit(ranges, things), (range) => `${quoteSheetName(name)}!${absoluteRangeName(range)}`).join();
  return [
    { name: '_xlnm._FilterDatabase', sheet, hidden: true, formula: spell(autofilter ? [autofilter] : [], 'filters') },
    { name: '_xlnm.Print_Area', sheet, formula: spell(page.areas, 'print areas') },
    { name: '_xlnm.Print_Titles', sheet, formula: spell(titles, 'print titles') },
  ].filter(({ formula }) => formula !== '');
}
