import type { Row } from '../../formats/model/row.js';

/** How many rows with values are looked at to find the header. */
export const HEADER_SAMPLE = 60;

/** Makes repeated names `Name`, `Name_2` and so on, so that no column is lost. Holes and empty names stay. */
export function distinctNames(names: readonly (string | undefined)[]): (string | undefined)[] {
  const given = new Set(names);
  const counts = new Map<string, number>();
  return Array.from(names, (name) => {
    if (!name) return name;
    let count = counts.get(name) ?? 0;
    do count++;
    while (count > 1 && given.has(`${name}_${count}`));
    counts.set(name, count);
    const distinct = count === 1 ? name : `${name}_${count}`;
    given.add(distinct);
    return distinct;
  });
}

/** Names columns from `first` on, calling those without a header `blank_header_0`, `blank_header_1` and so on. */
export class ColumnNames {
  readonly #headers: readonly (string | undefined)[];
  readonly #first: number;
  readonly #taken: Set<string | undefined>;
  readonly #names: string[] = [];
  #blanks = 0;

  constructor(headers: readonly (string | undefined)[], first: number) {
    this.#headers = headers;
    this.#first = first;
    this.#taken = new Set(headers);
  }

  at(col: number): string {
    // A value left of the table has no place in the count, so it is named by its distance.
    if (col < this.#first) return `blank_header_${col - this.#first}`;
    while (this.#names.length <= col - this.#first)
      this.#names.push(this.#headers[this.#first + this.#names.length] || this.#blank());
    return this.#names[col - this.#first];
  }

  #blank(): string {
    const name = `blank_header_${this.#blanks++}`;
    return this.#taken.has(name) ? this.#blank() : name;
  }
}

/** Sets a key that a file chose, which may be `__proto__`. */
export function setKey<T>(record: Record<string, T>, key: string, value: T): void {
  if (key === '__proto__')
    Object.defineProperty(record, key, { value, writable: true, enumerable: true, configurable: true });
  else record[key] = value;
}

/** The form in which headers and parameter names are compared. */
export function foldName(name: string): string {
  return name.normalize().trim().toLowerCase();
}

interface Outline {
  index: number;
  /** The columns that hold something, and their values. */
  cols: number[];
  values: unknown[];
  allText: boolean;
}

function outline({ index, cols, values }: Row): Outline {
  const filled = [...values.keys()].filter((i) => String(values[i] ?? '').trim() !== '');
  const allText = filled.every((i) => typeof values[i] === 'string');
  return { index, cols: filled.map((i) => cols[i]), values: filled.map((i) => values[i]), allText };
}

/** Whether a row is a label and its value, such as `Printed:` and a date. */
function isCaption({ values }: Outline): boolean {
  const hasColon = values.map((value) => String(value).trim().endsWith(':'));
  return hasColon[0] && hasColon[1] === false;
}

/** Whether the first of these rows stands above the table rather than heading it. */
function isTitle([row, ...below]: Outline[], width: number): boolean {
  const count = row.cols.length;
  if (below.length === 0) return false;
  if (width === 1) return below[0].index > row.index + 1 && below[0].allText && below[1]?.index === below[0].index + 1;
  if (count >= width) return count === 2 && isCaption(row) && below.some((next) => next.allText && !isCaption(next));
  const wider = below.findIndex(({ cols }) => cols.length > count);
  const next = below[wider];
  if (!next) return false;
  const setApart = next.index - row.index > wider + 1;
  const isLabelled = !row.allText || isCaption(row);
  // A header may leave the corner above a column of row labels empty.
  if (!setApart && !next.allText && wider === 0 && row.cols[0] > next.cols[0] && count >= next.cols.length - 1)
    return false;
  if (count === 1) return true;
  // A wide row amid narrow ones is data with a few more cells.
  const later = below.slice(wider + 1);
  if (wider > 0 && !setApart && later.filter(({ cols }) => cols.length <= count).length > later.length / 2)
    return false;
  const headerFollows = below.slice(0, 12).some(({ cols, allText }) => allText && cols.length > count);
  return headerFollows ? count <= width / 2 || setApart || isLabelled : count <= width / 2 && (setApart || isLabelled);
}

/**
 * Finds the header among a sheet's first rows, below any titles: those are narrower than the table, and
 * either much narrower, set apart by an empty row, or a label with its value. A row that has all the
 * `expected` names wins outright. Gives the row's index, and whether what was passed over could be a table.
 */
export function findHeader(
  sample: readonly Row[],
  expected: readonly string[] = [],
): { index: number; doubtful: boolean } | undefined {
  const rows = sample.map(outline).filter(({ cols }) => cols.length > 0);
  if (rows.length === 0) return undefined;
  const wanted = expected.map(foldName);
  const named =
    wanted.length > 0 &&
    rows.find(({ values }) => {
      const names = new Set(values.map((value) => foldName(String(value))));
      return wanted.every((name) => names.has(name));
    });
  if (named) return { index: named.index, doubtful: false };
  const counts = rows.map(({ cols }) => cols.length).sort((a, b) => a - b);
  const textCounts = rows.slice(0, 15).map(({ allText, cols }) => (allText ? cols.length : 0));
  const width = Math.max(counts[Math.floor(counts.length * 0.75)], ...textCounts);
  let titles = 0;
  while (isTitle(rows.slice(titles), width)) titles++;
  const passed = rows.slice(0, titles).filter((row) => row.cols.length > 1 && !isCaption(row));
  return { index: rows[titles].index, doubtful: passed.length > 2 || passed.some(({ cols }) => cols.length > 2) };
}
