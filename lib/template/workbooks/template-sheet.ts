import type { CellDetail, StoredValue } from '../../../formats/model/cell.js';
import { MAX_COLUMNS } from '../../../formats/model/limits.js';
import type { Row } from '../../../formats/model/row.js';
import { isFilled } from '../../writer/copy-rows.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';
import { CellStyles } from './cell-styles.js';
import { ChangedCells } from './changed-cells.js';
import { GrowingTable } from './growing-table.js';

/** A worksheet that came from a template. It studies the template's rows, then follows what the user writes. */
export class TemplateSheet {
  readonly builder: SheetBuilder;
  readonly tables: GrowingTable[];
  readonly changed = new ChangedCells();
  /** The rules and print areas in the layout that are the template's. */
  readonly inherited: ReadonlySet<object>;
  /** The first and last rows in which the template has formulas. */
  formulaRows: [number, number] | undefined;
  readonly #styles = new CellStyles();
  /** Where the user has put a formula among the template's. */
  readonly #ownFormulas = new Set<number>();
  /** The last row that holds a value, and the one before it that does. */
  #lastFilled: Row | undefined;
  #previousFilled = -1;

  /** The sheet must have its layout already. */
  constructor(builder: SheetBuilder) {
    this.builder = builder;
    const { tables, validations, conditionalFormats, page } = builder.layout;
    this.tables = tables.map((table) => new GrowingTable(table, builder));
    this.inherited = new Set([...validations, ...conditionalFormats, ...page.areas]);
  }

  /** Sees each row of the template as it is copied. */
  study(row: Row): void {
    this.#styles.add(row);
    for (const table of this.tables) table.study(row);
    if (row.details?.some((detail) => detail?.formula))
      this.formulaRows = [this.formulaRows?.[0] ?? row.index, row.index];
    if (row.cols.some((_, i) => isFilled(row, i))) {
      this.#previousFilled = this.#lastFilled?.index ?? -1;
      this.#lastFilled = row;
    }
  }

  /** Hands the sheet over to the user. Appending goes on below the last value, into any rows formatted in advance. */
  open(): void {
    const { builder } = this;
    let last = this.#lastFilled?.index ?? -1;
    for (const { bottom } of builder.layout.merges) last = Math.max(last, bottom);
    builder.nextRow = Math.min(last + 1, builder.book.maxRows);
    builder.observer = this.#observe;
    builder.styleUnder = this.#styleUnder;
    const totalled = this.tables.find((item) => {
      const row = this.#lastFilled;
      const isLast = item.table.totalRow && item.table.range.bottom === last && row?.index === last;
      return isLast && row.cols.every((col, i) => item.spans(col) || !isFilled(row, i));
    });
    if (totalled) builder.beforeAppend = () => this.#appendAbove(totalled);
  }

  /** Stops following the user's writes, and fixes the tables' ranges. */
  close(): void {
    this.builder.observer = undefined;
    for (const table of this.tables) table.settle();
  }

  hasOwnFormula(row: number, col: number): boolean {
    return this.#ownFormulas.has(row * MAX_COLUMNS + col);
  }

  /** Sends appended rows into a table whose totals are the last thing on the sheet. */
  #appendAbove(table: GrowingTable): void {
    const { builder } = this;
    const { body, table: original } = table;
    builder.beforeAppend = undefined;
    if (builder.nextRow !== original.range.bottom + 1) return;
    table.pushesTotals = true;
    builder.nextRow = body.bottom + 1;
    const isBlank = (row: number): boolean =>
      row > this.#previousFilled && !this.changed.touches({ ...body, top: row, bottom: row });
    while (builder.nextRow > body.top && isBlank(builder.nextRow - 1)) builder.nextRow--;
  }

  readonly #observe = (row: number, col: number, value: StoredValue, style: number, detail?: CellDetail): void => {
    this.changed.add(row, col);
    if (detail?.formula && row <= (this.formulaRows?.[1] ?? -1)) this.#ownFormulas.add(row * MAX_COLUMNS + col);
    for (let i = 0; i < this.tables.length; i++) this.tables[i].observe(row, col, value, style, detail);
  };

  readonly #styleUnder = (row: number, col: number): number | undefined => {
    for (let i = 0; i < this.tables.length; i++) {
      const style = this.tables[i].styleAt(row, col);
      if (style !== undefined) return style || undefined;
    }
    const style = this.#styles.at(row, col);
    if (style === null) {
      const reason = `too many rows are formatted differently for cells written to row ${row + 1} to keep their formats`;
      this.builder.warnOnce('NOT_CARRIED', `${reason}; pass a format`);
    }
    return style ?? undefined;
  };
}
