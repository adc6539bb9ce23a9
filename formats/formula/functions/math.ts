import * as formulajs from '@formulajs/formulajs';
import { CellError } from '../../model/cell.js';
import { significant } from '../evaluate/coerce.js';
import { DIV0, NUM, need, VALUE } from '../evaluate/failure.js';
import { power } from '../evaluate/operators.js';
import { Matrix, toGrid, type Value } from '../evaluate/values.js';
import { type Definition, type Definitions, define, defineWithCall, fromLibrary, library } from './define.js';
import { numbersOf, pairsOf } from './numbers.js';

/** Moves the decimal point in the digits, since multiplying would add binary error. */
function shift(number: number, places: number): number {
  const [mantissa, exponent] = number.toExponential(14).split('e');
  return Number(`${mantissa}e${Number(exponent) + places}`);
}

/** Rounds the 15 digits that Excel shows, so 1.005 goes up. `whole` rounds a positive number. */
function toPlaces(number: number, places: number, whole: (size: number) => number): number {
  const bounded = Math.max(-400, Math.min(400, places));
  const scaled = shift(Math.abs(number), bounded);
  return scaled >= 1e15 ? number : Math.sign(number) * Number(`${whole(scaled)}e${-bounded}`);
}

export function roundTo(number: number, places: number): number {
  return toPlaces(number, places, Math.round);
}

function toMultiple(number: number, step: number, whole: (ratio: number) => number): number {
  return step === 0 ? 0 : significant(whole(significant(number / step)) * step);
}

/** CEILING.MATH and FLOOR.MATH. With a mode, a negative number goes the other way. */
function directed(whole: (ratio: number) => number): Definition {
  return define('number number? number?', (number: number, step = 1, mode = 0) =>
    number < 0 && mode !== 0 ? -toMultiple(-number, Math.abs(step), whole) : toMultiple(number, Math.abs(step), whole),
  );
}

function precise(whole: (ratio: number) => number): Definition {
  return define('number number?', (number: number, step = 1) => toMultiple(number, Math.abs(step), whole));
}

function ofWholeNumbers(run: (...numbers: number[]) => unknown): Definition {
  return defineWithCall('range...', (call, ...args: Value[]) => {
    const numbers = numbersOf(call, args).map(Math.trunc);
    need(numbers.every((number) => number >= 0 && number < 2 ** 53));
    return numbers.reduce((a, b) => {
      const result = fromLibrary(run(a, b));
      need(typeof result === 'number' && result < 2 ** 53);
      return result;
    }, numbers[0] ?? 0);
  });
}

function overPairs(term: (x: number, y: number) => number): Definition {
  return define('array array', (first: Value, second: Value) => {
    const [xs, ys] = pairsOf(first, second);
    return xs.reduce((sum, x, i) => sum + term(x, ys[i]), 0);
  });
}

function multiply(first: Value, second: Value): Matrix {
  const [a, b] = [toGrid(first), toGrid(second)];
  need(a.width === b.height, VALUE);
  const numberIn = (value: Value): number => {
    need(typeof value === 'number', value instanceof CellError ? value : VALUE);
    return value;
  };
  return new Matrix(a.height, b.width, (row, col) => {
    let sum = 0;
    for (let i = 0; i < a.width; i++) sum += numberIn(a.at(row, i)) * numberIn(b.at(i, col));
    return sum;
  });
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));
/** 171! is too large for a number. */
const MAX_FACTORIAL = 170;

function combinations(n: number, k: number): Value {
  need(k >= 0 && n >= k);
  let product = 1;
  for (let i = 1; i <= Math.min(k, n - k) && product < Infinity; i++) product = (product * (n - i + 1)) / i;
  return Math.round(product);
}

const NATIVE = [
  'abs',
  'acos',
  'acosh',
  'asin',
  'asinh',
  'atan',
  'atanh',
  'cos',
  'cosh',
  'exp',
  'log10',
  'sign',
  'sin',
  'sinh',
  'sqrt',
  'tan',
  'tanh',
] as const;

