import { type FormulaPart, joinFormula } from '../../../formats/formula/references.js';
import { cellName, contains } from '../../../formats/model/address.js';
import type { CellDetail, StoredValue } from '../../../formats/model/cell.js';
import type { Row, RowProps } from '../../../formats/model/row.js';
import { formatKind } from '../../../formats/number/kind.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';
import { isGeneral } from '../../writer/style-table.js';
import { type BlockCell, type BlockRow, movedArray } from './block.js';
import type { SheetDesign } from './design.js';
import { bindFormula, type FormulaScope, wasBroken, withoutCycles } from './formulas.js';
import type { Needs } from './needs.js';
import type { CellKind, TextReader } from './text-values.js';

/** What a stamp needs to know of its output sheet. */
export interface StampContext extends FormulaScope {
  home: SheetDesign;
  sheet: SheetBuilder;
  needs: Needs;
  styleOf(style: number): number;
}

interface Slot {
  /** In the row's arrays. */
  at: number;
  /** Among the command's values. */
  position: number;
  style: number;
  kind: CellKind;
}

interface MovingFormula {
  cell: BlockCell;
  parts: FormulaPart[];
  detail: CellDetail;
}

/** One row of a block, ready for one output sheet. Each stamp reuses its arrays of values and styles. */
export class RowStamp {
  readonly #sheet: SheetBuilder;
  readonly #row: Row;
  readonly #styles: number[];
  readonly #details: (CellDetail | undefined)[];
  readonly #hasDetails: boolean;
  readonly #slots: Slot[] = [];
  readonly #formulas: MovingFormula[] = [];

  constructor({ cells, props }: BlockRow, context: StampContext) {
    const { sheet, styleOf } = context;
    this.#sheet = sheet;
    this.#styles = cells.map(({ style }) => styleOf(style));
    this.#details = cells.map(({ detail }) => (detail?.runs ? { runs: detail.runs } : undefined));
    for (const [at, cell] of cells.entries()) {
      if (cell.slot >= 0) this.#addSlot(at, cell);
      else if (cell.formula) this.#addFormula(at, cell, cell.formula, context);
    }
    this.#hasDetails = this.#details.some(Boolean);
    this.#row = {
      index: 0,
      cols: cells.map(({ col }) => col),
      values: cells.map(({ value }): StoredValue => value),
      styles: this.#styles,
      details: undefined,
      props: props && this.#rowProps(props, context),
    };
  }

  /** `reader` converts the text of a command file; without it, text stays text. */
  stamp(index: number, values: readonly unknown[], reader: TextReader | undefined): void {
    const row = this.#row;
    const cells = row.values;
    let hasDetails = this.#hasDetails;
    for (const { at, position, style, kind } of this.#slots) {
      let value = values[position];
      if (reader !== undefined && typeof value === 'string') value = reader.read(value, kind);
      if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean' || value === null) {
        cells[at] = value === '' ? null : value;
        this.#styles[at] = style;
        this.#details[at] = undefined;
      } else {
        const cell = this.#sheet.convert(index, row.cols[at], value, style);
        cells[at] = cell.value;
        this.#styles[at] = cell.style;
        this.#details[at] = cell.detail;
        hasDetails ||= cell.detail !== undefined;
      }
    }
    for (const { cell, parts, detail } of this.#formulas) {
      const rows = index - cell.source.row;
      detail.formula = joinFormula(rows < 0 ? withoutCycles(parts, cell.source.row, rows) : parts, rows);
      detail.arrayRange = movedArray(cell, index, cell.col);
    }
    row.index = index;
    // The writer may hold a row's details for a while, so those that change are its own.
    row.details = hasDetails ? this.#details.map((detail) => detail && { ...detail }) : undefined;
    this.#sheet.putRow(row);
  }

  #addSlot(at: number, { slot, value }: BlockCell): void {
    const style = this.#sheet.book.styleAt(this.#styles[at]);
    const isNumeric = typeof value === 'number' || !isGeneral(style);
    const kind = formatKind(style.numberFormat) === 'text' ? 'text' : isNumeric ? 'numeric' : 'general';
    this.#slots.push({ at, position: slot, style: this.#styles[at], kind });
  }

  #addFormula(at: number, cell: BlockCell, formula: FormulaPart[], context: StampContext): void {
    const parts = bindFormula(formula, cell.col - cell.source.col, context);
    if (wasBroken(formula, parts)) {
      const reason =
        'the formula refers to cells that the output lacks, so it shows #REF!; keep_sheets keeps other sheets';
      const place = { sheet: context.home.name, cell: cellName(cell.source.row, cell.source.col) };
      this.#sheet.book.warn('BROKEN_REFERENCE', reason, place);
    }
    const { home, tables, needs } = context;
    const around = home.layout.tables.find(({ range }) => contains(range, cell.source.row, cell.source.col))?.name;
    needs.allOf(joinFormula(parts), home.name, around && (tables.get(around.toLowerCase()) ?? around));
    const detail = { formula: '', arrayRange: undefined, native: cell.detail?.native };
    this.#details[at] = detail;
    this.#formulas.push({ cell, parts, detail });
  }

  #rowProps(props: RowProps, { sheet, styleOf }: StampContext): RowProps | undefined {
    // A height that was fitted to a placeholder would cut off a longer value.
    const wraps = this.#slots.some(({ style }) => sheet.book.styleAt(style).alignment.wrap);
    const keepsHeight = props.customHeight || !(wraps || props.height === sheet.layout.defaultRowHeight);
    const kept = {
      ...props,
      height: keepsHeight ? props.height : undefined,
      style: props.style && styleOf(props.style),
    };
    return Object.values(kept).some(Boolean) ? kept : undefined;
  }
}
