import { tokenize } from '@borgar/fx/xlsx';
import { isReference, type Reference, splitFormula } from '../../formula/references.js';
import { CellError } from '../../model/cell.js';
import { quote, SheetError } from '../../model/errors.js';
import { type Limits, overLimit } from '../../model/limits.js';
import { BINARY, FIRST_BINARY, Ptg, Rank } from '../tokens.js';

export type Literal = number | string | boolean | CellError;

/** A formula as xls needs it, which unlike fx's tree keeps the brackets. `sheet` is an unquoted prefix. */
export type Expression =
  | { kind: 'literal'; value: Literal }
  | { kind: 'array'; rows: Literal[][] }
  | { kind: 'missing' }
  | { kind: 'reference'; reference: Reference }
  | { kind: 'deleted'; sheet: string | undefined }
  | { kind: 'name'; name: string; sheet: string | undefined }
  | { kind: 'table'; text: string }
  | { kind: 'brackets'; inner: Expression }
  | { kind: 'operator'; token: number; operands: Expression[] }
  | { kind: 'join'; token: number; operands: Expression[] }
  | { kind: 'call'; name: string; args: Expression[] };

/** The bytes of a formula's tokens (MS-XLS 2.5.198.104, Rgce). */
export const MAX_FORMULA_SIZE = 1800;
/** Characters, as in any Excel. */
const MAX_TEXT_SIZE = 8192;
/** What the stack allows, however far `limits.formula_depth` is raised. */
const MAX_DEPTH = 512;

interface Word {
  type: string;
  value: string;
  reference?: Reference;
  /** White space comes before it. */
  spaced: boolean;
}

const END: Word = { type: 'end', value: '', spaced: false };
const OPERATORS = new Map(BINARY.map(([sign, rank], i) => [sign, { token: FIRST_BINARY + i, rank }]));
const STARTS_REFERENCE = new Set(['reference', 'prefix', 'range_named', 'structured', 'func', 'error']);

/** The error for a formula that is sound, but not in xls. `reason` follows the formula as its subject. */
export function beyondXls(reason: string): SheetError {
  return new SheetError('FORMAT_LIMIT', reason);
}

export function tooLong(): SheetError {
  return beyondXls(`is longer than the ${MAX_FORMULA_SIZE} bytes that xls allows once compiled`);
}

export function otherWorkbook(): SheetError {
  return beyondXls('refers to another workbook, which sheetpipe cannot link to in xls');
}

function wordsOf(formula: string): Word[] {
  const words: Word[] = [];
  let spaced = false;
  const add = (type: string, value: string, reference?: Reference): void => {
    if (type !== 'whitespace' && type !== 'newline') words.push({ type, value, reference, spaced });
    spaced = type === 'whitespace' || type === 'newline';
  };
  for (const part of splitFormula(formula)) {
    if (isReference(part)) add('reference', 'a reference', part);
    else if (typeof part !== 'string') add('prefix', part.prefix);
    else if (part.length === 1 && '+-*/^&<=>(),:%'.includes(part)) add('operator', part);
    else {
      for (const { type, value, unterminated } of tokenize(part, { negativeNumbers: false })) {
        add(unterminated ? 'unknown' : type === 'fx_prefix' ? 'operator' : type, value);
      }
    }
  }
  return words;
}

function mayBeReference(node: Expression): boolean {
  if (node.kind === 'brackets') return mayBeReference(node.inner);
  return node.kind !== 'literal' && node.kind !== 'array' && node.kind !== 'operator';
}

class Parser {
  readonly #words: Word[];
  readonly #limits: Limits;
  #at = 0;
  #depth = 0;
  #size = 0;

  constructor(formula: string, limits: Limits) {
    this.#words = wordsOf(formula);
    this.#limits = limits;
  }

  parse(): Expression {
    const root = this.#expression(Rank.Compare, true);
    if (this.#next !== END) throw this.#unexpected();
    return root;
  }

  get #next(): Word {
    return this.#words[this.#at] ?? END;
  }

