import { checkLengths } from '../../formats/formula/checks.js';
import { type StoredFormula, storeFormula } from '../../formats/formula/future.js';

/** Digits, other than those in a function's name. */
const NUMBERS = /\d+(?![\d.]*[A-Za-z.]*\()/g;
/** A string, a bracket, an error, or a sheet's name before `!`, quoted or not. */
const PREFIXES = /"[^"]*"|\[[^\]]*\][^!,)]*!?|#\w+\/?0?!|'((?:[^']|'')+)'!|(?<![\p{L}\p{N}_.])([\p{L}\p{N}_.]+)!/gu;
/** A string, a quoted sheet, another workbook's table, or a table's name and then its brackets. */
const TABLES = /"[^"]*"|'[^']*'|(!?)([\p{L}\p{N}_.\\]*)\[(?:'.|[^'[\]]|\[(?:'.|[^'[\]])*\])*\]/gu;
const MAX_SHAPES = 2000;
/** More digits than this make a formula of another size. */
const MAX_DIGITS = 15;

interface Shape {
  /** The stored formula cut at its numbers; absent where it is stored as typed. */
  pieces: string[] | undefined;
  spills: boolean;
}

/** Checks and respells formulas. Those that differ only in their numbers, as down a column, are parsed once. */
export class FormulaCache {
  /** The workbook's own sheets that the formulas name. */
  readonly sheets = new Set<string>();
  /** The same for its tables. */
  readonly tables = new Set<string>();
  readonly #shapes = new Map<string, Shape>();
  readonly #check: ((formula: string) => void) | undefined;
  readonly #sizeOf: (digits: string) => string;

  /** `check` throws for a stored formula that the output format cannot hold. */
  constructor(maxRows: number, check?: (formula: string) => void) {
    this.#check = check;
    this.#sizeOf = (digits) => {
      if (digits.length > MAX_DIGITS) return digits;
      return digits[0] === '0' ? '0' : digits.length < 5 || Number(digits) <= maxRows ? '1' : '2';
    };
  }

  /** `formula` has no `=`. */
  store(formula: string): StoredFormula {
    checkLengths(formula);
    if (formula.includes('!')) this.#noteSheets(formula);
    if (formula.includes('[')) this.#noteTables(formula);
    const key = formula.replace(NUMBERS, this.#sizeOf);
    const shape = this.#shapes.get(key);
    if (shape && !shape.pieces) return { text: formula, spills: shape.spills };
    if (shape?.pieces) {
      const numbers = formula.match(NUMBERS) ?? [];
      return { text: shape.pieces.reduce((text, piece, i) => text + numbers[i - 1] + piece), spills: shape.spills };
    }
    const stored = storeFormula(formula);
    this.#check?.(stored.text);
    const pieces = stored.text === formula ? undefined : stored.text.split(NUMBERS);
    if (this.#shapes.size >= MAX_SHAPES) this.#shapes.clear();
    // Which names are a LET's own depends on their digits too.
    const isReusable = !pieces || (pieces.length === key.split(NUMBERS).length && !/_xlpm\.\w*\d/.test(stored.text));
    if (isReusable) this.#shapes.set(key, { pieces, spills: stored.spills });
    return stored;
  }

  #noteTables(formula: string): void {
    for (const [, foreign, name] of formula.matchAll(TABLES)) if (name && !foreign) this.tables.add(name);
  }

  #noteSheets(formula: string): void {
    for (const [, quoted, plain] of formula.matchAll(PREFIXES)) {
      const span = plain ?? quoted?.replaceAll("''", "'");
      if (span !== undefined && !span.includes('[')) for (const name of span.split(':')) this.sheets.add(name);
    }
  }
}
