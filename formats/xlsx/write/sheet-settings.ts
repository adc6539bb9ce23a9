import { cellName, rangeName } from '../../model/address.js';
import {
  type ColumnSpan,
  DEFAULT_MARGINS,
  type PageSetup,
  type SheetLayout,
  type SheetView,
} from '../../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import { DEFAULT_COLUMN_WIDTH, DEFAULT_ROW_HEIGHT } from '../../model/units.js';
import { element, ifFalse, ifTrue, optional, textElement, unless } from './markup.js';
import { colorXml } from './style-elements.js';

function counted(name: string, values: Record<string, number>, items: string[]): string {
  return items.length === 0 ? '' : element(name, values, items.join(''));
}

function sheetProperties({ view, outline, page }: SheetLayout): string {
  const outlineXml = optional('outlinePr', {
    applyStyles: ifTrue(outline.autoStyle),
    summaryBelow: ifFalse(outline.summaryBelow),
    summaryRight: ifFalse(outline.summaryRight),
    showOutlineSymbols: ifFalse(outline.visible),
  });
  const fit = page.fit ? '<pageSetUpPr fitToPage="1"/>' : '';
  return optional('sheetPr', {}, colorXml('tabColor', view.tabColor) + outlineXml + fit);
}

function panesAndSelection({ panes, selection }: SheetView): string {
  const split = panes && (panes.x > 0 || panes.y > 0) ? panes : undefined;
  const pane = split && (split.x > 0 ? (split.y > 0 ? 'bottomRight' : 'topRight') : 'bottomLeft');
  const paneXml = split
    ? element('pane', {
        xSplit: split.x || undefined,
        ySplit: split.y || undefined,
        topLeftCell: cellName(split.topRow, split.leftCol),
        activePane: pane,
        state: split.frozen ? 'frozen' : undefined,
      })
    : '';
  const activeCell = selection && cellName(selection.active.row, selection.active.col);
  return paneXml + optional('selection', { pane, activeCell, sqref: selection && rangeName(selection.range) });
}

function sheetViews({ view, outline }: SheetLayout): string {
  const values = {
    showFormulas: ifTrue(view.formulas),
    showGridLines: ifFalse(view.gridlines),
    showRowColHeaders: ifFalse(view.headings),
    showZeros: ifFalse(view.zeros),
    rightToLeft: ifTrue(view.rightToLeft),
    tabSelected: ifTrue(view.selected),
    showOutlineSymbols: ifFalse(outline.visible),
    zoomScale: unless(view.zoom, 100),
    workbookViewId: 0,
  };
  return `<sheetViews>${element('sheetView', values, panesAndSelection(view))}</sheetViews>`;
}

function sheetFormat({ columns, defaultColumnWidth, defaultRowHeight }: SheetLayout, rowLevel: number): string {
  return element('sheetFormatPr', {
    defaultColWidth: defaultColumnWidth,
    defaultRowHeight: defaultRowHeight ?? DEFAULT_ROW_HEIGHT,
    // Without this Excel fits rows to the default font, which gives 12.75 to 15 points for the usual ones.
    customHeight: ifTrue(defaultRowHeight !== undefined && (defaultRowHeight < 12 || defaultRowHeight > 16)),
    outlineLevelRow: rowLevel || undefined,
    outlineLevelCol: columns.reduce((deepest, { level = 0 }) => Math.max(deepest, level), 0) || undefined,
  });
}

function column(span: ColumnSpan, defaultWidth = DEFAULT_COLUMN_WIDTH): string {
  return element('col', {
    min: span.first + 1,
    max: span.last + 1,
    width: span.width ?? defaultWidth,
    style: span.style || undefined,
    hidden: ifTrue(span.hidden),
    customWidth: ifTrue(span.width !== undefined),
    outlineLevel: span.level || undefined,
    collapsed: ifTrue(span.collapsed),
  });
}

function protection({ protection }: SheetLayout): string {
  if (!protection) return '';
  const password = protection.passwordHash?.toString(16).toUpperCase().padStart(4, '0');
  return element('sheetProtection', {
    password,
    sheet: true,
    ...(protection.attributes ?? { objects: 1, scenarios: 1 }),
  });
}

function pageSetup(page: PageSetup): string {
  return optional('pageSetup', {
    paperSize: page.paper || undefined,
    scale: unless(page.scale, 100),
    firstPageNumber: page.firstPageNumber,
    fitToWidth: unless(page.fit?.wide, 1),
    fitToHeight: unless(page.fit?.high, 1),
    pageOrder: page.acrossFirst ? 'overThenDown' : undefined,
    orientation: page.landscape ? 'landscape' : page.paper ? 'portrait' : undefined,
    blackAndWhite: ifTrue(page.blackAndWhite),
    draft: ifTrue(page.draft),
    cellComments: page.comments ? 'asDisplayed' : undefined,
    useFirstPageNumber: ifTrue(page.firstPageNumber !== undefined),
  });
}

function headerFooter(page: PageSetup): string {
  const texts = Object.entries({ odd: page, even: page.evenPages, first: page.firstPage }).map(
    ([which, text]) => textElement(`${which}Header`, text?.header) + textElement(`${which}Footer`, text?.footer),
  );
  const values = { differentOddEven: ifTrue(Boolean(page.evenPages)), differentFirst: ifTrue(Boolean(page.firstPage)) };
  return optional('headerFooter', values, texts.join(''));
}

function breaks(name: string, positions: number[], across: number): string {
  const items = positions.map((id) => element('brk', { id, max: across - 1, man: true }));
  return counted(name, { count: items.length, manualBreakCount: items.length }, items);
}

/** The children of `worksheet` that each state one setting, by name; `''` for one that is not needed. */
export function sheetSettings(layout: SheetLayout, rowOutlineLevel: number): Record<string, string> {
  const { page } = layout;
  return {
    sheetPr: sheetProperties(layout),
    sheetViews: sheetViews(layout),
    sheetFormatPr: sheetFormat(layout, rowOutlineLevel),
    cols: counted(
      'cols',
      {},
      layout.columns.map((span) => column(span, layout.defaultColumnWidth)),
    ),
    sheetProtection: protection(layout),
    autoFilter: optional('autoFilter', { ref: layout.autofilter && rangeName(layout.autofilter) }),
    printOptions: optional('printOptions', {
      horizontalCentered: ifTrue(page.centerHorizontally),
      verticalCentered: ifTrue(page.centerVertically),
      headings: ifTrue(page.headings),
      gridLines: ifTrue(page.gridlines),
    }),
    pageMargins: element(
      'pageMargins',
      Object.fromEntries(
        Object.entries(DEFAULT_MARGINS).map(([side, inches]) => [side, page.margins[side as 'top'] ?? inches]),
      ),
    ),
    pageSetup: pageSetup(page),
    headerFooter: headerFooter(page),
    rowBreaks: breaks('rowBreaks', page.rowBreaks, MAX_COLUMNS),
    colBreaks: breaks('colBreaks', page.columnBreaks, MAX_ROWS),
  };
}
