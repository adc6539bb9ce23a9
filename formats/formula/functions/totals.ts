import * as formulajs from '@formulajs/formulajs';
import { CellError, type StoredValue } from '../../model/cell.js';
import { FILTERED, HIDDEN, SUBTOTAL } from '../cells/column.js';
import { Summary, summarize } from '../cells/summary.js';
import { toNumber } from '../evaluate/coerce.js';
import { DIV0, need, VALUE } from '../evaluate/failure.js';
import {
  Area,
  areasOf,
  attempt,
  broadcast,
  forEachElement,
  Matrix,
  toArea,
  toGrid,
  type Value,
} from '../evaluate/values.js';
import { type Call, type Definition, type Definitions, define, defineWithCall, fromLibrary } from './define.js';
import { type Gathering, numbersOf, remembered } from './numbers.js';
import { ORDER_STATISTICS } from './statistics.js';

type Total = (call: Call, args: Value[], how: Gathering) => Value;

function summaryOf({ date1904 }: Call, args: Value[], { skip = 0, skipErrors }: Gathering): Summary {
  const summary = new Summary();
  for (const arg of args) {
    const areas = areasOf(arg);
    for (const area of areas)
      for (const column of area.columns()) summarize(summary, column, area.top, area.bottom, skip);
    if (arg instanceof Matrix) forEachElement(arg, (value, times) => summary.add(value, times));
    else if (areas.length === 0) summary.add(attempt((value) => toNumber(value, date1904), arg as StoredValue));
  }
  if (skipErrors) summary.error = undefined;
  return summary;
}

/** What each of the plain totals makes of a summary. */
export const FROM_SUMMARY = {
  SUM: ({ error, sum }: Summary): Value => error ?? sum,
  AVERAGE: ({ error, sum, numbers }: Summary): Value => error ?? (numbers > 0 ? sum / numbers : DIV0),
  MIN: ({ error, min, numbers }: Summary): Value => error ?? (numbers > 0 ? min : 0),
  MAX: ({ error, max, numbers }: Summary): Value => error ?? (numbers > 0 ? max : 0),
};

function summarized(read: (summary: Summary) => Value): Total {
  return (call, args, how) => read(summaryOf(call, args, how));
}

function spreadOf(measure: (numbers: number[]) => unknown, fewest: number): Total {
  return (call, args, how) => {
    const numbers = numbersOf(call, args, how);
    return numbers.length < fewest ? DIV0 : fromLibrary(measure(numbers));
  };
}

/** In the order of SUBTOTAL's numbers. */
const TOTALS: Record<string, Total> = {
  AVERAGE: summarized(FROM_SUMMARY.AVERAGE),
  COUNT: summarized(({ numbers }) => numbers),
  COUNTA(call, args, how) {
    const { values, errors } = summaryOf(call, args, how);
    return how.skipErrors ? values - errors : values;
  },
  MAX: summarized(FROM_SUMMARY.MAX),
  MIN: summarized(FROM_SUMMARY.MIN),
  PRODUCT(call, args, how) {
    const numbers = numbersOf(
      call,
      args.filter((arg) => arg !== null),
      how,
    );
    return numbers.reduce((product, number) => product * number, Math.min(1, numbers.length));
  },
  STDEV: spreadOf(formulajs.STDEV.S, 2),
  STDEVP: spreadOf(formulajs.STDEV.P, 1),
  SUM: summarized(FROM_SUMMARY.SUM),
  VAR: spreadOf(formulajs.VAR.S, 2),
  VARP: spreadOf(formulajs.VAR.P, 1),
};
const BY_NUMBER = Object.values(TOTALS);

function plain(total: Total, how: Gathering = {}): Definition {
  return defineWithCall('range...', (call, ...args: Value[]) => total(call, args, how));
}

function ofEverything(name: string, total: Total): Definition {
  return remembered(name, plain(total, { everything: true }));
}

