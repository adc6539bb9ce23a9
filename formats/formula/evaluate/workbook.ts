import type { ReferenceStructXlsx } from '@borgar/fx/xlsx';
import { contains, type Position } from '../../model/address.js';
import { quote } from '../../model/errors.js';
import type { Table } from '../../model/layout.js';
import type { DefinedName, WorkbookSource } from '../../model/source.js';
import { columnOffsets, tableRange } from '../../model/table-range.js';
import type { SheetCells } from '../cells/load.js';
import { Failure, NAME, REF, VALUE } from './failure.js';
import { Area, type Value } from './values.js';

/** Thrown when a formula needs something that takes reading. The formula is run again afterwards. */
export class Wait {
  readonly until: Promise<unknown>;

  constructor(until: Promise<unknown>) {
    this.until = until;
  }
}

/** A function that starts `load` and throws `Wait` until it has the result. */
function whenLoaded<T>(load: () => Promise<T>): () => T {
  let result: T | undefined;
  let loading: Promise<void> | undefined;
  return () => {
    if (result !== undefined) return result;
    loading ??= load().then((loaded) => {
      result = loaded;
    });
    throw new Wait(loading);
  };
}

export function externalReference(): Failure {
  return new Failure(REF, 'the formula refers to another workbook');
}

type TableReference = Pick<ReferenceStructXlsx, 'table' | 'columns' | 'sections'>;

/** Finds the sheets, names and tables that formulas mention, without regard to letter case. */
export class Workbook {
  readonly date1904: boolean;
  readonly #positions: Map<string, number>;
  readonly #names: Map<string, DefinedName>;
  readonly #cells: (() => SheetCells)[];
  readonly #tables: (() => Table[])[];

  constructor(source: WorkbookSource, load: (position: number) => Promise<SheetCells>) {
    const { sheets, names } = source;
    this.date1904 = source.date1904;
    this.#positions = new Map(sheets.map(({ name }, position) => [name.toLowerCase(), position]));
    this.#names = new Map(names.map((name) => [`${name.sheet ?? ''}!${name.name.toLowerCase()}`, name]));
    this.#cells = sheets.map((_, position) => whenLoaded(() => load(position)));
    this.#tables = sheets.map((sheet) =>
      whenLoaded(async () => (sheet.kind === 'worksheet' ? (await sheet.layout()).tables : [])),
    );
  }

  cells(position: number): SheetCells {
    return this.#cells[position]();
  }

  findSheet(name: string): number | undefined {
    return this.#positions.get(name.toLowerCase());
  }

  /** The positions of the sheets in a prefix: `Data` or `Jan:Mar`. */
  sheetsOf(prefix: string): number[] {
    const local = prefix.replace(/^\[0\]/, '');
    if (local.includes('[')) throw externalReference();
    const ends = local.split(':').map((name) => {
      const position = this.findSheet(name);
      if (position === undefined) throw new Failure(REF, `there is no sheet ${quote(name)}`);
      return position;
    });
    const first = Math.min(...ends);
    return Array.from({ length: Math.max(...ends) - first + 1 }, (_, i) => first + i);
  }

  /** A sheet's own name hides the workbook's. */
  definedName(name: string, sheet: number): DefinedName | undefined {
    const key = `!${name.toLowerCase()}`;
    return this.#names.get(sheet + key) ?? this.#names.get(key);
  }

  /** The cells that a structured reference such as `Sales[[#Totals],[Price]]` means in a cell. */
  tableArea(
    { table: name = '', columns = [], sections = [] }: TableReference,
    at: Position & { sheet: number },
  ): Value {
    const found = this.findTable(name, at);
    if (!found) throw new Failure(NAME, name ? `there is no table ${quote(name)}` : 'the cell is in no table');
    const [position, table] = found;
    const cols = columnOffsets(table, columns);
    if (cols.includes(-1)) {
      throw new Failure(REF, `the table ${quote(table.name)} has no column ${quote(columns[cols.indexOf(-1)])}`);
    }
    const range = tableRange(table, cols, sections, at.row);
    if (!range) return sections[0] === 'this row' ? VALUE : REF;
    return new Area(this.cells(position), range);
  }

  /** A table with its sheet's position. Without a name, the one that holds the cell. */
  findTable(name: string, at: Position & { sheet: number }): [number, Table] | undefined {
    const isWanted = (table: Table): boolean =>
      name ? table.name.toLowerCase() === name.toLowerCase() : contains(table.range, at.row, at.col);
    for (const position of name ? [at.sheet, ...this.#tables.keys()] : [at.sheet]) {
      const table = this.#tables[position]().find(isWanted);
      if (table) return [position, table];
    }
    return undefined;
  }
}
