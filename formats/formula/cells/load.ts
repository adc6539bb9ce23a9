import { type Range, rangeName } from '../../model/address.js';
import type { CellDetail } from '../../model/cell.js';
import { checkSignal } from '../../model/errors.js';
import type { SheetSource } from '../../model/source.js';
import { Column, FILTERED, HIDDEN, IN_ARRAY, type Store, SUBTOTAL } from './column.js';
import { type IsOpen, openRows } from './open-rows.js';

/** A sheet's cells by column. */
export interface SheetCells {
  /** Among the workbook's sheets. */
  readonly position: number;
  readonly columns: readonly (Column | undefined)[];
}

const CALLS_SUBTOTAL = /\b(SUBTOTAL|AGGREGATE)\(/i;

/** Copies a sheet into pages. The text of an array formula is kept behind its range and a space. */
export async function loadSheet(
  sheet: SheetSource,
  position: number,
  store: Store,
  { isOpen, signal }: { isOpen: IsOpen; signal?: AbortSignal },
): Promise<SheetCells> {
  const columns: (Column | undefined)[] = [];
  const arrays = new WeakMap<CellDetail, number>();
  let filters: Range[] | undefined;

  function addressOf(detail: CellDetail): number {
    if (!detail.arrayRange) return store.texts.add(detail.formula ?? '');
    const address = arrays.get(detail) ?? store.texts.add(`${rangeName(detail.arrayRange)} ${detail.formula}`);
    arrays.set(detail, address);
    return address;
  }

  for await (const batch of openRows(sheet, {}, isOpen)) {
    checkSignal(signal);
    for (const { row, open } of batch) {
      const { index, cols, values, details } = row;
      let rowFlags = 0;
      if (row.props?.hidden) {
        filters ??= await filterRanges(sheet);
        rowFlags = filters.some(({ top, bottom }) => index > top && index <= bottom) ? HIDDEN | FILTERED : HIDDEN;
      }
      for (let i = 0; i < cols.length; i++) {
        const [value, waiting] = [values[i], open?.[i]];
        if (value === null && !waiting) continue;
        const formula = details?.[i]?.formula;
        const flags = formula && CALLS_SUBTOTAL.test(formula) ? rowFlags | SUBTOTAL : rowFlags;
        const column = columns[cols[i]] ?? new Column(store, position, cols[i]);
        columns[cols[i]] = column;
        if (waiting) column.appendFormula(index, addressOf(waiting), waiting.arrayRange ? flags | IN_ARRAY : flags);
        else if (value !== null) column.append(index, value, flags);
      }
    }
  }
  return { position, columns };
}

/** Files do not say why a row is hidden, so one under a filter's header counts as filtered out. */
async function filterRanges(sheet: SheetSource): Promise<Range[]> {
  const { autofilter, tables } = await sheet.layout();
  const ranges = tables.filter((table) => table.autofilter).map((table) => table.range);
  return autofilter ? [autofilter, ...ranges] : ranges;
}
