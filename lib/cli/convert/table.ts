import type { Place, Warn } from '../../../formats/model/errors.js';
import { findColumn, type Row, RowBuilder } from '../../../formats/model/row.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import { type Style, withNumberFormat } from '../../../formats/model/style.js';
import { filledLength } from '../../../formats/model/text-table.js';
import { HEADER_SAMPLE } from '../../reader/headers.js';
import type { TableFlags } from '../flags.js';
import { readTop } from '../header.js';

/** The flags that choose part of a sheet. */
export interface Selection extends Omit<TableFlags, 'calculate'> {
  columns?: string[];
  limit?: number;
  /** False if every row is data. */
  header: boolean;
}

/** The chosen values of a sheet, without formulas or layout. Every row holds a value. */
export interface Table {
  /** The sheet's. */
  name: string;
  /** The header by column, if it was asked for. It is not among the rows, which then leave row 0 free for it. */
  names: (string | undefined)[] | undefined;
  /** The first rows, to judge widths by. */
  sample: readonly Row[];
  /** All rows, for one pass. */
  batches: AsyncIterable<Row[]>;
  styleAt(id: number): Style;
  /** Whether `--format` gave the style its number format. */
  isCustom(id: number): boolean;
  date1904: boolean;
}

/** Whether the flags ask for the records below a header, rather than for the sheet as it stands. */
export function selectsRecords({ headerRow, names, columns, limit }: Selection): boolean {
  return [headerRow, names, columns, limit].some((flag) => flag !== undefined);
}

/** Gives rows only these columns, in this order. */
function columnPicker(picked: readonly number[]): (row: Row) => Row {
  const builder = new RowBuilder();
  return (row) => {
    for (let col = 0; col < picked.length; col++) {
      const at = findColumn(row, picked[col]);
      if (at >= 0) builder.add(col, row.values[at], row.styles[at]);
    }
    return builder.finish(row.index);
  };
}

/** The styles that `--format` makes. Their numbers are negative, since the source's own may yet grow in number. */
class CustomStyles {
  readonly #book: WorkbookSource;
  readonly #columns = new Map<number, { code: string; ids: number[] }>();
  readonly #styles: Style[] = [];

  constructor(book: WorkbookSource, formats: readonly [number, string][]) {
    this.#book = book;
    for (const [col, code] of formats) this.#columns.set(col, { code, ids: [] });
  }

  at(id: number): Style {
    return id < 0 ? this.#styles[-1 - id] : this.#book.styles[id];
  }

  /** `isTitle` spares the row's text, since the formats are meant for the data. */
  apply(row: Row, isTitle: boolean): Row {
    if (this.#columns.size === 0) return row;
    const styles = row.styles.map((id, at) => {
      const column = this.#columns.get(row.cols[at]);
      if (!column || (isTitle && typeof row.values[at] === 'string')) return id;
      column.ids[id] ??= -this.#styles.push(withNumberFormat(this.#book.styles[id], column.code));
      return column.ids[id];
    });
    return { ...row, styles };
  }
}

/**
 * Starts a pass over a sheet, which ends with the table's rows or when the workbook closes. With `asRecords`,
 * the titles above the header and empty rows are left out.
 */
export async function openTable(
  book: WorkbookSource,
  sheet: SheetSource,
  selection: Selection,
  { asRecords, place, warn }: { asRecords: boolean; place: Place; warn: Warn },
): Promise<Table> {
  const { columns, format = [], limit = Infinity } = selection;
  const pass = sheet.batches()[Symbol.asyncIterator]();
  const stated = selection.header ? selection : { names: [] };
  const { ahead, header, finder } = await readTop(book, pass, stated, place, asRecords ? warn : undefined);
  const picked = columns?.flatMap((list) => finder.find(list));
  const pick = picked && columnPicker(picked);
  const styles = new CustomStyles(book, finder.formats(format));
  const hasHeader = asRecords && header.names.length > 0;
  let count = 0;

  function select(rows: readonly Row[]): Row[] {
    const kept: Row[] = [];
    for (const stored of rows) {
      const isTitle = stored.index <= header.lastRow;
      if (count === limit || (isTitle && asRecords)) continue;
      let row = styles.apply(stored, isTitle);
      if (pick) row = pick(row);
      if (filledLength(row) === 0) continue;
      if (asRecords) row.index = count++ + Number(hasHeader);
      kept.push(row);
    }
    return kept;
  }

  const sample = select(ahead);
  async function* batches(): AsyncGenerator<Row[]> {
    try {
      yield sample;
      while (count < limit) {
        const step = await pass.next();
        if (step.done) return;
        yield select(step.value);
      }
    } finally {
      await pass.return?.();
    }
  }
  return {
    name: sheet.name,
    names: hasHeader ? (picked?.map((col) => header.names[col]) ?? header.names) : undefined,
    sample: sample.slice(0, 2 * HEADER_SAMPLE),
    batches: batches(),
    styleAt: (id) => styles.at(id),
    isCustom: (id) => id < 0,
    date1904: book.date1904,
  };
}

/** A table's rows, below its header if it has one. */
export async function* withHeader({ names, batches }: Table, style = 0): AsyncGenerator<Row[]> {
  const builder = new RowBuilder();
  for (const [col, name] of names?.entries() ?? []) if (name) builder.add(col, name, style);
  if (builder.count > 0) yield [builder.finish(0)];
  yield* batches;
}
