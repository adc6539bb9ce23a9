import { parseCell } from '../../formats/model/address.js';
import { invalid, quote, quoteAll, SheetError } from '../../formats/model/errors.js';
import { textUpTo } from './arguments.js';
import type { BookBuilder } from './book-builder.js';
import { Formula } from './values.js';

const NAME = /^[\p{L}_\\][\p{L}\p{M}\p{N}_.\\]*$/u;
const RESERVED = /^(R\d*(C\d*)?|C\d*|TRUE|FALSE|_xl\w\w\..*)$/i;

/** Throws unless Excel accepts this as the name of a range or a table. */
export function checkName(name: string): void {
  if (!NAME.test(textUpTo('a name', name, 255))) {
    throw invalid(`the name ${quote(name)} must start with a letter or _ and go on with letters, digits, _ or .`);
  }
  if (parseCell(name) || RESERVED.test(name)) {
    throw invalid(`the name ${quote(name)} would be taken for a cell or a word of Excel's own; choose another`);
  }
}

/** In any letter case. */
export function hasTable(book: BookBuilder, name: string): boolean {
  return book.sheets.some(({ layout }) =>
    layout.tables.some((table) => table.name.toLowerCase() === name.toLowerCase()),
  );
}

function sheetIndex(book: BookBuilder, spelled: string): number {
  const name = spelled.replace(/^'(.*)'$/s, (_, quoted: string) => quoted.replaceAll("''", "'"));
  const sheet = book.sheetNamed(name);
  if (sheet) return book.sheets.indexOf(sheet);
  const known = quoteAll(book.sheets.map((other) => other.name));
  throw new SheetError('UNKNOWN_SHEET', `there is no sheet ${quote(name)}; the sheets so far are ${known}`);
}

/** Adds a name, or `Sheet!name` for one sheet alone. `finishBook` keeps the last definition of each. */
export function defineName(book: BookBuilder, given: string, formula: string | number): void {
  const mark = textUpTo('a name', given, Infinity).lastIndexOf('!');
  const name = given.slice(mark + 1);
  checkName(name);
  if (hasTable(book, name)) throw invalid(`a table is named ${quote(name)} already`);
  const sheet = mark < 0 ? undefined : sheetIndex(book, given.slice(0, mark));
  const { text } = new Formula(Number.isFinite(formula) ? String(formula) : (formula as string));
  book.names.push({ name, sheet, formula: book.formulas.store(text).text });
}
