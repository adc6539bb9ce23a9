import { type FormulaPart, joinFormula, splitFormula } from '../../../formats/formula/references.js';
import { intersection, type Range } from '../../../formats/model/address.js';
import type { CellDetail, StoredValue } from '../../../formats/model/cell.js';
import { quote } from '../../../formats/model/errors.js';
import type { Table } from '../../../formats/model/layout.js';
import type { Row } from '../../../formats/model/row.js';
import { isFilled } from '../../writer/copy-rows.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';

export interface HeldCell {
  value: StoredValue;
  style: number;
  detail: CellDetail | undefined;
}

/** A template's table, which takes in the rows that are written straight below it, as it would in Excel. */
export class GrowingTable {
  /** As the template has it. */
  readonly table: Table;
  /** The template's data rows, without header and totals. */
  readonly body: Range;
  /** The last data row so far. */
  bottom: number;
  /** Appended rows go above the totals row. */
  pushesTotals = false;
  /** The cells of the totals row, by column. */
  readonly totals = new Map<number, HeldCell>();
  readonly #sheet: SheetBuilder;
  /** Of the last data row, by column. */
  readonly #styles: number[] = [];
  readonly #formulas: { col: number; parts: FormulaPart[] }[];
  /** The first row below in which the template has something else. */
  #ceiling = Infinity;

  constructor(table: Table, sheet: SheetBuilder) {
    const { range, headerRow, totalRow, columns } = table;
    this.table = table;
    this.body = { ...range, top: range.top + Number(headerRow), bottom: range.bottom - Number(totalRow) };
    this.bottom = this.body.bottom;
    this.#sheet = sheet;
    this.#formulas = columns.flatMap(({ formula }, i) =>
      formula ? { col: range.left + i, parts: splitFormula(formula) } : [],
    );
  }

  /** Rows gained. */
  get growth(): number {
    return this.bottom - this.body.bottom;
  }

  /** Sees each row of the template. */
  study(row: Row): void {
    const { index, cols, values, styles, details } = row;
    if (index < this.body.bottom || index > this.#ceiling) return;
    for (const [i, col] of cols.entries()) {
      if (!this.spans(col)) continue;
      if (index === this.body.bottom) this.#styles[col] = styles[i];
      else if (index === this.table.range.bottom) {
        this.totals.set(col, { value: values[i], style: styles[i], detail: details?.[i] });
      } else if (isFilled(row, i)) this.#ceiling = index;
    }
  }

  spans(col: number): boolean {
    return col >= this.body.left && col <= this.body.right;
  }

  /** Whether a cell lies in the rows gained, or in the totals row below them. */
  gained(row: number, col: number): boolean {
    return this.spans(col) && row > this.body.bottom && this.growth > 0 && row <= this.table.range.bottom + this.growth;
  }

  /** The style of a cell in a row that the table has gained, or is about to. */
  styleAt(row: number, col: number): number | undefined {
    if (row <= this.body.bottom || !this.spans(col)) return undefined;
    return row <= this.bottom || this.#takes(row) ? (this.#styles[col] ?? 0) : undefined;
  }

  /** Sees each cell just before it is written. */
  observe(row: number, col: number, value: StoredValue, style: number, detail: CellDetail | undefined): void {
    if (!this.spans(col)) return;
    if (this.#takes(row)) this.#addRow(row);
    else if (this.table.totalRow && this.growth === 0 && row === this.table.range.bottom) {
      this.totals.set(col, { value, style, detail });
    }
  }

  /** Gives the sheet's layout the table as it finally stands. */
  settle(): void {
    const { layout } = this.#sheet;
    const { name, range, columns } = this.table;
    const totalRow = this.growth > 0 ? this.#fit() : this.table.totalRow;
    const labelled = columns.map((column, i) => {
      const { value, detail } = this.totals.get(range.left + i) ?? {};
      const label = typeof value === 'string' && !detail?.formula ? value : undefined;
      return totalRow && column.totalLabel !== undefined ? { ...column, totalLabel: label } : column;
    });
    const final = { name, range: { ...range, bottom: this.bottom + Number(totalRow) }, totalRow, columns: labelled };
    layout.tables = layout.tables.map((table) => (table.name === name ? { ...table, ...final } : table));
  }

  /** A range that covered the data rows, extended over the new ones. */
  extended(range: Range): Range {
    const { body } = this;
    const covers = range.top <= body.top && range.bottom >= body.bottom && range.bottom <= this.table.range.bottom;
    return covers && intersection(range, body) ? { ...range, bottom: range.bottom + this.growth } : range;
  }

  /** Gives up the rows from the first thing on that a table may not overlap. True if a totals row fits below. */
  #fit(): boolean {
    const { layout, book } = this.#sheet;
    const { name, range } = this.table;
    const gained = { ...range, top: range.bottom + 1, bottom: range.bottom + this.growth };
    let limit = Math.min(book.maxRows, this.#ceiling);
    for (const others of [layout.merges, layout.tables.map((table) => table.range), [layout.autofilter]]) {
      for (const other of others) if (other && intersection(other, gained)) limit = Math.min(limit, other.top);
    }
    const totalRow = this.table.totalRow && gained.bottom < limit;
    if (this.table.totalRow && !totalRow) {
      const reason = `there is no room below the table ${quote(name)} for its totals row, so that is left out`;
      book.warn('NOT_CARRIED', reason, this.#sheet.place());
      this.totals.clear();
    }
    this.bottom = Math.max(this.body.bottom, Math.min(this.bottom, limit - 1));
    return totalRow;
  }

  #takes(row: number): boolean {
    return row === this.bottom + 1 && row < this.#ceiling && (this.pushesTotals || !this.table.totalRow);
  }

  /** What is put here gives way to the user's own cells, which are written after it. */
  #addRow(row: number): void {
    const { store } = this.#sheet;
    if (this.growth === 0) {
      for (const col of this.totals.keys()) store.putCell(row, col, null, this.#styles[col] ?? 0, undefined);
    }
    for (const { col, parts } of this.#formulas) {
      store.putCell(row, col, null, this.#styles[col] ?? 0, { formula: joinFormula(parts, row - this.body.top) });
    }
    this.bottom = row;
  }
}
