import { invalid, quote, quoteAll, SheetError } from '../../../formats/model/errors.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import { findSheet } from '../../reader/open-source.js';

/** The sheets to keep. A name picks its sheet in every template, and positions count on from one to the next. */
export function selectSheets(
  sources: readonly WorkbookSource[],
  wanted: readonly (string | number)[] | undefined,
): Set<SheetSource> {
  const all = sources.flatMap(({ sheets }) => sheets);
  if (wanted === undefined) return new Set(all);
  if (!Array.isArray(wanted) || wanted.length === 0) throw invalid('sheets must list at least one name or position');
  return new Set(
    wanted.flatMap((item) => {
      const found =
        typeof item === 'string'
          ? sources.flatMap(({ sheets }) => findSheet(sheets, item, ({ name }) => name) ?? [])
          : all.filter((_, position) => position === item);
      if (found.length > 0) return found;
      const which = typeof item === 'string' ? `named ${quote(item)}` : `at position ${item}`;
      const known = quoteAll(all.map(({ name }) => name));
      throw new SheetError('UNKNOWN_SHEET', `there is no sheet ${which}; the sheets are ${known}`);
    }),
  );
}
