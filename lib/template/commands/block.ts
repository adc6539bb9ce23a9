import { type FormulaPart, splitFormula } from '../../../formats/formula/references.js';
import {
  cellName,
  contains,
  intersection,
  moveRange,
  type Position,
  type Range,
} from '../../../formats/model/address.js';
import type { CellDetail, StoredValue } from '../../../formats/model/cell.js';
import { type Hyperlink, type SheetImage, spanAt } from '../../../formats/model/layout.js';
import { findColumn, type RowProps } from '../../../formats/model/row.js';
import type { Threshold } from '../../../formats/model/rules.js';
import type { Area, NamedCell, SheetDesign } from './design.js';

/** A cell of a block, with the style numbers of the template workbook. */
export interface BlockCell {
  col: number;
  source: Position;
  value: StoredValue;
  style: number;
  detail: CellDetail | undefined;
  formula: FormulaPart[] | undefined;
  /** The position of the value that fills it, or -1. */
  slot: number;
}

export interface BlockRow {
  cells: BlockCell[];
  props: RowProps | undefined;
  breakAfter: boolean;
}

/** A conditional format or a validation. */
export interface Rule {
  ranges: Range[];
  formulas: string[];
  thresholds?: Threshold[];
}

/** What one command appends. Positions count from its top-left corner. */
export interface Block {
  name: string;
  /** Absent for one that `#template` made. */
  area: Area | undefined;
  /** By position, the key under which a record has each value. */
  parameters: readonly string[];
  rows: BlockRow[];
  merges: Range[];
  hyperlinks: Hyperlink[];
  images: SheetImage[];
  rules: { rule: Rule; ranges: Range[] }[];
}

/** For each cell of a block, the cell of the template sheet that it copies. */
type Grid = Position[][];

function cellAt({ rows, layout }: SheetDesign, source: Position, col: number, slot: number): BlockCell[] {
  const row = rows.get(source.row);
  const at = row ? findColumn(row, source.col) : -1;
  if (!row || at < 0) {
    const style = row?.props?.style ?? spanAt(layout.columns, source.col)?.style ?? 0;
    return slot < 0 ? [] : [{ col, source, value: null, style, detail: undefined, formula: undefined, slot }];
  }
  const detail = slot < 0 ? row.details?.[at] : undefined;
  const formula = detail?.formula ? splitFormula(detail.formula) : undefined;
  return [{ col, source, value: formula ? null : row.values[at], style: row.styles[at], detail, formula, slot }];
}

/** The parts of a grid that copy cells of these ranges, as few rectangles. */
function covered(grid: Grid, ranges: readonly Range[]): Range[] {
  const found: Range[] = [];
  for (const [top, line] of grid.entries()) {
    const inside = line.map(({ row, col }) => ranges.some((range) => contains(range, row, col)));
    for (let left = inside.indexOf(true), right = 0; left >= 0; left = inside.indexOf(true, right + 1)) {
      for (right = left; inside[right + 1]; ) right++;
      const above = found.findLast((range) => range.bottom === top - 1 && range.left === left && range.right === right);
      if (above) above.bottom = top;
      else found.push({ top, left, bottom: top, right });
    }
  }
  return found;
}

function compile(
  design: SheetDesign,
  grid: Grid,
  slotOf: (source: Position, index: number) => number,
): Omit<Block, 'name' | 'area' | 'parameters'> {
  const { layout } = design;
  const rows = grid.map((line, i) => ({
    cells: line.flatMap((source, col) => cellAt(design, source, col, slotOf(source, i * line.length + col))),
    props: design.rows.get(line[0].row)?.props,
    breakAfter: false,
  }));
  const rules = [...layout.conditionalFormats, ...layout.validations]
    .map((rule) => ({ rule, ranges: covered(grid, rule.ranges) }))
    .filter(({ ranges }) => ranges.length > 0);
  const hyperlinks = layout.hyperlinks.flatMap((link) =>
    covered(grid, [link.range]).map((range) => ({ ...link, range })),
  );
  return { rows, rules, hyperlinks, merges: [], images: [] };
}