export const MATH_FUNCTIONS: Definitions = {
  ...Object.fromEntries(NATIVE.map((name) => [name.toUpperCase(), define('number', Math[name])])),
  PI: define('', () => Math.PI),
  LN: define('number', Math.log),
  LOG: define('number number?', (number: number, base = 10) => {
    need(number > 0 && base > 0);
    return base === 1 ? DIV0 : base === 10 ? Math.log10(number) : Math.log(number) / Math.log(base);
  }),
  POWER: define('number number', power),
  ATAN2: define('number number', (x: number, y: number) => (x === 0 && y === 0 ? DIV0 : Math.atan2(y, x))),
  DEGREES: library('number', formulajs.DEGREES),
  RADIANS: library('number', formulajs.RADIANS),
  SQRTPI: library('strict', formulajs.SQRTPI),
  MOD: define('number number', (number: number, divisor: number) => {
    const rest = number % divisor;
    return divisor === 0 ? DIV0 : rest !== 0 && rest < 0 !== divisor < 0 ? rest + divisor : rest;
  }),
  QUOTIENT: define('strict strict', (a: number, b: number) => (b === 0 ? DIV0 : Math.trunc(a / b))),
  INT: define('number', (number: number) => Math.floor(Math.abs(number) < 1e14 ? significant(number) : number)),
  ROUND: define('number integer', roundTo),
  ROUNDUP: define('number integer', (number: number, places: number) => toPlaces(number, places, Math.ceil)),
  ROUNDDOWN: define('number integer', (number: number, places: number) => toPlaces(number, places, Math.floor)),
  TRUNC: define('number integer?', (number: number, places = 0) => toPlaces(number, places, Math.floor)),
  MROUND: define('strict strict', (number: number, step: number) =>
    number * step < 0 ? NUM : toMultiple(number, step, Math.round),
  ),
  CEILING: define('number number', (number: number, step: number) =>
    number > 0 && step < 0 ? NUM : toMultiple(number, step, Math.ceil),
  ),
  FLOOR: define('number number', (number: number, step: number) => {
    need(step !== 0 || number === 0, DIV0);
    return number > 0 && step < 0 ? NUM : toMultiple(number, step, Math.floor);
  }),
  'CEILING.MATH': directed(Math.ceil),
  'FLOOR.MATH': directed(Math.floor),
  'CEILING.PRECISE': precise(Math.ceil),
  'ISO.CEILING': precise(Math.ceil),
  'FLOOR.PRECISE': precise(Math.floor),
  EVEN: define('number', (number: number) => Math.sign(number) * toMultiple(Math.abs(number), 2, Math.ceil)),
  ODD: define(
    'number',
    (number: number) => (number < 0 ? -1 : 1) * (toMultiple(Math.abs(number) + 1, 2, Math.ceil) - 1),
  ),
  FACT: library('number', formulajs.FACT, (n) => n >= 0 && n < MAX_FACTORIAL + 1),
  FACTDOUBLE: library('strict', formulajs.FACTDOUBLE, (n) => n >= 0 && n <= MAX_FACTORIAL * 2),
  COMBIN: define('integer integer', combinations),
  PERMUT: define('integer integer', (n: number, k: number) => {
    need(k <= MAX_FACTORIAL);
    return Math.round((combinations(n, k) as number) * (formulajs.FACT(k) as number));
  }),
  GCD: ofWholeNumbers(greatestDivisor),
  LCM: ofWholeNumbers((a, b) => a && b && (a / greatestDivisor(a, b)) * b),
  SUMSQ: defineWithCall('range...', (call, ...args: Value[]) =>
    numbersOf(call, args).reduce((sum, x) => sum + x * x, 0),
  ),
  SUMX2MY2: overPairs((x, y) => x * x - y * y),
  SUMX2PY2: overPairs((x, y) => x * x + y * y),
  SUMXMY2: overPairs((x, y) => (x - y) ** 2),
  MMULT: define('array array', multiply),
  SEQUENCE: define('option option? number? number?', (rows = 1, cols = 1, start = 1, step = 1) => {
    need(rows >= 1 && cols >= 1, VALUE);
    return new Matrix(rows, cols, (row, col) => start + (row * cols + col) * step);
  }),
  RAND: define('', Math.random),
  RANDBETWEEN: define('strict strict', (low: number, high: number) => {
    need(low <= high);
    return Math.ceil(low) + Math.floor(Math.random() * Math.max(0, Math.floor(high) - Math.ceil(low) + 1));
  }),
  DELTA: library('strict strict?', formulajs.DELTA),
  GESTEP: library('strict strict?', formulajs.GESTEP),
};
