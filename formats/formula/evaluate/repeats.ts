import type { AstExpression, CallExpression, ReferenceIdentifier } from '@borgar/fx/xlsx';
import { CellError } from '../../model/cell.js';
import { parameterAt, takesCount } from '../functions/define.js';
import { FUNCTIONS } from '../functions/index.js';
import { Failure } from './failure.js';
import { REFERENCE_OPERATORS } from './operators.js';
import type { Evaluate, Scope } from './scope.js';
import { Area, areasOf, Matrix, spread, type Value } from './values.js';

// A call like `SUMPRODUCT((C$2:C$9999=C5)*B$2:B$9999)`, filled down, has as many results as C has distinct values.

/** A reference or name that a call depends on. */
export interface Input<Source> {
  source: Source;
  /** It is sure to be read, and only its value counts, not its place. */
  isOperand: boolean;
}

/** Their results depend on more than their arguments. */
const UNREPEATABLE = new Set(['RAND', 'RANDBETWEEN', 'INDIRECT']);
/** Without an argument, they give the formula's own place. */
const POSITIONAL = new Set(['ROW', 'COLUMN']);
const LONG_RANGE = 64;
const ENTRY_BYTES = 100;
let calls = 0;

/** A function's name without the prefixes that files give it. */
export function functionName(spelled: string): string {
  return spelled.toUpperCase().replace(/^(_XLFN\.|_XLWS\.)+/, '');
}

/**
 * All that a call depends on when its arguments are worked out as arrays; undefined if that cannot be told.
 * `isPlain` tells a reference from a name, whose formula must not be run from a branch that is not taken.
 */
export function inputsOf(
  call: CallExpression,
  isPlain: (node: ReferenceIdentifier) => boolean,
): Input<ReferenceIdentifier>[] | undefined {
  const inputs: Input<ReferenceIdentifier>[] = [];
  const parts: [node: AstExpression | null, isOperand: boolean, isLazy: boolean][] = [[call, false, false]];
  for (const [node, isOperand, isLazy] of parts) {
    if (!node || ['Literal', 'ErrorLiteral', 'ArrayExpression'].includes(node.type)) continue;
    if (node.type === 'ReferenceIdentifier') {
      if (isLazy && !isPlain(node)) return undefined;
      inputs.push({ source: node, isOperand: isOperand && !isLazy });
    } else if (node.type === 'BinaryExpression' || (node.type === 'UnaryExpression' && node.operator !== '@')) {
      for (const part of node.arguments) parts.push([part, !REFERENCE_OPERATORS.has(node.operator), isLazy]);
    } else if (node.type === 'CallExpression' && node.callee.type === 'Identifier') {
      const [name, count] = [functionName(node.callee.name), node.arguments.length];
      const definition = FUNCTIONS.get(name);
      if (!(definition && takesCount(definition, count))) return undefined;
      if (UNREPEATABLE.has(name) || (count === 0 && POSITIONAL.has(name))) return undefined;
      for (const [i, part] of node.arguments.entries()) {
        const { passed } = parameterAt(definition, i);
        parts.push([part, passed === 'single', isLazy || passed === 'lazy']);
      }
    } else return undefined;
  }
  return inputs;
}

function keyOf(value: Value): string {
  const areas = areasOf(value);
  if (areas.length > 0) return `[${areas.map(({ key }) => key).join(' ')}]`;
  return value instanceof CellError ? value.code : JSON.stringify(value);
}

/** Keeps the single values that a call gives over long ranges, for the cells that ask with the same inputs. */
export function keepingResults(evaluate: Evaluate, inputs: readonly Input<Evaluate>[]): Evaluate {
  const id = calls++;
  const keyIn = (scope: Scope): string | undefined => {
    try {
      const values = inputs.map(({ source }) => source(scope));
      if (!values.some((value) => value instanceof Area && value.height > LONG_RANGE)) return undefined;
      if (values.some((value) => value instanceof Matrix)) return undefined;
      return `call ${id} ${values.map((value, i) => keyOf(inputs[i].isOperand ? spread(value) : value))}`;
    } catch (thrown) {
      // The call fails by itself if it reaches that input.
      if (thrown instanceof Failure) return undefined;
      throw thrown;
    }
  };
  return (scope) => {
    const key = keyIn(scope);
    if (key === undefined) return evaluate(scope);
    const known = scope.cache.get(key) as Value | undefined;
    if (known !== undefined) return known;
    const result = evaluate(scope);
    if (result instanceof Matrix) return result;
    return scope.cache.set(key, result, ENTRY_BYTES + (typeof result === 'string' ? result.length : 0));
  };
}
