import {
  isReference,
  joinFormula,
  type Reference,
  referenceRange,
  splitFormula,
} from '../../../formats/formula/references.js';
import { namesIn, renameColumns } from '../../../formats/formula/relocate.js';
import { contains, type Position, type Range } from '../../../formats/model/address.js';
import type { DefinedName } from '../../../formats/model/source.js';
import type { GrowingTable } from './growing-table.js';
import type { TemplateSheet } from './template-sheet.js';

/** The functions that read cells which their arguments do not name. */
const OPAQUE = ['indirect', 'offset'];

/** Moves a reference as Excel would on inserting the table's new rows. `lone` lets a single cell become a range. */
function follow(reference: Reference, table: GrowingTable, lone: boolean): Reference {
  const { from, to = from } = reference;
  const range = referenceRange(reference);
  const { body, growth } = table;
  if (from.row === undefined || to.row === undefined || from.row > to.row) return reference;
  if (!table.spans(range.left) || !table.spans(range.right) || range.top < table.table.range.top) return reference;
  const last = { ...to, row: to.row + growth };
  if (table.table.totalRow && range.top === body.bottom + 1 && range.bottom === range.top) {
    return { ...reference, from: { ...from, row: last.row }, to: reference.to && last };
  }
  const isColumn = range.top < range.bottom || (range.left === range.right && (lone || reference.to !== undefined));
  return isColumn && table.extended(range) !== range ? { ...reference, to: last } : reference;
}

/** What the user's writes mean for the templates' formulas: which must be respelled, and whose results are stale. */
export class Consequences {
  // All are keyed by names in lower case.
  readonly #sheets: Map<string, TemplateSheet>;
  /** What a defined name stands for, in any scope. */
  readonly #definitions = new Map<string, DefinedName[]>();
  /** The names and functions whose use makes a formula stale in any case. */
  readonly #unknowns = new Set(OPAQUE);
  readonly #columns = new Map<string, Map<string, string>>();
  readonly #grown: boolean;

  /** The sheets must be closed, and their tables' columns named after their final headers. */
  constructor(sheets: readonly TemplateSheet[], inherited: readonly DefinedName[], added: readonly DefinedName[]) {
    for (const { name } of added) this.#unknowns.add(name.toLowerCase());
    for (const item of inherited) {
      const key = item.name.toLowerCase();
      this.#definitions.set(key, [...(this.#definitions.get(key) ?? []), item]);
    }
    this.#sheets = new Map(sheets.map((sheet) => [sheet.builder.name.toLowerCase(), sheet]));
    this.#grown = sheets.some(({ tables }) => tables.some(({ growth }) => growth > 0));
    for (const { builder, tables } of sheets) {
      for (const { table } of tables) {
        const final = builder.layout.tables.find(({ name }) => name === table.name)?.columns ?? table.columns;
        const renamed = table.columns.flatMap(({ name }, i) =>
          name === final[i].name ? [] : [[name.toLowerCase(), final[i].name] as const],
        );
        if (renamed.length > 0) this.#columns.set(table.name.toLowerCase(), new Map(renamed));
      }
    }
  }

  /** Whether `rewrite` may change anything. */
  get rewrites(): boolean {
    return this.#grown || this.#columns.size > 0;
  }

  /** A formula as it reads with the tables' new rows and headers. Without a `sheet` it is a name's or a chart's. */
  rewrite(formula: string, sheet?: string, cell?: Position): string {
    const renamed = renameColumns(formula, this.#columns);
    if (!this.#grown) return renamed;
    let moved = false;
    const parts = splitFormula(renamed).map((part) => {
      if (!isReference(part)) return part;
      let reference = part;
      const target = this.#sheet(part.sheet ?? sheet);
      for (const table of target?.tables ?? []) {
        // A running total in the last data row is not meant to take in the rows below it.
        const within = cell && target === this.#sheet(sheet) && contains(table.body, cell.row, cell.col);
        const pinned = (part.to ?? part.from).fixedRow;
        if (table.growth > 0 && (pinned || !within)) reference = follow(reference, table, sheet === undefined);
      }
      moved ||= reference !== part;
      return reference;
    });
    return moved ? joinFormula(parts) : renamed;
  }

  /** A rule's or a print area's range, extended over the new rows of the tables that it covered. */
  grown(range: Range, sheet: string): Range {
    const ranges = this.#sheet(sheet)?.tables.map((table) => table.extended(range)) ?? [];
    return ranges.reduce((longest, other) => (other.bottom > longest.bottom ? other : longest), range);
  }

  /** Whether a formula may read a changed cell. In doubt it does. */
  isStale(formula: string, sheet?: string, seen = new Set<string>()): boolean {
    for (const reference of splitFormula(formula).filter(isReference)) {
      const { from, to = from } = reference;
      const name = reference.sheet ?? sheet;
      const floats = seen.size > 0 && !(from.fixedRow && from.fixedCol && to.fixedRow && to.fixedCol);
      if (name === undefined || floats) return true;
      if (this.#span(name).some(({ changed }) => changed.touches(referenceRange(reference)))) return true;
    }
    return namesIn(formula).some((name) => {
      if (seen.has(name)) return false;
      const defined = this.#definitions.get(name) ?? [];
      if (defined.length > 0) seen.add(name);
      return (
        this.#unknowns.has(name) ||
        this.#tableChanged(name) ||
        defined.some((item) => this.isStale(item.formula, sheet, seen))
      );
    });
  }

  #tableChanged(name: string): boolean {
    return [...this.#sheets.values()].some(({ builder, changed }) =>
      builder.layout.tables.some((table) => table.name.toLowerCase() === name && changed.touches(table.range)),
    );
  }

  #sheet(name: string | undefined): TemplateSheet | undefined {
    return this.#sheets.get(name?.toLowerCase() ?? '');
  }

  /** The sheets that a prefix such as `Jan:Mar` takes in. */
  #span(prefix: string): TemplateSheet[] {
    const ends = prefix.split(':').flatMap((name) => this.#sheet(name) ?? []);
    if (ends.length < 2) return ends;
    const all = [...this.#sheets.values()];
    const positions = ends.map((sheet) => all.indexOf(sheet));
    return all.slice(Math.min(...positions), Math.max(...positions) + 1);
  }
}