  #sees(sign: string): boolean {
    return this.#next.type === 'operator' && this.#next.value === sign;
  }

  #takes(sign: string): boolean {
    const found = this.#sees(sign);
    if (found) this.#at++;
    return found;
  }

  #expect(sign: string): void {
    if (!this.#takes(sign)) throw this.#unexpected();
  }

  #unexpected(): SheetError {
    const word = this.#next;
    if (this.#sees('#') || this.#sees('@')) return beyondXls(`uses the operator ${word.value}, which xls lacks`);
    const what =
      word === END ? 'it ends too soon' : `${word.reference ? word.value : quote(word.value)} is out of place`;
    return new SheetError('INVALID_FORMULA', `cannot be parsed: ${what}`);
  }

  /** Every node takes a byte or more, so counting them also bounds the recursion. */
  #count(): void {
    if (++this.#size > MAX_FORMULA_SIZE) throw tooLong();
  }

  /** Operators of rank `least` and above. Among a function's arguments, a comma is no union. */
  #expression(least: number, unions: boolean): Expression {
    this.#count();
    let left = this.#signed(unions);
    for (;;) {
      const { type, value, spaced } = this.#next;
      if (least <= Rank.Percent && this.#takes('%')) {
        this.#count();
        left = { kind: 'operator', token: Ptg.Percent, operands: [left] };
        continue;
      }
      const intersects = spaced && (STARTS_REFERENCE.has(type) || this.#sees('('));
      const operator = OPERATORS.get(intersects ? ' ' : type === 'operator' ? value : '');
      if (!operator || operator.rank < least || (operator.rank === Rank.Union && !unions)) return left;
      const joins = operator.rank >= Rank.Union;
      if (joins && !mayBeReference(left)) throw this.#unexpected();
      if (!intersects) this.#at++;
      const right = this.#expression(operator.rank + 1, unions);
      if (joins && !mayBeReference(right)) {
        throw new SheetError('INVALID_FORMULA', 'cannot be parsed: a range operator needs a reference on each side');
      }
      left = { kind: joins ? 'join' : 'operator', token: operator.token, operands: [left, right] };
    }
  }

  #signed(unions: boolean): Expression {
    const token = this.#takes('-') ? Ptg.Uminus : this.#takes('+') ? Ptg.Uplus : undefined;
    if (token === undefined) return this.#operand();
    return { kind: 'operator', token, operands: [this.#expression(Rank.Sign, unions)] };
  }

  #operand(): Expression {
    if (this.#takes('(')) return { kind: 'brackets', inner: this.#nested(() => this.#expression(Rank.Compare, true)) };
    if (this.#takes('{')) return this.#array();
    const sheet = this.#next.type === 'prefix' ? this.#words[this.#at++].value : undefined;
    const { type, value, reference } = this.#next;
    if (type === 'error' && value.toUpperCase() === '#REF!') {
      // Where a sheet was deleted, the error stands in for its name.
      this.#at++;
      if (this.#next.reference && !this.#next.spaced) this.#at++;
      return { kind: 'deleted', sheet };
    }
    if (reference || type === 'range_named' || type === 'structured') {
      this.#at++;
      if (reference) return { kind: 'reference', reference };
      return type === 'structured' ? { kind: 'table', text: value } : { kind: 'name', name: value, sheet };
    }
    if (sheet !== undefined) throw type === 'func' ? otherWorkbook() : this.#unexpected();
    if (type !== 'func') return { kind: 'literal', value: this.#literal() };
    this.#at++;
    this.#expect('(');
    return { kind: 'call', name: value, args: this.#nested(() => this.#arguments()) };
  }

  /** Parses up to and with a closing bracket. */
  #nested<T>(parse: () => T): T {
    if (++this.#depth > this.#limits.formula_depth) throw overLimit(this.#limits, 'formula_depth', 'has nesting that');
    if (this.#depth > MAX_DEPTH) throw beyondXls(`has brackets over ${MAX_DEPTH} deep`);
    const inner = parse();
    this.#expect(')');
    this.#depth--;
    return inner;
  }

  #arguments(): Expression[] {
    const args: Expression[] = [];
    if (this.#sees(')')) return args;
    do args.push(this.#sees(',') || this.#sees(')') ? { kind: 'missing' } : this.#expression(Rank.Compare, false));
    while (this.#takes(','));
    return args;
  }

  #array(): Expression {
    const rows: Literal[][] = [];
    do {
      const row: Literal[] = [];
      do row.push(this.#takes('-') ? -this.#number() : this.#takes('+') ? this.#number() : this.#literal());
      while (this.#takes(','));
      rows.push(row);
    } while (this.#takes(';'));
    this.#expect('}');
    if (rows.some((row) => row.length !== rows[0].length)) {
      throw new SheetError('INVALID_FORMULA', 'has an array whose rows differ in length');
    }
    return { kind: 'array', rows };
  }

  #literal(): Literal {
    const { type, value } = this.#next;
    if (type !== 'string' && type !== 'bool' && type !== 'error') return this.#number();
    this.#at++;
    if (type === 'string') return value.slice(1, -1).replaceAll('""', '"');
    return type === 'bool' ? value.toUpperCase() === 'TRUE' : new CellError(value.toUpperCase());
  }

  #number(): number {
    const number = Number(this.#next.value);
    if (this.#next.type !== 'number' || !Number.isFinite(number)) throw this.#unexpected();
    this.#at++;
    return number;
  }
}

/** `formula` has no `=`. The reason of any error reads on from the formula as its subject. */
export function parseFormula(formula: string, limits: Limits): Expression {
  if (formula.length > MAX_TEXT_SIZE) throw tooLong();
  // fx cannot tokenise a folder's path, so the name of a file in quotes is looked for first.
  if (formula.includes("'!") && /^(?:"[^"]*"|'[^'[\\]*'|[^"'])*'[^']*[[\\][^']*'!/.test(formula)) throw otherWorkbook();
  return new Parser(formula, limits).parse();
}
