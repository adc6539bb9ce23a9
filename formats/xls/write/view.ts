import { intersection, spanning } from '../../model/address.js';
import { RecordId, XLS_COLUMNS, XLS_ROWS } from '../records.js';
import { flags } from './bytes.js';
import type { SheetContext } from './context.js';
import { clamp, GRID } from './limits.js';
import { Automatic } from './palette.js';

/** How a sheet stands among the workbook's tabs. */
export interface Tab {
  active: boolean;
  selected: boolean;
}

function rowOn(row: number): number {
  return clamp(row, 0, XLS_ROWS - 1);
}

function columnOn(col: number): number {
  return clamp(col, 0, XLS_COLUMNS - 1);
}

/** MS-XLS 2.1.7.20.5, WINDOW. */
export function writeView({ out, layout: { view, outline } }: SheetContext, { active, selected }: Tab): void {
  const panes = view.panes && (view.panes.x > 0 || view.panes.y > 0) ? view.panes : undefined;
  const shows = flags(view.formulas, view.gridlines, view.headings, panes?.frozen, view.zeros, true, view.rightToLeft);
  const state = flags(outline.visible, panes?.frozen, selected, active);
  out.record(RecordId.Window2, shows | (state << 7), 0, 0, Automatic.Foreground, 0, 0, 0, 0, 0);
  if (view.zoom !== 100) out.record(RecordId.Scl, clamp(view.zoom, 10, 400), 100);

  // The pane furthest down and to the right is the active one (2.5.199, PaneType).
  const pane = flags(!panes?.y, !panes?.x);
  if (panes) {
    const [x, y] = panes.frozen
      ? [columnOn(panes.x), rowOn(panes.y)]
      : [panes.x, panes.y].map((at) => clamp(at, 0, 0x7fff));
    out.record(RecordId.Pane, x, y, rowOn(panes.topRow), columnOn(panes.leftCol), pane);
  }

  // 2.4.248.
  const { row = 0, col = 0 } = view.selection?.active ?? {};
  const cell = { row: rowOn(row), col: columnOn(col) };
  const { top, bottom, left, right } =
    (view.selection && intersection(view.selection.range, GRID)) ?? spanning(cell, cell);
  out.open(RecordId.Selection).u8(pane).words(cell.row, cell.col, 0, 1, top, bottom).u8(left).u8(right).end();
}
