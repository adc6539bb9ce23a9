// What Excel would take out of a file as it repairs it.
import { parse, type Token, tokenize } from '@borgar/fx/xlsx';
import { messageOf, quote, SheetError } from '../model/errors.js';
import { argumentsOf, nesting } from './brackets.js';

const MAX_FORMULA_LENGTH = 8192;
const MAX_STRING_LENGTH = 255;
const MAX_ARGUMENTS = 255;
/** A function that took so many arguments before Excel 2007 takes a list, which may now be longer. */
const OLD_LIST_LENGTH = 28;
/** Of functions within the outermost one. */
const MAX_NESTING = 64;

interface Arity {
  minArgs: number;
  maxArgs: number;
}

/** The commonest functions that Excel 97 lacks, by their least and most arguments. */
const NEWER_ARITIES = new Map(
  Object.entries({
    '1 1': 'ISEVEN ISFORMULA ISODD ISOWEEKNUM UNICHAR UNICODE',
    '1 2': 'WEEKNUM',
    '1 3': 'UNIQUE',
    '1 4': 'SEQUENCE SORT',
    '1 255': 'CONCAT STDEV.P STDEV.S XOR',
    '2 2': 'DAYS EDATE EOMONTH IFERROR IFNA MROUND QUOTIENT RANDBETWEEN',
    '2 3': 'AVERAGEIF FILTER NETWORKDAYS WORKDAY YEARFRAC',
    '2 4': 'XMATCH',
    '2 6': 'TEXTAFTER TEXTBEFORE TEXTSPLIT',
    '2 255': 'COUNTIFS IFS SORTBY',
    '3 6': 'XLOOKUP',
    '3 255': 'AVERAGEIFS LET MAXIFS MINIFS SUMIFS SWITCH TEXTJOIN',
  }).flatMap(([counts, names]) => {
    const [minArgs, maxArgs] = counts.split(' ').map(Number);
    return names.split(' ').map((name): [string, Arity] => [name, { minArgs, maxArgs }]);
  }),
);

function checkArrays(tokens: Token[]): void {
  let widths: number[] | undefined;
  for (const { value } of tokens.filter(({ type }) => type === 'operator')) {
    if (value === '{') widths = [0];
    else if (widths && value === ',') widths[widths.length - 1]++;
    else if (widths && value === ';') widths.push(0);
    else if (value === '}') {
      if (new Set(widths).size > 1) throw new Error('the rows of an array differ in length');
      widths = undefined;
    }
  }
}

function checkNesting(formula: string, tokens: Token[]): void {
  /** Within each open bracket, how many calls are open. */
  const calls = [0];
  for (const [i, token] of tokens.entries()) {
    const step = nesting(token);
    if (step < 0) calls.pop();
    else if (step > 0) calls.push(calls[calls.length - 1] + Number(tokens[i - 1]?.type === 'func'));
    if (calls[calls.length - 1] <= MAX_NESTING + 1) continue;
    throw new SheetError('FORMAT_LIMIT', `the formula ${quote(formula)} nests functions over ${MAX_NESTING} deep`);
  }
}

/** Throws `INVALID_FORMULA` unless Excel could read the tokens. */
export function checkSyntax(formula: string, tokens: Token[]): void {
  try {
    if (formula.trim() === '') throw new Error('it is empty');
    if (tokens.some(({ type }) => type === 'fx_prefix')) throw new Error('it starts with a second "="');
    if (tokens.some((token) => token.unterminated)) throw new Error('a string has no closing quote');
    checkArrays(tokens);
    // The parser takes the sheets of `S1:S3!A1` for cells.
    parse(formula.includes('!') ? tokenize(formula.replace(/\b[A-Z]{1,3}\d+:([A-Z]{1,3}\d+!)/gi, '$1')) : tokens, {
      looseRefCalls: true,
    });
  } catch (error) {
    const advice = 'Use English function names, with commas between arguments';
    const reason = `the formula ${quote(formula)} cannot be parsed: ${messageOf(error)}. ${advice}`;
    throw new SheetError('INVALID_FORMULA', reason);
  }
}

/** Throws for a formula, or a string in it, that is longer than Excel accepts. */
export function checkLengths(formula: string): void {
  if (formula.length <= MAX_STRING_LENGTH) return;
  if (formula.length > MAX_FORMULA_LENGTH) {
    throw new SheetError('FORMAT_LIMIT', `a formula may have ${MAX_FORMULA_LENGTH} characters, not ${formula.length}`);
  }
  for (const [, text] of formula.matchAll(/'[^']*'|"((?:[^"]|"")*)"/g)) {
    if (text === undefined || text.replaceAll('""', '"').length <= MAX_STRING_LENGTH) continue;
    const reason = `a string in a formula may have ${MAX_STRING_LENGTH} characters; join shorter ones with &`;
    throw new SheetError('FORMAT_LIMIT', reason);
  }
}

/** Throws for a call too deep, or with too few or too many arguments. `arityOf` need not know every function. */
export function checkCalls(formula: string, arityOf: (name: string) => Arity | undefined): void {
  const tokens = tokenize(formula).filter(({ type }) => !/space|newline/.test(type));
  checkNesting(formula, tokens);
  for (const [i, { type, value }] of tokens.entries()) {
    const name = value.replace(/^(_xl..\.)+/, '').toUpperCase();
    const arity = type === 'func' && (arityOf(name) ?? NEWER_ARITIES.get(name));
    if (!arity) continue;
    const { commas, close } = argumentsOf(tokens, i + 1);
    const count = close === i + 2 ? 0 : commas.length + 1;
    const [least, most] = [arity.minArgs, arity.maxArgs < OLD_LIST_LENGTH ? arity.maxArgs : MAX_ARGUMENTS];
    if (count >= least && count <= most) continue;
    const wanted = least === most ? least : `${least} to ${most}`;
    const reason = `${name} takes ${wanted} argument${most === 1 ? '' : 's'}, and the formula ${quote(formula)} gives it ${count}`;
    throw new SheetError('INVALID_FORMULA', reason);
  }
}

/** Throws for what Excel does not allow in the formula of a validation or a conditional format. */
export function checkRuleFormula(formula: string): void {
  const refuse = (what: string, advice: string): never => {
    throw new SheetError('INVALID_FORMULA', `Excel allows no ${what} in a rule, as in ${quote(formula)}; ${advice}`);
  };
  let depth = 0;
  for (const token of tokenize(formula)) {
    if (token.type === 'structured') refuse('table reference', 'give the range, or a name defined for it');
    if (token.type !== 'operator') continue;
    if (token.value === '{') refuse('array constant', 'write the values to cells');
    if (token.value === ',' && depth === 0) refuse('list of ranges', 'give the items of a list as an array');
    depth += nesting(token);
  }
}
