import { type Position, parseRange, type Range, rangeName, spanning } from '../../../formats/model/address.js';
import { CellError } from '../../../formats/model/cell.js';
import { invalid, quote, SheetError } from '../../../formats/model/errors.js';
import { isoToSerial } from '../../../formats/number/serial.js';
import { describe } from '../../writer/arguments.js';
import type { Workbook } from '../../writer/workbook.js';
import { readDateText } from '../../writer/worksheet/date-text.js';
import { guessKind, numberSpelled } from '../../writer/worksheet/guess.js';
import type { Worksheet } from '../../writer/worksheet.js';
import { blaming, type Path, pathName, withPath } from './conform.js';
import type { JsonCell, JsonFormat, JsonMerge, JsonRange } from './description.js';
import { formatMaker } from './write-formats.js';

/** Blank cells that merges and array formulas may add to a workbook, since one short range can name billions. */
const MAX_FILLED_CELLS = 2 ** 22;

export function rangeOf(given: JsonRange): Range {
  if (typeof given !== 'string')
    return spanning(...(given.map(([row, col]) => ({ row, col })) as [Position, Position]));
  const range = parseRange(given);
  if (range) return range;
  throw invalid(`${quote(given)} is no range; write one as "A1:D1"`);
}

/** Whether a formula's text result would be stored as a number, were it not for `text_result`. */
export function looksNumeric(text: string): boolean {
  return guessKind(text, true) === 'number';
}

function refusal(wanted: string, contents: unknown): SheetError {
  return invalid(`expected ${wanted}, not ${describe(contents)}`);
}

/** Writes the cell objects of one workbook. */
export class CellWriter {
  readonly #book: Workbook;
  readonly #formatOf: ReturnType<typeof formatMaker>;
  #filled = 0;

  constructor(book: Workbook) {
    this.#book = book;
    this.#formatOf = formatMaker(book);
  }

  write(sheet: Worksheet, row: number, col: number, cell: JsonCell, path: Path): void {
    const { type, contents, array_range } = cell;
    const [value, num_format] = blaming([...path, 'contents'], () => this.#valueOf(cell, path));
    const look: JsonFormat | undefined =
      num_format && !cell.format?.num_format ? { ...cell.format, num_format } : cell.format;
    const format = this.#formatOf(look, path);
    const text = cell.formula || (type === 'formula' ? String(contents ?? '') : '');
    try {
      if (text && array_range) {
        const range = this.#reserve(rangeOf(array_range), path);
        if (range.top !== row || range.left !== col)
          throw invalid(`the range ${rangeName(range)} must start at this cell`);
        sheet.write_array_formula(row, col, range.bottom, range.right, text, format, value);
      } else if (text) sheet.write_formula(row, col, text, format, value);
      else if (value === undefined) sheet.write_blank(row, col, format);
      else if (type === undefined || typeof value !== 'string') sheet.write(row, col, value, format);
      else if (type === 'url') sheet.write_url(row, col, value, format);
      else if (type === 'comment') sheet.write_comment(row, col, value);
      else sheet.write_string(row, col, value, format);
    } catch (error) {
      throw withPath(error, cell.formula ? [...path, 'formula'] : path);
    }
  }

  merge(sheet: Worksheet, { range: given, ...cell }: JsonMerge, path: Path): void {
    const range = blaming([...path, 'range'], () => rangeOf(given));
    const { top, left, bottom, right } = range;
    const replaces = Object.keys(cell).length > 0;
    const format = replaces ? (this.#formatOf(cell.format, path) ?? this.#book.add_format()) : undefined;
    if (replaces) this.#reserve(range, path);
    blaming([...path, 'range'], () => sheet.merge_range(top, left, bottom, right, undefined, format));
    if (replaces) this.write(sheet, top, left, cell, path);
  }

  /** The contents as their type says, and the number format that a date needs if it has none. */
  #valueOf(cell: JsonCell, path: Path): [value?: string | number | boolean | CellError, numberFormat?: string] {
    const { contents, type } = cell;
    if (contents === undefined || contents === null || type === 'blank' || (type === 'formula' && !cell.formula))
      return [];
    if (type === undefined || type === 'string' || type === 'formula') {
      if (!cell.formula) return [type ? String(contents) : contents];
      if (cell.text_result) return [String(contents)];
      return [typeof contents === 'string' && looksNumeric(contents) ? Number(contents) : contents];
    }
    if (contents === '') return [];
    if (type === 'date_time') return this.#dateOf(contents, path);
    if (type === 'number') {
      const number = typeof contents === 'string' ? numberSpelled(contents.trim()) : contents;
      if (typeof number !== 'number') throw refusal('a number', contents);
      return [number];
    }
    if (type !== 'boolean') return [type === 'error' ? new CellError(String(contents)) : String(contents)];
    if (!/^(true|false|0|1)$/i.test(String(contents))) throw refusal('true or false', contents);
    return [/^[t1]/i.test(String(contents))];
  }

  #dateOf(contents: string | number | boolean, path: Path): [string | number, string?] {
    const { builder } = this.#book;
    if (typeof contents !== 'string' || isoToSerial(contents, builder.date1904) === undefined) {
      throw refusal('a date that exists, such as "2024-05-13" or "2024-05-13T23:20:05"', contents);
    }
    const [, day = '', time] = /^(\d{4}-\d\d-\d\d)?[T ]?([\d:.]*)/.exec(contents) as string[];
    const read = readDateText(`${day}T${time.replace(/^\d:/, '0$&')}`, builder);
    if (read) return [read.serial, read.format];
    builder.warn('DATE_AS_TEXT', `${pathName(path)}: Excel cannot show the date ${quote(contents)}, so it stays text`);
    return [contents];
  }

  #reserve(range: Range, path: Path): Range {
    this.#filled += (range.bottom - range.top + 1) * (range.right - range.left + 1);
    if (this.#filled <= MAX_FILLED_CELLS) return range;
    const reason = `merges and array formulas fill over ${MAX_FILLED_CELLS} cells; make their ranges smaller`;
    throw new SheetError('LIMIT_EXCEEDED', `${pathName(path)}: ${reason}`);
  }
}
