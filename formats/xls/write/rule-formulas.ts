import { shiftFormula } from '../../formula/references.js';
import { cellName, type Range } from '../../model/address.js';
import { compileIn, type SheetContext, unlessUnfit } from './context.js';
import { inGroupsOf, onGrid } from './limits.js';

/** A Dv record may list 432 (MS-XLS 2.4.95), and this many fit one beside the longest texts and formulas. */
const MAX_RANGES = 425;

/** A rule over as many of its ranges as one record can list. */
export interface RulePiece<T> {
  ranges: Range[];
  compiled: T;
}

/**
 * Compiles a validation or conditional format, whose formulas become offsets from its first cell and so hold
 * for every range. One that xls cannot hold is left out with a warning, in which `what` names its kind.
 */
export function compileRule<T>(
  context: SheetContext,
  what: string,
  ranges: readonly Range[],
  build: (tokensOf: (formula: string, use?: 'rule' | 'list') => Uint8Array) => T,
): RulePiece<T>[] {
  const kept = [...onGrid(ranges, `${what}s`, context.warn)];
  if (kept.length === 0) return [];
  const [{ top, left }, [first]] = [kept[0], ranges];
  const compiled = unlessUnfit(
    () =>
      build((formula, use = 'rule') => {
        const moved = shiftFormula(formula, top - first.top, left - first.left);
        return compileIn(context, moved, use, { row: top, col: left }).tokens;
      }),
    (reason) => context.warn('NOT_CARRIED', `a ${what} is left out: ${reason}`, { cell: cellName(top, left) }),
  );
  return compiled === undefined ? [] : [...inGroupsOf(MAX_RANGES, kept)].map((group) => ({ ranges: group, compiled }));
}
