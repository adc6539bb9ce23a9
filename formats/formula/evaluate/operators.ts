import { intersection } from '../../model/address.js';
import { CellError, type StoredValue } from '../../model/cell.js';
import { COMPARISONS, compare, toNumber, toText } from './coerce.js';
import { DIV0, NULL, NUM, VALUE } from './failure.js';
import { Area, areasOf, Union, type Value } from './values.js';

/** It may throw an error value. */
export type Operator = (operands: StoredValue[]) => StoredValue;

export function power(base: number, exponent: number): number | CellError {
  if (base === 0 && exponent <= 0) return exponent === 0 ? NUM : DIV0;
  // Excel takes odd roots of negative numbers.
  return base < 0 && Math.abs(1 / exponent) % 2 === 1 ? -((-base) ** exponent) : base ** exponent;
}

/** Excel shows 0 when a formula's last step leaves only rounding error. */
function withoutResidue(result: number, operand: number): number {
  return Math.abs(result) < Math.abs(operand) * 2 ** -50 ? 0 : result;
}

type Arithmetic = Record<string, (a: number, b: number) => number | CellError>;

const ARITHMETIC: Arithmetic = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0 ? DIV0 : a / b),
  '^': power,
};
const LAST_STEP: Arithmetic = {
  ...ARITHMETIC,
  '+': (a, b) => withoutResidue(a + b, a),
  '-': (a, b) => withoutResidue(a - b, a),
};

export function binaryOperator(symbol: string, date1904: boolean, isLastStep: boolean): Operator {
  if (symbol === '&') return ([a, b]) => toText(a) + toText(b);
  const holds = COMPARISONS[symbol];
  if (holds) return ([a, b]) => (a instanceof CellError ? a : b instanceof CellError ? b : holds(compare(a, b)));
  const apply = (isLastStep ? LAST_STEP : ARITHMETIC)[symbol];
  return ([a, b]) => apply(toNumber(a, date1904), toNumber(b, date1904));
}

export function unaryOperator(symbol: '-' | '%', date1904: boolean): Operator {
  return symbol === '-' ? ([a]) => -toNumber(a, date1904) : ([a]) => toNumber(a, date1904) / 100;
}

/** The operators that `joinReferences` applies. */
export const REFERENCE_OPERATORS: ReadonlySet<string> = new Set([':', ',', ' ']);

/** The range, union and intersection operators. */
export function joinReferences(symbol: string, a: Value, b: Value): Value {
  if (a instanceof CellError) return a;
  if (b instanceof CellError) return b;
  const [first, second] = [areasOf(a), areasOf(b)];
  const all = [...first, ...second];
  if (first.length === 0 || second.length === 0 || all.some(({ sheet }) => sheet !== all[0].sheet)) return VALUE;
  if (symbol === ',') return new Union(all);
  const { sheet } = all[0];
  if (symbol === ':') {
    return new Area(sheet, {
      top: Math.min(...all.map(({ top }) => top)),
      left: Math.min(...all.map(({ left }) => left)),
      bottom: Math.max(...all.map(({ bottom }) => bottom)),
      right: Math.max(...all.map(({ right }) => right)),
    });
  }
  const shared = first.flatMap((x) => second.flatMap((y) => intersection(x, y) ?? [])).map((r) => new Area(sheet, r));
  return shared.length > 1 ? new Union(shared) : (shared[0] ?? NULL);
}
