import { splitFormula } from '../../../formats/formula/references.js';
import { quote, quoteAll, SheetError } from '../../../formats/model/errors.js';
import type { WorkbookSource } from '../../../formats/model/source.js';
import { findSheet } from '../../reader/open-source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { copySheet } from '../../writer/copy.js';
import { sheetsIn } from './names.js';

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

/** Copies the kept sheets. Returns the other sheets that their formulas need, each with one that does. */
export async function copyKeptSheets(
  source: WorkbookSource,
  kept: ReadonlySet<string>,
  book: BookBuilder,
): Promise<Map<string, string>> {
  const needed = new Map<string, string>();
  const sheets = source.sheets.filter(({ name }) => kept.has(name.toLowerCase()));
  const note = (formula: string | undefined, by: string): void => {
    if (!formula?.includes('!')) return;
    for (const name of sheetsIn(splitFormula(formula)))
      if (!kept.has(name) && !name.startsWith('[')) needed.set(name, by);
  };
  for (const sheet of sheets) {
    for await (const rows of sheet.batches({ formulas: true })) {
      for (const { details } of rows) for (const detail of details ?? []) note(detail?.formula, sheet.name);
    }
  }
  // Results worked out from the placeholders would be wrong for the data, and a name may lead there too.
  const isStale =
    needed.size > 0 ||
    source.names.some(({ formula }) => sheetsIn(splitFormula(formula)).some((name) => !kept.has(name)));
  for (const sheet of sheets) {
    await copySheet(source, sheet, book, {
      editRow({ values, details }): void {
        if (isStale) for (const [at, detail] of details?.entries() ?? []) if (detail?.formula) values[at] = null;
      },
    });
  }
  return needed;
}
