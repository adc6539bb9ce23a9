import { type Anchor, type SheetImage, spanAt } from '../../model/layout.js';
import { DEFAULT_COLUMN_WIDTH, widthToPixels } from '../../model/units.js';
import { XLS_COLUMNS, XLS_ROWS } from '../records.js';
import type { SheetContext } from './context.js';
import { clamp } from './limits.js';
import { defaultHeight } from './rows.js';

const TWIPS_PER_PIXEL = 15;

/** The row or column that lies `offset` pixels on from the start of another, and how far into it in `units`. */
function walk(start: number, offset: number, sizeOf: (at: number) => number, count: number, units: number): number[] {
  let [at, rest] = [Math.min(start, count - 1), offset];
  while (at < count - 1 && rest > 0 && rest >= sizeOf(at)) rest -= sizeOf(at++);
  return [at, clamp((rest * units) / (sizeOf(at) || 1), 0, units - 1)];
}

/** Gives the eight fields that place a shape between two cells (MS-XLS 2.5.193, OfficeArtClientAnchorSheet). */
export type Placer = (shape: Pick<SheetImage, 'from' | 'extent'>) => number[];

/** `heights` are in twips, for the rows that have their own. */
export function createPlacer(context: SheetContext, heights: ReadonlyMap<number, number>): Placer {
  const { columns, defaultColumnWidth = DEFAULT_COLUMN_WIDTH } = context.layout;
  const { twips } = defaultHeight(context);
  const height = (row: number): number => (heights.get(row) ?? twips) / TWIPS_PER_PIXEL;
  const width = (col: number): number => {
    const span = spanAt(columns, col);
    return span?.hidden ? 0 : widthToPixels(span?.width ?? defaultColumnWidth);
  };
  const corner = ({ row, col, x, y }: Anchor): number[] => [
    ...walk(col, x, width, XLS_COLUMNS, 1024),
    ...walk(row, y, height, XLS_ROWS, 256),
  ];
  return ({ from, extent }) => [
    ...corner(from),
    ...corner('to' in extent ? extent.to : { ...from, x: from.x + extent.width, y: from.y + extent.height }),
  ];
}
