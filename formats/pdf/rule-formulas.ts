import { withCalculation } from '../formula/calculate.js';
import { type FormulaPart, isReference, joinFormula, splitFormula } from '../formula/references.js';
import { namesIn } from '../formula/relocate.js';
import { around, cellName, intersection, quoteSheetName, type Range } from '../model/address.js';
import { emptyLayout } from '../model/layout.js';
import { type Row, RowBuilder } from '../model/row.js';
import type { ConditionalFormat } from '../model/rules.js';
import type { WriteContext } from '../model/sink.js';
import type { SheetSource, WorkbookSource } from '../model/source.js';

/** For all the rules of one sheet. */
const MOST_FORMULAS = 4_000_000;
const BATCH_CELLS = 4096;

/** The comparisons of a `cellIs` rule with its first operand. */
const SIGNS: Partial<Record<NonNullable<ConditionalFormat['operator']>, string>> = {
  equal: '=',
  notEqual: '<>',
  greaterThan: '>',
  greaterThanOrEqual: '>=',
  lessThan: '<',
  lessThanOrEqual: '<=',
};

/** Whether a rule holds for a cell. */
export type Verdicts = (row: number, col: number) => boolean;

/** One formula that is true where a rule holds, as seen from the rule's first cell. */
function conditionOf({ type, operator = 'between', formulas: [first, second], ranges }: ConditionalFormat): string {
  if (type !== 'cellIs') return first;
  const cell = cellName(ranges[0].top, ranges[0].left);
  if (SIGNS[operator]) return `${cell}${SIGNS[operator]}(${first})`;
  const between = `OR(AND(${cell}>=(${first}),${cell}<=(${second})),AND(${cell}<=(${first}),${cell}>=(${second})))`;
  return operator === 'notBetween' ? `NOT(${between})` : between;
}

/** A rule's formula, filled into a sheet of its own, where the formula engine works it out like any other. */
class RuleSheet {
  /** The rectangle around the cells to work out. */
  readonly #box: Range;
  readonly #origin: Range;
  readonly #parts: FormulaPart[];
  /** The formula gives the same all along a row, so one column stands for the rest. */
  readonly #byRow: boolean;
  /** The defined names and functions that it mentions, in lower case. */
  readonly mentions: string[];

  constructor(rule: ConditionalFormat, ranges: readonly Range[], sheet: string, definedNames: ReadonlySet<string>) {
    const condition = conditionOf(rule);
    const parts = splitFormula(condition);
    this.mentions = namesIn(condition);
    this.#origin = rule.ranges[0];
    this.#parts = parts.flatMap((part) =>
      isReference(part) && part.sheet === undefined ? [`${quoteSheetName(sheet)}!`, part] : part,
    );
    this.#byRow =
      !this.mentions.some((name) => /^(column|indirect)$/.test(name) || definedNames.has(name)) &&
      parts
        .filter(isReference)
        .every(({ from, to = from }) => [from, to].every(({ col, fixedCol }) => fixedCol || col === undefined));
    const box = ranges.reduce(around);
    this.#box = this.#byRow ? { ...box, right: box.left } : box;
  }

  get size(): number {
    const { top, left, bottom, right } = this.#box;
    return (bottom - top + 1) * (right - left + 1);
  }

  source(name: string): SheetSource {
    const layout = emptyLayout();
    const empty = { columns: async () => [], layout: async () => layout };
    return { name, kind: 'worksheet', visibility: 'hidden', batches: () => this.#batches(), ...empty };
  }

  /** Reads the worked-out sheet into one bit a cell. */
  async verdicts(calculated: SheetSource): Promise<Verdicts> {
    const { top, left, right } = this.#box;
    const bitOf = (row: number, col: number): number =>
      (row - top) * (right - left + 1) + (this.#byRow ? 0 : col - left);
    const bits = new Uint8Array(Math.ceil(this.size / 8));
    for await (const rows of calculated.batches()) {
      for (const { index, cols, values } of rows) {
        for (const [at, value] of values.entries()) {
          const bit = bitOf(index, cols[at]);
          if (value === true || (typeof value === 'number' && value !== 0)) bits[bit >> 3] |= 1 << (bit & 7);
        }
      }
    }
    return (row, col) => {
      const bit = bitOf(row, col);
      return (this.#byRow || col <= right) && ((bits[bit >> 3] >> (bit & 7)) & 1) === 1;
    };
  }

  async *#batches(): AsyncGenerator<Row[]> {
    const { top, left, bottom, right } = this.#box;
    // Excel takes a range in a rule as an array, not as its cell in the same row.
    const isArray = this.#parts.some((part) => isReference(part) && part.to);
    const builder = new RowBuilder();
    let batch: Row[] = [];
    for (let row = top; row <= bottom; row++) {
      for (let col = left; col <= right; col++) {
        const formula = joinFormula(this.#parts, row - this.#origin.top, col - this.#origin.left);
        const arrayRange = isArray ? { top: row, left: col, bottom: row, right: col } : undefined;
        builder.add(col, null, 0, { formula, arrayRange });
      }
      batch.push(builder.finish(row));
      if (row === bottom || batch.length * (right - left + 1) >= BATCH_CELLS) {
        yield batch;
        batch = [];
      }
    }
  }
}

/**
 * Works out the formulas of a sheet's rules for the cells within `printed`. A rule that the engine cannot
 * work out, or that would take too long, is not in the result.
 */
export async function workOutRules(
  book: WorkbookSource,
  sheet: SheetSource,
  rules: readonly ConditionalFormat[],
  printed: Range,
  context: WriteContext,
): Promise<Map<ConditionalFormat, Verdicts>> {
  const results = new Map<ConditionalFormat, Verdicts>();
  const definedNames = new Set(book.names.map(({ name }) => name.toLowerCase()));
  const ownNames = book.names.filter((name) => name.sheet === book.sheets.indexOf(sheet));
  const [sheets, names] = [[...book.sheets], [...book.names]];
  const jobs: [ConditionalFormat, RuleSheet][] = [];
  let budget = MOST_FORMULAS;
  for (const rule of rules) {
    const ranges = rule.ranges.flatMap((range) => intersection(range, printed) ?? []);
    const ruleSheet = ranges.length > 0 ? new RuleSheet(rule, ranges, sheet.name, definedNames) : undefined;
    if (!ruleSheet) results.set(rule, () => false);
    else if (ruleSheet.size <= budget) {
      budget -= ruleSheet.size;
      const used = ownNames.filter(({ name }) => ruleSheet.mentions.includes(name.toLowerCase()));
      names.push(...used.map((name) => ({ ...name, sheet: sheets.length })));
      // No real sheet has a slash in its name.
      sheets.push(ruleSheet.source(`${sheet.name}/rule ${jobs.length + 1}`));
      jobs.push([rule, ruleSheet]);
    }
  }
  let failed = false;
  const warn = (): void => {
    failed = true;
  };
  const borrowed = { ...book, sheets, names, recalculateOnLoad: false, close: async () => {} };
  let calculated = withCalculation(borrowed, { ...context, warn });
  try {
    for (const [nth, [rule, ruleSheet]] of jobs.entries()) {
      const verdicts = await ruleSheet.verdicts(calculated.sheets[book.sheets.length + nth]);
      if (!failed) results.set(rule, verdicts);
      else {
        // An engine reports only so many failures.
        await calculated.close();
        [calculated, failed] = [withCalculation(borrowed, { ...context, warn }), false];
      }
    }
  } finally {
    await calculated.close();
  }
  return results;
}
