import type { WorkbookSource } from '../../formats/model/source.js';
import type { BookBuilder } from './book-builder.js';

/** How a source's records are put into the terms of the workbook that they are copied to. */
export interface Translation {
  source: WorkbookSource;
  styleOf(style: number): number;
  /** Undefined for a formula that refers to something left behind. */
  relocate(formula: string): string | undefined;
  /** New table names by the old ones in lower case. */
  tables?: ReadonlyMap<string, string>;
  /** A `Carrier` keeps the source's own file. */
  carried: boolean;
}

/** Warns of what a copy leaves behind. `things` are plural nouns. */
export function warnNotCarried(builder: BookBuilder, things: readonly string[], sheet?: string): void {
  if (things.length > 0) builder.warn('NOT_CARRIED', `${things.join(', ')} cannot be carried over`, { sheet });
}

/** `Sales`, or else `Sales_2` and so on. `taken` is in lower case. */
export function freeTableName(wanted: string, taken: ReadonlySet<string>): string {
  let name = wanted;
  for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${wanted}_${n}`;
  return name;
}

/** The names of a workbook's tables, in lower case. */
export function tableNames({ sheets }: BookBuilder): Set<string> {
  return new Set(sheets.flatMap(({ layout }) => layout.tables.map(({ name }) => name.toLowerCase())));
}
