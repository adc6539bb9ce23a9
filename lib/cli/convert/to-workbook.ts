import { type ColumnSpan, emptyLayout, type SheetLayout } from '../../../formats/model/layout.js';
import type { Row } from '../../../formats/model/row.js';
import type { SheetSource, WorkbookSource } from '../../../formats/model/source.js';
import type { Style } from '../../../formats/model/style.js';
import { charactersToWidth } from '../../../formats/model/units.js';
import { BookBuilder } from '../../writer/book-builder.js';
import { adoptWorkbook, copySheet } from '../../writer/copy.js';
import type { WorkbookTarget } from '../output.js';
import { createSpell, type Spelling } from './spelling.js';
import { type Table, withHeader } from './table.js';

const NARROWEST = 8;
const WIDEST = 60;

/** Widths for the first rows' text. At the default width a date and time would show as `####`. */
function fittedColumns(table: Table, locale: string | undefined): ColumnSpan[] {
  const spell = createSpell(table, { formatted: true, locale });
  const lengths = new Map(table.names?.map((name, col) => [col, name?.length ?? 0]));
  for (const row of table.sample) {
    // A title may run over its neighbours.
    if (row.cols.length === 1 && typeof row.values[0] === 'string' && table.sample.at(-1)?.cols.length !== 1) continue;
    for (const [at, col] of row.cols.entries()) {
      lengths.set(col, Math.max(lengths.get(col) ?? 0, String(spell(row, at)).length));
    }
  }
  return [...lengths]
    .filter(([, length]) => length > NARROWEST)
    .sort(([a], [b]) => a - b)
    .map(([col, length]) => ({ first: col, last: col, width: charactersToWidth(Math.min(length + 2, WIDEST)) }));
}

function plainLayout(table: Table, locale: string | undefined): SheetLayout {
  const layout = { ...emptyLayout(), columns: fittedColumns(table, locale) };
  if (!table.names) return layout;
  layout.view.panes = { frozen: true, y: 1, x: 0, topRow: 1, leftCol: 0 };
  layout.page.titleRows = [0, 0];
  return layout;
}

/** Adds a table to a workbook as a sheet of values with their styles. */
async function addTable(
  table: Table,
  book: WorkbookSource,
  builder: BookBuilder,
  { formatted, locale }: Spelling,
): Promise<void> {
  const [plain] = book.styles;
  const styles: Style[] = [plain, { ...plain, font: { ...plain.font, bold: true } }];
  const positions = new Map([[0, 0]]);
  const positionOf = (id: number): number => {
    if (!positions.has(id)) positions.set(id, styles.push(table.styleAt(id)) - 1);
    return positions.get(id) as number;
  };
  const spell = formatted ? createSpell(table, { formatted, locale }) : undefined;
  let [from, to]: (readonly number[])[] = [[], []];
  const restyled = (row: Row): Row => {
    if (row.styles !== from) [from, to] = [row.styles, row.styles.map(positionOf)];
    const values = spell ? row.values.map((_, at) => spell(row, at) || null) : row.values;
    return { index: row.index, cols: row.cols, values, styles: to, details: undefined, props: undefined };
  };
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const batch of table.batches) yield batch.map(restyled);
  }
  const layout = plainLayout(table, locale);
  const sheet: SheetSource = {
    name: table.name,
    kind: 'worksheet',
    visibility: 'visible',
    batches: () => withHeader({ ...table, batches: rows() }, 1),
    columns: async () => layout.columns,
    layout: async () => layout,
  };
  await copySheet({ ...book, styles }, sheet, builder);
}

/** Writes a workbook or a PDF with a sheet for each table of `book`. */
export async function tablesToWorkbook(
  book: WorkbookSource,
  tables: AsyncIterable<Table>,
  { output, options }: WorkbookTarget,
  spelling: Spelling,
): Promise<void> {
  const builder = new BookBuilder(output, options);
  try {
    adoptWorkbook(book, builder);
    for await (const table of tables) await addTable(table, book, builder, spelling);
    await builder.close();
  } catch (error) {
    await builder.abort();
    throw error;
  }
}
