import type { CellDetail, StoredValue } from '../model/cell.js';
import { type Row, RowBuilder, type RowProps } from '../model/row.js';
import { laterSettings } from './row-settings.js';

interface OpenRow {
  index: number;
  /** Column, value, style and detail of each write in turn. */
  writes: (StoredValue | CellDetail | undefined)[];
  props: RowProps | undefined;
}

/** The rows of a sheet that are not yet encoded, and so can take cells in any order. */
export class RowWindow {
  /** Rows and cells held. */
  weight = 0;
  /** The index of the top row; infinite if there is none. */
  first = Infinity;
  readonly #rows: OpenRow[] = [];
  readonly #builder = new RowBuilder();

  addCell(index: number, col: number, value: StoredValue, style: number, detail: CellDetail | undefined): void {
    this.#row(index).writes.push(col, value, style, detail);
    this.weight++;
  }

  addRow({ index, cols, values, styles, details, props }: Row): void {
    const row = this.#row(index);
    for (let i = 0; i < cols.length; i++) row.writes.push(cols[i], values[i], styles[i], details?.[i]);
    row.props = laterSettings(row.props, props);
    this.weight += cols.length;
  }

  /** Hands over rows from the top, through row `last` or until no more than `weight` is left. */
  flush(last: number, weight: number, take: (row: Row) => void): void {
    const rows = this.#rows;
    let count = 0;
    for (; count < rows.length && rows[count].index <= last && this.weight > weight; count++) {
      const { index, writes, props } = rows[count];
      for (let i = 0; i < writes.length; i += 4) {
        const detail = writes[i + 3] as CellDetail | undefined;
        this.#builder.add(writes[i] as number, writes[i + 1] as StoredValue, writes[i + 2] as number, detail);
      }
      this.weight -= 1 + writes.length / 4;
      take(this.#builder.finish(index, props));
    }
    rows.splice(0, count);
    this.first = rows[0]?.index ?? Infinity;
  }

  #row(index: number): OpenRow {
    const rows = this.#rows;
    let [low, high] = [0, rows.length];
    if (high > 0 && rows[high - 1].index <= index) low = high - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle].index === index) return rows[middle];
      if (rows[middle].index < index) low = middle + 1;
      else high = middle;
    }
    const row: OpenRow = { index, writes: [], props: undefined };
    if (low === rows.length) rows.push(row);
    else rows.splice(low, 0, row);
    this.first = rows[0].index;
    this.weight++;
    return row;
  }
}