/** Each merge whose top-left cell is copied, as far as its columns stay side by side. */
function mergesOf({ layout }: SheetDesign, { range }: Area, columns: readonly number[]): Range[] {
  const merges: Range[] = [];
  for (const merge of layout.merges) {
    if (!contains(range, merge.top, merge.left)) continue;
    const [top, bottom] = [merge.top - range.top, Math.min(merge.bottom, range.bottom) - range.top];
    for (let left = columns.indexOf(merge.left); left >= 0; left = columns.indexOf(merge.left, left + 1)) {
      let right = left;
      while (columns[right] < merge.right && columns[right + 1] === columns[right] + 1) right++;
      const found = { top, left, bottom, right };
      if ((top < bottom || left < right) && !merges.some((other) => intersection(other, found))) merges.push(found);
    }
  }
  return merges;
}

/** The template that an image moves with: the one it starts in, or else one that starts in the same row. */
export function ownerOf({ areas }: SheetDesign, { from }: SheetImage): Area | undefined {
  const level = [...areas.values()].filter(({ range }) => from.row >= range.top && from.row <= range.bottom);
  return level.findLast(({ range }) => range.left <= from.col) ?? level[0];
}

/** An image moved by whole cells, but no further left than column A. */
export function moveImage(image: SheetImage, rows: number, cols: number): SheetImage {
  const { from, extent } = image;
  const across = Math.max(cols, -from.col);
  const to = 'to' in extent && { ...extent.to, row: extent.to.row + rows, col: extent.to.col + across };
  return { ...image, from: { ...from, row: from.row + rows, col: from.col + across }, extent: to ? { to } : extent };
}

/** A marked template; with `selected`, only those of its columns, from 0, each repeat taking a value of its own. */
export function staticBlock(design: SheetDesign, area: Area, selected?: readonly number[]): Block {
  const { top, left, bottom, right } = area.range;
  const columns = (selected ?? Array.from({ length: right - left + 1 }, (_, i) => i)).map((col) => left + col);
  const grid = Array.from({ length: bottom - top + 1 }, (_, i) => columns.map((col) => ({ row: top + i, col })));
  const parameters = selected ? [] : area.parameters;
  const block = compile(design, grid, ({ row, col }) => {
    const position = area.slots.get(cellName(row, col)) ?? -1;
    return selected && position >= 0 ? parameters.push(area.parameters[position]) - 1 : position;
  });
  for (const next of design.layout.page.rowBreaks)
    if (next > top && next <= bottom + 1) block.rows[next - top - 1].breakAfter = true;
  const images = design.layout.images.filter((image) => ownerOf(design, image) === area);
  return {
    ...block,
    name: area.name,
    area,
    parameters,
    merges: mergesOf(design, area, columns),
    images: images.map((image) => moveImage(image, -top, -left)),
  };
}

/** What `#template` defines: named cells in reading order, `width` to a row. */
export function dynamicBlock(design: SheetDesign, name: string, cells: readonly NamedCell[], width: number): Block {
  const grid = Array.from({ length: cells.length / width }, (_, i) => cells.slice(i * width, (i + 1) * width));
  const parameters: string[] = [];
  const block = compile(design, grid, (_, index) =>
    cells[index].takesValue ? parameters.push(String(parameters.length + 1)) - 1 : -1,
  );
  for (const [i, line] of grid.entries()) {
    const sized = line.map(({ row }) => design.rows.get(row)?.props).filter((props) => props?.height !== undefined);
    const tallest = sized.sort((a, b) => Number(b?.height) - Number(a?.height))[0];
    block.rows[i].props = tallest && { height: tallest.height, customHeight: tallest.customHeight };
  }
  return { ...block, name, area: undefined, parameters };
}

/** A cell's array range, for a copy of the cell at `row` and `col`. */
export function movedArray({ detail, source }: BlockCell, row: number, col: number): Range | undefined {
  return detail?.arrayRange && moveRange(detail.arrayRange, row - source.row, col - source.col);
}
