import { quote, SheetError } from '../../model/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../../model/limits.js';
import { type CompiledFormula, compileExpression, type FormulaLinks, type FormulaPlace } from './formula-compiler.js';
import { beyondXls, otherWorkbook, parseFormula } from './formula-parser.js';

/** Compiles a formula without its `=`, spelled as xlsx stores it. Throws a `SheetError` that quotes it. */
export function compileFormula(
  formula: string,
  links: FormulaLinks,
  place: FormulaPlace,
  limits: Limits,
): CompiledFormula {
  try {
    return compileExpression(parseFormula(formula, limits), links, place);
  } catch (error) {
    if (!(error instanceof SheetError)) throw error;
    throw new SheetError(error.code, `the formula ${quote(formula)} ${error.reason}`);
  }
}

function checkPrefix(prefix: string | undefined): number {
  if (prefix?.includes('[')) throw otherWorkbook();
  return 0;
}

/** A workbook that has every sheet and name, since they may be added after the formula. */
const ANY_WORKBOOK: FormulaLinks = {
  sheetLink: checkPrefix,
  deletedSheetLink: () => 0,
  name: (_, prefix) => ({ index: checkPrefix(prefix) }),
  addIn: () => ({ index: 0, link: 0 }),
  functionName: () => ({ index: 0 }),
  nameFor: () => ({ index: 0 }),
  isTable: () => false,
  tableRange: () => {
    throw beyondXls('refers to a table, which xls cannot hold');
  },
};

const ANY_CELL: FormulaPlace = {
  use: 'cell',
  cell: { row: 0, col: 0 },
  onCompromise: (code, reason) => {
    if (code === 'RANGE_CUT') throw beyondXls(reason);
    if (code === 'UNKNOWN_FUNCTION') throw new SheetError('INVALID_FORMULA', reason);
  },
};

/** Throws `FORMAT_LIMIT` for a cell's formula that xls cannot hold, and `INVALID_FORMULA` for one that is unsound. */
export function checkXlsFormula(formula: string, limits: Limits = DEFAULT_LIMITS): void {
  compileFormula(formula, ANY_WORKBOOK, ANY_CELL, limits);
}
