import { type Anchor, spanAt } from '../../formats/model/layout.js';
import { DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT, widthToPixels } from '../../formats/model/units.js';
import type { SheetBuilder } from './sheet-builder.js';

const PIXELS_PER_POINT = 4 / 3;

/** The row or column that lies `offset` pixels on from the start of another, and the pixels left over. */
function walk(start: number, offset: number, count: number, sizeOf: (at: number) => number): [number, number] {
  let [at, rest] = [start, offset];
  while (at < count - 1 && rest >= sizeOf(at)) rest -= sizeOf(at++);
  return [at, rest];
}

/** Excel stops an offset at its cell's edge, so one that passes the edge moves to the row it reaches. */
export function inRowReached(anchor: Anchor, { rowDefaults, layout, book }: SheetBuilder): Anchor {
  const [row, y] = walk(anchor.row, anchor.y, book.maxRows, (at) =>
    Math.round((rowDefaults.heightOf(at) ?? layout.defaultRowHeight ?? DEFAULT_ROW_HEIGHT) * PIXELS_PER_POINT),
  );
  return { ...anchor, row, y };
}

/** As `inRowReached`, and across too. */
export function inCellReached(anchor: Anchor, sheet: SheetBuilder): Anchor {
  const { columns, defaultColumnWidth = DEFAULT_COLUMN_WIDTH } = sheet.layout;
  const [col, x] = walk(anchor.col, anchor.x, sheet.book.maxColumns, (at) => {
    const span = spanAt(columns, at);
    return span?.hidden ? 0 : widthToPixels(span?.width ?? defaultColumnWidth);
  });
  return { ...inRowReached(anchor, sheet), col, x };
}
