import { CellError, type StoredValue } from '../model/cell.js';
import type { ConditionalFormat, Threshold } from '../model/rules.js';
import { parseDouble } from '../number/parse.js';

/** What a rule that compares its cells with each other has seen of them. */
export class Sample {
  readonly #counts: Map<StoredValue, number> | undefined;
  #numbers: number[] = [];
  #sorted: Float64Array | undefined;

  constructor(counting: boolean) {
    this.#counts = counting ? new Map() : undefined;
  }

  add(value: StoredValue): void {
    if (this.#counts) this.#counts.set(folded(value), this.count(value) + 1);
    else if (typeof value === 'number') this.#numbers.push(value);
  }

  count(value: StoredValue): number {
    return this.#counts?.get(folded(value)) ?? 0;
  }

  /** The numbers in ascending order, once all are in. */
  get sorted(): Float64Array {
    if (!this.#sorted) [this.#sorted, this.#numbers] = [Float64Array.from(this.#numbers).sort(), []];
    return this.#sorted;
  }

  /** The number at a point of a colour scale or data bar; NaN if a formula decides it. */
  at({ type, value = '' }: Threshold): number {
    const { sorted } = this;
    const [least, most, given] = [sorted[0], sorted[sorted.length - 1], parseDouble(value)];
    if (type === 'min' || type === 'max') return type === 'min' ? least : most;
    if (type === 'percent') return least + ((most - least) * given) / 100;
    if (type !== 'percentile') return given;
    const rank = ((sorted.length - 1) * given) / 100;
    return sorted[Math.floor(rank)] + (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]) * (rank % 1);
  }
}

export type Test = (value: StoredValue) => boolean;

function folded(value: StoredValue): StoredValue {
  return typeof value === 'string' ? value.toLowerCase() : value instanceof CellError ? value.code : value;
}

/** The value of a formula that is only a number, a text or a truth value. */
export function constantOf(formula: string): number | string | boolean | undefined {
  if (/^"([^"]|"")*"$/.test(formula)) return formula.slice(1, -1).replaceAll('""', '"');
  if (/^(true|false)$/i.test(formula)) return formula.length === 4;
  const number = parseDouble(formula);
  return Number.isNaN(number) ? undefined : number;
}

const TYPE_ORDER = ['number', 'string', 'boolean'];

/** Negative, zero or positive, as Excel orders values; NaN for an error. A blank is zero or empty text. */
function compare(value: StoredValue, other: StoredValue): number {
  if (value instanceof CellError || other instanceof CellError) return Number.NaN;
  const a = value ?? (typeof other === 'string' ? '' : 0);
  const b = other ?? (typeof a === 'string' ? '' : 0);
  if (typeof a !== typeof b) return TYPE_ORDER.indexOf(typeof a) - TYPE_ORDER.indexOf(typeof b);
  return typeof a === 'string' ? a.toLowerCase().localeCompare(String(b).toLowerCase(), 'en') : Number(a) - Number(b);
}

/** Whether a value stands to a `cellIs` rule's operands as its operator asks. */
function satisfies(
  operator: ConditionalFormat['operator'],
  value: StoredValue,
  operands: readonly StoredValue[],
): boolean {
  const order = compare(value, operands[0]);
  switch (operator) {
    case 'equal':
      return order === 0;
    case 'notEqual':
      return order < 0 || order > 0;
    case 'greaterThan':
      return order > 0;
    case 'greaterThanOrEqual':
      return order >= 0;
    case 'lessThan':
      return order < 0;
    case 'lessThanOrEqual':
      return order <= 0;
    default: {
      const sides = Math.sign(order) * Math.sign(compare(value, operands[1]));
      return operator === 'notBetween' ? sides > 0 : sides <= 0;
    }
  }
}

function rankTest({ rank = 10, percent, bottom }: ConditionalFormat, { sorted }: Sample): Test {
  const count = Math.max(1, Math.min(sorted.length, percent ? Math.floor((sorted.length * rank) / 100) : rank));
  const edge = sorted[bottom ? count - 1 : sorted.length - count];
  return (value) => typeof value === 'number' && (bottom ? value <= edge : value >= edge);
}

function averageTest({ belowAverage, equalAverage, stdDev = 0 }: ConditionalFormat, { sorted }: Sample): Test {
  const mean = sorted.reduce((sum, value) => sum + value, 0) / sorted.length;
  const deviation = Math.sqrt(sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0) / sorted.length);
  return (value) => {
    const beyond = typeof value === 'number' ? (belowAverage ? mean - value : value - mean) - stdDev * deviation : -1;
    return beyond > 0 || (beyond === 0 && equalAverage === true);
  };
}

/** The test of a rule that needs no formula worked out. Undefined for any other. */
export function testOf(rule: ConditionalFormat, sample: Sample): Test | undefined {
  const textOf = (value: StoredValue): string => String(value ?? '').toLowerCase();
  const wanted = rule.text?.toLowerCase();
  const onText = (test: (text: string, part: string) => boolean): Test | undefined =>
    wanted === undefined ? undefined : (value) => test(textOf(value), wanted);
  switch (rule.type) {
    case 'cellIs': {
      const operands = rule.formulas.map(constantOf).filter((operand) => operand !== undefined);
      if (operands.length === 0 || operands.length < rule.formulas.length) return undefined;
      return (value) => satisfies(rule.operator, value, operands);
    }
    case 'containsText':
      return onText((text, part) => text.includes(part));
    case 'notContainsText':
      return onText((text, part) => !text.includes(part));
    case 'beginsWith':
      return onText((text, part) => text.startsWith(part));
    case 'endsWith':
      return onText((text, part) => text.endsWith(part));
    case 'containsBlanks':
    case 'notContainsBlanks':
      return (value) => (textOf(value).trim() === '') === (rule.type === 'containsBlanks');
    case 'containsErrors':
    case 'notContainsErrors':
      return (value) => value instanceof CellError === (rule.type === 'containsErrors');
    case 'duplicateValues':
    case 'uniqueValues':
      return (value) => value !== null && sample.count(value) > 1 === (rule.type === 'duplicateValues');
    case 'top10':
      return rankTest(rule, sample);
    case 'aboveAverage':
      return averageTest(rule, sample);
    default:
      return undefined;
  }
}
