import { type Token, tokenize } from '@borgar/fx/xlsx';
import { argumentsOf, nesting } from './brackets.js';
import { checkLengths, checkSyntax } from './checks.js';

function words(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}

/** Functions that give an array. Without the mark of a dynamic array, Excel would show only its first value. */
const SPILLING = words(`
  ANCHORARRAY BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER GROUPBY HSTACK MAKEARRAY MAP PIVOTBY RANDARRAY
  REGEXEXTRACT SCAN SEQUENCE SORT SORTBY TAKE TEXTSPLIT TOCOL TOROW TRIMRANGE UNIQUE VSTACK WRAPCOLS WRAPROWS`);

/** The other functions added since Excel 2007, which files spell with `_xlfn.` (MS-XLSX 2.2.2). */
const FUTURE = words(`
  ACOT ACOTH AGGREGATE ARABIC ARRAYTOTEXT BASE BETA.DIST BETA.INV BINOM.DIST BINOM.DIST.RANGE BINOM.INV BITAND BITLSHIFT
  BITOR BITRSHIFT BITXOR CEILING.MATH CEILING.PRECISE CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT CHISQ.TEST COMBINA
  CONCAT CONFIDENCE.NORM CONFIDENCE.T COT COTH COVARIANCE.P COVARIANCE.S CSC CSCH DAYS DECIMAL ENCODEURL ERF.PRECISE
  ERFC.PRECISE EXPON.DIST F.DIST F.DIST.RT F.INV F.INV.RT F.TEST FIELDVALUE FILTERXML FLOOR.MATH FLOOR.PRECISE
  FORECAST.ETS FORECAST.ETS.CONFINT FORECAST.ETS.SEASONALITY FORECAST.ETS.STAT FORECAST.LINEAR FORMULATEXT GAMMA
  GAMMA.DIST GAMMA.INV GAMMALN.PRECISE GAUSS HYPGEOM.DIST IFNA IFS IMAGE IMCOSH IMCOT IMCSC IMCSCH IMSEC IMSECH IMSINH
  IMTAN ISFORMULA ISOMITTED ISOWEEKNUM LAMBDA LET LOGNORM.DIST LOGNORM.INV MAXIFS MINIFS MODE.MULT MODE.SNGL MUNIT
  NEGBINOM.DIST NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NUMBERVALUE PDURATION PERCENTILE.EXC PERCENTILE.INC PERCENTOF
  PERCENTRANK.EXC PERCENTRANK.INC PERMUTATIONA PHI POISSON.DIST QUARTILE.EXC QUARTILE.INC QUERYSTRING RANK.AVG RANK.EQ
  REDUCE REGEXREPLACE REGEXTEST RRI SEC SECH SHEET SHEETS SINGLE SKEW.P STDEV.P STDEV.S STOCKHISTORY SWITCH T.DIST
  T.DIST.2T T.DIST.RT T.INV T.INV.2T T.TEST TEXTAFTER TEXTBEFORE TEXTJOIN UNICHAR UNICODE VALUETOTEXT VAR.P VAR.S WEBSERVICE
  WEIBULL.DIST XLOOKUP XMATCH XOR Z.TEST`);

const TRIMMED = /(\.:|:\.)[^!]*$/;
const PREFIXES = /^(_XLFN\.)?(_XLWS\.)?/;

/** A formula as files store it. */
export interface StoredFormula {
  text: string;
  /** It uses a function that gives an array. */
  spills: boolean;
}

/** The name of a function without its prefixes, in capitals. */
function plainFunctionName(name: string): string {
  return name.toUpperCase().replace(PREFIXES, '');
}

function storedFunctionName(name: string): string {
  const plain = plainFunctionName(name);
  if (plain === 'FILTER' || plain === 'SORT') return `_xlfn._xlws.${plain}`;
  return FUTURE.has(plain) || SPILLING.has(plain) ? `_xlfn.${plain}` : name;
}

/** Gives the parameters of the LET or LAMBDA at `at` their `_xlpm.` prefix, wherever they are in scope. */
function markParameters(tokens: Token[], at: number, step: number): void {
  const { commas, close } = argumentsOf(tokens, at + 1);
  for (let i = 0; i < commas.length; i += step) {
    const declared = tokens.slice(commas[i - 1] ?? at, commas[i]).findLast(({ type }) => !/space|newline/.test(type));
    if (!declared || declared.value.startsWith('_xlpm.')) continue;
    const name = declared.value.toLowerCase();
    // A LET's name is not yet bound within its own value.
    for (const token of [declared, ...tokens.slice(commas[i + step - 1] ?? close, close)]) {
      if (token.type !== 'string' && token.value.toLowerCase() === name) token.value = `_xlpm.${token.value}`;
    }
  }
}

/** `[@Price]` is stored as `Table[[#This Row],[Price]]`. */
function storedTableReference(text: string, table: string): string {
  const whole = text.startsWith('[') ? table + text : text;
  return whole.replace(/^([^[]*)\[@(.*)\]$/s, (_, name: string, columns: string) =>
    columns === ''
      ? `${name}[#This Row]`
      : `${name}[[#This Row],${columns.startsWith('[') ? columns : `[${columns}]`}]`,
  );
}

/** `A1:.A9` is stored as `_xlfn._TRO_TRAILING(A1:A9)`. */
function storedTrimmedRange(text: string): string {
  const [, start, before, after, end] = /^(.*?)(\.?):(\.?)([^:]*)$/s.exec(text) as string[];
  return `_xlfn._TRO_${before && after ? 'ALL' : before ? 'LEADING' : 'TRAILING'}(${start}:${end})`;
}

/** A formula cut into references, names, numbers, strings and operators. */
export function formulaTokens(formula: string): string[] {
  return tokenize(formula, { negativeNumbers: false }).map(({ value }) => value);
}

/**
 * Respells a formula typed as in Excel, without its `=`, the way files store it. Throws `INVALID_FORMULA` if it does
 * not parse. `table` names the table that bare column references belong to.
 */
export function storeFormula(formula: string, table = ''): StoredFormula {
  checkLengths(formula);
  const tokens = tokenize(formula);
  checkSyntax(formula, tokens);
  let spills = false;
  for (const [i, token] of tokens.entries()) {
    if (token.type === 'structured') token.value = storedTableReference(token.value, table);
    else if (token.type.startsWith('range') && TRIMMED.test(token.value)) token.value = storedTrimmedRange(token.value);
    else if (token.type === 'func') {
      const name = plainFunctionName(token.value);
      if (name === 'LET' || name === 'LAMBDA') markParameters(tokens, i, name === 'LET' ? 2 : 1);
      spills ||= SPILLING.has(name);
      token.value = storedFunctionName(token.value);
    } else if (token.type === 'operator' && token.value === '#') {
      tokens[i - 1].value = `_xlfn.ANCHORARRAY(${tokens[i - 1].value}`;
      token.value = ')';
      spills = true;
    }
  }
  for (const [i, token] of tokens.entries()) {
    if (token.type !== 'operator' || token.value !== '@') continue;
    const open = tokens[i + 1].type === 'func' ? i + 2 : i + 1;
    token.value = '_xlfn.SINGLE(';
    tokens[nesting(tokens[open]) > 0 ? argumentsOf(tokens, open).close : open].value += ')';
  }
  return { text: tokens.map(({ value }) => value).join(''), spills };
}
