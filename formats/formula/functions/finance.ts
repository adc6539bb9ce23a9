import * as formulajs from '@formulajs/formulajs';
import { DIV0, NUM, need } from '../evaluate/failure.js';
import type { Value } from '../evaluate/values.js';
import {
  type Call,
  type Definition,
  type Definitions,
  define,
  defineWithCall,
  fromLibrary,
  library,
} from './define.js';
import { numbersOf, pairsOf } from './numbers.js';

/** The library loops over periods, so a count beyond any real schedule is refused. */
const MAX_PERIODS = 100_000;

/** A function whose last argument says, by any number but 0, that payments fall at the start of a period. */
function annuity(
  required: number,
  run: (...args: never[]) => unknown,
  isInDomain?: (...args: number[]) => boolean,
): Definition {
  const signature = `${'number '.repeat(required)}number? boolean?`;
  const call = (...args: number[]): unknown => run(...(args.map(Number) as never[]));
  return library(signature, call, isInDomain);
}

const flowsOf = (call: Call, values: Value[]): number[] => numbersOf(call, values, { ordered: true });
const hasBothSigns = (flows: number[]): boolean => flows.some((flow) => flow > 0) && flows.some((flow) => flow < 0);
const isPeriod = (_rate: number, period: number, periods: number): boolean => period >= 1 && period <= periods;
const isSchedule = (
  rate: number,
  periods: number,
  value: number,
  first: number,
  last: number,
  timing: number,
): boolean =>
  rate > 0 &&
  value > 0 &&
  first >= 1 &&
  first <= last &&
  last <= periods &&
  periods <= MAX_PERIODS &&
  [0, 1].includes(timing);

/** The rate at which a value is zero, by Newton's method. The library's solvers return their last try when they fail. */
function solveRate(valueAt: (rate: number) => number, guess: number): number {
  let rate = guess;
  for (let tries = 0; tries < 200 && Number.isFinite(rate); tries++) {
    const step = 1e-7 * (1 + rate);
    const change = (valueAt(rate) * 2 * step) / (valueAt(rate + step) - valueAt(rate - step));
    if (Math.abs(change) < 1e-12 * (1 + rate)) return rate - change;
    rate = rate - change <= -1 ? (rate - 1) / 2 : rate - change;
  }
  throw NUM;
}

function presentValue(rate: number, flows: number[], time: (index: number) => number): number {
  return flows.reduce((sum, flow, i) => sum + flow / (1 + rate) ** time(i), 0);
}

/** Cash flows, and the years from the first to each. */
function dated(values: Value, dates: Value): [number[], (index: number) => number] {
  const [flows, days] = pairsOf(values, dates);
  need(flows.length > 0 && days.every((day) => Math.trunc(day) >= Math.trunc(days[0])));
  return [flows, (index) => (Math.trunc(days[index]) - Math.trunc(days[0])) / 365];
}

export const FINANCE_FUNCTIONS: Definitions = {
  PMT: annuity(3, formulajs.PMT),
  PV: annuity(3, formulajs.PV),
  FV: annuity(3, formulajs.FV),
  NPER: annuity(3, formulajs.NPER),
  IPMT: annuity(4, formulajs.IPMT, isPeriod),
  PPMT: annuity(4, formulajs.PPMT, isPeriod),
  CUMIPMT: library('strict strict strict integer integer strict', formulajs.CUMIPMT, isSchedule),
  CUMPRINC: library('strict strict strict integer integer strict', formulajs.CUMPRINC, isSchedule),
  ISPMT: library('number number number number', formulajs.ISPMT),
  RATE: define(
    'number number number number? boolean? number?',
    (periods: number, payment: number, value: number, future = 0, early = false, guess = 0.1) => {
      need(periods > 0);
      const balance = (rate: number): number =>
        value - (formulajs.PV(rate, periods, payment, future, Number(early)) as number);
      return solveRate(balance, guess);
    },
  ),
  NPV: defineWithCall('number range...', (call, rate: number, ...values: Value[]) =>
    rate === -1 ? DIV0 : presentValue(rate, flowsOf(call, values), (index) => index + 1),
  ),
  IRR: defineWithCall('array number?', (call, values: Value, guess = 0.1) => {
    const flows = flowsOf(call, [values]);
    need(hasBothSigns(flows));
    return solveRate((rate) => presentValue(rate, flows, Number), guess);
  }),
  MIRR: defineWithCall('array number number', (call, values: Value, borrowing: number, investing: number) => {
    const flows = flowsOf(call, [values]);
    need(hasBothSigns(flows), DIV0);
    const gains = presentValue(
      investing,
      flows.map((flow) => Math.max(0, flow)),
      Number,
    );
    const costs = presentValue(
      borrowing,
      flows.map((flow) => Math.max(0, -flow)),
      Number,
    );
    return (gains / costs) ** (1 / (flows.length - 1)) * (1 + investing) - 1;
  }),
  XNPV: define('strict array array', (rate: number, values: Value, dates: Value) =>
    presentValue(rate, ...dated(values, dates)),
  ),
  XIRR: define('array array strict?', (values: Value, dates: Value, guess = 0.1) => {
    const [flows, time] = dated(values, dates);
    need(hasBothSigns(flows));
    return solveRate((rate) => presentValue(rate, flows, time), guess);
  }),
  EFFECT: library('strict integer', formulajs.EFFECT),
  NOMINAL: library('strict integer', formulajs.NOMINAL),
  RRI: library('number number number', formulajs.RRI),
  PDURATION: library('number number number', formulajs.PDURATION),
  SLN: define('number number number', (cost: number, salvage: number, life: number) =>
    life === 0 ? DIV0 : fromLibrary(formulajs.SLN(cost, salvage, life)),
  ),
  SYD: library('number number number number', formulajs.SYD),
  DDB: define(
    'number number number number number?',
    (cost: number, salvage: number, life: number, period: number, factor = 2) => {
      need(cost >= 0 && salvage >= 0 && period > 0 && period <= life && factor > 0);
      const rate = Math.min(1, factor / life);
      const before = cost * (1 - rate) ** Math.max(0, period - 1);
      return Math.max(0, Math.min(before * rate, before - salvage));
    },
  ),
};
