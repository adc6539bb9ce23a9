import { type Token, tokenize } from '@borgar/fx/xlsx';
import { isReference, renameSheets, splitFormula } from './references.js';

/** How the things that formulas name fare in a copy of their workbook. Keys are in lower case. */
export interface Relocation {
  /** Every sheet's new name, or undefined for one that is left out. Any other prefix is another workbook's. */
  sheets: ReadonlyMap<string, string | undefined>;
  /** The new names of tables. */
  tables: ReadonlyMap<string, string>;
  /** The defined names and tables that are left out. */
  lostNames: ReadonlySet<string>;
  /** References to other workbooks still work. */
  keepsLinks: boolean;
}

function tokensOf(formula: string): Token[] {
  return tokenize(formula, { mergeRefs: false, negativeNumbers: false });
}

/** The defined names, tables and functions in a formula, in lower case. */
export function namesIn(formula: string): string[] {
  return tokensOf(formula).flatMap(({ type, value }) => (/^(range_named|func)$/.test(type) ? value.toLowerCase() : []));
}

/** Gives the function that respells formulas for a copy. It returns undefined for one that needs something lost. */
export function relocator(relocation: Relocation): (formula: string) => string | undefined {
  const { sheets, tables, lostNames, keepsLinks } = relocation;
  const renames = new Map<string, string>();
  for (const [old, name] of sheets) if (name !== undefined && name.toLowerCase() !== old) renames.set(old, name);
  const isLost = (prefix: string): boolean => {
    const span = prefix.toLowerCase().split(':');
    // `[0]` is this workbook, and `#REF` a sheet that was deleted long ago.
    if (!span.every((name) => sheets.has(name))) return !keepsLinks && !/^(\[0\]|#REF)$/.test(prefix);
    return span.some((name) => sheets.get(name) === undefined);
  };
  const checksSheets = !keepsLinks || [...sheets.values()].includes(undefined);
  return (formula) => {
    const parts = checksSheets && formula.includes('!') ? splitFormula(formula) : [];
    if (parts.some((part) => typeof part !== 'string' && !isReference(part) && isLost(part.prefix))) return undefined;
    if (lostNames.size > 0 && namesIn(formula).some((name) => lostNames.has(name))) return undefined;
    const renamed = renameSheets(formula, renames);
    if (tables.size === 0) return renamed;
    return tokensOf(renamed)
      .map(({ type, value }) => (type === 'range_named' && tables.get(value.toLowerCase())) || value)
      .join('');
  };
}

/** A column in a structured reference, where an apostrophe escapes the next character. */
const COLUMN = /\[((?:'.|[^[\]'])*)\]/gs;

/** Rewrites structured references. `columns` has new column names by table and old name, both in lower case. */
export function renameColumns(formula: string, columns: ReadonlyMap<string, ReadonlyMap<string, string>>): string {
  if (columns.size === 0 || !formula.includes('[')) return formula;
  const respelled = tokensOf(formula).map(({ type, value }, i, tokens) => {
    const names = type === 'structured' ? columns.get(tokens[i - 1]?.value.toLowerCase()) : undefined;
    if (!names) return value;
    return value.replace(COLUMN, (whole, column: string) => {
      const name = column.startsWith('#') ? undefined : names.get(column.replace(/'(.)/gs, '$1').toLowerCase());
      return name === undefined ? whole : `[${name.replace(/[[\]#']/g, "'$&")}]`;
    });
  });
  return respelled.join('');
}
