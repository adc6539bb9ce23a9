import {
  type AstExpression,
  type BinaryExpression,
  type CallExpression,
  parseA1Ref,
  parseStructRef,
  type ReferenceIdentifier,
  type UnaryExpression,
} from '@borgar/fx/xlsx';
import { spanning } from '../../model/address.js';
import { CellError, type StoredValue } from '../../model/cell.js';
import { quote } from '../../model/errors.js';
import { type Limits, MAX_COLUMNS, MAX_ROWS, overLimit } from '../../model/limits.js';
import { bindCall, type Definition, parameterAt, takesCount } from '../functions/define.js';
import { FUNCTIONS } from '../functions/index.js';
import type { Corner, Reference } from '../references.js';
import { Failure, NAME, NUM, unsupported } from './failure.js';
import { binaryOperator, joinReferences, type Operator, REFERENCE_OPERATORS, unaryOperator } from './operators.js';
import { functionName, inputsOf, keepingResults } from './repeats.js';
import type { Evaluate, Scope } from './scope.js';
import { Area, attempt, broadcast, intersect, isGrid, Matrix, spread, Union, type Value } from './values.js';
import { externalReference, type Workbook } from './workbook.js';

/** With a number, the name that stands for a reference in the text given to the parser. */
export const PLACEHOLDER = '_xlref.';

type Node = AstExpression | null;
/** Operators nest without brackets, by precedence, and that is not the nesting users count. */
const LEVELS_PER_BRACKET = 4;

/** Turns a syntax tree into closures. Where `isArray` is false, a range used as one value is intersected. */
export class Compiler {
  /** The deepest nesting of closures so far. */
  depth = 0;
  readonly #book: Workbook;
  readonly #limits: Limits;
  readonly #references: readonly Reference[];
  #level = 0;

  constructor(book: Workbook, limits: Limits, references: readonly Reference[]) {
    this.#book = book;
    this.#limits = limits;
    this.#references = references;
  }

  compile(node: Node, isArray: boolean): Evaluate {
    this.depth = Math.max(this.depth, ++this.#level);
    if (this.#level > (this.#limits.formula_depth + 1) * LEVELS_PER_BRACKET) {
      throw overLimit(this.#limits, 'formula_depth', 'the nesting of a formula');
    }
    try {
      return this.#node(node, isArray);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      // It counts only if this part is reached.
      return () => {
        throw thrown;
      };
    } finally {
      this.#level--;
    }
  }

  #node(node: Node, isArray: boolean): Evaluate {
    switch (node?.type) {
      case undefined:
      case 'Literal':
      case 'ErrorLiteral': {
        const value = constant(node);
        return () => value;
      }
      case 'ArrayExpression': {
        const rows = node.elements;
        const matrix = new Matrix(rows.length, rows[0].length, (row, col) => constant(rows[row][col] ?? null));
        return () => matrix;
      }
      case 'ReferenceIdentifier':
        return this.#identifier(node);
      case 'UnaryExpression':
        return this.#unary(node, isArray);
      case 'BinaryExpression':
        return this.#chain(node, isArray);
      case 'CallExpression':
        return this.#call(node, isArray);
      case 'LetExpression':
        return this.#let(
          node.declarations.map(({ id, init }) => [id.name, init]),
          node.body,
          isArray,
        );
      default:
        throw unsupported('the function LAMBDA');
    }
  }

