import type { Range } from '../../../formats/model/address.js';
import type { Panes } from '../../../formats/model/layout.js';
import type { SheetBuilder } from '../../writer/sheet-builder.js';
import { moveImage, ownerOf } from './block.js';
import type { SheetDesign } from './design.js';
import type { Placements } from './placements.js';

/** Gives a new output sheet the settings that do not depend on its rows. */
export function startLayout(sheet: SheetBuilder, design: SheetDesign, styleOf: (style: number) => number): void {
  const { origin, layout } = design;
  const { defaultColumnWidth, defaultRowHeight, view, outline, page, protection } = layout;
  const lastColumn = sheet.book.maxColumns - 1;
  Object.assign(sheet.layout, structuredClone({ defaultColumnWidth, defaultRowHeight, outline, protection }));
  sheet.layout.view = { ...view, selection: undefined, selected: false, panes: undefined };
  sheet.layout.page = {
    ...page,
    areas: [],
    titleRows: undefined,
    titleColumns: undefined,
    rowBreaks: [],
    columnBreaks: page.columnBreaks.map((col) => col - origin).filter((col) => col > 0 && col <= lastColumn),
  };
  sheet.layout.columns = layout.columns
    .filter(({ first, last }) => last >= origin && first - origin <= lastColumn)
    .map((span) => ({
      ...span,
      first: Math.max(0, span.first - origin),
      last: Math.min(lastColumn, span.last - origin),
      style: span.style && styleOf(span.style),
    }));
  sheet.layout.images = layout.images
    .filter((image) => !ownerOf(design, image))
    .map((image) => moveImage(image, 0, -origin));
}

/** Frozen panes hold the first copies of the rows that they held. */
export function movedPanes({ origin, layout }: SheetDesign, placements: Placements): Panes | undefined {
  const { panes } = layout.view;
  if (!panes?.frozen) return panes;
  const y = panes.y && (placements.rows(0, panes.y - 1, false)?.[1] ?? panes.y - 1) + 1;
  const x = Math.max(0, panes.x - origin);
  return x + y > 0 ? { frozen: true, y, x, topRow: y, leftCol: x } : undefined;
}

/** A print area that reaches past the templates reaches past all that was written. */
function movedPrintArea(area: Range, sheet: SheetBuilder, { areas }: SheetDesign, placements: Placements): Range[] {
  const [moved, extent] = [placements.range(area), sheet.extent];
  if (!moved || !extent) return [];
  const ranges = [...areas.values()].map(({ range }) => range);
  if (ranges.every(({ bottom }) => bottom <= area.bottom)) moved.bottom = Math.max(moved.bottom, extent.bottom);
  if (ranges.every(({ right }) => right <= area.right)) moved.right = Math.max(moved.right, extent.right);
  return [moved];
}

/** Gives a finished output sheet the settings that follow its rows. */
export function finishLayout(sheet: SheetBuilder, design: SheetDesign, placements: Placements): void {
  const { page, autofilter } = design.layout;
  const { layout } = sheet;
  layout.view.panes = movedPanes(design, placements);
  layout.page.areas = page.areas.flatMap((area) => movedPrintArea(area, sheet, design, placements));
  layout.page.titleRows = page.titleRows && placements.rows(...page.titleRows, false);
  layout.page.titleColumns = page.titleColumns && placements.columns(...page.titleColumns);
  layout.page.rowBreaks = layout.page.rowBreaks.filter((row) => row < sheet.nextRow);
  layout.autofilter = autofilter && placements.range(autofilter);
}
