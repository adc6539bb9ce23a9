import { quote } from '../../model/errors.js';
import type { SheetLayout } from '../../model/layout.js';
import { layoutNames } from '../../model/layout-names.js';
import type { WorkbookSource } from '../../model/source.js';
import { type BookContext, compileIn, unlessUnfit } from './context.js';
import { onGrid } from './limits.js';
import { BROKEN_FORMULA, LabelFlag } from './links.js';

/** Enters the workbook's names, all before any is compiled, since they may use each other. */
export function defineNames(
  { names, sheets }: WorkbookSource,
  layouts: readonly SheetLayout[],
  book: BookContext,
): void {
  const builtIn = layouts.flatMap((layout, sheet) =>
    layoutNames(sheets[sheet].name, sheet, layout, (ranges, things) => onGrid(ranges, things, book.warn)),
  );
  const all = [...builtIn, ...names];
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
