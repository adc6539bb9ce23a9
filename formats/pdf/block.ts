import { intersection, type Range } from '../model/address.js';
import { SheetError } from '../model/errors.js';
import { findColumn, type Row } from '../model/row.js';
import { type BorderSide, NO_LINE, type Style } from '../model/style.js';
import { floorIndex } from './axis.js';
import { type Box, type Canvas, grow, type Pen, WHITE } from './canvas.js';
import { type Grid, LONGEST_OBJECT } from './grid.js';
import type { Band } from './pagination.js';
import { hasLines, heavier, paintBorder, paintDiagonals, paintFill, sameLine } from './paint-styles.js';
import { type PlacedText, paintText } from './paint-text.js';

/** A piece of text and the cell it belongs to. */
export interface CellText extends PlacedText {
  row: number;
  col: number;
}

export const GRID_PEN: Pen = { width: 0.3 };
export const GRID_COLOR = '808080';
/** Half the thickest border, which lies astride the block's edge. */
const OVERHANG = 1.2;
const BAR_INSET = 1.2;
/** Cells of the usual size, on the largest paper at the smallest scale, stay below this. */
const MOST_CELLS = 2_000_000;

/**
 * A rectangle of cells on a page: its body, or its title rows or columns. Coordinates are in points from
 * the corner of A1, less `origin`, which is the block's own corner.
 */
export class Block {
  readonly range: Range;
  readonly box: Box;
  /** The visible rows and columns, and where each begins; the last entry of `ys` and `xs` is the far edge. */
  readonly rows: number[];
  readonly cols: number[];
  readonly ys: number[];
  readonly xs: number[];
  readonly origin: { x: number; y: number };
  readonly #grid: Grid;
  readonly #extent: Range;
  readonly #stored: ReadonlyMap<number, Row>;
  readonly #merges: Range[] = [];
  /** For each visible cell, row by row. */
  readonly #styles: Style[] = [];
  readonly #mergeOf: (Range | undefined)[] = [];

  /** `stored` holds the block's rows, and the first row of each merge that reaches into it. */
  constructor(grid: Grid, extent: Range, rows: Band, cols: Band, stored: ReadonlyMap<number, Row>) {
    this.#grid = grid;
    this.#extent = extent;
    this.#stored = stored;
    this.range = { top: rows[0], bottom: rows[1], left: cols[0], right: cols[1] };
    this.origin = { x: grid.cols.offset(cols[0]), y: grid.rows.offset(rows[0]) };
    this.box = this.boxOf(this.range);
    this.rows = grid.rows.visible(...rows);
    this.cols = grid.cols.visible(...cols);
    if (this.rows.length * this.cols.length > MOST_CELLS) {
      const reason = `a page would hold over ${MOST_CELLS} cells; give the rows and columns a legible size, or hide them`;
      throw new SheetError('FORMAT_LIMIT', reason, { sheet: grid.source.name });
    }
    this.ys = [...this.rows.map((row) => grid.rows.offset(row) - this.origin.y), this.box.height];
    this.xs = [...this.cols.map((col) => grid.cols.offset(col) - this.origin.x), this.box.width];
    this.#findMerges();
    for (const index of this.rows) {
      const row = stored.get(index);
      for (const col of this.cols)
        this.#styles.push(this.#styleAt(row, index, col, this.#mergeOf[this.#styles.length]));
    }
  }

  boxOf({ top, left, bottom, right }: Range): Box {
    const { rows, cols } = this.#grid;
    const [x, y] = [cols.offset(left) - this.origin.x, rows.offset(top) - this.origin.y];
    return { x, y, width: cols.span(left, right), height: rows.span(top, bottom) };
  }

  /** Paints the cells, and returns the texts that it set. */
  paint(canvas: Canvas): CellText[] {
    if (this.#styles.length === 0) return [];
    const { page, view } = this.#grid.layout;
    const texts = this.#texts();
    canvas.isolated(() => {
      canvas.clip(grow(this.box, OVERHANG));
      if (page.gridlines && !page.draft) this.#paintGridlines(canvas, texts);
      if (!page.blackAndWhite) this.#paintFills(canvas);
      this.#paintBorders(canvas);
    });
    canvas.isolated(() => {
      canvas.clip(this.box);
      if (view.rightToLeft) canvas.mirror(this.box);
      for (const text of texts) paintText(canvas, view.rightToLeft ? this.#mirrored(text) : text, this.box);
    });
    return texts;
  }

  /** A right-to-left page is mirrored as a whole, so its text is painted under a second mirror. */
  #mirrored(text: CellText): CellText {
    const flip = (box: Box): Box => ({ ...box, x: this.box.width - box.x - box.width });
    const side = text.side === 'center' ? 'center' : text.side === 'left' ? 'right' : 'left';
    return { ...text, side, box: flip(text.box), bounds: flip(text.bounds) };
  }

  #findMerges(): void {
    const { merges, layout } = this.#grid;
    const found = new Map<number, Range>();
    for (const [down, row] of this.rows.entries()) {
      for (const index of merges.indexesInRow(row)) {
        const merge = found.get(index) ?? layout.merges.at(index);
        for (let across = floorIndex(this.cols, merge.left); this.cols[across] <= merge.right; across++) {
          if (this.cols[across] < merge.left) continue;
          this.#mergeOf[down * this.cols.length + across] = merge;
          found.set(index, merge);
        }
      }
    }
    for (const merge of found.values()) this.#merges.push(merge);
  }

