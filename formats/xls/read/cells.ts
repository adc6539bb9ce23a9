import { cellName } from '../../model/address.js';
import { type CellDetail, CellError, ERROR_TEXTS, type StoredValue } from '../../model/cell.js';
import { damaged, type SheetError } from '../../model/errors.js';
import { MAX_COLUMNS } from '../../model/limits.js';
import { type Row, RowBuilder } from '../../model/row.js';
import { RECORD_HEADER_SIZE, RecordId } from '../records.js';
import type { CellFormulas } from './cell-formulas.js';
import { Fields, type FontRun } from './fields.js';
import type { Globals } from './globals.js';
import type { RowSettings } from './row-settings.js';
import { CELL_SIZES, isFormulaTrailer, OldCell, stringIndex } from './sheet-index.js';
import { piecesAt, recordEnd, u16 } from './stream.js';

const ERRORS = new Map([...ERROR_TEXTS].map(([code, text]) => [code, new CellError(text)]));
const NOT_A_NUMBER = new CellError('#NUM!');
const NOT_AVAILABLE = new CellError('#N/A');

/** The first byte of a formula's result when it is not a number (MS-XLS 2.5.133, FormulaValue). */
const Result = { Text: 0, Boolean: 1, Error: 2, EmptyText: 3 } as const;

const rkBits = new DataView(new ArrayBuffer(8));

/** Excel has no NaN or infinity, and shows this where a writer stored one. */
function finite(value: number): number | CellError {
  return Number.isFinite(value) ? value : NOT_A_NUMBER;
}

/** 30 bits of an integer or of a double's high end, perhaps in hundredths (2.5.217, RkNumber). */
function rkNumber(bytes: Buffer, at: number): number | CellError {
  const rk = u16(bytes, at) | (u16(bytes, at + 2) << 16);
  let value = rk >> 2;
  if ((rk & 2) === 0) {
    rkBits.setInt32(0, rk & ~3);
    value = rkBits.getFloat64(0);
  }
  return finite(rk & 1 ? value / 100 : value);
}

function booleanOrError(value: number, isError: boolean): boolean | CellError {
  return isError ? (ERRORS.get(value) ?? NOT_AVAILABLE) : value !== 0;
}

/** Turns the cell records of one pass over a sheet into rows. */
export class CellDecoder {
  readonly #globals: Globals;
  readonly #settings: RowSettings;
  readonly #formulas: CellFormulas | undefined;
  readonly #richText: boolean;
  readonly #builder = new RowBuilder();
  readonly #styleOf: (xf: number) => number;
  #rows: Row[] = [];
  #row = -1;
  #nextSetting = 0;

  /** Formula text is decoded only if `formulas` is given. */
  constructor(globals: Globals, settings: RowSettings, formulas: CellFormulas | undefined, richText: boolean) {
    this.#globals = globals;
    this.#settings = settings;
    this.#formulas = formulas;
    this.#richText = richText;
    this.#styleOf = (xf) => globals.styles.position(xf);
  }

  /** The rows that these records finish. */
  decode(bytes: Buffer): Row[] {
    for (let at = 0; at < bytes.length; at = recordEnd(bytes, at)) {
      const id = u16(bytes, at);
      if (CELL_SIZES[id] === 0) continue;
      const row = u16(bytes, at + 4);
      if (row !== this.#row) this.#moveTo(row);
      this.#decodeCell(id, bytes, at);
    }
    return this.#rows.splice(0);
  }

  /** The rows that remain. */
  end(): Row[] {
    this.#moveTo(Infinity);
    return this.#rows;
  }

  /** Finishes the current row, and those before `next` that have only settings. */
  #moveTo(next: number): void {
    const settings = this.#settings;
    const builder = this.#builder;
    for (; this.#nextSetting < settings.length && settings.row(this.#nextSetting) < next; this.#nextSetting++) {
      const row = settings.row(this.#nextSetting);
      if (row > this.#row && builder.count > 0) this.#rows.push(builder.finish(this.#row));
      const props = settings.props(this.#nextSetting, this.#styleOf);
      if (props) this.#rows.push(builder.finish(row, props));
    }
    if (builder.count > 0) this.#rows.push(builder.finish(this.#row));
    this.#row = next;
  }

  /** Every cell record starts with a row and a column, and most go on with an XF (2.5.19, Cell). */
  #decodeCell(id: number, bytes: Buffer, at: number): void {
    const col = u16(bytes, at + 6);
    const xf = u16(bytes, at + 8);
    const value = at + 10;
    switch (id) {
      case RecordId.LabelSst:
        this.#addSharedString(col, xf, stringIndex(bytes, at));
        break;
      case RecordId.Number:
        this.#add(col, xf, finite(bytes.readDoubleLE(value)));
        break;
      case RecordId.RK:
        this.#add(col, xf, rkNumber(bytes, value));
        break;
      case RecordId.MulRk:
        for (let item = at + 8, next = col, end = recordEnd(bytes, at); item + 6 <= end; item += 6) {
          this.#add(next++, u16(bytes, item), rkNumber(bytes, item + 2));
        }
        break;
      case RecordId.Blank:
        this.#add(col, xf, null);
        break;
      case RecordId.MulBlank:
        // The record ends with its last column.
        for (let item = at + 8, next = col, end = recordEnd(bytes, at) - 2; item + 2 <= end; item += 2) {
          this.#add(next++, u16(bytes, item), null);
        }
        break;
      case RecordId.BoolErr:
        this.#add(col, xf, booleanOrError(bytes[value], bytes[value + 1] !== 0));
        break;
      case RecordId.Label:
      case RecordId.RString:
        this.#addLabel(col, xf, this.#fields(bytes, at).skip(6), id === RecordId.RString);
        break;
      case RecordId.Formula:
      case OldCell.Formula3:
      case OldCell.Formula4:
        this.#add(col, xf, this.#result(col, bytes, at), this.#formulaDetail(col, bytes, at));
        break;
      default:
        this.#add(col, xf & 0x3f, this.#oldValue(id, this.#fields(bytes, at).skip(7)));
    }
  }

  #add(col: number, xf: number, value: StoredValue, detail?: CellDetail): void {
    if (col >= MAX_COLUMNS) throw damaged(`row ${this.#row + 1} has a cell beyond the last column`);
    this.#builder.add(col, value, this.#globals.styles.position(xf), detail);
  }

  #addSharedString(col: number, xf: number, index: number): void {
    const { strings } = this.#globals;
    if (index >= strings.length)
      throw this.#damaged(col, `string ${index} is not among its ${strings.length} shared strings`);
    const text = strings.text(index);
    this.#add(col, xf, text, this.#richText ? this.#richDetail(text, strings.runs(index)) : undefined);
  }

