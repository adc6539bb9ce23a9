import { CellError, type StoredValue } from '../../model/cell.js';
import { toBoolean, toInteger, toNumber, toText } from '../evaluate/coerce.js';
import { NUM, need, VALUE } from '../evaluate/failure.js';
import type { Evaluate, Scope } from '../evaluate/scope.js';
import { attempt, broadcast, elementOf, isGrid, type Value } from '../evaluate/values.js';

interface Parameter {
  /**
   * `single`: one value, and an array calls the function for each element. `operand`: one value, or an array
   * left whole. `whole`: anything, references included. `array`: the same, worked out as an array formula.
   * `lazy`: a function that gives it.
   */
  passed: 'single' | 'operand' | 'whole' | 'array' | 'lazy';
  convert?: (value: StoredValue, date1904: boolean) => unknown;
  /** An argument left empty counts as not given, rather than as a blank. */
  emptyIsAbsent?: boolean;
}

const PARAMETERS: Readonly<Record<string, Parameter>> = {
  number: { passed: 'single', convert: toNumber },
  integer: { passed: 'single', convert: toInteger },
  /** A number for the functions that began in the Analysis ToolPak, which refuse TRUE and FALSE. */
  strict: {
    passed: 'single',
    convert(value, date1904) {
      need(typeof value !== 'boolean', VALUE);
      return toNumber(value, date1904);
    },
  },
  option: { passed: 'single', convert: toInteger, emptyIsAbsent: true },
  text: { passed: 'single', convert: toText },
  boolean: { passed: 'single', convert: toBoolean },
  value: {
    passed: 'single',
    convert(value) {
      if (value instanceof CellError) throw value;
      return value;
    },
  },
  /** A value or an error. */
  any: { passed: 'single' },
  operand: { passed: 'operand' },
  range: { passed: 'whole' },
  array: { passed: 'array' },
  lazy: { passed: 'lazy' },
};

/** The argument for a `lazy` parameter. */
export type Lazy = () => Value;

/** The scope of a call, and whether it is part of an array formula. */
export interface Call {
  scope: Scope;
  isArray: boolean;
  date1904: boolean;
}

export interface Definition {
  parameters: Parameter[];
  required: number;
  /** How many of the last parameters may be given again and again. */
  repeated: number;
  /** It may throw an error value. */
  run: (call: Call, args: unknown[]) => Value;
}

export type Definitions = Record<string, Definition>;

/**
 * Defines a function that needs to know where it is called. The signature lists kinds of parameter, with `?`
 * on optional ones and `...` on those that repeat: `range range... any...`.
 */
export function defineWithCall(signature: string, run: (call: Call, ...args: never[]) => Value): Definition {
  return { ...parseSignature(signature), run: (call, args) => run(call, ...(args as never[])) };
}

/** Defines a function of its arguments alone. */
export function define(signature: string, run: (...args: never[]) => Value): Definition {
  return { ...parseSignature(signature), run: (_, args) => run(...(args as never[])) };
}

function parseSignature(signature: string): Omit<Definition, 'run'> {
  const words = signature.split(' ').filter(Boolean);
  return {
    parameters: words.map((word) => PARAMETERS[word.replace(/\W/g, '')]),
    required: words.filter((word) => !word.includes('?')).length,
    repeated: words.filter((word) => word.endsWith('...')).length,
  };
}

/** The result of a function of @formulajs/formulajs as a value of ours. */
export function fromLibrary(result: unknown): StoredValue {
  if (result instanceof Error) return result.message.startsWith('#') ? new CellError(result.message) : NUM;
  return typeof result === 'number' || typeof result === 'string' || typeof result === 'boolean' ? result : NUM;
}

/**
 * Defines a function of @formulajs/formulajs. We convert the arguments, since it does not as Excel does, and
 * `isInDomain` adds the checks for `#NUM!` that it lacks.
 */
export function library(
  signature: string,
  run: (...args: never[]) => unknown,
  isInDomain: (...args: number[]) => boolean = () => true,
): Definition {
  return define(signature, (...args) => (isInDomain(...args) ? fromLibrary(run(...args)) : NUM));
}

const MAX_ARGUMENTS = 255;

export function takesCount({ parameters, required, repeated }: Definition, count: number): boolean {
  if (repeated === 0) return count >= required && count <= parameters.length;
  return count >= required && count <= MAX_ARGUMENTS && (count - parameters.length) % repeated === 0;
}

export function parameterAt({ parameters, repeated }: Definition, index: number): Parameter {
  const first = parameters.length - repeated;
  return parameters[index < first ? index : first + ((index - first) % repeated)];
}

/** A call of a function. An argument left empty is null. */
export function bindCall(definition: Definition, args: readonly (Evaluate | null)[], isArray: boolean): Evaluate {
  const parameters = args.map((_, i) => parameterAt(definition, i));
  const singles = [...args.keys()].filter((i) => parameters[i].passed === 'single');
  return (scope) => {
    const call = { scope, isArray, date1904: scope.book.date1904 };
    const given = args.map((evaluate, i) =>
      parameters[i].passed === 'lazy' ? () => evaluate?.(scope) ?? null : (evaluate?.(scope) ?? null),
    );
    const run = (elements: Value[]): Value => {
      const converted: unknown[] = given.slice();
      for (let n = 0; n < singles.length; n++) {
        const i = singles[n];
        const { convert, emptyIsAbsent } = parameters[i];
        if (emptyIsAbsent && !args[i]) converted[i] = undefined;
        else converted[i] = convert ? convert(elements[n] as StoredValue, call.date1904) : elements[n];
      }
      return definition.run(call, converted);
    };
    const values = singles.map((i) => given[i] as Value);
    if (!values.some(isGrid)) return attempt(run, values);
    return broadcast(values, (elements) => elementOf(attempt(run, elements), 0, 0));
  };
}
