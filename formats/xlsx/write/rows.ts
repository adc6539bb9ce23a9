import { cellName, columnName, rangeName } from '../../model/address.js';
import type { CellDetail, StoredValue, TextRun } from '../../model/cell.js';
import type { Row, RowProps } from '../../model/row.js';
import type { ByteWriter } from '../../spool/byte-writer.js';
import type { RowCodec } from '../../spool/row-codec.js';
import {
  BYTES_PER_CHARACTER,
  type Markup,
  markup,
  putAscii,
  putInteger,
  putMarkup,
  putNumber,
  putText,
} from './cell-bytes.js';
import { attributes, element, escapeText, ifTrue, optional, stringElement } from './markup.js';
import { fontContent } from './style-elements.js';

const ROW = markup('<row r="');
const ROW_END = markup('</row>');
const STYLE = markup('" s="');
const NUMBER = markup('"><v>');
const VALUE_END = markup('</v></c>');
const TEXT = markup('" t="inlineStr"><is><t>');
const TEXT_END = markup('</t></is></c>');
const TRUE = markup('" t="b"><v>1</v></c>');
const FALSE = markup('" t="b"><v>0</v></c>');
const BLANK = markup('"/>');
const FORMULA = markup('"><f>');
const FORMULA_END = markup('</f></c>');
const FORMULA_RESULT = markup('</f><v>');
/** Room for any cell but for its text, and for the end of the row. */
const CELL_BYTES = 128;

const cellStarts: Markup[] = [];

function cellStart(col: number): Markup {
  while (cellStarts.length <= col) cellStarts.push(markup(`<c r="${columnName(cellStarts.length)}`));
  return cellStarts[col];
}

function rowAttributes({ style, height, customHeight, hidden, level, collapsed }: RowProps): string {
  return attributes({
    s: style || undefined,
    customFormat: ifTrue(Boolean(style)),
    ht: height,
    hidden: ifTrue(hidden),
    customHeight: ifTrue(customHeight && height !== undefined),
    outlineLevel: level || undefined,
    collapsed: ifTrue(collapsed),
  });
}

function runXml({ text, font }: TextRun): string {
  return `<r>${font ? optional('rPr', {}, fontContent(font, 'rFont')) : ''}${stringElement(text)}</r>`;
}

/** Rows as the `row` elements of a worksheet, with inline strings (ECMA-376 Part 1, 18.3.1.73). */
export class SheetRowCodec implements RowCodec {
  /** The `cm` and `vm` of cells point into a metadata part that is being kept. */
  keepsMetadata = false;
  /** Some cell is marked as a dynamic array. */
  hasDynamicArrays = false;
  #viewed: Buffer | undefined;
  #view: DataView = new DataView(new ArrayBuffer(0));

