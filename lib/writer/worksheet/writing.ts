import { rangeName } from '../../../formats/model/address.js';
import { invalid } from '../../../formats/model/errors.js';
import { describe, type Flag } from '../arguments.js';
import { Format, type OptionalFormat } from '../format.js';
import { checkClearOfTables } from '../tables.js';
import { Formula, type PlainValue, type WritableValue } from '../values.js';
import { CellMethods } from './cells.js';
import { guessKind } from './guess.js';
import type { LinkLook } from './links.js';
import { type AtCell, type AtRange, atCell, atRange } from './notation.js';

/** What `write` takes: a cell's value, a row of them, or columns of them. */
export type Token = WritableValue | readonly Token[];

/**
 * Called by `write` for text, or a number's digits, that its pattern matches. It returns what the `write_` method that
 * it called returned, or `undefined` to let `write` go on.
 */
export type WriteHandler<Sheet> = (
  sheet: Sheet,
  row: number,
  col: number,
  token: string,
  format: OptionalFormat,
  ...more: PlainValue[]
) => unknown;

/** The methods of a worksheet that choose the kind of cell by the look of its value. */
export class GuessingMethods extends CellMethods {
  /** @internal */
  guessesTypes = true;
  readonly #handlers: { pattern: RegExp; handle: WriteHandler<never> }[] = [];
  #keepsLeadingZeros = false;

  /**
   * Writes any value. Unless `guess_types` is off, a string that looks like a number, a formula or a URL becomes one.
   * `more` is a formula's result, or a link's label and tip. An empty value without a format is ignored.
   */
  write(...args: AtCell<[token?: Token, format?: OptionalFormat | string, ...more: (PlainValue | Format)[]]>): 0 {
    const all = atCell(this.builder, args);
    const [row, col, token] = all;
    const format = all[3] as OptionalFormat;
    if (this.#handlers.length > 0 && this.#handled(all)) return 0;
    if (token === undefined || token === null || token === '') return format ? this.put(row, col, null, format) : 0;
    if (Array.isArray(token)) return this.write_row(row, col, token, format);
    if (typeof token !== 'string' || !this.guessesTypes) return this.put(row, col, token, format);
    switch (guessKind(token, this.#keepsLeadingZeros)) {
      case 'number':
        return this.put(row, col, Number(token), format);
      case 'formula':
        return this.put(row, col, new Formula(token, all[4] as PlainValue), format);
      case 'link':
        return this.write_url(row, col, token, ...(all.slice(3) as LinkLook));
      default:
        return this.put(row, col, token, format);
    }
  }

  /** Calls `write` for each value, from a cell to the right. An array among them is written downwards. */
  write_row(...args: AtCell<[tokens: readonly Token[], format?: OptionalFormat]>): 0 {
    const [row, col, tokens, format] = atCell(this.builder, args);
    this.#checkLine(row, col, tokens, row, col + tokens?.length - 1);
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      if (Array.isArray(token)) this.write_col(row, col + i, token, format);
      else this.write(row, col + i, token, format);
    }
    return 0;
  }

  /** Calls `write` for each value, from a cell downwards. An array among them is written to the right. */
  write_col(...args: AtCell<[tokens: readonly Token[], format?: OptionalFormat]>): 0 {
    const [row, col, tokens, format] = atCell(this.builder, args);
    this.#checkLine(row, col, tokens, row + tokens?.length - 1, col);
    for (let i = 0; i < tokens.length; i++) this.write(row + i, col, tokens[i], format);
    return 0;
  }

  /** Merges a range, gives all its cells the format, and calls `write` for the first. Ranges may not overlap. */
  merge_range(...args: AtRange<[token?: WritableValue, format?: OptionalFormat]>): 0 {
    const sheet = this.builder;
    const [range, token, format] = atRange(sheet, args);
    sheet.checkMergeable(range);
    checkClearOfTables(sheet, range, 'the merged range');
    if (sheet.arrays.overlaps(range)) throw invalid(`${rangeName(range)} overlaps an array formula`, this.place);
    if (format) Format.checked(format, sheet.book);
    // The range is merged last, so that a bad value changes nothing. Until then `autofit` would take it for one cell.
    const { gauge } = sheet;
    if (range.left < range.right) sheet.gauge = undefined;
    try {
      this.write(range.top, range.left, token, format);
    } finally {
      sheet.gauge = gauge;
    }
    if (format) this.blankAllButFirst(range, format);
    sheet.merge(range);
    sheet.nextRow = Math.max(sheet.nextRow, range.bottom + 1);
    return 0;
  }

  /** Makes `write` keep strings such as `'01209'` as text. */
  keep_leading_zeros(on: Flag = true): void {
    this.#keepsLeadingZeros = Boolean(on);
  }

  /** Lets a function write the values that match a pattern. Handlers are tried in the order they were added. */
  add_write_handler(pattern: RegExp, handler: WriteHandler<this>): void {
    if (!(pattern instanceof RegExp) || typeof handler !== 'function') {
      const given = `${describe(pattern)} and ${describe(handler)}`;
      throw invalid(`add_write_handler() takes a RegExp and a function, not ${given}`, this.place);
    }
    this.#handlers.push({ pattern, handle: handler });
  }

  #handled([row, col, token, format, ...more]: [number, number, ...unknown[]]): boolean {
    if (typeof token === 'boolean' || (typeof token === 'object' && token !== null)) return false;
    const text = String(token ?? '');
    return this.#handlers.some(
      ({ pattern, handle }) =>
        text.search(pattern) >= 0 &&
        handle(this as never, row, col, text, format as OptionalFormat, ...(more as PlainValue[])) !== undefined,
    );
  }

  #checkLine(row: number, col: number, tokens: unknown, lastRow: number, lastCol: number): void {
    if (!Array.isArray(tokens)) throw this.refusal(row, col, 'an array', tokens);
    if (tokens.length > 0) this.builder.checkPosition(lastRow, lastCol);
  }
}
