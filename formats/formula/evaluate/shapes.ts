import { parse, type Token, tokenize } from '@borgar/fx/xlsx';
import type { Position } from '../../model/address.js';
import { quote } from '../../model/errors.js';
import { type Limits, overLimit } from '../../model/limits.js';
import {
  type Corner,
  type FormulaPart,
  isReference,
  joinFormula,
  type Reference,
  splitFormula,
} from '../references.js';
import { Cache } from './cache.js';
import { Compiler, PLACEHOLDER } from './compile.js';
import { Failure, NAME } from './failure.js';
import type { Evaluate } from './scope.js';
import type { Workbook } from './workbook.js';

/** A formula whose relative references are offsets, so that it serves every cell it was filled into. */
export interface Shape {
  evaluate: Evaluate;
  /** How deeply its parts nest. */
  depth: number;
}

/** The formula last seen in a column. */
interface Recent extends Position {
  parts: FormulaPart[];
  isArray: boolean;
  shape: Shape;
}

const CACHE_BYTES = 2 ** 22;
const BYTES_PER_CHARACTER = 50;

/** Parses and compiles each shape of formula once. */
export class Shapes {
  readonly #book: Workbook;
  readonly #limits: Limits;
  readonly #known = new Cache<Shape>(CACHE_BYTES);
  readonly #recent = new WeakMap<object, Recent>();

  constructor(book: Workbook, limits: Limits) {
    this.#book = book;
    this.#limits = limits;
  }

  /** The shape of a formula in a cell. Formulas of one `group` are likely to be copies of each other. */
  of(formula: string, { row, col }: Position, isArray: boolean, group: object): Shape {
    const recent = this.#recent.get(group);
    if (recent?.isArray === isArray && joinFormula(recent.parts, row - recent.row, col - recent.col) === formula) {
      // A reference that moves off the grid reads as #REF! too, but the shape would wrap it around.
      if ((row === recent.row && col === recent.col) || !formula.includes('#REF!')) return recent.shape;
    }
    const parts = splitFormula(formula);
    const [text, references] = abstract(parts, { row, col });
    const key = `${isArray}${text}${references.map(referenceKey).join()}`;
    const shape =
      this.#known.get(key) ??
      this.#known.set(key, this.#compile(formula, text, references, isArray), key.length * BYTES_PER_CHARACTER);
    this.#recent.set(group, { row, col, parts, isArray, shape });
    return shape;
  }

  #compile(formula: string, text: string, references: Reference[], isArray: boolean): Shape {
    const tokens = tokenize(text);
    if (nesting(tokens) > this.#limits.formula_depth) {
      throw overLimit(this.#limits, 'formula_depth', 'the nesting of a formula');
    }
    let tree: ReturnType<typeof parse>;
    try {
      tree = parse(tokens, { looseRefCalls: true });
    } catch {
      const evaluate = (): never => {
        throw new Failure(NAME, `the formula ${quote(formula)} cannot be parsed`);
      };
      return { evaluate, depth: 1 };
    }
    const compiler = new Compiler(this.#book, this.#limits, references);
    return { evaluate: compiler.compile(tree, isArray), depth: compiler.depth };
  }
}

/** The formula with a numbered name for each reference, and those references as offsets from its cell. */
function abstract(parts: readonly FormulaPart[], at: Position): [string, Reference[]] {
  const offset = ({ row, col, fixedRow, fixedCol }: Corner): Corner => ({
    row: row === undefined || fixedRow ? row : row - at.row,
    col: col === undefined || fixedCol ? col : col - at.col,
    fixedRow,
    fixedCol,
  });
  const references: Reference[] = [];
  let text = '';
  for (const [i, part] of parts.entries()) {
    const [previous, next] = [parts[i - 1], parts[i + 1]];
    if (typeof part === 'string') text += part;
    else if (!isReference(part)) {
      // `Data!#REF!` is just an error, and a reference carries its own sheet.
      if (next === undefined || (typeof next === 'string' && !next.startsWith('#REF!'))) text += part.text;
    } else if (!(typeof previous === 'string' && previous.endsWith('#REF!'))) {
      text += PLACEHOLDER + references.length;
      references.push({ sheet: part.sheet, from: offset(part.from), to: part.to && offset(part.to) });
    }
  }
  return [text, references];
}

function referenceKey({ sheet, from, to }: Reference): string {
  const key = ({ row, col, fixedRow, fixedCol }: Corner): string =>
    `${fixedRow ? '$' : ''}${row} ${fixedCol ? '$' : ''}${col}`;
  return `[${sheet ?? ''}]${key(from)}:${to ? key(to) : ''}`;
}

function nesting(tokens: readonly Token[]): number {
  let [depth, deepest] = [0, 0];
  for (const { value } of tokens) {
    if (value === '(') deepest = Math.max(deepest, ++depth);
    else if (value === ')') depth--;
  }
  return deepest;
}
