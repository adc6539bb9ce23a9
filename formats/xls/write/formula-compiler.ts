import type { Reference } from '../../formula/references.js';
import type { Position } from '../../model/address.js';
import { type CellError, ERROR_TEXTS } from '../../model/cell.js';
import { SheetError } from '../../model/errors.js';
import {
  BARE_FUTURE_FUNCTION,
  functionByName,
  type OperandClass,
  parameterKind,
  TOOLPAK_FUNCTIONS,
  USER_DEFINED_FUNCTION,
  type XlsFunction,
} from '../functions.js';
import { XLS_COLUMNS } from '../records.js';
import { Attr, Constant, Ptg } from '../tokens.js';
import { Bytes } from './bytes.js';
import { beyondXls, type Expression, type Literal, MAX_FORMULA_SIZE, tooLong } from './formula-parser.js';
import { isRelative, onXlsGrid, PAST_GRID, writeReference } from './formula-references.js';
import {
  AS_GIVEN,
  argumentDemand,
  classFor,
  type Demand,
  ONE_VALUE,
  REFERENCE_OR_ARRAY,
  withClass,
} from './operand-classes.js';

/** Where a formula is used. A `rule` is a validation or conditional format, and a `list` a validation's choices. */
export interface FormulaPlace {
  use: 'cell' | 'array' | 'name' | 'rule' | 'list';
  /** A position in the workbook's sheets. Absent for a name that is not local. */
  sheet?: number;
  /** The cell that the formula is seen from. */
  cell: Position;
  /** Hears of what is written other than it was meant. It may throw. */
  onCompromise(code: 'RANGE_CUT' | 'NEWER_FUNCTION' | 'UNKNOWN_FUNCTION', reason: string): void;
}

/** A name's position from 1, among the workbook's own or those of the book that `link` leads to. */
export interface NameIndex {
  index: number;
  link?: number;
}

/** The workbook's tables, which tokens point into. */
export interface FormulaLinks {
  /** The link for a prefix, or without one for the place's own sheet. */
  sheetLink(prefix: string | undefined, place: FormulaPlace): number;
  deletedSheetLink(): number;
  name(name: string, prefix: string | undefined, place: FormulaPlace): NameIndex;
  addIn(name: string): NameIndex;
  /** The name through which a macro or a function newer than xls is called. */
  functionName(name: string): NameIndex;
  /** A hidden name for a formula's tokens. */
  nameFor(tokens: Uint8Array): NameIndex;
  isTable(name: string): boolean;
  /** The cells that a structured reference means. Undefined if there are none. */
  tableRange(text: string, place: FormulaPlace): Reference | undefined;
}

/** Tokens, and the array constants that follow them (MS-XLS 2.5.198.103, RgbExtra). */
export interface CompiledFormula {
  tokens: Uint8Array;
  extra: Uint8Array;
}

const MAX_ARGUMENTS = 30;
const MAX_TEXT_LENGTH = 255;
/** What leaves room in a record for the longest tokens and for the cell itself. */
const MAX_EXTRA_SIZE = 6400;
const FUTURE_PREFIX = /^(_xlfn\.|_xlws\.)+/i;
const ERROR_CODES = new Map([...ERROR_TEXTS].map(([code, text]) => [text, code]));

/** Undefined for an error newer than xls. */
export function errorCode({ code }: CellError): number | undefined {
  return ERROR_CODES.get(code);
}

function literalError(error: CellError): number {
  const code = errorCode(error);
  if (code === undefined) throw beyondXls(`uses the error ${error}, which xls lacks`);
  return code;
}

function literalText(text: string): string {
  if (text.length > MAX_TEXT_LENGTH)
    throw beyondXls(`has a string of over ${MAX_TEXT_LENGTH} characters; join two with &`);
  return text;
}

class Compiler {
  readonly #out = new Bytes();
  readonly #extra = new Bytes();
  readonly #links: FormulaLinks;
  readonly #place: FormulaPlace;
  readonly #isRule: boolean;
  #isVolatile = false;

  constructor(links: FormulaLinks, place: FormulaPlace) {
    this.#links = links;
    this.#place = place;
    this.#isRule = place.use === 'rule' || place.use === 'list';
  }

