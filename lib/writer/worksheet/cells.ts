import { formulaTokens } from '../../../formats/formula/future.js';
import { cellName, type Range } from '../../../formats/model/address.js';
import { quote, type SheetError } from '../../../formats/model/errors.js';
import { describe, type Flag } from '../arguments.js';
import { checkArrayRange } from '../array-ranges.js';
import { Format, type OptionalFormat } from '../format.js';
import { Formula, isScalar, isTimeValue, type PlainValue, type TimeValue } from '../values.js';
import { readDateText } from './date-text.js';
import { numberSpelled } from './guess.js';
import { type LinkLook, writeLink } from './links.js';
import { type AtCell, type AtRange, atCell, atRange } from './notation.js';
import { substitute } from './repeat-formula.js';
import { toRuns } from './rich-text.js';
import { styleFor } from './styling.js';
import { ViewMethods } from './view.js';

/** A formula with or without its `=`, its format, and the result that programs show if they do not calculate. */
export type FormulaArguments = [formula: string, format?: OptionalFormat, result?: PlainValue];

const IN_BRACES = /^\{(=.*)\}$/s;

/** The methods of a worksheet that each write one kind of cell. They return 0, as in Perl, and throw on failure. */
export class CellMethods extends ViewMethods {
  /** Writes a number. A `bigint` of more than 15 digits is written as text, which keeps them all. */
  write_number(...args: AtCell<[number: number | bigint | string, format?: OptionalFormat]>): 0 {
    const [row, col, given, format] = atCell(this.builder, args);
    const number = typeof given === 'string' ? numberSpelled(given) : given;
    if (typeof number !== 'number' && typeof number !== 'bigint') throw this.refusal(row, col, 'a number', given);
    return this.put(row, col, number, format);
  }

  /** Writes text as it is, whatever it looks like. */
  write_string(...args: AtCell<[text: string | number, format?: OptionalFormat]>): 0 {
    const [row, col, text, format] = atCell(this.builder, args);
    if (!isScalar(text) && typeof text !== 'bigint') throw this.refusal(row, col, 'a string', text);
    return this.put(row, col, String(text), format);
  }