  /** A merged cell that is not stored looks like the merge's first. */
  #styleAt(row: Row | undefined, index: number, col: number, merge?: Range): Style {
    const grid = this.#grid;
    const at = row ? findColumn(row, col) : -1;
    if (row && at >= 0) return grid.conditions.apply(grid.storedStyle(row, at), index, col, row.values[at]);
    return merge ? this.#styleOfMerge(merge) : grid.conditions.apply(grid.inheritedStyle(row, col), index, col, null);
  }

  #styleOfMerge({ top, left }: Range): Style {
    return this.#styleAt(this.#stored.get(top), top, left);
  }

  #texts(): CellText[] {
    const texts: CellText[] = [];
    const { left, right } = this.range;
    for (const [down, index] of this.rows.entries()) {
      const row = this.#stored.get(index);
      if (!row) continue;
      // The nearest value on either side may run on into the block.
      let at = floorIndex(row.cols, left - 1);
      while (at > 0 && row.values[at] === null) at--;
      for (; at < row.cols.length; at++) {
        const col = row.cols[at];
        const outside = col < left || col > right;
        if (outside && typeof row.values[at] !== 'string') {
          if (col > right && row.values[at] !== null) break;
        } else if (this.#grid.cols.size(col) > 0 && !this.#grid.mergeAt(index, col)) {
          this.#addText(texts, row, at, undefined, this.ys[down], this.ys[down + 1] - this.ys[down]);
          if (col > right) break;
        }
      }
    }
    for (const merge of this.#merges) {
      const row = this.#stored.get(merge.top);
      const at = row ? findColumn(row, merge.left) : -1;
      if (!row || at < 0) continue;
      const shown = this.#withinReason(merge);
      const { y, height } = this.boxOf(shown);
      this.#addText(texts, row, at, shown, y, height);
    }
    // Text is searched and copied in the order it is painted.
    return this.#merges.length > 0 ? texts.sort((a, b) => a.row - b.row || a.col - b.col) : texts;
  }

  /** A merge over whole rows or columns has its text in the part that prints. */
  #withinReason(merge: Range): Range {
    const { width, height } = this.boxOf(merge);
    const { bottom, right } = intersection(merge, this.#extent) ?? merge;
    return {
      ...merge,
      bottom: height > LONGEST_OBJECT ? bottom : merge.bottom,
      right: width > LONGEST_OBJECT ? right : merge.right,
    };
  }

  #addText(texts: CellText[], row: Row, at: number, merge: Range | undefined, y: number, height: number): void {
    const grid = this.#grid;
    const col = row.cols[at];
    const content = grid.content(
      row,
      at,
      grid.conditions.apply(grid.storedStyle(row, at), row.index, col, row.values[at]),
    );
    if (!content) return;
    const { lines, side, last, spillFirst, spillLast } = grid.flow(row, at, content, merge, height);
    if (spillLast < this.range.left || spillFirst > this.range.right) return;
    const across = (first: number, end: number): Box => {
      const x = grid.cols.offset(first);
      return { x: x - this.origin.x, y, width: grid.cols.offset(end + 1) - x, height };
    };
    const box = across(col, last);
    const bounds = spillFirst === col && spillLast === last ? box : across(spillFirst, spillLast);
    texts.push({
      row: row.index,
      col,
      content,
      lines,
      side,
      indent: grid.typesetter.indentOf(content.style),
      box,
      bounds,
    });
  }

  #cellBox(down: number, first: number, last = first): Box {
    const { xs, ys } = this;
    return { x: xs[first], y: ys[down], width: xs[last + 1] - xs[first], height: ys[down + 1] - ys[down] };
  }

  #paintGridlines(canvas: Canvas, texts: readonly CellText[]): void {
    for (const x of this.xs) canvas.line(x, 0, x, this.box.height, GRID_PEN, GRID_COLOR);
    for (const y of this.ys) canvas.line(0, y, this.box.width, y, GRID_PEN, GRID_COLOR);
    const rubOut = (box: Box): void => canvas.fill(grow(box, -GRID_PEN.width), WHITE);
    for (const merge of this.#merges) rubOut(this.boxOf(merge));
    for (const { box, bounds, col } of texts)
      if (bounds.width > this.#grid.cols.size(col) + 1 || box !== bounds) rubOut(bounds);
  }

  #paintFills(canvas: Canvas): void {
    const count = this.cols.length;
    for (let down = 0; down < this.rows.length; down++) {
      const start = down * count;
      for (let first = 0, last = 0; first < count; first = ++last) {
        const { fill } = this.#styles[start + first];
        if (fill.pattern === 'none' || this.#mergeOf[start + first]) continue;
        while (last + 1 < count && this.#styles[start + last + 1].fill === fill && !this.#mergeOf[start + last + 1])
          last++;
        paintFill(canvas, fill, this.#cellBox(down, first, last));
      }
    }
    for (const merge of this.#merges) {
      paintFill(canvas, this.#styleOfMerge(merge).fill, this.boxOf(intersection(merge, this.range) ?? merge));
    }
    if (this.#grid.conditions.hasBars) this.#paintBars(canvas);
  }

  #paintBars(canvas: Canvas): void {
    for (const [down, index] of this.rows.entries()) {
      const row = this.#stored.get(index);
      for (const [across, col] of this.cols.entries()) {
        const bar = row && this.#grid.conditions.barAt(index, col, row.values[findColumn(row, col)] ?? null);
        if (!bar) continue;
        const box = grow(this.#cellBox(down, across), -BAR_INSET);
        canvas.fill({ ...box, x: box.x + box.width * bar.from, width: box.width * (bar.to - bar.from) }, bar.color);
      }
    }
  }

  /** The line that a cell asks for on one side. A merge has none inside it. */
  #edge(down: number, across: number, side: 'top' | 'left' | 'bottom' | 'right'): BorderSide {
    if (down < 0 || across < 0 || down >= this.rows.length || across >= this.cols.length) return NO_LINE;
    const cell = down * this.cols.length + across;
    const line = this.#styles[cell].border[side];
    const merge = this.#mergeOf[cell];
    if (!merge || line.style === 'none') return line;
    const level = side === 'top' || side === 'bottom';
    const [axis, index] = level ? [this.#grid.rows, this.rows[down]] : [this.#grid.cols, this.cols[across]];
    const beyond =
      side === 'top' || side === 'left' ? axis.span(merge[side], index - 1) : axis.span(index + 1, merge[side]);
    return beyond > 0 ? NO_LINE : line;
  }

  #paintBorders(canvas: Canvas): void {
    if (!this.#styles.some(({ border }) => hasLines(border))) return;
    const { xs, ys } = this;
    const monochrome = this.#grid.layout.page.blackAndWhite;
    for (const [across, x] of xs.entries()) {
      const lineAt = (down: number): BorderSide =>
        heavier(this.#edge(down, across, 'left'), this.#edge(down, across - 1, 'right'));
      for (const [line, y, height] of runsOf(ys, lineAt))
        paintBorder(canvas, line, { x, y, width: 0, height }, monochrome);
    }
    for (const [down, y] of ys.entries()) {
      const lineAt = (across: number): BorderSide =>
        heavier(this.#edge(down, across, 'top'), this.#edge(down - 1, across, 'bottom'));
      for (const [line, x, width] of runsOf(xs, lineAt))
        paintBorder(canvas, line, { x, y, width, height: 0 }, monochrome);
    }
    for (const [cell, { border }] of this.#styles.entries()) {
      if (border.diagonal.style === 'none' || this.#mergeOf[cell]) continue;
      const box = this.#cellBox(Math.floor(cell / this.cols.length), cell % this.cols.length);
      paintDiagonals(canvas, border, box, monochrome);
    }
    for (const merge of this.#merges)
      paintDiagonals(canvas, this.#styleOfMerge(merge).border, this.boxOf(merge), monochrome);
  }
}

/** Joins the edges of neighbouring cells into lines, each with its start and length. */
function runsOf(stops: readonly number[], lineAt: (nth: number) => BorderSide): [BorderSide, number, number][] {
  const runs: [BorderSide, number, number][] = [];
  for (let nth = 0; nth < stops.length - 1; nth++) {
    const line = lineAt(nth);
    const last = runs.at(-1);
    if (last && sameLine(last[0], line)) last[2] = stops[nth + 1] - last[1];
    else runs.push([line, stops[nth], stops[nth + 1] - stops[nth]]);
  }
  return runs;
}
