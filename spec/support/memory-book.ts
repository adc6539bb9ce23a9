import type { CellDetail, StoredValue } from '../../formats/model/cell.js';
import { emptyLayout, type SheetLayout } from '../../formats/model/layout.js';
import { resolveLimits } from '../../formats/model/limits.js';
import { DEFAULT_PALETTE } from '../../formats/model/palette.js';
import { type Row, RowBuilder, type RowProps } from '../../formats/model/row.js';
import type { ReadContext, SheetSource, WorkbookSource } from '../../formats/model/source.js';
import { DEFAULT_STYLE } from '../../formats/model/style.js';

/** A value, a gap (undefined), or a value with its style and details. */
export type GridCell = StoredValue | undefined | ({ value?: StoredValue; style?: number } & CellDetail);

/** A sheet of records made from a grid. */
export function memorySheet(
  name: string,
  grid: GridCell[][],
  layout: Partial<SheetLayout> = {},
  props: Record<number, RowProps> = {},
): SheetSource {
  const whole = { ...emptyLayout(), ...layout };
  return {
    name,
    kind: 'worksheet',
    visibility: 'visible',
    async *batches() {
      const builder = new RowBuilder();
      const rows = grid.map((cells, index) => {
        for (const [col, cell] of cells.entries()) {
          if (cell === undefined) continue;
          const isPlain = cell === null || typeof cell !== 'object' || 'code' in cell;
          const { value = null, style = 0, ...detail } = isPlain ? { value: cell } : cell;
          builder.add(col, value, style, Object.keys(detail).length > 0 ? detail : undefined);
        }
        return builder.finish(index, props[index]);
      });
      yield rows.filter((row) => row.cols.length > 0 || row.props);
    },
    columns: async () => whole.columns,
    layout: async () => whole,
  };
}

export function memoryBook(sheets: SheetSource[], rest: Partial<WorkbookSource> = {}): WorkbookSource {
  return {
    format: 'memory',
    sheets,
    styles: [DEFAULT_STYLE],
    date1904: false,
    palette: DEFAULT_PALETTE,
    names: [],
    properties: {},
    activeSheet: 0,
    unmodelled: [],
    close: async () => {},
    ...rest,
  };
}

/** A context for readers and encoders that keeps its warnings. */
export function testContext(rest: Partial<ReadContext> = {}): ReadContext & { warnings: string[] } {
  const warnings: string[] = [];
  const warn = (code, reason) => warnings.push(`${code}: ${reason}`);
  return { limits: resolveLimits(), warn, stringBudget: 1 << 24, text: {}, warnings, ...rest };
}

/** Every row of a sheet, with formulas and rich text. */
export async function allRows(sheet: SheetSource): Promise<Row[]> {
  return (await collect(sheet.batches({ formulas: true, richText: true }))).flat();
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}
