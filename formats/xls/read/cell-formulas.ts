import { dropDamaged } from '../../io/tolerance.js';
import { cellName, type Position, type Range } from '../../model/address.js';
import type { CellDetail } from '../../model/cell.js';
import { damaged, type Warn } from '../../model/errors.js';
import { RecordId } from '../records.js';
import { Fields, orderedRange } from './fields.js';
import { formulaText } from './formula.js';
import type { Links } from './links.js';

/** The only token of a cell in a shared or array formula, and of one in a data table (MS-XLS 2.5.198.58, .92). */
const PTG_EXP = 0x01;
const PTG_TBL = 0x02;
/** The cell, result, flags and cache that come before the tokens of a Formula record (2.4.127). */
const FORMULA_HEAD_SIZE = 20;

/** The bits that ask for a formula to be worked out always, and on opening. */
const CALCULATE_FLAGS = 0x03;

interface Definition {
  id: number;
  fields: Fields;
}

/** Whether a Formula record has the 0 that writers store when they cannot work out its result. */
function isPlaceholder(record: Buffer): boolean {
  return (record[14] & CALCULATE_FLAGS) === CALCULATE_FLAGS && record.readDoubleLE(6) === 0;
}

/** A formula that several cells use. */
interface Group {
  range: Range;
  /** The size and tokens of a shared formula. An array formula shows only in its first cell, so it keeps none. */
  shared?: Buffer;
}

/** The formula text of cells, during one pass down a sheet. */
export class CellFormulas {
  readonly #links: Links;
  readonly #warn: Warn;
  /** By the four bytes with which their cells point to them. */
  readonly #groups = new Map<number, Group>();
  #sweepAt = 1024;

  constructor(links: Links, warn: Warn) {
    this.#links = links;
    this.#warn = warn;
  }

  /** `definition` is the ShrFmla, Array or Table record that follows the cell's, if any does. */
  detail(cell: Position, formula: Fields, definition?: Definition): CellDetail | undefined {
    const detail = this.#read(cell, formula, definition);
    return detail && isPlaceholder(formula.bytes) ? { ...detail, recalculateOnLoad: true } : detail;
  }

  #read(cell: Position, formula: Fields, definition: Definition | undefined): CellDetail | undefined {
    try {
      const size = formula.skip(FORMULA_HEAD_SIZE).u16();
      const first = formula.bytes[formula.at];
      if (size === 0 || first === PTG_TBL) return undefined;
      if (first !== PTG_EXP) return { formula: formulaText(formula, size, this.#links, { cell }) };
      const key = formula.skip(1).u32();
      const array = definition && this.#define(key, cell, definition.id, definition.fields);
      return array ?? this.#member(key, cell, formula);
    } catch (error) {
      const place = { cell: cellName(cell.row, cell.col) };
      return dropDamaged(error, 'the formula', (code, reason) => this.#warn(code, reason, place));
    }
  }

  /** Takes a ShrFmla (2.4.260) or an Array record (2.4.4), and returns the detail of an array's first cell. */
  #define(key: number, cell: Position, id: number, fields: Fields): CellDetail | undefined {
    const range = orderedRange(fields.u16(), fields.u16(), fields.u8(), fields.u8());
    if (this.#groups.size >= this.#sweepAt) this.#forgetAbove(cell.row);
    if (id === RecordId.ShrFmla) {
      this.#groups.set(key, { range, shared: Buffer.from(fields.skip(2).take(fields.remaining)) });
      return undefined;
    }
    this.#groups.set(key, { range });
    return { formula: formulaText(fields, fields.skip(6).u16(), this.#links, { cell }), arrayRange: range };
  }

  #member(key: number, cell: Position, { legacyText }: Fields): CellDetail | undefined {
    const group = this.#groups.get(key);
    if (!group) throw damaged('a shared formula is missing');
    if (!group.shared) return undefined;
    const fields = new Fields([group.shared], legacyText);
    return { formula: formulaText(fields, fields.u16(), this.#links, { cell, shared: true }) };
  }

  #forgetAbove(row: number): void {
    for (const [key, { range }] of this.#groups) if (range.bottom < row) this.#groups.delete(key);
    this.#sweepAt = Math.max(this.#sweepAt, this.#groups.size * 2);
  }
}
