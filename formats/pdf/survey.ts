import type { Position, Range } from '../model/address.js';
import { checkSignal } from '../model/errors.js';
import type { SheetImage } from '../model/layout.js';
import { MAX_ROW_HEIGHT } from '../model/limits.js';
import { RangeList } from '../model/range-list.js';
import type { Row } from '../model/row.js';
import { POINTS_PER_PIXEL } from '../model/units.js';
import type { Box } from './canvas.js';
import { type Content, extentOf, wraps } from './cell-text.js';
import { sizeOf } from './fonts.js';
import { type Grid, LONGEST_OBJECT, ROW_PITCH } from './grid.js';
import { LINE_PITCH } from './lines.js';
import { hasLines, shows } from './paint-styles.js';

/** What a first pass learns of a sheet, so that its pages can be counted before any is painted. */
export interface Survey {
  /** Rectangles that hold all that prints. */
  ink: RangeList;
  /** From A1 to the end of the ink. */
  extent: Range;
  titleRows: Row[];
  /** The first cell whose text runs on further than is printed. */
  tooLong: Position | undefined;
  /** Boxes are in points from the corner of A1. */
  pictures: { image: SheetImage; box: Box }[];
}

/** A gap narrower than this many points holds no page, so it need not be remembered. */
const SMALL_GAP = 150;
/** More title rows than this would leave no room on a page. */
export const MOST_TITLE_ROWS = 500;
/** A fitted height in the file was measured with the real font, so ours replaces it only when well above it. */
const REFIT_RATIO = 1.3;

/** Gathers inked cells into rectangles. Rows of one shape, as in most tables, share theirs. */
class Ink {
  readonly ranges = new RangeList();
  readonly extent: Range = { top: 0, left: 0, bottom: 0, right: 0 };
  tooLong: Position | undefined;
  readonly #grid: Grid;
  #above: Range[] = [];
  #current: Range[] = [];

  constructor(grid: Grid) {
    this.#grid = grid;
  }

  add(range: Range): void {
    this.ranges.push(range);
    this.extent.bottom = Math.max(this.extent.bottom, range.bottom);
    this.extent.right = Math.max(this.extent.right, range.right);
  }