  compile(root: Expression): CompiledFormula {
    const { use } = this.#place;
    // The mark of a volatile formula must come first. It is cut off again if no function needs it.
    this.#attribute(Attr.Volatile, 0);
    this.#emit(root, use === 'name' || use === 'list' ? REFERENCE_OR_ARRAY : ONE_VALUE);
    const tokens = this.#out.view().subarray(this.#isVolatile ? 0 : 4);
    if (tokens.length > MAX_FORMULA_SIZE) throw tooLong();
    if (this.#extra.length > MAX_EXTRA_SIZE) throw beyondXls('has array constants too large for xls');
    return { tokens, extra: this.#extra.view() };
  }

  #emit(node: Expression, demand: Demand, inJoin = false): void {
    if (node.kind === 'literal') this.#literal(node.value);
    else if (node.kind === 'reference') this.#reference(node.reference, demand);
    else if (node.kind === 'call') this.#call(node.name, node.args, demand);
    else if (node.kind === 'operator') {
      for (const operand of node.operands) this.#emit(operand, { ...demand, values: true });
      this.#out.u8(node.token);
    } else if (node.kind === 'brackets') {
      this.#emit(node.inner, demand, inJoin);
      this.#out.u8(Ptg.Paren);
    } else if (node.kind === 'join') this.#join(node.token, node.operands, demand, inJoin);
    else if (node.kind === 'array') this.#array(node.rows, demand);
    else if (node.kind === 'missing') this.#out.u8(Ptg.MissArg);
    else if (node.kind === 'deleted') this.#deleted(node.sheet, demand);
    else if (node.kind === 'table') this.#table(node.text, demand);
    else if (this.#links.isTable(node.name)) this.#table(`${node.name}[#Data]`, demand);
    else this.#name(this.#links.name(node.name, node.sheet, this.#place), demand);
  }

  #classFor(natural: OperandClass, demand: Demand): OperandClass {
    return classFor(natural, demand, this.#place.use !== 'cell');
  }

  #token(token: number, demand: Demand, natural: OperandClass = 'R'): Bytes {
    return this.#out.u8(withClass(token, this.#classFor(natural, demand)));
  }

  /** Returns where the data is. */
  #attribute(kind: number, data: number): number {
    return this.#out.u8(Ptg.Attr).u8(kind).u16(data).length - 2;
  }

