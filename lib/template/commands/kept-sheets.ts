import { joinFormula, splitFormula } from '../../../formats/formula/references.js';
import { quote, quoteAll, SheetError } from '../../../formats/model/errors.js';
import type { WorkbookSource } from '../../../formats/model/source.js';
import { findSheet } from '../../reader/open-source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { copySheet, warnNotCarried } from '../../writer/copy.js';
import type { Rule } from './block.js';
import type { SheetDesign } from './design.js';
import { bindFormula, type Whereabouts } from './formulas.js';
import { sheetsIn } from './names.js';
import type { Needs } from './needs.js';

/** The sheets that `keep_sheets` names, in lower case. */
export function keptNames(
  asked: readonly string[] | string | undefined,
  sheets: readonly string[],
  file?: string,
): string[] {
  return [asked ?? []].flat().map((name) => {
    const found = findSheet(sheets, String(name), (sheet) => sheet);
    if (found !== undefined) return found.toLowerCase();
    const reason = `keep_sheets names ${quote(String(name))}, but the sheets are ${quoteAll(sheets)}`;
    throw new SheetError('UNKNOWN_SHEET', reason, { file });
  });
}

/** Whether a kept sheet's formulas may lead to other sheets, so that their results come from the placeholders. */
async function looksOutside(
  source: WorkbookSource,
  kept: ReadonlySet<string>,
  designs: readonly SheetDesign[],
): Promise<boolean> {
  const tables = designs.flatMap(({ layout }) => layout.tables.map(({ name }) => name.toLowerCase()));
  const leaves = (formula = ''): boolean =>
    tables.some((table) => formula.toLowerCase().includes(table)) ||
    (formula.includes('!') && sheetsIn(splitFormula(formula)).some((name) => !kept.has(name) && name[0] !== '['));
  if (source.names.some(({ formula }) => leaves(formula))) return true;
  for (const sheet of source.sheets.filter(({ name }) => kept.has(name.toLowerCase()))) {
    for await (const rows of sheet.batches({ formulas: true })) {
      if (rows.some(({ details }) => details?.some((detail) => leaves(detail?.formula)))) return true;
    }
  }
  return false;
}

/** Copies the kept sheets. Their references to a template sheet move left with it, and go into `needs`. */
export async function copyKeptSheets(
  source: WorkbookSource,
  kept: ReadonlySet<string>,
  designs: readonly SheetDesign[],
  book: BookBuilder,
  needs: Needs,
): Promise<void> {
  const designOf = (name: string): SheetDesign | undefined => findSheet(designs, name, (design) => design.name);
  const isLeftOut = (name: string): boolean =>
    !kept.has(name.toLowerCase()) && findSheet(source.sheets, name, (sheet) => sheet.name) !== undefined;
  const isStale = await looksOutside(source, kept, designs);
  for (const sheet of source.sheets.filter(({ name }) => kept.has(name.toLowerCase()))) {
    const find = (name: string): Whereabouts => {
      if (!isLeftOut(name)) return { name, origin: 0 };
      needs.sheet(name, sheet.name);
      return { name, origin: designOf(name)?.origin ?? 0 };
    };
    const scope = { home: { name: '', origin: 0 }, find, tables: new Map() };
    const bind = (formula: string): string => {
      needs.tablesOf(formula, sheet.name);
      const parts = formula.includes('!') ? splitFormula(formula) : [];
      return sheetsIn(parts).some(isLeftOut) ? joinFormula(bindFormula(parts, 0, scope)) : formula;
    };
    const copy = await copySheet(source, sheet, book, {
      editRow({ values, details }): void {
        for (const [at, detail] of details?.entries() ?? []) {
          if (!details || !detail?.formula) continue;
          details[at] = { ...detail, formula: bind(detail.formula) };
          if (isStale) values[at] = null;
        }
      },
    });
    if (!copy) continue;
    const bindRules = <T extends Rule>(rules: T[], kind: string): T[] =>
      rules.flatMap((rule) => {
        const sheets = rule.formulas.flatMap((formula) => sheetsIn(splitFormula(formula)));
        if (sheets.every((name) => !isLeftOut(name) || designOf(name)))
          return { ...rule, formulas: rule.formulas.map(bind) };
        warnNotCarried(book, [`${kind} that refer to sheets the output lacks`], copy.name);
        return [];
      });
    copy.layout.validations = bindRules(copy.layout.validations, 'validations');
    copy.layout.conditionalFormats = bindRules(copy.layout.conditionalFormats, 'conditional formats');
  }
}