  encode(out: ByteWriter, { index, cols, values, styles, details, props }: Row): void {
    const extra = props ? rowAttributes(props) : '';
    let bytes = out.reserve(CELL_BYTES + extra.length);
    let view = this.#viewOf(bytes);
    const digitsAt = putMarkup(view, out.length, ROW);
    let at = putInteger(bytes, digitsAt, index + 1);
    // The row's number, at most seven digits, is repeated in every cell.
    const digits = at - digitsAt;
    const low = view.getInt32(digitsAt, true);
    const high = view.getInt32(digitsAt + 4, true);
    bytes[at++] = 34;
    at = putAscii(bytes, at, extra);
    bytes[at++] = 62;

    for (let i = 0; i < cols.length; i++) {
      const value = values[i];
      const detail = details === undefined ? undefined : details[i];
      const text = detail === undefined ? value : detail.formula;
      const room = CELL_BYTES + (typeof text === 'string' ? text.length * BYTES_PER_CHARACTER : 0);
      if (at + room > bytes.length) {
        out.length = at;
        bytes = out.reserve(room);
        view = this.#viewOf(bytes);
      }
      const start = at;
      at = putMarkup(view, at, cellStart(cols[i]));
      view.setInt32(at, low, true);
      view.setInt32(at + 4, high, true);
      at += digits;
      if (styles[i] !== 0) at = putInteger(bytes, putMarkup(view, at, STYLE), styles[i]);
      at = detail === undefined ? putValue(bytes, view, at, value) : putFormula(bytes, view, at, value, detail);
      if (at < 0) {
        out.length = start;
        out.text(this.#cellXml(cellName(index, cols[i]), value, styles[i], detail));
        at = out.length;
        bytes = out.reserve(CELL_BYTES);
        view = this.#viewOf(bytes);
      }
    }
    out.length = putMarkup(view, at, ROW_END);
  }

  async decode(bytes: Buffer): Promise<Row[]> {
    const { decodeRows } = await import('../read/rows.js');
    return decodeRows(bytes);
  }

  #viewOf(bytes: Buffer): DataView {
    if (bytes !== this.#viewed) {
      this.#viewed = bytes;
      this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    return this.#view;
  }

  /** Any cell, at leisure. */
  #cellXml(
    r: string,
    value: StoredValue,
    style: number,
    { formula, arrayRange, runs, native }: CellDetail = {},
  ): string {
    let content = '';
    if (native?.formula) content = element('f', native.formula, escapeText(formula ?? ''));
    else if (formula)
      content = element('f', arrayRange && { t: 'array', ref: rangeName(arrayRange) }, escapeText(formula));
    let t: string | undefined;
    if (typeof value === 'string' && content === '') {
      t = 'inlineStr';
      content = `<is>${runs?.length ? runs.map(runXml).join('') : stringElement(value)}</is>`;
    } else if (value !== null) {
      if (typeof value !== 'number') t = typeof value === 'string' ? 'str' : typeof value === 'boolean' ? 'b' : 'e';
      const text = typeof value === 'boolean' ? String(Number(value)) : String(value);
      content += `<v${text === text.trim() ? '' : ' xml:space="preserve"'}>${escapeText(text)}</v>`;
    }
    // Cell metadata marks a dynamic array and nothing else, so it can be written anew. Value metadata cannot.
    const dynamic = native?.cell?.cm !== undefined && arrayRange !== undefined;
    this.hasDynamicArrays ||= dynamic;
    const metadata = this.keepsMetadata ? native?.cell : { cm: dynamic ? 1 : undefined };
    return element('c', { r, s: style || undefined, t, ...metadata }, content);
  }
}

/** The rest of a plain cell, or -1 if it is not one. */
function putValue(bytes: Buffer, view: DataView, at: number, value: StoredValue): number {
  if (typeof value === 'number')
    return putMarkup(view, putNumber(bytes, putMarkup(view, at, NUMBER), value), VALUE_END);
  if (typeof value === 'string') {
    if (value === '' || value.charCodeAt(0) === 32 || value.charCodeAt(value.length - 1) === 32) return -1;
    const end = putText(bytes, putMarkup(view, at, TEXT), value);
    return end < 0 ? end : putMarkup(view, end, TEXT_END);
  }
  if (typeof value === 'boolean') return putMarkup(view, at, value ? TRUE : FALSE);
  return value === null ? putMarkup(view, at, BLANK) : -1;
}

/** The rest of a cell with a plain formula and a number or nothing for its result, or -1 if it is not one. */
function putFormula(bytes: Buffer, view: DataView, at: number, value: StoredValue, detail: CellDetail): number {
  if (!detail.formula || detail.arrayRange || detail.native || (value !== null && typeof value !== 'number')) return -1;
  const end = putText(bytes, putMarkup(view, at, FORMULA), detail.formula);
  if (end < 0) return end;
  if (value === null) return putMarkup(view, end, FORMULA_END);
  return putMarkup(view, putNumber(bytes, putMarkup(view, end, FORMULA_RESULT), value), VALUE_END);
}