  mark(row: number, left: number, right: number): void {
    const last = this.#current.at(-1);
    if (last && (left <= last.right + 1 || this.#grid.cols.span(last.right + 1, left - 1) < SMALL_GAP)) {
      last.left = Math.min(last.left, left);
      last.right = Math.max(last.right, right);
    } else this.#current.push({ top: row, left, bottom: row, right });
  }

  endRow(): void {
    for (const [nth, above] of this.#above.entries()) {
      const below = this.#current[nth];
      if (below?.top === above.bottom + 1 && below.left === above.left && below.right === above.right) {
        below.top = above.top;
      } else this.add(above);
    }
    this.#above = this.#current;
    this.#current = [];
  }
}

/** Reads a sheet once, to set its row heights and find what prints. */
export async function survey(grid: Grid, signal: AbortSignal | undefined): Promise<Survey> {
  const { page, images } = grid.layout;
  const ink = new Ink(grid);
  const titleRows: Row[] = [];
  const merged = new RangeList();
  const [firstTitle, lastTitle] = page.titleRows ?? [0, -1];
  for await (const rows of grid.source.batches(grid.readOptions)) {
    checkSignal(signal);
    for (const row of rows) {
      const height = surveyRow(grid, row, ink, merged);
      if (height !== grid.usualHeight) grid.rows.set(row.index, row.index, height);
      grid.conditions.observe(row);
      if (row.index >= firstTitle && row.index <= lastTitle && titleRows.length < MOST_TITLE_ROWS) titleRows.push(row);
      ink.endRow();
    }
  }
  ink.endRow();

  for (const { top, left, bottom, right } of merged) {
    const tooTall = grid.rows.span(top, bottom) > LONGEST_OBJECT;
    const tooWide = grid.cols.span(left, right) > LONGEST_OBJECT;
    ink.add({ top, left, bottom: tooTall ? top : bottom, right: tooWide ? left : right });
  }
  const pictures = (page.draft ? [] : images)
    .map((image) => ({ image, box: boxOf(grid, image) }))
    .filter(({ box }) => box.width > 0 && box.height > 0);
  for (const { box } of pictures) {
    const [top, left] = [grid.rows.indexAt(box.y), grid.cols.indexAt(box.x)];
    const bottom = grid.rows.indexAt(box.y + Math.min(box.height, LONGEST_OBJECT) - 0.01);
    ink.add({ top, left, bottom, right: grid.cols.indexAt(box.x + Math.min(box.width, LONGEST_OBJECT) - 0.01) });
  }
  return { ink: ink.ranges, extent: ink.extent, titleRows, tooLong: ink.tooLong, pictures };
}

/** Marks a row's ink and returns its height. */
function surveyRow(grid: Grid, row: Row, ink: Ink, merged: RangeList): number {
  const { hidden, height, customHeight } = row.props ?? {};
  const chosen = hidden || height === 0 ? 0 : customHeight ? height : undefined;
  let needed = 0;
  for (let at = 0; at < row.cols.length; at++) {
    const col = row.cols[at];
    const style = grid.storedStyle(row, at);
    const content = grid.content(row, at, style);
    if (!content && !shows(style.fill) && !hasLines(style.border)) continue;
    const merge = grid.mergeAt(row.index, col);
    if (merge) {
      if (merge.top !== row.index || merge.left !== col) continue;
      merged.push(merge);
      // Excel fits a row to the font of a merged cell, but not to its wrapping.
      if (content && merge.bottom === merge.top) needed = Math.max(needed, sizeOf(style.font) * ROW_PITCH);
    } else if (chosen !== 0 && grid.cols.size(col) > 0) {
      if (content && chosen === undefined) needed = Math.max(needed, fittedHeight(grid, content, col));
      const hemmedIn =
        row.cols[at + 1] === col + 1 && (col === 0 || row.cols[at - 1] === col - 1) && row.values[at + 1];
      const mayRunOn = typeof content?.value === 'string' && !hemmedIn && !wraps(content);
      const flow = mayRunOn ? grid.flow(row, at, content, undefined, Infinity) : undefined;
      if (flow?.tooLong) ink.tooLong ??= { row: row.index, col };
      ink.mark(row.index, flow?.spillFirst ?? col, flow?.spillLast ?? col);
    }
  }
  if (chosen !== undefined) return Math.max(0, Math.min(chosen, MAX_ROW_HEIGHT));
  const given = height !== undefined && height > 0 ? height : grid.usualHeight;
  const tolerance = given === height ? REFIT_RATIO : 1.11;
  return Math.min(needed > given * tolerance ? needed : given, MAX_ROW_HEIGHT);
}

function fittedHeight(grid: Grid, content: Content, col: number): number {
  const { font, alignment } = content.style;
  if (!wraps(content) && !content.runs && alignment.rotation === 0) return sizeOf(font) * ROW_PITCH;
  const [, height] = extentOf(grid.typesetter.lines(content, grid.cols.size(col)), alignment.rotation);
  return (height * ROW_PITCH) / LINE_PITCH;
}

function boxOf({ rows, cols }: Grid, { from, extent }: SheetImage): Box {
  const x = cols.offset(from.col) + from.x * POINTS_PER_PIXEL;
  const y = rows.offset(from.row) + from.y * POINTS_PER_PIXEL;
  if (!('to' in extent))
    return { x, y, width: extent.width * POINTS_PER_PIXEL, height: extent.height * POINTS_PER_PIXEL };
  const { to } = extent;
  const width = cols.offset(to.col) + to.x * POINTS_PER_PIXEL - x;
  return { x, y, width, height: rows.offset(to.row) + to.y * POINTS_PER_PIXEL - y };
}
