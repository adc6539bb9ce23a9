import { CellError, type StoredValue } from '../../model/cell.js';
import { MAX_ARRAY_CELLS } from '../cells/open-rows.js';
import { toNumber } from '../evaluate/coerce.js';
import { Failure, NA, NUM, need } from '../evaluate/failure.js';
import { Area, areasOf, broadcast, forEachElement, Matrix, toGrid, type Value } from '../evaluate/values.js';
import type { Call, Definition } from './define.js';

/** Visits what is not blank in a reference or array, column by column. False if the value is neither. */
export function forEachValue(value: Value, visit: (value: StoredValue, times: number) => void, skip = 0): boolean {
  if (value instanceof Matrix) {
    forEachElement(value, (element, times) => element !== null && visit(element, times));
    return true;
  }
  const areas = areasOf(value);
  for (const area of areas) {
    for (const column of area.columns()) {
      const [from, to] = column.settled(area.top, area.bottom);
      for (let i = from; i < to; i++) if (!(column.flags(i) & skip)) visit(column.value(i), 1);
    }
  }
  return areas.length > 0;
}

export interface Gathering {
  /** Flags of the cells to leave out. */
  skip?: number;
  skipErrors?: boolean;
  /** Text counts as 0, and TRUE as 1, as in AVERAGEA. */
  everything?: boolean;
  /** Row by row, for cash flows. */
  ordered?: boolean;
}

/** The numbers among some arguments. Text and booleans count when given directly, but not in a range or array. */
export function numbersOf({ date1904 }: Call, args: readonly Value[], how: Gathering = {}): number[] {
  const numbers: number[] = [];
  const add = (value: StoredValue, times: number): void => {
    if (value instanceof CellError) need(how.skipErrors, value);
    else if (typeof value === 'number' || how.everything) {
      if (numbers.length + times > MAX_ARRAY_CELLS) {
        throw new Failure(NUM, `the formula needs over ${MAX_ARRAY_CELLS} numbers at once`);
      }
      for (let i = 0; i < times; i++) numbers.push(typeof value === 'string' ? 0 : Number(value));
    }
  };
  for (const arg of args) {
    const value = how.ordered && arg instanceof Area ? broadcast([arg], ([element]) => element) : arg;
    if (!forEachValue(value, add, how.skip)) numbers.push(toNumber(value as StoredValue, date1904));
  }
  return numbers;
}

/** The numbers at the places where two ranges of one size both have one. */
export function pairsOf(first: Value, second: Value): [number[], number[]] {
  const grids = [toGrid(first), toGrid(second)];
  need(grids[0].height * grids[0].width === grids[1].height * grids[1].width, NA);
  const [xs, ys] = grids.map((grid) => {
    const values: StoredValue[] = [];
    forEachElement(grid, (value, times) => {
      if (value instanceof CellError) throw value;
      for (let i = 0; i < (value === null ? 1 : times); i++) values.push(value);
    });
    return values;
  });
  const both = (_: StoredValue, i: number): boolean => typeof xs[i] === 'number' && typeof ys[i] === 'number';
  return [xs.filter(both) as number[], ys.filter(both) as number[]];
}

/** The numbers of a range in ascending order, kept for the next cell that ranks against it. */
export function sortedNumbers(call: Call, value: Value): Float64Array {
  const sort = (): Float64Array => Float64Array.from(numbersOf(call, [value])).sort();
  if (!(value instanceof Area)) return sort();
  const key = `sorted ${value.key}`;
  const known = call.scope.cache.get(key) as Float64Array | undefined;
  if (known) return known;
  const sorted = sort();
  return call.scope.cache.set(key, sorted, sorted.byteLength + 200);
}

const LONG_RANGE = 64;

/** Keeps a function's results over long ranges, for formulas like `B2/STDEV(B:B)` filled down. */
export function remembered(name: string, definition: Definition): Definition {
  const run = (call: Call, args: unknown[]): Value => {
    const isPlain = args.every((arg) => arg instanceof Area || typeof arg !== 'object');
    if (!(isPlain && args.some((arg) => arg instanceof Area && arg.height > LONG_RANGE)))
      return definition.run(call, args);
    const key = `${name} ${args.map((arg) => (arg instanceof Area ? `[${arg.key}]` : JSON.stringify(arg)))}`;
    const { cache } = call.scope;
    const known = cache.get(key) as Value | undefined;
    return known ?? cache.set(key, definition.run(call, args), 100);
  };
  return { ...definition, run };
}
