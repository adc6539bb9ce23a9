import { cellName, intersection, type Position, type Range } from '../../model/address.js';
import { type CellDetail, CellError, type StoredValue, type TextRun } from '../../model/cell.js';
import { withPlace } from '../../model/errors.js';
import { MAX_TEXT_LENGTH } from '../../model/limits.js';
import type { Row } from '../../model/row.js';
import { RecordId, XLS_COLUMNS } from '../records.js';
import { Ptg } from '../tokens.js';
import { Bytes, isWide } from './bytes.js';
import { compileIn, type SheetContext, unlessUnfit } from './context.js';
import { type CompiledFormula, errorCode } from './formula-compiler.js';
import { GRID, tooMany } from './limits.js';
import type { FontRun } from './shared-strings.js';

/** The first byte of a formula's result that is no number (MS-XLS 2.5.133, FormulaValue). */
const Result = { Text: 0, Boolean: 1, Error: 2, EmptyText: 3 } as const;
/** Calculate always, and on loading. It is how Spreadsheet::WriteExcel marks a result that is not known. */
const RECALCULATE = 0x0003;
const VALUE_ERROR = 0x0f;
const NOT_A_NUMBER = new CellError('#NUM!');
const RK_LIMIT = 2 ** 29;

/** A number in four bytes, if it is a whole one or whole hundredths (2.5.217, RkNumber). */
function rkOf(value: number): number | undefined {
  if (Number.isInteger(value)) return Math.abs(value) < RK_LIMIT ? (value << 2) | 2 : undefined;
  const hundredths = Math.round(value * 100);
  return Math.abs(hundredths) < RK_LIMIT && hundredths / 100 === value ? (hundredths << 2) | 3 : undefined;
}

export const BLANKS_PAST_GRID = 'the formats of empty rows and cells past IV65536, the last cell of xls, are left out';

export function isBlank(value: StoredValue, detail: CellDetail | undefined): boolean {
  return value === null && detail?.formula === undefined;
}

/** Writes the records of a sheet's cells (2.1.7.20.6, CELL). */
export class CellWriter {
  readonly out = new Bytes();
  /** The array formulas that reach the last row written. Each of their cells needs a record. */
  arrays: Range[] = [];
  readonly #context: SheetContext;
  #row = 0;
  #col = 0;

  constructor(context: SheetContext) {
    this.#context = context;
  }

  /** Returns the last column written, which an array formula may put past the row's own. */
  write({ index, cols, values, styles, details }: Row): number {
    this.#row = index;
    if (this.arrays.length > 0) this.arrays = this.arrays.filter(({ bottom }) => bottom >= index);
    let next = 0;
    try {
      for (let i = 0; i < cols.length; i++) {
        if (cols[i] >= XLS_COLUMNS && isBlank(values[i], details?.[i])) {
          this.#context.warn('NOT_CARRIED', BLANKS_PAST_GRID);
          continue;
        }
        if (this.arrays.length > 0) this.#fillArrays(next, Math.min(cols[i], XLS_COLUMNS));
        this.#col = cols[i];
        next = cols[i] + 1;
        if (next > XLS_COLUMNS) throw tooMany(XLS_COLUMNS, 'columns');
        this.#cell(values[i], styles[i], details?.[i]);
      }
    } catch (error) {
      throw withPlace(error, this.#place());
    }
    if (this.arrays.length > 0) this.#fillArrays(next, XLS_COLUMNS);
    return this.#col;
  }

  #place(): { cell: string } {
    return { cell: cellName(this.#row, this.#col) };
  }

  #arrayAt(col: number): Range | undefined {
    return this.arrays.find(({ left, right }) => col >= left && col <= right);
  }

  #fillArrays(from: number, to: number): void {
    for (let col = from; col < to; col++) {
      if (!this.#arrayAt(col)) continue;
      this.#col = col;
      this.#cell(null, 0, undefined);
    }
  }

  #open(id: number, style: number): Bytes {
    return this.out.open(id).u16(this.#row).u16(this.#col).u16(this.#context.styles.xf(style));
  }

  #cell(given: StoredValue, style: number, detail: CellDetail | undefined): void {
    const value = typeof given === 'number' && !Number.isFinite(given) ? NOT_A_NUMBER : given;
    if (typeof value === 'string' && value.length > MAX_TEXT_LENGTH) {
      throw tooMany(MAX_TEXT_LENGTH, 'characters in a cell');
    }
    if ((detail || this.arrays.length > 0) && this.#tryFormula(value, style, detail)) return;
    if (typeof value === 'number') {
      const rk = rkOf(value);
      if (rk === undefined) this.#open(RecordId.Number, style).f64(value);
      else this.#open(RecordId.RK, style).u32(rk);
    } else if (typeof value === 'string') {
      const { strings } = this.#context;
      const index = detail?.runs ? strings.addRich(value, this.#fontRuns(detail.runs, style)) : strings.indexOf(value);
      this.#open(RecordId.LabelSst, style).u32(index);
    } else if (value === null) this.#open(RecordId.Blank, style);
    else if (typeof value === 'boolean') this.#open(RecordId.BoolErr, style).u8(Number(value)).u8(0);
    else this.#open(RecordId.BoolErr, style).u8(this.#errorCode(value)).u8(1);
    this.out.end();
  }

  #errorCode(error: CellError): number {
    const code = errorCode(error);
    if (code === undefined) this.#context.warn('ERROR_CHANGED', `xls lacks ${error}, so it is #VALUE!`, this.#place());
    return code ?? VALUE_ERROR;
  }

  #fontRuns(runs: readonly TextRun[], style: number): FontRun[] {
    const { styles } = this.#context;
    const fontRuns: FontRun[] = [];
    let start = 0;
    for (const { text, font } of runs) {
      // Text starts in the cell's font, so only later runs need to name it.
      if (text !== '' && (font || start > 0))
        fontRuns.push([start, font ? styles.font(font) : styles.fontOfStyle(style)]);
      start += text.length;
    }
    return fontRuns;
  }

