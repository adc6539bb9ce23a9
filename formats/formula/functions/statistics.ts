import * as formulajs from '@formulajs/formulajs';
import type { CellError } from '../../model/cell.js';
import { firstPassing } from '../cells/column.js';
import { DIV0, NA, NUM, need } from '../evaluate/failure.js';
import { Matrix, type Value } from '../evaluate/values.js';
import {
  type Call,
  type Definition,
  type Definitions,
  define,
  defineWithCall,
  fromLibrary,
  library,
} from './define.js';
import { numbersOf, pairsOf, remembered, sortedNumbers } from './numbers.js';

type OrderStatistic = (sorted: Float64Array, k: number) => number;

/** The number at a position from 0, or between two. */
function interpolate(sorted: Float64Array, position: number): number {
  need(position >= 0 && position <= sorted.length - 1);
  const below = Math.floor(position);
  return below === position ? sorted[below] : sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

function inclusive(sorted: Float64Array, k: number): number {
  need(k >= 0 && k <= 1);
  return interpolate(sorted, k * (sorted.length - 1));
}

const exclusive: OrderStatistic = (sorted, k) => interpolate(sorted, k * (sorted.length + 1) - 1);

/** The first of the commonest numbers. */
function mode(numbers: Iterable<number>): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  let [commonest, most] = [0, 1];
  for (const [number, count] of counts) if (count > most) [commonest, most] = [number, count];
  need(most > 1, NA);
  return commonest;
}

/** In the order of AGGREGATE's numbers, from 12. The library sorts anew for each call. */
export const ORDER_STATISTICS: Record<string, OrderStatistic> = {
  MEDIAN: (sorted) => inclusive(sorted, 0.5),
  MODE: mode,
  LARGE: (sorted, k) => interpolate(sorted, k < 1 ? -1 : sorted.length - Math.ceil(k)),
  SMALL: (sorted, k) => interpolate(sorted, Math.floor(k) - 1),
  'PERCENTILE.INC': inclusive,
  'QUARTILE.INC': (sorted, k) => inclusive(sorted, k < 0 ? k : Math.trunc(k) / 4),
  'PERCENTILE.EXC': exclusive,
  'QUARTILE.EXC': (sorted, k) => exclusive(sorted, Math.trunc(k) / 4),
};

function ordered(name: string): Definition {
  return defineWithCall('array number', (call, data: Value, k: number) =>
    ORDER_STATISTICS[name](sortedNumbers(call, data), k),
  );
}

function rank(tieShare: number): Definition {
  return defineWithCall('number range boolean?', (call, number: number, data: Value, ascending = false) => {
    const sorted = sortedNumbers(call, data);
    const below = firstPassing(sorted.length, (i) => sorted[i] >= number);
    const through = firstPassing(sorted.length, (i) => sorted[i] > number);
    return below === through
      ? NA
      : (ascending ? below : sorted.length - through) + 1 + (through - below - 1) * tieShare;
  });
}

function ofList(run: (numbers: number[]) => unknown, fewest = 1, tooFew: CellError = NUM): Definition {
  return defineWithCall('range...', (call, ...args: Value[]) => {
    const numbers = numbersOf(call, args, { ordered: run === mode });
    return numbers.length < fewest ? tooFew : fromLibrary(run(numbers));
  });
}

function ofPositives(run: (numbers: number[]) => unknown): Definition {
  return ofList((numbers) => (numbers.every((number) => number > 0) ? run(numbers) : undefined));
}

/** These divide by a spread, so no spread is `#DIV/0!`. */
function quotient(result: unknown): Value {
  return typeof result === 'number' && !Number.isFinite(result) ? DIV0 : fromLibrary(result);
}

function ofPairs(run: (first: number[], second: number[]) => unknown): Definition {
  return define('array array', (first: Value, second: Value) => {
    const [a, b] = pairsOf(first, second);
    return a.length === 0 ? DIV0 : quotient(run(a, b));
  });
}

