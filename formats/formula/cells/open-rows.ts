import { cellName, type Range } from '../../model/address.js';
import type { CellDetail, StoredValue } from '../../model/cell.js';
import { SheetError } from '../../model/errors.js';
import { findColumn, type Row, RowBuilder } from '../../model/row.js';
import type { ReadOptions, SheetSource, WorkbookSource } from '../../model/source.js';

/** Cells in one array, whether a formula's range or a value on the way to its result. */
export const MAX_ARRAY_CELLS = 2 ** 22;
const BATCH_CELLS = 2 ** 16;

/** A row, and the formula that each of its result-less cells waits for. */
export interface OpenRow {
  row: Row;
  /** Parallel to the row's arrays. The cells of an array formula share its detail. */
  open: (CellDetail | undefined)[] | undefined;
}

type ArrayFormula = CellDetail & { arrayRange: Range };

/** Whether a formula with this stored result must be worked out. */
export type IsOpen = (stored: StoredValue, detail: CellDetail) => boolean;

/** Some writers store 0 for every result, and ask Excel to work out the real ones. */
export function openTest({ recalculateOnLoad }: WorkbookSource, ignoreStored = false): IsOpen {
  return (stored, detail) =>
    ignoreStored || stored === null || (stored === 0 && Boolean(recalculateOnLoad || detail.recalculateOnLoad));
}

/** A pass over a sheet that marks the cells to work out, and adds those that an array formula fills but the file omits. */
export async function* openRows(sheet: SheetSource, read: ReadOptions, isOpen: IsOpen): AsyncGenerator<OpenRow[]> {
  const builder = new RowBuilder();
  let arrays: ArrayFormula[] = [];
  let batch: OpenRow[] = [];
  let added = 0;
  let next = 0;

  function mark(stored: Row): void {
    let open: OpenRow['open'];
    let row = stored;
    for (let i = 0; i < (row.details?.length ?? 0); i++) {
      const detail = row.details?.[i];
      if (!detail?.formula || !isOpen(row.values[i], detail)) continue;
      if (detail.arrayRange) arrays.push(anchored(detail, detail.arrayRange, row.index, row.cols[i], sheet.name));
      else {
        open ??= [];
        open[i] = detail;
      }
    }
    if (arrays.length > 0) {
      builder.addRow(stored);
      for (const { arrayRange } of arrays) {
        for (let col = arrayRange.left; col <= arrayRange.right; col++) {
          if (findColumn(stored, col) < 0) builder.add(col, null, stored.props?.style ?? 0);
        }
      }
      row = builder.finish(stored.index, stored.props);
      added += row.cols.length;
      const plain = open;
      open = row.cols.map((col) => plain?.[findColumn(stored, col)]);
      for (const array of arrays) {
        const { left, right } = array.arrayRange;
        open.fill(array, findColumn(row, left), findColumn(row, right) + 1);
      }
      arrays = arrays.filter(({ arrayRange }) => arrayRange.bottom > row.index);
    }
    batch.push({ row, open });
    next = row.index + 1;
  }

  function take(): OpenRow[] {
    const taken = batch;
    batch = [];
    added = 0;
    return taken;
  }

  function* fillGap(end: number): Generator<OpenRow[]> {
    while (arrays.length > 0 && next < end) {
      mark(builder.finish(next));
      if (added > BATCH_CELLS) yield take();
    }
  }

  for await (const rows of sheet.batches({ ...read, formulas: true, shapeOnly: false })) {
    for (const row of rows) {
      if (arrays.length > 0) yield* fillGap(row.index);
      mark(row);
    }
    if (batch.length > 0) yield take();
  }
  yield* fillGap(Infinity);
  if (batch.length > 0) yield take();
}

/** The formula with a range that starts at its own cell, whatever the file claims. */
function anchored(detail: CellDetail, claimed: Range, top: number, left: number, sheet: string): ArrayFormula {
  const [bottom, right] = [Math.max(top, claimed.bottom), Math.max(left, claimed.right)];
  if ((bottom - top + 1) * (right - left + 1) > MAX_ARRAY_CELLS) {
    const reason = `an array formula fills over ${MAX_ARRAY_CELLS} cells; save the workbook with its results`;
    throw new SheetError('LIMIT_EXCEEDED', reason, { sheet, cell: cellName(top, left) });
  }
  return { formula: detail.formula, arrayRange: { top, left, bottom, right } };
}
