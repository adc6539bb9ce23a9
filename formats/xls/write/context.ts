import { cellName, type Position } from '../../model/address.js';
import { quote, SheetError, type Warn } from '../../model/errors.js';
import type { SheetLayout } from '../../model/layout.js';
import type { Limits } from '../../model/limits.js';
import { compileFormula } from './formula.js';
import type { CompiledFormula, FormulaPlace } from './formula-compiler.js';
import type { LinkTable } from './links.js';
import type { RecordSpool } from './record-spool.js';
import type { SharedStrings } from './shared-strings.js';
import type { StyleRecords } from './styles.js';

/** What the sheets of a workbook share while they are written. */
export interface BookContext {
  /** The records of every sheet. */
  out: RecordSpool;
  strings: SharedStrings;
  styles: StyleRecords;
  links: LinkTable;
  limits: Limits;
  signal?: AbortSignal;
  warn: Warn;
}

/** The same for one sheet, which its `warn` names. */
export interface SheetContext extends BookContext {
  sheet: number;
  layout: SheetLayout;
}

const OUTCOMES = {
  RANGE_CUT: '; the range now ends at the edge',
  NEWER_FUNCTION: '',
  UNKNOWN_FUNCTION: '; it is written as a call to a macro',
};

/** Compiles a formula and warns of any compromise. */
export function compileIn(
  { links, limits, warn, sheet }: BookContext & { sheet?: number },
  formula: string,
  use: FormulaPlace['use'],
  cell: Position = { row: 0, col: 0 },
): CompiledFormula {
  const onCompromise: FormulaPlace['onCompromise'] = (code, reason) => {
    const place = use === 'name' ? {} : { cell: cellName(cell.row, cell.col) };
    warn(code, `the formula ${quote(formula)} ${reason}${OUTCOMES[code]}`, place);
  };
  return compileFormula(formula, links, { use, sheet, cell, onCompromise }, limits);
}

/** The result of `compile`, or else undefined once `onFailure` has heard why xls cannot hold it. */
export function unlessUnfit<T>(compile: () => T, onFailure: (reason: string) => void): T | undefined {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof SheetError) || error.code === 'LIMIT_EXCEEDED') throw error;
    onFailure(error.reason);
    return undefined;
  }
}
