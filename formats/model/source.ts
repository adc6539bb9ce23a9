import type { Warn } from './errors.js';
import type { ColumnSpan, SheetLayout } from './layout.js';
import type { Limits } from './limits.js';
import type { Row } from './row.js';
import type { Style } from './style.js';

/** What one pass over a sheet needs. A format may skip the work for whatever is not asked. */
export interface ReadOptions {
  formulas?: boolean;
  richText?: boolean;
  rawText?: boolean;
  /** Only positions, styles and row settings matter, so values may be anything. */
  shapeOnly?: boolean;
  /** Called with the part of the sheet read so far, 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export type Visibility = 'visible' | 'hidden' | 'veryHidden';

/** One tab of a workbook. Any number of passes may run at once. */
export interface SheetSource {
  readonly name: string;
  /** Only a worksheet has rows. `other` is a macro or dialog sheet. */
  readonly kind: 'worksheet' | 'chartsheet' | 'other';
  readonly visibility: Visibility;
  /** The xlsx `sheetId` and relationship id. */
  readonly id?: number;
  readonly relId?: string;
  /** The BIFF records of an xls chartsheet, for `add_chart_ext`. */
  readonly chartRecords?: Uint8Array;
  /**
   * The stored rows, in strictly ascending order, some hundreds at a time. Leaving the loop stops the
   * work. A damaged sheet throws; it never just ends.
   */
  batches(options?: ReadOptions): AsyncIterable<Row[]>;
  /** The same as `layout().columns`, without a pass over the rows where the format allows. */
  columns(): Promise<ColumnSpan[]>;
  /** May take a pass over the sheet. The result is kept and shared, so never change it. */
  layout(): Promise<SheetLayout>;
}

/** Print areas, print titles and filter ranges are not here, but in each sheet's layout. */
export interface DefinedName {
  name: string;
  /** Without `=`. Relative references are as seen from A1. */
  formula: string;
  /** The position in `sheets` of the sheet it is local to. */
  sheet?: number;
  hidden?: boolean;
}

/** A workbook's document properties. Dates are ISO 8601 text. */
export interface DocumentProperties {
  title?: string;
  subject?: string;
  author?: string;
  manager?: string;
  company?: string;
  category?: string;
  keywords?: string;
  comments?: string;
  status?: string;
  modified_by?: string;
  created?: string;
  modified?: string;
}

/** A workbook as records: what every reader gives and every encoder takes. */
export interface WorkbookSource {
  /** `xlsx`, `xls`, `xml`, `csv` or `ndjson`. */
  readonly format: string;
  readonly sheets: readonly SheetSource[];
  /**
   * Every style that a row read so far refers to; 0 is the default. A format that finds styles among
   * the cells appends to this array as it reads.
   */
  readonly styles: readonly Style[];
  readonly date1904: boolean;
  /** The file asks for its formulas to be worked out on opening, so a stored 0 may be a placeholder. */
  readonly recalculateOnLoad?: boolean;
  /** 64 colours as `RRGGBB`. */
  readonly palette: readonly string[];
  readonly names: readonly DefinedName[];
  readonly properties: DocumentProperties;
  /** Positions in `sheets` of the sheet shown on opening, and of the leftmost tab. */
  readonly activeSheet: number;
  readonly firstSheet?: number;
  /** What the workbook holds that these records cannot, as plural nouns for a warning: "macros". */
  readonly unmodelled: readonly string[];
  /** The parts of a package, with their sizes in bytes. */
  readonly parts?: readonly { name: string; size: number }[];
  /** Frees what the format made, such as temporary files. Whoever opened the bytes closes them. */
  close(): Promise<void>;
}

/** How to read delimited text where the file itself does not say. */
export interface TextOptions {
  /** Such as `windows-1250`. By default a byte-order mark decides, then UTF-8 if the bytes are valid. */
  encoding?: string;
  /** The field separator. */
  delimiter?: string;
  /** A language tag, such as `de-DE`. It settles decimal marks and the order of day and month. */
  locale?: string;
  /** How dates are spelled, in luxon's tokens: `dd/MM/yyyy`. */
  date_format?: string;
  /** The decimal mark. */
  decimal?: '.' | ',';
  /** False leaves every field as text. */
  infer_types?: boolean;
}

/** What a format needs to open a workbook. The caller adds the file's name to errors. */
export interface ReadContext {
  /** The input's path, if it has one. */
  file?: string;
  password?: string;
  limits: Limits;
  warn: Warn;
  signal?: AbortSignal;
  tempDir?: string;
  /** Bytes of shared strings to keep in memory before spilling to disk. */
  stringBudget: number;
  text: TextOptions;
}
