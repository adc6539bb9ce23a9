/** A colour as `#RRGGBB` or by name. `null` is automatic. */
export type JsonColor = string | number | null;

/** The look of a cell. It takes the properties of the writer's formats too, such as `font` and `indent`. */
export interface JsonFormat {
  /** One style for all sides, or those of the left, right, top and bottom. */
  border?: string | number | (string | number | null)[];
  /** One colour for all sides, or those of the left, right, top and bottom. */
  border_color?: JsonColor | JsonColor[];
  [property: string]: unknown;
}

/** Two corners, each a row and a column from 0, or text such as `A1:D1`. */
export type JsonRange = [[number, number], [number, number]] | string;

/** One cell. `{}` is an empty one. */
export interface JsonCell {
  /** The value; beside `formula`, its stored result. */
  contents?: string | number | boolean | null;
  /** How `contents` is read. Without it, the look of the contents decides. */
  type?: 'string' | 'number' | 'date_time' | 'boolean' | 'error' | 'url' | 'formula' | 'comment' | 'blank';
  /** With or without its `=`. */
  formula?: string;
  /** The cells that `formula` fills as an array formula, from this one on. */
  array_range?: JsonRange;
  /** The formula's result is text, although it looks like a number. */
  text_result?: boolean;
  /** How the cell looks. */
  format?: JsonFormat;
}

/** A merged range. With nothing but `range`, it keeps the cells that are there. */
export interface JsonMerge extends JsonCell {
  /** The cells to merge. */
  range: JsonRange;
}

/** One sheet. */
export interface JsonWorksheet {
  /** By default `Sheet1`, `Sheet2` and so on. */
  name?: string;
  /** The rows from the top, each from column A. */
  cells?: JsonCell[][];
  /** In characters. `null` is the default width, and 0 hides the column. */
  column_widths?: (number | null)[];
  /** In points. `null` fits the contents, and 0 hides the row. */
  row_heights?: (number | null)[];
  /** The row and column of the selected cell, or of two corners. */
  selection?: number[];
  /** Written after `cells`. */
  merge?: JsonMerge[];
  /** A sheet has one filter, so the last one counts. */
  autofilter?: JsonRange[];
  /** The arguments of `freeze_panes`. */
  freeze?: number[];
  /** The arguments of `thaw_panes`. */
  split?: number[];
  /** The colour of the sheet's tab. */
  tab_color?: JsonColor;
  /** A percentage. */
  zoom?: number;
  /** Hides the sheet. */
  hidden?: boolean | number;
}

/** What a JSON template gives once it is processed and checked. */
export interface JsonWorkbook {
  /** In tab order. */
  worksheets: JsonWorksheet[];
  /** The position of the sheet shown on opening. */
  selection?: number;
  /** Another name for `selection`. */
  selected?: number;
  /** Document properties, such as `title` and `author`. */
  properties?: Record<string, string>;
  /** Dates count from 1904. */
  date1904?: boolean | number;
  /** The formula of each defined name. A name that is local to a sheet is spelled `Sheet!Name`. */
  names?: Record<string, string>;
}
