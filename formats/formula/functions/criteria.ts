import { CellError, ERROR_TEXTS, type StoredValue } from '../../model/cell.js';
import { COMPARISONS, compare, parseNumber, plainNumber } from '../evaluate/coerce.js';
import { hasWildcards, wildcardTest } from './wildcards.js';

/** A condition of COUNTIF and its kin. */
export interface Criterion {
  test: (value: StoredValue) => boolean;
  /** Set if only cells equal to one of these can pass, so that an index can find them. */
  equals?: StoredValue[];
  /** Set if it compares with a number by `<`, `<=`, `>` or `>=`. */
  bound?: 'lower' | 'upper';
}

const ERRORS = new Set(ERROR_TEXTS.values());

function operandOf(text: string, date1904: boolean): Exclude<StoredValue, null> {
  const upper = text.toUpperCase();
  if (upper === 'TRUE' || upper === 'FALSE') return upper === 'TRUE';
  return ERRORS.has(upper) ? new CellError(upper) : (parseNumber(text, date1904) ?? text);
}

function equalTo(operand: Exclude<StoredValue, null>): Criterion {
  if (typeof operand === 'string') {
    const matches = wildcardTest(operand);
    const test = (value: StoredValue): boolean => typeof value === 'string' && matches(value);
    return { test, equals: hasWildcards(operand) ? undefined : [operand] };
  }
  if (operand instanceof CellError) {
    return { test: (value) => value instanceof CellError && value.code === operand.code, equals: [operand] };
  }
  return { test: (value) => (typeof value === 'string' ? plainNumber(value) : value) === operand, equals: [operand] };
}

/** Reads a criterion: a value, or text such as `>=10`, `<>done` or `north*`. A blank cell stands for 0. */
export function parseCriterion(given: StoredValue, date1904: boolean): Criterion {
  if (typeof given !== 'string') return equalTo(given ?? 0);
  if (given === '') return { test: (value) => value === null || value === '' };
  const [symbol] = /^(<[=>]?|>=?|=)?/.exec(given) as RegExpExecArray;
  const text = given.slice(symbol.length);
  if (text === '' && (symbol === '=' || symbol === '<>'))
    return { test: (value) => (value === null) === (symbol === '=') };
  const operand = operandOf(text, date1904);
  if (symbol === '<>') {
    // Unlike `=`, this tells the text "1" from the number.
    const { test } = equalTo(operand);
    return { test: typeof operand === 'number' ? (value) => value !== operand : (value) => !test(value) };
  }
  if (symbol === '' || symbol === '=') {
    const equal = equalTo(operand);
    if (typeof operand !== 'number' || plainNumber(text) !== undefined) return equal;
    // Text like `1-2` or `5%` finds the date or number, and cells spelled the same.
    const spelled = equalTo(text);
    return { test: (value) => equal.test(value) || spelled.test(value), equals: [operand, text] };
  }
  if (operand instanceof CellError) return { test: () => false };
  const holds = COMPARISONS[symbol];
  return {
    test: (value) => typeof value === typeof operand && holds(compare(value as typeof operand, operand)),
    bound: typeof operand === 'number' ? (symbol[0] === '>' ? 'lower' : 'upper') : undefined,
  };
}
