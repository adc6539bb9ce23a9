import type { Position, Range } from './address.js';
import { RangeList } from './range-list.js';
import type { ConditionalFormat, Validation } from './rules.js';
import type { Color } from './style.js';

/** Neighbouring columns with the same settings. A sheet's spans are sorted and do not overlap. */
export interface ColumnSpan {
  first: number;
  last: number;
  /** As files store it: in digit widths, padding included, so Excel's 8.43 is 9.14. */
  width?: number;
  hidden?: boolean;
  level?: number;
  collapsed?: boolean;
  style?: number;
}

export interface Hyperlink {
  range: Range;
  /** A URL or file path, without the part after `#`. Absent for a link within the workbook. */
  target?: string;
  /** The part after `#`: a reference, a defined name or a URL's fragment. */
  location?: string;
  display?: string;
  tooltip?: string;
  frame?: string;
}

/** A note, or a threaded comment with its replies joined by line breaks. */
export interface Comment extends Position {
  text: string;
  author?: string;
  visible?: boolean;
}

/** A point on the sheet: a cell, and pixels (96 to the inch) from its top-left corner. Offsets may pass the cell's edge. */
export interface Anchor extends Position {
  x: number;
  y: number;
}

export interface SheetImage {
  /** A whole image file. */
  data: Uint8Array;
  type: 'png' | 'jpeg' | 'bmp' | 'gif';
  from: Anchor;
  /** Either the opposite corner or a size in pixels. */
  extent: { to: Anchor } | { width: number; height: number };
  description?: string;
}

export interface Panes {
  frozen: boolean;
  /** Rows above and columns left of the split if frozen; otherwise its position in twips. */
  y: number;
  x: number;
  /** The first cell shown in the bottom-right pane. */
  topRow: number;
  leftCol: number;
}

export interface SheetView {
  panes?: Panes;
  selection?: { active: Position; range: Range };
  /** A percentage. */
  zoom: number;
  gridlines: boolean;
  headings: boolean;
  formulas: boolean;
  zeros: boolean;
  rightToLeft: boolean;
  /** The tab is selected. */
  selected: boolean;
  tabColor?: Color;
}

export interface Margins {
  left: number;
  right: number;
  top: number;
  bottom: number;
  header: number;
  footer: number;
}

/** In inches: what applies where a sheet sets no margin. */
export const DEFAULT_MARGINS: Readonly<Margins> = {
  left: 0.75,
  right: 0.75,
  top: 1,
  bottom: 1,
  header: 0.5,
  footer: 0.5,
};

/** A header and footer with their `&` codes. */
export interface PageText {
  header?: string;
  footer?: string;
}

export interface PageSetup extends PageText {
  /** Excel's paper index: 1 is Letter, 9 is A4. */
  paper?: number;
  landscape: boolean;
  /** A percentage. `fit` overrides it. */
  scale: number;
  /** Pages across and down; 0 is as many as it takes. */
  fit?: { wide: number; high: number };
  firstPageNumber?: number;
  /** Pages run across before they run down. */
  acrossFirst: boolean;
  /** In inches. */
  margins: Partial<Margins>;
  /** Present when the first page, or even pages, have their own. */
  firstPage?: PageText;
  evenPages?: PageText;
  centerHorizontally: boolean;
  centerVertically: boolean;
  gridlines: boolean;
  headings: boolean;
  blackAndWhite: boolean;
  draft: boolean;
  comments: boolean;
  /** Whole rows and columns reach the edge of the xlsx grid, whatever the format. */
  areas: Range[];
  /** First and last. */
  titleRows?: [number, number];
  titleColumns?: [number, number];
  /** The rows and columns that start a new page, ascending. */
  rowBreaks: number[];
  columnBreaks: number[];
}

export interface Protection {
  /** The 16-bit verifier of MS-OFFCRYPTO 2.3.7.1; absent without a password. */
  passwordHash?: number;
  /** Attributes of `sheetProtection` (ECMA-376 Part 1, 18.3.1.85) other than `sheet` and `password`. */
  attributes?: Record<string, string>;
}

export interface TableColumn {
  name: string;
  formula?: string;
  totalLabel?: string;
  /** `sum`, `average`, `countNums` and so on (18.18.83). */
  totalFunction?: string;
}

export interface Table {
  name: string;
  /** With its header and totals rows. */
  range: Range;
  columns: TableColumn[];
  headerRow: boolean;
  totalRow: boolean;
  autofilter: boolean;
  style?: string;
  bandedRows: boolean;
  bandedColumns: boolean;
  firstColumn: boolean;
  lastColumn: boolean;
}

/** All of a sheet but its rows. */
export interface SheetLayout {
  columns: ColumnSpan[];
  /** In the unit of `ColumnSpan.width`. */
  defaultColumnWidth?: number;
  /** In points. */
  defaultRowHeight?: number;
  /** In file order. */
  merges: RangeList;
  hyperlinks: Hyperlink[];
  comments: Comment[];
  images: SheetImage[];
  view: SheetView;
  outline: { visible: boolean; summaryBelow: boolean; summaryRight: boolean; autoStyle: boolean };
  page: PageSetup;
  protection?: Protection;
  autofilter?: Range;
  validations: Validation[];
  conditionalFormats: ConditionalFormat[];
  tables: Table[];
  /** What the sheet holds that these records cannot, as plural nouns for a warning: "charts", "shapes". */
  unmodelled: string[];
}

/** The layout of a new sheet. */
export function emptyLayout(): SheetLayout {
  return {
    columns: [],
    merges: new RangeList(),
    hyperlinks: [],
    comments: [],
    images: [],
    view: {
      zoom: 100,
      gridlines: true,
      headings: true,
      formulas: false,
      zeros: true,
      rightToLeft: false,
      selected: false,
    },
    outline: { visible: true, summaryBelow: true, summaryRight: true, autoStyle: false },
    page: {
      landscape: false,
      scale: 100,
      acrossFirst: false,
      margins: {},
      centerHorizontally: false,
      centerVertically: false,
      gridlines: false,
      headings: false,
      blackAndWhite: false,
      draft: false,
      comments: false,
      areas: [],
      rowBreaks: [],
      columnBreaks: [],
    },
    validations: [],
    conditionalFormats: [],
    tables: [],
    unmodelled: [],
  };
}

/** The span that holds a column. */
export function spanAt(columns: readonly ColumnSpan[], col: number): ColumnSpan | undefined {
  let [low, high] = [0, columns.length - 1];
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (col < columns[middle].first) high = middle - 1;
    else if (col > columns[middle].last) low = middle + 1;
    else return columns[middle];
  }
  return undefined;
}