  #addLabel(col: number, xf: number, fields: Fields, hasRuns: boolean): void {
    const runs: FontRun[] = [];
    const { legacyText } = fields;
    const [count, start] = [fields.u16(), fields.at];
    const text = fields.characters(count, runs);
    if (this.#richText && hasRuns && fields.remaining > 0) {
      for (let left = legacyText ? fields.u8() : fields.u16(); left > 0 && fields.remaining > 0; left--) {
        if (!legacyText) runs.push([fields.u16(), fields.u16()]);
        // Here a run starts at a byte, and a character may take two.
        else runs.push([legacyText(fields.bytes.subarray(start, start + fields.u8())).length, fields.u8()]);
      }
    }
    this.#add(col, xf, text, this.#richText ? this.#richDetail(text, runs) : undefined);
  }

  #richDetail(text: string, fontRuns: FontRun[] | undefined): CellDetail | undefined {
    const runs = fontRuns && this.#globals.styles.textRuns(text, fontRuns);
    return runs && { runs };
  }

  #result(col: number, bytes: Buffer, at: number): StoredValue {
    const value = at + 10;
    if (u16(bytes, value + 6) !== 0xffff) return finite(bytes.readDoubleLE(value));
    if (bytes[value] === Result.EmptyText) return '';
    if (bytes[value] > Result.EmptyText) throw this.#damaged(col, "a formula's result is of no known type");
    if (bytes[value] !== Result.Text) return booleanOrError(bytes[value + 2], bytes[value] === Result.Error);
    const text = trailersAfter(bytes, at).find((trailer) => u16(bytes, trailer) === RecordId.String);
    return text === undefined ? null : this.#fields(bytes, text).text();
  }

  #formulaDetail(col: number, bytes: Buffer, at: number): CellDetail | undefined {
    if (!this.#formulas) return undefined;
    const definition = trailersAfter(bytes, at).find((trailer) => u16(bytes, trailer) !== RecordId.String);
    const group =
      definition === undefined ? undefined : { id: u16(bytes, definition), fields: this.#fields(bytes, definition) };
    return this.#formulas.detail({ row: this.#row, col }, this.#fields(bytes, at), group);
  }

  #oldValue(id: number, fields: Fields): StoredValue {
    if (id === OldCell.Integer) return fields.u16();
    if (id === OldCell.Number) return finite(fields.f64());
    if (id === OldCell.BoolErr) return booleanOrError(fields.u8(), fields.u8() !== 0);
    return id === OldCell.Label ? fields.shortText() : null;
  }

  #fields(bytes: Buffer, at: number): Fields {
    return new Fields(piecesAt(bytes, at), this.#globals.legacyText);
  }

  #damaged(col: number, what: string): SheetError {
    return damaged(what, { cell: cellName(this.#row, col) });
  }
}

/** Where the records start that complete the formula at `formula`. */
function trailersAfter(bytes: Buffer, formula: number): number[] {
  const trailers: number[] = [];
  for (let at = recordEnd(bytes, formula); at + RECORD_HEADER_SIZE <= bytes.length; at = recordEnd(bytes, at)) {
    const id = u16(bytes, at);
    if (CELL_SIZES[id] > 0) break;
    if (isFormulaTrailer(id)) trailers.push(at);
  }
  return trailers;
}