  /** False if the cell has no formula, or has one that xls cannot hold and a result to stand in for it. */
  #tryFormula(value: StoredValue, style: number, { formula, arrayRange }: CellDetail = {}): boolean {
    const within = this.#arrayAt(this.#col);
    if (within) {
      if (formula !== undefined)
        this.#context.warn('NOT_CARRIED', 'an array formula covers this formula', this.#place());
      this.#formula(value, style, pointerTo(within));
      return true;
    }
    if (formula === undefined) return false;
    const cell: Position = { row: this.#row, col: this.#col };
    const compile = (): CompiledFormula => compileIn(this.#context, formula, arrayRange ? 'array' : 'cell', cell);
    const replaced = (reason: string): void =>
      this.#context.warn('FORMULA_REPLACED', `${reason}; its result is written instead`, this.#place());
    const compiled = value === null ? compile() : unlessUnfit(compile, replaced);
    if (!compiled) return false;
    const range = arrayRange && intersection({ ...arrayRange, top: cell.row, left: cell.col }, GRID);
    if (range) this.arrays.push(range);
    this.#formula(value, style, range ? pointerTo(range) : compiled, range && { range, ...compiled });
    return true;
  }

  /** 2.4.127, then the Array record (2.4.4) of the first cell of an array formula, then any String (2.4.268). */
  #formula(value: StoredValue, style: number, own: CompiledFormula, array?: CompiledFormula & { range: Range }): void {
    const out = this.#open(RecordId.Formula, style);
    const options = value === null ? RECALCULATE : 0;
    if (value === null || typeof value === 'number') out.f64(value ?? 0);
    else if (typeof value === 'string') out.words(value === '' ? Result.EmptyText : Result.Text, 0, 0, 0xffff);
    else if (typeof value === 'boolean') out.words(Result.Boolean, Number(value), 0, 0xffff);
    else out.words(Result.Error, this.#errorCode(value), 0, 0xffff);
    out.u16(options).u32(0).u16(own.tokens.length).raw(own.tokens).raw(own.extra).end();
    if (array) {
      const { range, tokens, extra } = array;
      out.open(RecordId.Array).words(range.top, range.bottom).u8(range.left).u8(range.right);
      out.u16(options).u32(0).u16(tokens.length).raw(tokens).raw(extra).end();
    }
    if (typeof value === 'string' && value !== '') {
      const wide = isWide(value);
      out.open(RecordId.String).u16(value.length).u8(Number(wide)).flowText(value, wide).end();
    }
  }
}

/** The formula of each cell in an array formula (2.5.198.58, PtgExp). */
function pointerTo({ top, left }: Range): CompiledFormula {
  return { tokens: Uint8Array.of(Ptg.Exp, top, top >>> 8, left, 0), extra: new Uint8Array(0) };
}
