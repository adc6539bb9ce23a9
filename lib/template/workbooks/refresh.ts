import type { Range } from '../../../formats/model/address.js';
import type { SheetLayout } from '../../../formats/model/layout.js';
import type { DefinedName } from '../../../formats/model/source.js';
import type { Amendments } from '../../../formats/spool/carrier.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { settleTables } from '../../writer/tables.js';
import { Consequences } from './consequences.js';
import type { TemplateSheet } from './template-sheet.js';

/** Each pass follows chains of formulas one turn further against the reading order. After these, all results go. */
const MOST_PASSES = 6;

/** Passes over a sheet's formulas, and removes the results that are out of date. True if it found any. */
async function sweep(sheet: TemplateSheet, effects: Consequences, pass: number): Promise<boolean> {
  if (!sheet.formulaRows) return false;
  const [first, last] = sheet.formulaRows;
  const { store, name } = sheet.builder;
  let found = false;
  await store.settle();
  for await (const batch of store.batches(first)) {
    for (const { index: row, cols, values, styles, details = [] } of batch) {
      if (row > last) return found;
      for (const [i, detail] of details.entries()) {
        const col = cols[i];
        const isGained = sheet.tables.some((table) => table.gained(row, col));
        if (!detail?.formula || sheet.hasOwnFormula(row, col) || isGained) continue;
        const cell = { top: row, left: col, bottom: row, right: col };
        if (pass > 0 && values[i] === null && sheet.changed.touches(cell)) continue;
        const formula = pass === 0 ? effects.rewrite(detail.formula, name, { row, col }) : detail.formula;
        if (formula === detail.formula && pass < MOST_PASSES && !effects.isStale(formula, name)) continue;
        store.putCell(row, col, null, styles[i], { ...detail, formula });
        sheet.changed.addRange(detail.arrayRange ?? cell);
        found = true;
      }
    }
  }
  return found;
}

/** Puts each totals row below its table's last data row. */
function moveTotals({ builder, tables, changed }: TemplateSheet, effects: Consequences): void {
  for (const table of tables.filter(({ growth }) => growth > 0)) {
    const row = table.bottom + 1;
    for (const [col, { value, style, detail }] of table.totals) {
      const formula = detail?.formula && effects.rewrite(detail.formula, builder.name);
      builder.putCell(row, col, formula ? null : value, style, formula ? { formula } : detail);
      changed.add(row, col);
    }
  }
}

function amendLayout({ builder: { layout, name }, inherited }: TemplateSheet, effects: Consequences): void {
  const grown = (range: Range): Range => effects.grown(range, name);
  const rewrite = (formula: string): string => effects.rewrite(formula, name);
  const amended = <T extends SheetLayout['validations' | 'conditionalFormats'][number]>(rule: T): T =>
    inherited.has(rule) ? { ...rule, ranges: rule.ranges.map(grown), formulas: rule.formulas.map(rewrite) } : rule;
  layout.validations = layout.validations.map(amended);
  layout.conditionalFormats = layout.conditionalFormats.map(amended);
  layout.page.areas = layout.page.areas.map((area) => (inherited.has(area) ? grown(area) : area));
  layout.tables = layout.tables.map((table) => ({
    ...table,
    columns: table.columns.map((column) => ({ ...column, formula: column.formula && rewrite(column.formula) })),
  }));
}

/**
 * Brings the templates' formulas, rules and `names` into line with what the user wrote. Gives the same changes for
 * whatever else refers to the cells.
 */
export async function refresh(
  book: BookBuilder,
  sheets: readonly TemplateSheet[],
  names: readonly DefinedName[],
): Promise<Amendments | undefined> {
  for (const sheet of sheets) sheet.close();
  const added = book.names.slice(names.length);
  if (added.length === 0 && !sheets.some(({ changed }) => changed.any)) return undefined;
  for (const { builder } of sheets) await settleTables(builder);
  const effects = new Consequences(sheets, names, added);
  if (effects.rewrites) {
    for (const name of names) name.formula = effects.rewrite(name.formula);
    for (const sheet of sheets) {
      moveTotals(sheet, effects);
      amendLayout(sheet, effects);
    }
  }
  for (let [pass, found] = [0, true]; found && pass <= MOST_PASSES; pass++) {
    found = false;
    for (const sheet of sheets) found = (await sweep(sheet, effects, pass)) || found;
  }
  return {
    rewrite: (formula, sheet) => effects.rewrite(formula, sheet),
    grown: (range, sheet) => effects.grown(range, sheet),
    isStale: (formula) => effects.isStale(formula),
  };
}
