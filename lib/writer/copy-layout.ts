import { intersection, type Position, type Range, spanning } from '../../formats/model/address.js';
import { emptyLayout, type SheetLayout } from '../../formats/model/layout.js';
import type { SheetSource } from '../../formats/model/source.js';
import { freeTableName, type Translation, tableNames, warnNotCarried } from './copy-terms.js';
import type { SheetBuilder } from './sheet-builder.js';

/** Copies a layout's lists as far as they lie on the output's grid, and gathers what is lost on the way. */
class LayoutCopier {
  readonly lost = new Set<string>();
  readonly #target: SheetBuilder;
  readonly #terms: Translation;
  readonly #grid: Range;

  constructor(target: SheetBuilder, terms: Translation) {
    this.#target = target;
    this.#terms = terms;
    this.#grid = { top: 0, left: 0, bottom: target.book.maxRows - 1, right: target.book.maxColumns - 1 };
  }

  /** What shapes the cells: columns, merged ranges and tables. */
  copyStructure({ columns, merges, tables }: SheetLayout): void {
    const [target, grid, { styleOf, relocate, tables: renames }] = [this.#target, this.#grid, this.#terms];
    target.layout.columns = columns
      .filter(({ first }) => first <= grid.right)
      .map((span) => ({ ...span, last: Math.min(span.last, grid.right), style: span.style && styleOf(span.style) }));
    for (const whole of merges) {
      const range = intersection(whole, grid);
      if (range && !target.overlapsMerge(range)) target.merge(range);
      else this.lost.add(range ? 'merged ranges that overlap others' : 'merged ranges past the last row or column');
    }
    for (const table of tables.filter(({ range }) => this.#fits(range, 'tables'))) {
      target.layout.tables.push({
        ...table,
        name: renames?.get(table.name.toLowerCase()) ?? freeTableName(table.name, tableNames(target.book)),
        columns: table.columns.map((column) => ({ ...column, formula: column.formula && relocate(column.formula) })),
      });
    }
  }

  /** What lies over the cells: pictures, comments, rules and hyperlinks. */
  copyOverlays({ images, comments, validations, conditionalFormats, hyperlinks, unmodelled }: SheetLayout): void {
    const target = this.#target;
    const { layout } = target;
    const cell = (position: Position): Range => spanning(position, position);
    for (const kind of unmodelled) this.lost.add(kind);
    layout.images = images.filter(({ from }) => this.#fits(cell(from), 'images'));
    layout.comments = comments.filter((comment) => this.#fits(cell(comment), 'comments'));
    layout.validations = this.#rules(validations, 'validations');
    layout.conditionalFormats = this.#rules(conditionalFormats, 'conditional formats');
    for (const link of hyperlinks.filter(({ range }) => this.#fits(range, 'hyperlinks'))) {
      const location = link.target || !link.location ? link.location : this.#terms.relocate(link.location);
      if (!link.target && !location) this.lost.add('hyperlinks to sheets that are left out');
      else if (layout.hyperlinks.length >= target.book.format.maxHyperlinks) {
        this.lost.add('hyperlinks past the limit of a sheet');
      } else target.addHyperlink({ ...link, range: intersection(link.range, this.#grid) as Range, location });
    }
  }

  #rules<T extends { formulas: string[] }>(rules: readonly T[], what: string): T[] {
    return rules.flatMap((rule) => {
      const formulas = rule.formulas.map((formula) => this.#terms.relocate(formula));
      if (!formulas.includes(undefined)) return { ...rule, formulas };
      this.lost.add(`${what} that refer to what is left out`);
      return [];
    });
  }

  #fits(range: Range, what: string): boolean {
    const fits = intersection(range, this.#grid) !== undefined;
    if (!fits) this.lost.add(`${what} past the last row or column`);
    return fits;
  }
}

/** Gives `target` all of a source's sheet but its rows. */
export async function copyLayout(sheet: SheetSource, target: SheetBuilder, terms: Translation): Promise<void> {
  const layout = await sheet.layout();
  const { defaultColumnWidth, defaultRowHeight, view, outline, page, protection, autofilter } = layout;
  const settings = { defaultColumnWidth, defaultRowHeight, view, outline, page, protection, autofilter };
  target.visibility = sheet.visibility;
  target.layout = { ...emptyLayout(), ...structuredClone(settings) };
  target.layout.view.selected = false;
  const copier = new LayoutCopier(target, terms);
  copier.copyStructure(layout);
  if (!terms.carried) copier.copyOverlays(layout);
  warnNotCarried(target.book, [...copier.lost], target.name);
}