  #identifier({ kind, value }: ReferenceIdentifier): Evaluate {
    const reference = value.startsWith(PLACEHOLDER) && this.#references[Number(value.slice(PLACEHOLDER.length))];
    if (reference) return this.#reference(reference);
    const table = kind === 'table' ? parseStructRef(value) : undefined;
    const parsed = table ?? parseA1Ref(value);
    if (parsed?.workbookName && parsed.workbookName !== '0') throw externalReference();
    if (table) return (scope) => scope.book.tableArea(table, scope);
    if (!(parsed && 'name' in parsed)) throw unsupported(`the reference ${quote(value)}`);
    const sheet = parsed.sheetName ? this.#book.sheetsOf(parsed.sheetName)[0] : undefined;
    const local = localName(value);
    return (scope) =>
      scope.locals?.has(local)
        ? (scope.locals.get(local) ?? null)
        : scope.valueOfName(parsed.name, sheet ?? scope.sheet);
  }

  #reference({ sheet, from, to = from }: Reference): Evaluate {
    const book = this.#book;
    const sheets = sheet === undefined ? undefined : book.sheetsOf(sheet);
    return (scope) => {
      const range = spanning(
        { row: rowOf(from, scope) ?? 0, col: colOf(from, scope) ?? 0 },
        { row: rowOf(to, scope) ?? MAX_ROWS - 1, col: colOf(to, scope) ?? MAX_COLUMNS - 1 },
      );
      if (sheets && sheets.length > 1)
        return new Union(sheets.map((position) => new Area(book.cells(position), range)));
      return new Area(book.cells(sheets?.[0] ?? scope.sheet), range);
    };
  }

  /** A value for an operator, or for a parameter that takes one value. */
  #operand(node: Node, isArray: boolean): Evaluate {
    const evaluate = this.compile(node, isArray);
    return isArray ? (scope) => spread(evaluate(scope)) : (scope) => spread(intersect(evaluate(scope), scope));
  }

  #unary({ operator, arguments: [argument] }: UnaryExpression, isArray: boolean): Evaluate {
    if (operator === '#') throw unsupported('a reference to a spilled range');
    if (operator === '@') return this.#single(argument);
    const operand = this.#operand(argument, isArray);
    if (operator === '+') return operand;
    const apply = unaryOperator(operator, this.#book.date1904);
    return (scope) => operate(apply, [operand(scope)]);
  }

  #single(node: Node): Evaluate {
    const operand = this.#operand(node, false);
    return (scope) => {
      const value = operand(scope);
      return isGrid(value) ? value.at(0, 0) : value;
    };
  }

  /** `a + b + c + …` is a loop, since its tree is as deep as it is long. */
  #chain(root: BinaryExpression, isArray: boolean): Evaluate {
    const joins = REFERENCE_OPERATORS.has(root.operator);
    const links: BinaryExpression[] = [];
    let node: AstExpression = root;
    for (
      ;
      node.type === 'BinaryExpression' && REFERENCE_OPERATORS.has(node.operator) === joins;
      node = node.arguments[0]
    ) {
      links.push(node);
    }
    const side = (part: Node): Evaluate => (joins ? this.compile(part, isArray) : this.#operand(part, isArray));
    const first = side(node);
    const steps = links.reverse().map((link): ((left: Value, scope: Scope) => Value) => {
      const right = side(link.arguments[1]);
      if (joins) return (left, scope) => joinReferences(link.operator, left, right(scope));
      const apply = binaryOperator(link.operator, this.#book.date1904, link === root && this.#level === 1);
      return (left, scope) => operate(apply, [left, right(scope)]);
    });
    return (scope) => {
      let value = first(scope);
      for (const step of steps) value = step(value, scope);
      return value;
    };
  }

  #call(call: CallExpression, isArray: boolean): Evaluate {
    const { callee, arguments: given } = call;
    if (callee.type !== 'Identifier') throw unsupported('calling the result of a formula');
    const name = functionName(callee.name);
    const nodes = given as Node[];
    if (name === 'SINGLE' && nodes.length === 1) return this.#single(nodes[0]);
    if (name === 'LET' && nodes.length % 2 === 1) {
      const names = nodes.slice(0, -1).filter((_, i) => i % 2 === 0);
      if (names.every((node) => node?.type === 'ReferenceIdentifier')) {
        const declared = names.map((node, i): [string, Node] => [node.value, nodes[i * 2 + 1]]);
        return this.#let(declared, nodes[nodes.length - 1], isArray);
      }
    }
    const definition = FUNCTIONS.get(name);
    if (!definition) throw new Failure(NAME, `the function ${name} is not supported`, 'UNKNOWN_FUNCTION');
    if (!takesCount(definition, nodes.length)) throw new Failure(NAME, `${name} cannot take ${nodes.length} arguments`);
    const args = nodes.map((node, i) => node && this.#argument(definition, i, node, isArray));
    const evaluate = bindCall(definition, args, isArray);
    const inputs = buildsArrays(definition, nodes, isArray) && inputsOf(call, isPlaceholder);
    if (!inputs) return evaluate;
    return keepingResults(
      evaluate,
      inputs.map((input) => ({ ...input, source: this.compile(input.source, true) })),
    );
  }

  #argument(definition: Definition, index: number, node: Node, isArray: boolean): Evaluate {
    const { passed } = parameterAt(definition, index);
    if (passed === 'single' || passed === 'operand') return this.#operand(node, isArray);
    return this.compile(node, isArray || passed === 'array');
  }

  #let(declared: [string, Node][], body: Node, isArray: boolean): Evaluate {
    const steps = declared.map(([name, node]) => [localName(name), this.compile(node, true)] as const);
    const result = this.compile(body, isArray);
    return (scope) => {
      const outer = scope.locals;
      const locals = new Map(outer);
      scope.locals = locals;
      for (const [name, evaluate] of steps) locals.set(name, evaluate(scope));
      const value = result(scope);
      scope.locals = outer;
      return value;
    };
  }
}

function isPlaceholder({ value }: ReferenceIdentifier): boolean {
  return value.startsWith(PLACEHOLDER);
}

/** Whether a call takes arrays that are worked out for it, and nothing that meets the formula's own row or column. */
function buildsArrays(definition: Definition, nodes: readonly Node[], isArray: boolean): boolean {
  const parts = [...nodes.entries()].filter(([, node]) => node && node.type !== 'Literal');
  const passing = (i: number): string => parameterAt(definition, i).passed;
  return (
    (isArray || parts.every(([i]) => passing(i) === 'array')) &&
    parts.some(([i, node]) => ['array', 'whole'].includes(passing(i)) && node?.type !== 'ReferenceIdentifier')
  );
}

function constant(node: Node): StoredValue {
  if (node?.type === 'Literal')
    return typeof node.value === 'number' && !Number.isFinite(node.value) ? NUM : node.value;
  return node?.type === 'ErrorLiteral' ? new CellError(node.value.toUpperCase()) : null;
}

function localName(name: string): string {
  return name.toLowerCase().replace('_xlpm.', '');
}

function operate(apply: Operator, operands: Value[]): Value {
  if (operands.some(isGrid)) return broadcast(operands, (elements) => attempt(apply, elements));
  return attempt(apply, operands as StoredValue[]);
}

// Offsets wrap around the grid, which is how a defined name points up or left from A1.
function rowOf({ row, fixedRow }: Corner, scope: Scope): number | undefined {
  return row === undefined || fixedRow ? row : (row + scope.row) & (MAX_ROWS - 1);
}

function colOf({ col, fixedCol }: Corner, scope: Scope): number | undefined {
  return col === undefined || fixedCol ? col : (col + scope.col) & (MAX_COLUMNS - 1);
}
