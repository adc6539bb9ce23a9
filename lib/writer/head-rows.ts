import type { CellDetail, StoredValue } from '../../formats/model/cell.js';
import type { Row } from '../../formats/model/row.js';
import { laterSettings, type RowSettings } from '../../formats/spool/row-settings.js';
import type { SheetBuilder } from './sheet-builder.js';

/** A header lies within so many rows from the top. */
export const HEAD_ROWS = 32;

type KeptCell = [row: number, col: number, value: StoredValue, style: number, detail: CellDetail | undefined];

/** A sheet's top rows, kept in memory so that a sheet it overflows onto can start with its header. */
export class HeadRows {
  readonly #cells = new Map<number, KeptCell>();
  readonly #settings: (RowSettings | undefined)[] = [];

  keepCell(...cell: KeptCell): void {
    this.#cells.set(cell[1] * HEAD_ROWS + cell[0], cell);
  }

  keepRow({ index, cols, values, styles, details, props }: Row): void {
    for (const [i, col] of cols.entries()) this.keepCell(index, col, values[i], styles[i], details?.[i]);
    this.#settings[index] = laterSettings(this.#settings[index], props);
  }

  /** The header ends with the rows repeated in print, or else the frozen ones, or else the first with a cell. */
  repeat(first: SheetBuilder, next: SheetBuilder): void {
    const { page, view, merges, autofilter } = first.layout;
    const frozen = view.panes?.frozen && view.panes.y > 0 ? view.panes.y - 1 : undefined;
    const last = page.titleRows?.[1] ?? frozen ?? first.extent?.top ?? Infinity;
    if (last >= HEAD_ROWS) {
      first.warnOnce('HEADER_NOT_REPEATED', `only a header within the first ${HEAD_ROWS} rows can be repeated`);
      return;
    }
    for (const range of merges) if (range.bottom <= last) next.merge(range);
    for (const cell of this.#cells.values()) if (cell[0] <= last) next.putCell(...cell);
    for (const [row, settings] of this.#settings.entries())
      if (settings && row <= last) next.setRowProps(row, settings);
    if (autofilter && autofilter.top <= last) next.layout.autofilter = { ...autofilter };
    next.nextRow = last + 1;
  }
}