  /** Writes text that is given as big-endian UTF-16 bytes. */
  write_unicode(...args: AtCell<[bytes: Uint8Array, format?: OptionalFormat]>): 0 {
    const [row, col, bytes, format] = atCell(this.builder, args);
    return this.put(row, col, this.#codeUnits(row, col, bytes).swap16().toString('utf16le'), format);
  }

  /** Writes text that is given as little-endian UTF-16 bytes. */
  write_unicode_le(...args: AtCell<[bytes: Uint8Array, format?: OptionalFormat]>): 0 {
    const [row, col, bytes, format] = atCell(this.builder, args);
    return this.put(row, col, this.#codeUnits(row, col, bytes).toString('utf16le'), format);
  }

  /** Writes TRUE or FALSE. */
  write_boolean(...args: AtCell<[value: Flag, format?: OptionalFormat]>): 0 {
    const [row, col, value, format] = atCell(this.builder, args);
    return this.put(row, col, Boolean(value), format);
  }

  /** Writes a cell that has a format and no value. Without a format it does nothing. */
  write_blank(...args: AtCell<[format?: OptionalFormat]>): 0 {
    const [row, col, format] = atCell(this.builder, args);
    return format ? this.put(row, col, null, format) : 0;
  }

  /** Writes a date, or text such as `2024-05-13T23:20:05`, `2024-05-13T` or `T23:20`. Other text stays text. */
  write_date_time(...args: AtCell<[date: string | TimeValue, format?: OptionalFormat]>): 0 {
    const [row, col, date, format] = atCell(this.builder, args);
    if (isTimeValue(date)) return this.put(row, col, date, format);
    if (typeof date !== 'string') throw this.refusal(row, col, 'a date', date);
    const { book } = this.builder;
    const read = readDateText(date, book);
    const style = styleFor(this.builder, row, col, format);
    this.builder.putCell(row, col, read?.serial ?? date, read ? book.styles.dated(style, read.format) : style);
    if (!read) {
      const reason = `${quote(date)} is no date that Excel can show in the form yyyy-mm-ddThh:mm:ss, so it stays text`;
      book.warn('DATE_AS_TEXT', reason, this.builder.place(cellName(row, col)));
    }
    return 0;
  }

  /** Writes a link to a web or `mailto:` address, to `internal:Sheet2!A1`, or to `external:book.xlsx#Sheet1!A1`. */
  write_url(...args: AtCell<[url: string, ...LinkLook]> | AtRange<[url: string, ...LinkLook]>): 0 {
    const [range, url, ...look] = atRange<[string, ...LinkLook]>(this.builder, args);
    writeLink(this.builder, range, url, look);
    return 0;
  }

  /** Writes a link that covers a range, with its label in the first cell. */
  write_url_range(...args: AtRange<[url: string, ...LinkLook]>): 0 {
    return this.write_url(...args);
  }

  /** Writes a formula, with English names and commas. One in braces, `{=…}`, is an array formula. */
  write_formula(...args: AtCell<FormulaArguments>): 0 {
    const [row, col, text, format, result] = atCell(this.builder, args);
    if (typeof text !== 'string') throw this.refusal(row, col, 'a formula', text);
    if (IN_BRACES.test(text)) return this.write_array_formula(row, col, row, col, text, format, result);
    return this.put(row, col, new Formula(text, result), format);
  }

  /** Writes one array formula, with or without its braces, over a range. `result` is that of the first cell. */
  write_array_formula(...args: AtRange<FormulaArguments>): 0 {
    const [range, text, format, result] = atRange(this.builder, args);
    const { top, left } = range;
    if (typeof text !== 'string') throw this.refusal(top, left, 'a formula', text);
    checkArrayRange(this.builder, range);
    const formula = new Formula(text.replace(IN_BRACES, '$1'), result);
    const { value, style, detail } = this.builder.convert(
      top,
      left,
      formula,
      styleFor(this.builder, top, left, format),
    );
    this.builder.putCell(top, left, value, style, { formula: detail?.formula, arrayRange: range });
    this.blankAllButFirst(range, format);
    this.builder.arrays.add(range);
    return 0;
  }

  /** Checks a formula and cuts it into tokens for `repeat_formula`, on any sheet. */
  store_formula(formula: string): readonly string[] {
    return this.builder.placing(() => {
      const { text } = new Formula(formula);
      this.builder.book.formulas.store(text);
      return formulaTokens(text);
    });
  }

  /** Writes a stored formula after replacing each pattern once. A last pair of `'result'` and a value gives its result. */
  repeat_formula(
    ...args: AtCell<[formula: readonly string[], format?: OptionalFormat, ...pairs: (RegExp | PlainValue)[]]>
  ): 0 {
    const [row, col, stored, format, ...pairs] = atCell(this.builder, args);
    return this.put(
      row,
      col,
      this.builder.placing(() => substitute(stored, pairs), cellName(row, col)),
      format,
    );
  }

  /** Writes text in several fonts. A format applies, as it is now, to the fragment after it; one at the end is the cell's. */
  write_rich_string(...args: AtCell<(string | number | Format)[]>): 0 {
    const [row, col, ...parts] = atCell(this.builder, args);
    const { book } = this.builder;
    const style = styleFor(
      this.builder,
      row,
      col,
      parts.at(-1) instanceof Format ? (parts.pop() as Format) : undefined,
    );
    const runs = this.builder.placing(() => toRuns(parts, book.styleAt(style).font, book), cellName(row, col));
    this.builder.putCell(
      row,
      col,
      runs.map(({ text }) => text).join(''),
      style,
      runs.length > 0 ? { runs } : undefined,
    );
    return 0;
  }

  /** @internal */
  protected put(row: number, col: number, value: unknown, format: OptionalFormat): 0 {
    this.builder.putValue(row, col, value, styleFor(this.builder, row, col, format));
    return 0;
  }

  /** @internal */
  protected blankAllButFirst({ top, left, bottom, right }: Range, format: OptionalFormat): void {
    for (let row = top; row <= bottom; row++) {
      for (let col = row === top ? left + 1 : left; col <= right; col++) this.put(row, col, null, format);
    }
  }

  /** @internal */
  protected refusal(row: number, col: number, wanted: string, given: unknown): SheetError {
    return this.builder.error('INVALID_ARGUMENT', `expected ${wanted}, not ${describe(given)}`, cellName(row, col));
  }

  /** A copy of the bytes. */
  #codeUnits(row: number, col: number, bytes: Uint8Array): Buffer {
    if (bytes instanceof Uint8Array && bytes.length % 2 === 0) return Buffer.from(bytes);
    throw this.refusal(row, col, 'a Uint8Array with two bytes for each character', bytes);
  }
}
