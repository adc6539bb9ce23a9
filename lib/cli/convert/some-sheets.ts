import { splitFormula } from '../../../formats/formula/references.js';
import type { SheetLayout } from '../../../formats/model/layout.js';
import type { Row } from '../../../formats/model/row.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { copyNames, copySheet, warnNotCarried } from '../../writer/copy.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';

const WORDS = /[\p{L}_\\][\p{L}\p{N}_.\\]*/gu;

/** Makes a test of whether a formula needs one of the sheets left out, itself or through a name or a table. */
async function needOf(book: WorkbookSource, leftOut: readonly SheetSource[]): Promise<(formula: string) => boolean> {
  const sheets = new Set(leftOut.map(({ name }) => name.toLowerCase()));
  const names = new Set<string>();
  for (const sheet of leftOut.filter(({ kind }) => kind === 'worksheet')) {
    for (const { name } of (await sheet.layout()).tables) names.add(name.toLowerCase());
  }
  const needs = (formula: string): boolean => {
    if (names.size === 0 && !formula.includes('!')) return false;
    return splitFormula(formula.toLowerCase()).some((part) =>
      typeof part === 'string'
        ? (part.replace(/"[^"]*"/g, '').match(WORDS) ?? []).some((word) => names.has(word))
        : 'prefix' in part && part.prefix.split(':').some((name) => sheets.has(name)),
    );
  };
  const reachable = book.names.filter(({ sheet }) => sheet === undefined || !leftOut.includes(book.sheets[sheet]));
  for (let known = -1; known < names.size; ) {
    known = names.size;
    for (const { name, formula } of reachable) if (needs(formula)) names.add(name.toLowerCase());
  }
  return needs;
}

/** Copies some sheets whole. A formula that needs another becomes its value, since Excel would not open it. */
export async function copySomeSheets(
  book: WorkbookSource,
  chosen: readonly SheetSource[],
  builder: BookBuilder,
): Promise<void> {
  const isChosen = ({ name }: SheetSource): boolean => chosen.some((sheet) => sheet.name === name);
  const needs = await needOf(
    book,
    book.sheets.filter((sheet) => !isChosen(sheet)),
  );
  const copies = new Map<string, SheetBuilder | undefined>();
  for (const sheet of chosen) {
    const lost = new Set<string>();
    const standing = <Rule extends { formulas: string[] }>(rules: Rule[], what: string): Rule[] => {
      const kept = rules.filter(({ formulas }) => !formulas.some(needs));
      if (kept.length < rules.length) lost.add(`${what} that need other sheets`);
      return kept;
    };
    const whole = await sheet.layout();
    const layout: SheetLayout = {
      ...whole,
      validations: standing(whole.validations, 'validations'),
      conditionalFormats: standing(whole.conditionalFormats, 'conditional formats'),
    };
    const editRow = (row: Row): void => {
      row.details = row.details?.map((detail) => {
        if (!detail?.formula || !needs(detail.formula)) return detail;
        lost.add('formulas that need other sheets (their values stay)');
        return undefined;
      });
    };
    const shown: SheetSource = { ...sheet, visibility: 'visible', layout: async () => layout };
    copies.set(sheet.name, await copySheet(book, shown, builder, { editRow }));
    warnNotCarried(builder, [...lost], sheet.name);
  }
  const names = book.names.filter(({ formula }) => !needs(formula));
  copyNames(
    { ...book, names },
    builder,
    book.sheets.map(({ name }) => copies.get(name)),
  );
  warnNotCarried(builder, book.unmodelled);
}
