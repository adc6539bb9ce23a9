import { columnName, parseRange } from '../../formats/model/address.js';
import { invalid, type Place, quote, quoteAll } from '../../formats/model/errors.js';
import { distinctNames, foldName } from '../reader/headers.js';

/** Finds the columns that a flag names. */
export class ColumnFinder {
  readonly #names: readonly (string | undefined)[];
  readonly #width: number;
  readonly #place: Place;

  /** `width` is how many columns the sheet's first rows use. */
  constructor(headers: readonly (string | undefined)[], width: number, place: Place) {
    this.#names = distinctNames(headers);
    this.#width = width;
    this.#place = place;
  }

  /** The columns of a list of headers, letters and spans. A header with a comma in it must stand alone. */
  find(list: string): number[] {
    const whole = this.#named(list);
    return whole >= 0 ? [whole] : list.split(',').flatMap((item) => this.#one(item.trim()));
  }

  /** The number format of each column that `--format` names. */
  formats(given: readonly [string, string][]): [number, string][] {
    return given.flatMap(([list, code]) => this.find(list).map((col): [number, string] => [col, code]));
  }

  #named(name: string): number {
    const exact = this.#names.indexOf(name);
    return exact >= 0 ? exact : this.#names.findIndex((header) => header && foldName(header) === foldName(name));
  }

  #one(item: string): number[] {
    const named = this.#named(item);
    if (named >= 0) return [named];
    const isSpan = item.includes(':');
    const range = /^[a-z]+(:[a-z]+)?$/i.test(item) ? parseRange(isSpan ? item : `${item}:${item}`) : undefined;
    // A mistyped header such as `Qty` also spells a column, far to the right.
    if (range && (isSpan || item.length === 1 || range.right < this.#width)) {
      return Array.from({ length: range.right - range.left + 1 }, (_, i) => range.left + i);
    }
    const headers = quoteAll(this.#names.filter((name): name is string => Boolean(name)));
    const letters = `A to ${columnName(Math.max(0, this.#width - 1))}`;
    throw invalid(
      `there is no column ${quote(item)}; the columns are ${letters}, with the headers ${headers}`,
      this.#place,
    );
  }
}
