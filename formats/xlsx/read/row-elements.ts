import { cellName, parseCell } from '../../model/address.js';
import { type CellDetail, CellError, type StoredValue } from '../../model/cell.js';
import { damaged, quote } from '../../model/errors.js';
import { MAX_COLUMNS } from '../../model/limits.js';
import type { RowProps } from '../../model/row.js';
import { parseDouble } from '../../number/parse.js';
import { isoToSerial } from '../../number/serial.js';
import type { Attributes } from '../../xml/parser.js';
import { child, flag, numeric, type XmlElement } from '../../xml/tree.js';
import type { RowCollector } from './row-collector.js';
import { readRichString, unescapeXstring } from './text.js';

// Rows as sax gives them. This is the reference reading, which `RowScanner` must equal wherever it applies.

/** A style index that exists, or else the default's. */
export function knownStyle(attribute: string | undefined, styleCount: number): number {
  const style = numeric(attribute) ?? 0;
  return Number.isInteger(style) && style > 0 && style < styleCount ? style : 0;
}

/** The settings in a `row` element's attributes (ECMA-376 Part 1, 18.3.1.73). */
export function readRowProps(attributes: Attributes, styleCount: number): RowProps | undefined {
  const props: RowProps = {};
  const [height, level] = [numeric(attributes.ht), numeric(attributes.outlineLevel)];
  if (height !== undefined) props.height = height;
  if (height !== undefined && flag(attributes.customHeight)) props.customHeight = true;
  if (flag(attributes.hidden)) props.hidden = true;
  if (level) props.level = level;
  if (flag(attributes.collapsed)) props.collapsed = true;
  if (flag(attributes.customFormat)) props.style = knownStyle(attributes.s, styleCount);
  return Object.keys(props).length > 0 ? props : undefined;
}

/** Adds a cell from the text of its `v` element, by its type (18.18.11). Text that does not fit the type stays text. */
export function addTypedCell(
  out: RowCollector,
  row: number,
  col: number,
  type: string | undefined,
  text: string,
  style: number,
  detail: CellDetail | undefined,
): void {
  const trimmed = text.trim();
  let value: StoredValue = text;
  if (type === 'str') value = text;
  else if (trimmed === '') value = null;
  else if (type === 'inlineStr') {
    // Such a cell's text is its `is` element alone.
    out.ignoreValue(row, col);
    value = null;
  } else if (type === 's') {
    if (!/^\d{1,9}$/.test(trimmed))
      throw damaged(`${quote(text)} is no shared string index`, { cell: cellName(row, col) });
    out.addShared(row, col, Number(trimmed), style, detail);
    return;
  } else if (type === 'b') value = trimmed.toLowerCase() === 'true' || Boolean(Number(trimmed));
  else if (type === 'e') value = new CellError(trimmed);
  else {
    const serial = type === 'd' ? isoToSerial(trimmed, out.context.date1904) : undefined;
    const number = serial ?? parseDouble(trimmed);
    if (!Number.isNaN(number)) {
      const dated = serial === undefined ? style : out.context.dateStyle(style, serial);
      out.builder.add(col, number, dated, out.options.rawText ? { ...detail, rawText: text } : detail);
      return;
    }
  }
  out.builder.add(col, value, style, detail);
}

function addCell(out: RowCollector, element: XmlElement, row: number, col: number): void {
  const { attributes } = element;
  const style = knownStyle(attributes.s, out.context.styleCount);
  let detail: CellDetail | undefined;
  if (out.options.formulas) {
    const formula = child(element, 'f');
    detail = formula && out.formulas.read(formula.attributes, unescapeXstring(formula.text), row, col);
    const cell = Object.entries(attributes).filter(([name]) => name === 'cm' || name === 'vm') as [string, string][];
    if (cell.length > 0) detail = { ...detail, native: { ...detail?.native, cell: Object.fromEntries(cell) } };
  }
  const [inline, value] = [child(element, 'is'), child(element, 'v')];
  if (inline && (attributes.t === 'inlineStr' || !value)) {
    const { text, runs } = readRichString(inline, out.context.fonts);
    out.builder.add(col, text, style, runs && out.options.richText ? { ...detail, runs } : detail);
  } else if (value) addTypedCell(out, row, col, attributes.t, unescapeXstring(value.text), style, detail);
  else out.builder.add(col, null, style, detail);
}

/** Adds a `row` element. A cell's own reference outranks its row's number. */
export function addRowElement(out: RowCollector, element: XmlElement): void {
  const stated = element.attributes.r;
  let row = stated === undefined ? out.nextRow : Number(stated) - 1;
  if (!Number.isInteger(row)) throw damaged(`${quote(stated ?? '')} is no row number`);
  const props = readRowProps(element.attributes, out.context.styleCount);
  let col = -1;
  for (const cell of element.children) {
    if (cell.name !== 'c') continue;
    const reference = cell.attributes.r?.trim();
    const position = reference ? parseCell(reference) : { row, col: col + 1 };
    if (!position || position.col >= MAX_COLUMNS)
      throw damaged(`row ${row + 1} has a cell outside the sheet, ${quote(reference ?? '')}`);
    if (position.row !== row && col >= 0) out.finishRow(row, props);
    ({ row, col } = position);
    addCell(out, cell, row, col);
  }
  out.finishRow(row, props);
}
