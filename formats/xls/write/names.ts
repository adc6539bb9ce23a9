import { absoluteRangeName, type Range } from '../../model/address.js';
import { quote } from '../../model/errors.js';
import type { SheetLayout } from '../../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import type { DefinedName } from '../../model/source.js';
import { type BookContext, compileIn, unlessUnfit } from './context.js';
import { GRID, onGrid } from './limits.js';
import { BROKEN_FORMULA, LabelFlag } from './links.js';

/** The built-in names that hold a sheet's filter range, print areas and print titles. */
function layoutNames({ autofilter, page }: SheetLayout, sheet: number, { warn }: BookContext): DefinedName[] {
  const { titleRows: rows, titleColumns: cols } = page;
  const whole = { ...GRID, bottom: MAX_ROWS - 1, right: MAX_COLUMNS - 1 };
  const titles = [
    cols && { ...whole, left: cols[0], right: cols[1] },
    rows && { ...whole, top: rows[0], bottom: rows[1] },
  ];
  const spell = (ranges: (Range | undefined)[], things: string): string =>
    [
      ...onGrid(
        ranges.filter((range) => range !== undefined),
        things,
        warn,
      ),
    ]
      .map(absoluteRangeName)
      .join();
  return [
    { name: '_xlnm._FilterDatabase', sheet, hidden: true, formula: spell([autofilter], 'filters') },
    { name: '_xlnm.Print_Area', sheet, formula: spell(page.areas, 'print areas') },
    { name: '_xlnm.Print_Titles', sheet, formula: spell(titles, 'print titles') },
  ].filter(({ formula }) => formula !== '');
}

/** Enters the workbook's names, all before any is compiled, since they may use each other. */
export function defineNames(names: readonly DefinedName[], layouts: readonly SheetLayout[], book: BookContext): void {
  const all = [...layouts.flatMap((layout, sheet) => layoutNames(layout, sheet, book)), ...names];
  const labels = all.map(({ name, sheet, hidden }) =>
    unlessUnfit(
      () => book.links.define({ name, sheet, flags: hidden ? LabelFlag.Hidden : 0 }),
      (reason) => book.warn('NOT_CARRIED', `${quote(name)} is left out: it ${reason}`),
    ),
  );
  for (const [i, label] of labels.entries()) {
    const { name, formula, sheet } = all[i];
    if (!label) continue;
    label.formula =
      unlessUnfit(
        () => compileIn({ ...book, sheet }, formula, 'name'),
        (reason) => book.warn('NOT_CARRIED', `the name ${quote(name)} is written as #REF!: ${reason}`),
      ) ?? BROKEN_FORMULA;
  }
}
