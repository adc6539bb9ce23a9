import { type Token, tokenize } from '@borgar/fx/xlsx';
import { columnIndex, columnName, parseCell, quoteSheetName, type Range, spanning } from '../model/address.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/limits.js';

/** One end of a reference. Whole columns have no row, and whole rows no column. */
export interface Corner {
  row: number | undefined;
  col: number | undefined;
  fixedRow: boolean;
  fixedCol: boolean;
}

/** A cell or range in a formula. */
export interface Reference {
  /** What stands before `!`, unquoted: `Data`, `Jan:Mar` or `[1]Data`. */
  sheet: string | undefined;
  from: Corner;
  to: Corner | undefined;
}

/** A sheet prefix, with its `!`. */
interface Prefix {
  prefix: string;
  text: string;
}

/** A formula cut into literal text, sheet prefixes and references. */
export type FormulaPart = string | Prefix | Reference;

const RANGES = new Set(['range', 'range_beam']);

function corner(text: string): Corner {
  const [, fixedCol, letters, fixedRow, digits] = /^(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?$/.exec(text) ?? [];
  return {
    row: digits === undefined ? undefined : Number(digits) - 1,
    col: letters === undefined ? undefined : columnIndex(letters),
    fixedRow: fixedRow === '$',
    fixedCol: fixedCol === '$',
  };
}

/** How many tokens from `at` make a sheet prefix. fx takes the names in `S1:S3!A1` for cells, so `!` decides. */
function prefixLength(tokens: Token[], at: number): number {
  if (tokens[at].type === 'operator' || tokens[at].type === 'error') return 0;
  if (tokens[at + 1]?.value === '!') return 2;
  const startsSpan = tokens[at - 1]?.value !== '!' && tokens[at + 1]?.value === ':' && tokens[at + 3]?.value === '!';
  if (!startsSpan || tokens[at + 2].type === 'context_quote') return 0;
  return parseCell(tokens[at].value) && !parseCell(tokens[at + 2].value) ? 0 : 4;
}

/** Tokenises a formula once, so that it can be moved or rewritten many times. */
export function splitFormula(formula: string): FormulaPart[] {
  const tokens = tokenize(formula, { mergeRefs: false, negativeNumbers: false });
  const parts: FormulaPart[] = [];
  let sheet: string | undefined;
  for (let i = 0; i < tokens.length; i++) {
    const length = prefixLength(tokens, i);
    if (length > 0) {
      const text = tokens
        .slice(i, i + length)
        .map((token) => token.value)
        .join('');
      sheet = text.slice(0, -1).replace(/^'(.*)'$/s, (_, name: string) => name.replaceAll("''", "'"));
      parts.push({ prefix: sheet, text });
      i += length - 1;
      continue;
    }
    let { type, value } = tokens[i];
    if (
      type === 'range' &&
      tokens[i + 1]?.value === ':' &&
      tokens[i + 2]?.type === 'range' &&
      !prefixLength(tokens, i + 2)
    ) {
      value += `:${tokens[i + 2].value}`;
      i += 2;
    }
    if (RANGES.has(type) && !value.includes('.')) {
      const [from, to] = value.split(':').map(corner);
      parts.push({ sheet, from, to });
    } else if (typeof parts.at(-1) === 'string') parts[parts.length - 1] += value;
    else parts.push(value);
    sheet = undefined;
  }
  return parts;
}

export function isReference(part: FormulaPart): part is Reference {
  return typeof part !== 'string' && 'from' in part;
}

/**
 * A row's number as text. V8 puts the text of every number that it converts in the old heap, where a million
 * would pile up, so this joins two small ones that it has converted before.
 */
function rowNumber(row: number): string {
  const number = row + 1;
  return number < 1000 ? `${number}` : Math.floor(number / 1000) + `${number % 1000}`.padStart(3, '0');
}

/** The cells that a reference covers. Whole columns and rows reach the edge of the grid. */
export function referenceRange({ from, to = from }: Reference): Range {
  const { row = MAX_ROWS - 1, col = MAX_COLUMNS - 1 } = to;
  return spanning({ row: from.row ?? 0, col: from.col ?? 0 }, { row, col });
}

/** Undefined if the corner leaves the grid. */
function cornerText({ row, col, fixedRow, fixedCol }: Corner, rows: number, cols: number): string | undefined {
  let text = '';
  if (col !== undefined) {
    const moved = fixedCol ? col : col + cols;
    if (moved < 0 || moved >= MAX_COLUMNS) return undefined;
    text = fixedCol ? `$${columnName(moved)}` : columnName(moved);
  }
  if (row === undefined) return text;
  const moved = fixedRow ? row : row + rows;
  if (moved < 0 || moved >= MAX_ROWS) return undefined;
  return text + (fixedRow ? `$${rowNumber(moved)}` : rowNumber(moved));
}

/** The formula as it reads after copying it `rows` down and `cols` right. A reference that leaves the grid becomes `#REF!`. */
export function joinFormula(parts: readonly FormulaPart[], rows = 0, cols = 0): string {
  let formula = '';
  for (const part of parts) {
    if (typeof part === 'string') formula += part;
    else if (!('from' in part)) formula += part.text;
    else {
      const from = cornerText(part.from, rows, cols);
      const to = part.to ? cornerText(part.to, rows, cols) : '';
      formula += from === undefined || to === undefined ? '#REF!' : to === '' ? from : `${from}:${to}`;
    }
  }
  return formula;
}

/** Moves a formula once, as copy and paste does. */
export function shiftFormula(formula: string, rows: number, cols: number): string {
  return rows === 0 && cols === 0 ? formula : joinFormula(splitFormula(formula), rows, cols);
}

/** Rewrites references to renamed sheets. `renames` is keyed by the old name in lower case. */
export function renameSheets(formula: string, renames: ReadonlyMap<string, string>): string {
  if (renames.size === 0 || !formula.includes('!')) return formula;
  const parts = splitFormula(formula).map((part) => {
    if (typeof part === 'string' || isReference(part)) return part;
    const names = part.prefix.split(':').map((name) => renames.get(name.toLowerCase()) ?? name);
    const span = names.join(':');
    if (span === part.prefix) return part;
    return names.every((name) => quoteSheetName(name) === name) ? `${span}!` : `'${span.replaceAll("'", "''")}'!`;
  });
  return joinFormula(parts);
}
