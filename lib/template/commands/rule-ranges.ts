import { type Corner, isReference, joinFormula, splitFormula } from '../../../formats/formula/references.js';
import type { Range } from '../../../formats/model/address.js';
import type { Rule } from './block.js';
import { bindFormula, type FormulaScope, wasBroken } from './formulas.js';

/** An xls record lists at most 1,026 ranges for a conditional format and 432 for a validation. */
const RANGES_A_RULE = 400;

/** The cells that one rule of a template sheet covers on an output sheet, joined wherever its copies touch. */
export class RuleRanges {
  readonly #ranges: Range[] = [];
  /** The lowest range of each band of columns. */
  readonly #lowest = new Map<number, Range>();

  add({ top, left, bottom, right }: Range, rows: number): void {
    const band = left * 0x4000 + right;
    const above = this.#lowest.get(band);
    if (above?.bottom === top + rows - 1) above.bottom = bottom + rows;
    else {
      const range = { top: top + rows, left, bottom: bottom + rows, right };
      this.#ranges.push(range);
      this.#lowest.set(band, range);
    }
  }

  /** The rule over these ranges; undefined if it refers to cells that the output lacks. */
  apply<T extends Rule>(rule: T, scope: FormulaScope, lastRow: number): T[] | undefined {
    const formulas = rule.formulas.map(splitFormula);
    const limits = rule.thresholds?.map(({ value = '' }) => splitFormula(value)) ?? [];
    if ([...formulas, ...limits].some((parts) => wasBroken(parts, bindFormula(parts, 0, scope)))) return undefined;
    const thresholds = rule.thresholds?.map((point, i) => ({
      ...point,
      value: point.value && joinFormula(bindFormula(limits[i], 0, scope)),
    }));
    // A rule without formulas may compare its cells with each other, so it stays whole.
    const size = formulas.length > 0 ? RANGES_A_RULE : this.#ranges.length;
    const [anchor] = rule.ranges;
    return Array.from({ length: Math.ceil(this.#ranges.length / size) }, (_, i) => {
      const ranges = this.#ranges.slice(i * size, (i + 1) * size);
      const rows = ranges[0].top - anchor.top;
      // Seen from a cell near the top, a relative row wraps around the grid, as it does in Excel.
      const wrap = (corner: Corner): Corner =>
        corner.fixedRow || corner.row === undefined
          ? corner
          : { ...corner, row: (corner.row + rows + lastRow + 1) % (lastRow + 1) };
      const moved = formulas.map((parts) =>
        bindFormula(parts, ranges[0].left - anchor.left, scope).map((part) =>
          isReference(part) ? { ...part, from: wrap(part.from), to: part.to && wrap(part.to) } : part,
        ),
      );
      return { ...rule, ...(thresholds && { thresholds }), ranges, formulas: moved.map((parts) => joinFormula(parts)) };
    });
  }
}
