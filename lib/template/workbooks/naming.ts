import { type Relocation, relocator } from '../../../formats/formula/relocate.js';
import { quote } from '../../../formats/model/errors.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { freeTableName, tableNames } from '../../writer/copy-terms.js';
import { freeSheetName } from '../../writer/sheet-names.js';

/** Each sheet's name in the output, or undefined unless it is `kept`. A second `Data` becomes `Data(1)`. */
export function nameSheets(
  { sheets }: WorkbookSource,
  kept: ReadonlySet<SheetSource>,
  book: BookBuilder,
): (string | undefined)[] {
  const taken = new Set(book.sheets.map(({ name }) => name.toLowerCase()));
  const own = new Set(sheets.map(({ name }) => name.toLowerCase()));
  return sheets.map((sheet) => {
    if (!kept.has(sheet)) return undefined;
    const isTaken = (name: string): boolean =>
      taken.has(name.toLowerCase()) || (name !== sheet.name && own.has(name.toLowerCase()));
    const name = freeSheetName(sheet.name, isTaken, (attempt) => `(${attempt})`);
    if (name !== sheet.name) {
      const why = taken.has(sheet.name.toLowerCase()) ? 'is taken' : 'is one that Excel refuses';
      book.warn('SHEET_RENAMED', `the sheet name ${quote(sheet.name)} ${why}, so the sheet is now ${quote(name)}`);
    }
    taken.add(name.toLowerCase());
    return name;
  });
}

/** Works out what becomes of the sheets, tables and names that a template's formulas may refer to. */
export async function planRelocation(
  source: WorkbookSource,
  names: readonly (string | undefined)[],
  book: BookBuilder,
  keepsLinks: boolean,
): Promise<Relocation> {
  const sheets = new Map(source.sheets.map(({ name }, i) => [name.toLowerCase(), names[i]] as const).reverse());
  const [tables, lostNames] = [new Map<string, string>(), new Set<string>()];
  const own: string[] = [];
  for (const [i, sheet] of source.sheets.entries()) {
    for (const { name } of sheet.kind === 'worksheet' ? (await sheet.layout()).tables : []) {
      if (names[i] === undefined) lostNames.add(name.toLowerCase());
      else own.push(name);
    }
  }
  const earlier = new Set([...tableNames(book), ...book.names.map(({ name }) => name.toLowerCase())]);
  const taken = new Set([...earlier, ...own.map((name) => name.toLowerCase())]);
  for (const name of own.filter((item) => earlier.has(item.toLowerCase()))) {
    const free = freeTableName(name, taken);
    tables.set(name.toLowerCase(), free);
    taken.add(free.toLowerCase());
    book.warn('NAME_CLASH', `the name ${quote(name)} is taken, so the later table is now ${quote(free)}`);
  }

  const relocation = { sheets, tables, lostNames, keepsLinks };
  const relocate = relocator(relocation);
  const defined = source.names.filter(({ sheet }) => sheet === undefined || names[sheet] !== undefined);
  // A name may be lost through another.
  for (let count = -1; count < lostNames.size; ) {
    count = lostNames.size;
    for (const { name, formula } of defined) if (relocate(formula) === undefined) lostNames.add(name.toLowerCase());
  }
  return relocation;
}