/** Lets a total that reads a summary count text and booleans too. */
function listed(read: (summary: Summary) => Value): Total {
  return (call, args, how) => {
    const summary = new Summary();
    for (const number of numbersOf(call, args, how)) summary.add(number);
    return read(summary);
  };
}

function subtotal(call: Call, which: number, ...args: Value[]): Value {
  const total = BY_NUMBER[(which > 100 ? which - 100 : which) - 1];
  need(total, VALUE);
  for (const arg of args) need(areasOf(arg).length > 0, arg instanceof CellError ? arg : VALUE);
  return total(call, args, { skip: SUBTOTAL | (which > 100 ? HIDDEN : FILTERED) });
}

function aggregate(call: Call, which: number, options: number, ...args: Value[]): Value {
  need(which >= 1 && which <= 19 && options >= 0 && options <= 7, VALUE);
  const how = { skip: (options < 4 ? SUBTOTAL : 0) | (options & 1 ? HIDDEN : 0), skipErrors: (options & 2) > 0 };
  if (which <= BY_NUMBER.length) return BY_NUMBER[which - 1](call, args, how);
  const statistic = Object.values(ORDER_STATISTICS)[which - BY_NUMBER.length - 1];
  const sort = (values: Value[]): Float64Array => Float64Array.from(numbersOf(call, values, how)).sort();
  if (which <= 13) return statistic(sort(args), 0);
  need(args.length === 2, VALUE);
  const sorted = sort([args[0]]);
  return broadcast([args[1]], ([k]) => attempt(() => statistic(sorted, toNumber(k, call.date1904)), k));
}

function sumProduct(...args: Value[]): Value {
  const grids = args.map(toGrid);
  const { height, width } = grids[0];
  need(
    grids.every((grid) => grid.height === height && grid.width === width),
    VALUE,
  );
  for (const grid of grids) if (grid instanceof Area) grid.settle();
  const rows = Math.max(...grids.map((grid) => grid.distinctRows));
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < width; col++) {
      let product = row === rows - 1 ? height - row : 1;
      for (const grid of grids) {
        const value = grid.at(row, col);
        if (value instanceof CellError) return value;
        product *= typeof value === 'number' ? value : 0;
      }
      sum += product;
    }
  }
  return sum;
}

const [STDEV, STDEVP, VAR, VARP] = ['STDEV', 'STDEVP', 'VAR', 'VARP'].map((name) =>
  remembered(name, plain(TOTALS[name])),
);

export const TOTAL_FUNCTIONS: Definitions = {
  ...Object.fromEntries(Object.entries(TOTALS).map(([name, total]) => [name, plain(total)])),
  STDEV,
  STDEVP,
  VAR,
  VARP,
  'STDEV.S': STDEV,
  'STDEV.P': STDEVP,
  'VAR.S': VAR,
  'VAR.P': VARP,
  AVERAGEA: ofEverything('AVERAGEA', listed(FROM_SUMMARY.AVERAGE)),
  MAXA: ofEverything('MAXA', listed(FROM_SUMMARY.MAX)),
  MINA: ofEverything('MINA', listed(FROM_SUMMARY.MIN)),
  STDEVA: ofEverything('STDEVA', TOTALS.STDEV),
  STDEVPA: ofEverything('STDEVPA', TOTALS.STDEVP),
  VARA: ofEverything('VARA', TOTALS.VAR),
  VARPA: ofEverything('VARPA', TOTALS.VARP),
  COUNTBLANK: defineWithCall('range', (call, range: Value) => {
    const area = toArea(range);
    const { values, emptyTexts } = summaryOf(call, [area], {});
    return area.height * area.width - values + emptyTexts;
  }),
  SUBTOTAL: defineWithCall('integer range...', subtotal),
  AGGREGATE: defineWithCall('integer integer array...', aggregate),
  SUMPRODUCT: remembered('SUMPRODUCT', define('array...', sumProduct)),
};