function frequency(call: Call, data: Value, edges: Value): Matrix {
  const sorted = sortedNumbers(call, data);
  const bins = numbersOf(call, [edges], { ordered: true });
  const counts = new Array<number>(bins.length + 1);
  let counted = 0;
  for (const bin of [...bins.keys()].sort((a, b) => bins[a] - bins[b])) {
    counts[bin] = firstPassing(sorted.length, (i) => sorted[i] > bins[bin]) - counted;
    counted += counts[bin];
  }
  counts[bins.length] = sorted.length - counted;
  return new Matrix(counts.length, 1, (row) => counts[row]);
}

const FORECAST = define('number array array', (x: number, ys: Value, xs: Value) => {
  const [a, b] = pairsOf(ys, xs);
  return a.length === 0 ? DIV0 : quotient(formulajs.FORECAST(x, a, b));
});

const OVER_RANGES: Definitions = {
  MEDIAN: ofList((numbers) => inclusive(Float64Array.from(numbers).sort(), 0.5)),
  MODE: ofList(mode, 1, NA),
  'MODE.SNGL': ofList(mode, 1, NA),
  AVEDEV: ofList(formulajs.AVEDEV),
  DEVSQ: ofList(formulajs.DEVSQ),
  GEOMEAN: ofPositives((numbers) => Math.exp(numbers.reduce((sum, x) => sum + Math.log(x), 0) / numbers.length)),
  HARMEAN: ofPositives(formulajs.HARMEAN),
  SKEW: ofList(formulajs.SKEW, 3, DIV0),
  KURT: ofList(formulajs.KURT, 4, DIV0),
  CORREL: ofPairs(formulajs.PEARSON),
  PEARSON: ofPairs(formulajs.PEARSON),
  RSQ: ofPairs(formulajs.RSQ),
  COVAR: ofPairs(formulajs.COVARIANCE.P),
  'COVARIANCE.P': ofPairs(formulajs.COVARIANCE.P),
  'COVARIANCE.S': ofPairs(formulajs.COVARIANCE.S),
  SLOPE: ofPairs(formulajs.SLOPE),
  INTERCEPT: ofPairs(formulajs.INTERCEPT),
  FORECAST,
  'FORECAST.LINEAR': FORECAST,
};

const isProbability = (p: number): boolean => p > 0 && p < 1;
const NORMDIST = library('number number number boolean', formulajs.NORM.DIST, (_x, _mean, sd) => sd > 0);
const NORMINV = library('number number number', formulajs.NORM.INV, (p, _mean, sd) => isProbability(p) && sd > 0);
const NORMSINV = library('number', formulajs.NORM.S.INV, isProbability);
const EXPONDIST = library('number number boolean', formulajs.EXPON.DIST, (x, rate) => x >= 0 && rate > 0);

export const STATISTICS_FUNCTIONS: Definitions = {
  ...Object.fromEntries(Object.keys(ORDER_STATISTICS).map((name) => [name, ordered(name)])),
  ...Object.fromEntries(Object.entries(OVER_RANGES).map(([name, definition]) => [name, remembered(name, definition)])),
  PERCENTILE: ordered('PERCENTILE.INC'),
  QUARTILE: ordered('QUARTILE.INC'),
  RANK: rank(0),
  'RANK.EQ': rank(0),
  'RANK.AVG': rank(0.5),
  FREQUENCY: defineWithCall('array array', frequency),
  STANDARDIZE: library('number number number', formulajs.STANDARDIZE, (_x, _mean, sd) => sd > 0),
  FISHER: library('number', formulajs.FISHER),
  FISHERINV: define('number', Math.tanh),
  NORMDIST,
  NORMINV,
  NORMSINV,
  EXPONDIST,
  NORMSDIST: library('number', (z: number) => formulajs.NORM.S.DIST(z, true)),
  'NORM.DIST': NORMDIST,
  'NORM.INV': NORMINV,
  'NORM.S.DIST': library('number boolean', formulajs.NORM.S.DIST),
  'NORM.S.INV': NORMSINV,
  'EXPON.DIST': EXPONDIST,
};
