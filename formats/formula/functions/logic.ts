import { CellError, ERROR_TEXTS, type StoredValue } from '../../model/cell.js';
import { compare, toBoolean, toInteger } from '../evaluate/coerce.js';
import { NA, need, VALUE } from '../evaluate/failure.js';
import { areasOf, attempt, broadcast, elementOf, isGrid, spread, type Value } from '../evaluate/values.js';
import { type Definition, type Definitions, define, defineWithCall, type Lazy } from './define.js';
import { forEachValue } from './numbers.js';

/** Gives the option that `pick` names for a value, and works out only that one. For an array it picks by element. */
function choose(selector: Value, options: Lazy[], pick: (value: StoredValue) => number): Value {
  if (!isGrid(selector)) return options[pick(selector as StoredValue)]();
  const values = options.map((option) => spread(option()));
  return broadcast([selector, ...values], ([value, ...elements]) => attempt(() => elements[pick(value)], value));
}

function catching(catches: (value: StoredValue) => boolean): Definition {
  return define('operand lazy', (value: Value, fallback: Lazy) =>
    choose(value, [() => value, fallback], (element) => Number(catches(element))),
  );
}

/** Text in a range or array is ignored, but there must be something else. */
function connective(decide: (trues: number, count: number) => boolean): Definition {
  return define('range...', (...args: Value[]) => {
    let [trues, count] = [0, 0];
    const add = (value: StoredValue, times: number): void => {
      trues += toBoolean(value) ? times : 0;
      count += times;
    };
    for (const arg of args) {
      if (!forEachValue(arg, (value, times) => typeof value !== 'string' && add(value, times)))
        add(arg as StoredValue, 1);
    }
    return count > 0 ? decide(trues, count) : VALUE;
  });
}

const isError = (value: StoredValue): value is CellError => value instanceof CellError;
const isNa = (value: StoredValue): boolean => isError(value) && value.code === NA.code;
const ERROR_CODES = [...ERROR_TEXTS.values()];
const TYPES: Record<string, number> = { number: 1, string: 2, boolean: 4, object: 16 };

export const LOGIC_FUNCTIONS: Definitions = {
  TRUE: define('', () => true),
  FALSE: define('', () => false),
  NOT: define('boolean', (value: boolean) => !value),
  AND: connective((trues, count) => trues === count),
  OR: connective((trues) => trues > 0),
  XOR: connective((trues) => trues % 2 === 1),
  IF: define('operand lazy lazy?', (test: Value, yes: Lazy, no: Lazy = () => false) =>
    choose(test, [no, yes], (value) => Number(toBoolean(value))),
  ),
  IFERROR: catching(isError),
  IFNA: catching(isNa),
  IFS: define('any... any...', (...args: StoredValue[]) => {
    for (let i = 0; i < args.length; i += 2) if (toBoolean(args[i])) return args[i + 1];
    return NA;
  }),
  SWITCH: define('value any any...', (value: Exclude<StoredValue, CellError>, ...cases: StoredValue[]) => {
    for (let i = 0; i + 1 < cases.length; i += 2) {
      const label = cases[i];
      if (isError(label)) return label;
      if (compare(value, label) === 0) return cases[i + 1];
    }
    return cases.length % 2 === 1 ? cases[cases.length - 1] : NA;
  }),
  CHOOSE: defineWithCall('operand lazy...', ({ date1904 }, index: Value, ...options: Lazy[]) =>
    choose(index, options, (value) => {
      const number = toInteger(value, date1904);
      need(number >= 1 && number <= options.length, VALUE);
      return number - 1;
    }),
  ),
  NA: define('', () => NA),
  ISBLANK: define('any', (value: StoredValue) => value === null),
  ISERR: define('any', (value: StoredValue) => isError(value) && !isNa(value)),
  ISERROR: define('any', isError),
  ISNA: define('any', isNa),
  ISLOGICAL: define('any', (value: StoredValue) => typeof value === 'boolean'),
  ISNUMBER: define('any', (value: StoredValue) => typeof value === 'number'),
  ISTEXT: define('any', (value: StoredValue) => typeof value === 'string'),
  ISNONTEXT: define('any', (value: StoredValue) => typeof value !== 'string'),
  ISREF: define('range', (value: Value) => areasOf(value).length > 0),
  ISEVEN: define('strict', (number: number) => Math.trunc(number) % 2 === 0),
  ISODD: define('strict', (number: number) => Math.trunc(number) % 2 !== 0),
  'ERROR.TYPE': define('any', (value: StoredValue) => (isError(value) && ERROR_CODES.indexOf(value.code) + 1) || NA),
  TYPE: define('operand', (value: Value) => (isGrid(value) ? 64 : TYPES[typeof (value ?? 0)])),
  N: define('range', (given: Value) => {
    const value = elementOf(given, 0, 0);
    return isError(value) ? value : typeof value === 'string' ? 0 : Number(value);
  }),
  T: define('range', (given: Value) => {
    const value = elementOf(given, 0, 0);
    return isError(value) || typeof value === 'string' ? value : '';
  }),
};
