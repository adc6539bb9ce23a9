import { checkRuleFormula } from '../../../formats/formula/checks.js';
import { invalid } from '../../../formats/model/errors.js';
import type { Comparison } from '../../../formats/model/rules.js';
import { choice, describe } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import { Formula, isTimeValue, type TimeValue, toStored } from '../values.js';
import { readDateText } from './date-text.js';

const COMPARISONS = {
  between: 'between',
  'not between': 'notBetween',
  'equal to': 'equal',
  '=': 'equal',
  '==': 'equal',
  'not equal to': 'notEqual',
  '!=': 'notEqual',
  '<>': 'notEqual',
  'greater than': 'greaterThan',
  '>': 'greaterThan',
  'less than': 'lessThan',
  '<': 'lessThan',
  'greater than or equal to': 'greaterThanOrEqual',
  '>=': 'greaterThanOrEqual',
  'less than or equal to': 'lessThanOrEqual',
  '<=': 'lessThanOrEqual',
} as const;

/** How a rule compares a cell with its operands. */
export type Criteria = keyof typeof COMPARISONS;

/** What a rule compares with. A string is a formula, so text needs its own quotes; or else a date as in `write_date_time`. */
export type Operand = number | boolean | string | TimeValue | Formula;

/** The operands of a rule. */
export interface Operands {
  /** For criteria with one operand. */
  value?: Operand;
  /** For `between` and `not between`. */
  minimum?: Operand;
  /** For `between` and `not between`. */
  maximum?: Operand;
}

/** An operand as files store it. `name` is the option that gave it. */
export function operandFormula(name: string, operand: unknown, book: BookBuilder): string {
  if (operand instanceof Formula) {
    const { text } = book.formulas.store(operand.text);
    checkRuleFormula(text);
    return text;
  }
  if (typeof operand === 'string') {
    return String(readDateText(operand, book)?.serial ?? operandFormula(name, new Formula(operand), book));
  }
  const value = isTimeValue(operand) ? toStored(operand, book) : operand;
  if (typeof value === 'boolean' || Number.isFinite(value)) return String(value).toUpperCase();
  throw invalid(`the rule needs a number, a date or a formula as its ${name}, not ${describe(operand)}`);
}

export function toComparison(
  criteria: unknown,
  { value, minimum, maximum }: Operands,
  book: BookBuilder,
): { operator: Comparison; formulas: string[] } {
  const operator = choice<Comparison>('criteria', criteria, COMPARISONS);
  const isBetween = operator === 'between' || operator === 'notBetween';
  const first = operandFormula(isBetween ? 'minimum' : 'value', minimum ?? value, book);
  return { operator, formulas: isBetween ? [first, operandFormula('maximum', maximum, book)] : [first] };
}

/** Text as a formula spells it. */
export function stringLiteral(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