  #literal(value: Literal): void {
    const out = this.#out;
    if (typeof value === 'string') out.u8(Ptg.Str).shortText(literalText(value));
    else if (typeof value === 'boolean') out.u8(Ptg.Bool).u8(Number(value));
    else if (typeof value === 'object') out.u8(Ptg.Err).u8(literalError(value));
    else if (value === (value & 0xffff)) out.u8(Ptg.Int).u16(value);
    else out.u8(Ptg.Num).f64(value);
  }

  /** 2.5.198.32 and .59. */
  #array(rows: Literal[][], demand: Demand): void {
    if (this.#isRule) throw beyondXls('has an array constant, which xls does not allow in a rule');
    if (rows[0].length > XLS_COLUMNS) throw beyondXls(`has an array of over ${XLS_COLUMNS} columns`);
    this.#token(Ptg.Array, demand, 'A').zeros(7);
    const extra = this.#extra.u8(rows[0].length - 1).u16(rows.length - 1);
    for (const value of rows.flat()) {
      if (typeof value === 'number') extra.u8(Constant.Number).f64(value);
      else if (typeof value === 'string') extra.u8(Constant.Text).longText(literalText(value));
      else if (typeof value === 'boolean') extra.u8(Constant.Boolean).u8(Number(value)).zeros(7);
      else extra.u8(Constant.Error).u8(literalError(value)).zeros(7);
    }
  }

  #reference(reference: Reference, demand: Demand): void {
    const { use, cell, onCompromise } = this.#place;
    const area = onXlsGrid(reference, use === 'name');
    if (area.cut) onCompromise('RANGE_CUT', PAST_GRID);
    const isArea = area.rows.length > 1;
    const origin = this.#isRule || use === 'name' ? cell : undefined;
    if (reference.sheet === undefined && use !== 'name') {
      const offsets = origin && isRelative(area);
      const token = offsets ? (isArea ? Ptg.AreaN : Ptg.RefN) : isArea ? Ptg.Area : Ptg.Ref;
      writeReference(this.#token(token, demand), area, origin);
      return;
    }
    // A rule may not refer to a sheet (2.5.198.6 and .8), but it may use a name that does.
    const out = this.#isRule ? new Bytes() : this.#out;
    out.u8(withClass(isArea ? Ptg.Area3d : Ptg.Ref3d, this.#isRule ? 'R' : this.#classFor('R', demand)));
    writeReference(out.u16(this.#links.sheetLink(reference.sheet, this.#place)), area, origin);
    if (this.#isRule) this.#name(this.#links.nameFor(out.view()), demand);
  }

  #table(text: string, demand: Demand): void {
    const reference = this.#links.tableRange(text, this.#place);
    if (reference) this.#reference(reference, demand);
    else this.#deleted(undefined, demand);
  }

  #deleted(sheet: string | undefined, demand: Demand): void {
    if (this.#isRule || (sheet === undefined && this.#place.use !== 'name')) this.#token(Ptg.RefErr, demand);
    else if (sheet === undefined) this.#token(Ptg.RefErr3d, demand).u16(this.#links.deletedSheetLink());
    else this.#token(Ptg.RefErr3d, demand).u16(this.#links.sheetLink(sheet, this.#place));
    this.#out.zeros(4);
  }

  #name({ index, link }: NameIndex, demand: Demand): void {
    if (link === undefined) this.#token(Ptg.Name, demand).u32(index);
    else if (this.#isRule)
      throw beyondXls("uses an add-in or another sheet's name, which xls does not allow in a rule");
    else this.#token(Ptg.NameX, demand).u16(link).u32(index);
  }

  /** A range, union or intersection has no class of its own, so a PtgMemFunc before it carries one (2.5.198.72). */
  #join(token: number, operands: Expression[], demand: Demand, inJoin: boolean): void {
    if (this.#isRule && token !== Ptg.Range) throw beyondXls('joins ranges, which xls does not allow in a rule');
    const out = this.#out;
    const start = inJoin ? 0 : this.#token(Ptg.MemFunc, demand).u16(0).length;
    for (const operand of operands) this.#emit(operand, AS_GIVEN, true);
    out.u8(token);
    if (!inJoin) out.patch(start - 2, out.length - start);
  }

  #call(given: string, args: Expression[], demand: Demand): void {
    const name = given.replace(FUTURE_PREFIX, '').toUpperCase();
    const known = functionByName(name);
    if (args.length + Number(!known) > MAX_ARGUMENTS) {
      throw beyondXls(`gives ${name} more than the ${MAX_ARGUMENTS - Number(!known)} arguments that xls allows`);
    }
    if (known) this.#builtIn(known, args, demand);
    // `@` asks for what xls does by default.
    else if (name === 'SINGLE' && args.length === 1) this.#emit(args[0], ONE_VALUE);
    else {
      this.#name(this.#functionName(given, name), AS_GIVEN);
      // These two test a value, as IF does. Any other is given references, and looks them up itself.
      const tests = name === 'IFERROR' || name === 'IFNA';
      for (const [i, arg] of args.entries()) this.#emit(arg, argumentDemand(tests && i === 0 ? 'V' : 'R', demand, 'R'));
      this.#token(Ptg.FuncVar, demand, 'V').u8(args.length + 1);
      this.#out.u16(USER_DEFINED_FUNCTION);
    }
  }

  #functionName(given: string, name: string): NameIndex {
    this.#isVolatile ||= name === 'RANDBETWEEN';
    if (TOOLPAK_FUNCTIONS.has(name)) return this.#links.addIn(name);
    if (/^(LET|LAMBDA|ANCHORARRAY)$/.test(name)) throw beyondXls(`uses ${name}, which xls cannot hold`);
    if (FUTURE_PREFIX.test(given) || BARE_FUTURE_FUNCTION.test(name)) {
      this.#place.onCompromise('NEWER_FUNCTION', `uses ${name}, which Excel 2003 and older cannot calculate`);
      return this.#links.functionName(`_xlfn.${/_xlws\./i.test(given) ? '_xlws.' : ''}${name}`);
    }
    this.#place.onCompromise('UNKNOWN_FUNCTION', `uses ${given}, which is not a function of Excel`);
    return this.#links.functionName(given);
  }

  #builtIn(known: XlsFunction, args: Expression[], demand: Demand): void {
    const { id, name, minArgs, maxArgs } = known;
    if (args.length < minArgs || args.length > maxArgs) {
      const wanted = minArgs === maxArgs ? minArgs : `${minArgs} to ${maxArgs}`;
      throw new SheetError('INVALID_FORMULA', `gives ${name} ${args.length} arguments, where it takes ${wanted}`);
    }
    this.#isVolatile ||= known.volatile;
    const out = this.#out;
    const own = this.#classFor(known.returns, demand);
    const emit = (i: number): void =>
      this.#emit(args[i], argumentDemand(parameterKind(known, i), demand, known.returns));
    if (name === 'IF' || name === 'CHOOSE') this.#branches(name === 'IF', args.length, emit);
    else for (const i of args.keys()) emit(i);
    if (name === 'SUM' && args.length === 1) this.#attribute(Attr.Sum, 0);
    else if (minArgs === maxArgs) out.u8(withClass(Ptg.Func, own)).u16(id);
    else out.u8(withClass(Ptg.FuncVar, own)).u8(args.length).u16(id);
  }

  /** The arguments of IF or CHOOSE, with the jumps that let Excel calculate only one branch (2.5.198.34 to .36). */
  #branches(isIf: boolean, count: number, emit: (position: number) => void): void {
    const out = this.#out;
    emit(0);
    const tableStart = this.#attribute(isIf ? Attr.If : Attr.Choose, count - 1) + 2;
    if (!isIf) out.zeros(count * 2);
    const starts = [out.length];
    for (let i = 1; i < count; i++) {
      emit(i);
      starts.push(this.#attribute(Attr.Goto, 0) + 2);
    }
    if (isIf) out.patch(tableStart - 2, starts[1] - tableStart);
    else for (const [i, start] of starts.entries()) out.patch(tableStart + i * 2, start - tableStart);
    // Each branch ends by jumping to the last byte of the function's own token, which takes four.
    for (const start of starts.slice(1)) out.patch(start - 2, out.length + 3 - start);
  }
}

/** The reason of any error reads on from the formula as its subject. */
export function compileExpression(root: Expression, links: FormulaLinks, place: FormulaPlace): CompiledFormula {
  return new Compiler(links, place).compile(root);
}
