import { namesIn } from '../../../formats/formula/relocate.js';
import { quote } from '../../../formats/model/errors.js';
import type { BookBuilder } from '../../writer/book-builder.js';
import { tableNames } from '../../writer/copy-terms.js';
import { badCommand } from './catalog.js';

/** Text, a quoted sheet name, or a structured reference with the name of its table. */
const TABLE_REFERENCE = /"[^"]*"|'[^']*'|([\p{L}_\\][\p{L}\p{N}_.]*)?\[(?:'.|\[(?:'.|[^[\]'])*\]|[^[\]'])*\]/gu;

/** What the output's formulas refer to. Only the end of a run shows whether it is all there. */
export class Needs {
  /** Each with a sheet that refers to it. */
  readonly #sheets = new Map<string, string>();
  readonly #tables = new Map<string, string>();
  /** In lower case. */
  readonly #names = new Set<string>();

  sheet(name: string, by: string): void {
    this.#sheets.set(name, by);
  }

  /** Notes the tables that a formula mentions. `around` is the one that `[Price]` alone means in its cell. */
  tablesOf(formula: string, by: string, around?: string): void {
    if (!formula.includes('[')) return;
    for (const [text, table = text.startsWith('[') ? around : undefined] of formula.matchAll(TABLE_REFERENCE)) {
      if (table !== undefined) this.#tables.set(table, by);
    }
  }

  /** Notes the tables and the defined names that a formula mentions. */
  allOf(formula: string, by: string, around?: string): void {
    this.tablesOf(formula, by, around);
    for (const name of namesIn(formula)) this.#names.add(name);
  }

  /** Throws for a missing sheet or table, which Excel would repair, and warns of lost names that are in use. */
  check(book: BookBuilder, lostNames: readonly string[]): void {
    const refuse = (by: string, what: string, remedy: string): never => {
      throw badCommand(`a formula of the sheet ${quote(by)} refers to ${what}, which the output lacks; ${remedy}`);
    };
    for (const [name, by] of this.#sheets) {
      if (!book.sheetNamed(name)) refuse(by, quote(name), 'give an output sheet that name, or add it to keep_sheets');
    }
    const tables = tableNames(book);
    for (const [name, by] of this.#tables) {
      if (tables.has(name.toLowerCase())) continue;
      refuse(
        by,
        `the table ${quote(name)}`,
        'refer to cells, or add its sheet to keep_sheets if that has no templates',
      );
    }
    for (const name of new Set(lostNames.filter((name) => this.#names.has(name.toLowerCase())))) {
      const reason = `the name ${quote(name)} refers to cells that the output lacks; keep_sheets keeps other sheets`;
      book.warn('BROKEN_REFERENCE', reason);
    }
  }
}
