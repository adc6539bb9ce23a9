import { spanning } from '../model/address.js';
import { emptyLayout, type PageSetup, type Panes, type SheetLayout, type SheetView } from '../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/limits.js';
import { child, childrenNamed, flag, numeric, type XmlElement } from '../xml/tree.js';
import { attributesOf, countOf, has, textOf } from './elements.js';
import { toRanges } from './formula.js';
import { readConditionalFormats, readValidations } from './rules.js';
import { pointsToWidth } from './table.js';

/** The pane of a window that is not split. */
const TOP_LEFT_PANE = 3;
const UNMODELLED = new Map([
  ['PivotTable', 'pivot tables'],
  ['QueryTable', 'data connections'],
]);

function readPanes(options: XmlElement | undefined): Panes | undefined {
  const [y = 0, x = 0] = [countOf(options, 'SplitHorizontal'), countOf(options, 'SplitVertical')];
  if (y === 0 && x === 0) return undefined;
  const frozen = has(options, 'FreezePanes');
  const topRow = countOf(options, 'TopRowBottomPane') ?? (frozen ? y : 0);
  const leftCol = countOf(options, 'LeftColumnRightPane') ?? (frozen ? x : 0);
  return { frozen, y, x, topRow: Math.min(topRow, MAX_ROWS - 1), leftCol: Math.min(leftCol, MAX_COLUMNS - 1) };
}

function readSelection(options: XmlElement | undefined): SheetView['selection'] {
  const number = countOf(options, 'ActivePane') ?? TOP_LEFT_PANE;
  const pane = childrenNamed(child(options, 'Panes'), 'Pane').find((item) => countOf(item, 'Number') === number);
  const active = { row: countOf(pane, 'ActiveRow') ?? 0, col: countOf(pane, 'ActiveCol') ?? 0 };
  if (!pane || active.row >= MAX_ROWS || active.col >= MAX_COLUMNS) return undefined;
  return { active, range: toRanges(textOf(pane, 'RangeSelection'))[0] ?? spanning(active, active) };
}

function readView(options: XmlElement | undefined, rightToLeft: boolean, palette: readonly string[]): SheetView {
  const index = countOf(options, 'TabColorIndex') ?? -1;
  return {
    panes: readPanes(options),
    selection: readSelection(options),
    zoom: countOf(options, 'Zoom') || 100,
    gridlines: !has(options, 'DoNotDisplayGridlines'),
    headings: !has(options, 'DoNotDisplayHeadings'),
    formulas: has(options, 'DisplayFormulas'),
    zeros: !has(options, 'DoNotDisplayZeros'),
    rightToLeft: rightToLeft || has(options, 'DisplayRightToLeft'),
    selected: has(options, 'Selected'),
    tabColor: index in palette ? { rgb: palette[index], index } : undefined,
  };
}

function readBreaks(worksheet: XmlElement, list: string, name: string): number[] {
  const breaks = child(worksheet, 'PageBreaks', list)?.children.flatMap((item) => countOf(item, name) || []);
  return [...new Set(breaks)].sort((a, b) => a - b);
}

function readPage(worksheet: XmlElement, options: XmlElement | undefined): PageSetup {
  const [layout, header, footer, edges] = ['Layout', 'Header', 'Footer', 'PageMargins'].map((name) =>
    attributesOf(options, 'PageSetup', name),
  );
  const print = child(options, 'Print');
  const names = childrenNamed(child(worksheet, 'Names'), 'NamedRange').map((name) => attributesOf(name));
  const [areas, titles] = ['Print_Area', 'Print_Titles'].map((wanted) =>
    toRanges(names.find(({ Name }) => Name === wanted)?.RefersTo),
  );
  const rows = titles.find(({ left, right }) => right - left === MAX_COLUMNS - 1);
  const columns = titles.find(({ top, bottom }) => bottom - top === MAX_ROWS - 1);
  const sizes = {
    left: edges.Left,
    right: edges.Right,
    top: edges.Top,
    bottom: edges.Bottom,
    header: header.Margin,
    footer: footer.Margin,
  };
  const margins = Object.entries(sizes).map(([side, size]) => [side, numeric(size)]);
  return {
    header: header.Data,
    footer: footer.Data,
    paper: countOf(print, 'PaperSizeIndex'),
    landscape: layout.Orientation === 'Landscape',
    scale: countOf(print, 'Scale') || 100,
    fit: has(options, 'FitToPage')
      ? { wide: countOf(print, 'FitWidth') ?? 1, high: countOf(print, 'FitHeight') ?? 1 }
      : undefined,
    firstPageNumber: numeric(layout.StartPageNumber),
    acrossFirst: has(print, 'LeftToRight'),
    margins: Object.fromEntries(margins.filter(([, size]) => size !== undefined)),
    centerHorizontally: flag(layout.CenterHorizontal),
    centerVertically: flag(layout.CenterVertical),
    gridlines: has(print, 'Gridlines'),
    headings: has(print, 'RowColHeadings'),
    blackAndWhite: has(print, 'BlackAndWhite'),
    draft: has(print, 'DraftQuality'),
    comments: (textOf(print, 'CommentsLayout') ?? 'PrintNone') !== 'PrintNone',
    areas,
    titleRows: rows && [rows.top, rows.bottom],
    titleColumns: columns && [columns.left, columns.right],
    rowBreaks: readBreaks(worksheet, 'RowBreaks', 'Row'),
    columnBreaks: readBreaks(worksheet, 'ColBreaks', 'Column'),
  };
}

/** The part of a sheet's layout that lies outside its table. */
export function readLayout(worksheet: XmlElement, palette: readonly string[]): SheetLayout {
  const { Protected, RightToLeft } = attributesOf(worksheet);
  const table = attributesOf(worksheet, 'Table');
  const options = child(worksheet, 'WorksheetOptions');
  const unmodelled = new Set(worksheet.children.flatMap(({ name }) => UNMODELLED.get(name) ?? []));
  if (has(worksheet, 'AutoFilter', 'AutoFilterColumn')) unmodelled.add('filter criteria');
  return {
    ...emptyLayout(),
    defaultColumnWidth: pointsToWidth(table.DefaultColumnWidth),
    defaultRowHeight: numeric(table.DefaultRowHeight),
    view: readView(options, flag(RightToLeft), palette),
    page: readPage(worksheet, options),
    protection: flag(Protected) ? {} : undefined,
    autofilter: toRanges(attributesOf(worksheet, 'AutoFilter').Range)[0],
    validations: readValidations(worksheet),
    conditionalFormats: readConditionalFormats(worksheet),
    unmodelled: [...unmodelled],
  };
}
