import { quote, quoteAll, SheetError } from '../../formats/model/errors.js';
import type { DocumentProperties, SheetSource } from '../../formats/model/source.js';
import type { BookContext } from './book-context.js';
import { BookSettings } from './book-settings.js';
import type { Cell } from './cell.js';
import { findSheet } from './open-source.js';
import { SheetContext } from './sheet-context.js';
import { type Area, toArea } from './sheet-facts.js';
import { Worksheet } from './worksheet.js';

/** What a workbook knows of a tab without reading it. */
export interface SheetInfo {
  sheet_name: string;
  sheet_id: number;
  sheet_rel_id: string | undefined;
  /** Among all tabs, from 0. */
  sheet_position: number;
  /** `other` is a macro or dialog sheet. */
  sheet_type: 'worksheet' | 'chartsheet' | 'other';
  is_hidden: boolean;
}

/** The rows and columns that are repeated on each page, as their first and last. */
export interface PrintTitles {
  Row: number[];
  Column: number[];
}

/** A defined name. */
export interface NameInfo {
  name: string;
  /** Without `=`. */
  formula: string;
  /** The sheet it is local to. */
  sheet: string | undefined;
}

const namesOf = (sheets: readonly SheetSource[]): string[] => sheets.map(({ name }) => name);

/** An open workbook. It holds the file open until `close`. `Item` is what its sheets' cursors give for a cell. */
export class Workbook<Item = Cell> extends BookSettings implements AsyncDisposable {
  readonly #book: BookContext;
  readonly #worksheets: Worksheet<Item>[];
  #next = 0;
  #closed = false;
  #aborted = false;

  /** @internal */
  constructor(book: BookContext) {
    super(book);
    this.#book = book;
    this.#worksheets = this.#ofKind('worksheet').map(
      (sheet, number) => new Worksheet(new SheetContext(book, sheet), number),
    );
    book.workbook = this;
  }

  /**
   * A worksheet by name, in any letter case, or by its position among the worksheets from 0. With no
   * argument, the next one. Undefined if there is none, with the reason in `error`.
   */
  worksheet(which?: string | number): Worksheet<Item> | undefined {
    const sheets = this.#worksheets;
    if (which === undefined) return sheets[this.#next++];
    const named = typeof which === 'string' ? findSheet(sheets, which, (sheet) => sheet.get_name()) : undefined;
    const found = named ?? (/^\d+$/.test(String(which)) ? sheets[Number(which)] : undefined);
    return found ?? this.#book.fail(this.#unknownSheet(which).message);
  }

  /** The worksheets in tab order, hidden ones included. */
  worksheets(): Worksheet<Item>[] {
    return [...this.#worksheets];
  }

  /** Makes the next `worksheet()` give the first. */
  start_at_the_beginning(): void {
    this.#next = 0;
  }

  /** Whether `worksheet()` has been called since the beginning. */
  in_the_list(): boolean {
    return this.#next > 0;
  }

  /** The names of all tabs. */
  get_sheet_names(): string[] {
    return namesOf(this.#book.source.sheets);
  }

  /** The name of the tab at a position from 0. */
  get_sheet_name(position: number): string | undefined {
    return this.get_sheet_names()[position];
  }

  /** How many tabs there are. */
  sheet_count(): number {
    return this.#book.source.sheets.length;
  }

  /** Spreadsheet::XLSX::Reader::LibXML's name for `sheet_count`. */
  number_of_sheets(): number {
    return this.sheet_count();
  }

  /** The names of the worksheets. */
  get_worksheet_names(): string[] {
    return namesOf(this.#ofKind('worksheet'));
  }

  /** The name of the worksheet at a position from 0. */
  worksheet_name(position: number): string | undefined {
    return this.get_worksheet_names()[position];
  }

  /** How many worksheets there are. */
  worksheet_count(): number {
    return this.#worksheets.length;
  }

  /** The names of the chartsheets. */
  get_chartsheet_names(): string[] {
    return namesOf(this.#ofKind('chartsheet'));
  }

  /** The name of the chartsheet at a position from 0. */
  chartsheet_name(position: number): string | undefined {
    return this.get_chartsheet_names()[position];
  }

  /** How many chartsheets there are. */
  chartsheet_count(): number {
    return this.get_chartsheet_names().length;
  }

  /** Describes the tab of this name. */
  get_sheet_info(name: string): SheetInfo | undefined {
    return findSheet(this.#infos(), name, (info) => info.sheet_name);
  }

  /** The name of the tab with this xlsx relationship id. */
  get_rel_info(rel_id: string): string | undefined {
    return this.#infos().find((info) => info.sheet_rel_id === rel_id)?.sheet_name;
  }

  /** The name of the tab with this `sheet_id`. */
  get_id_info(id: number | string): string | undefined {
    return this.#infos().find((info) => info.sheet_id === Number(id))?.sheet_name;
  }

  /** The position among the worksheets of the one shown on opening. Undefined if a chartsheet is. */
  get_active_sheet(): number | undefined {
    return this.#worksheets.find((sheet) => sheet.position() === this.#book.source.activeSheet)?.sheet_num();
  }

  /** The year that serial dates count from. */
  get_epoch_year(): 1900 | 1904 {
    return this.using_1904_date() ? 1904 : 1900;
  }

  /** Always true, since every workbook has an epoch. */
  has_epoch_year(): boolean {
    return true;
  }

  /** Whether serial dates count from 1904. */
  using_1904_date(): boolean {
    return this.#book.source.date1904;
  }

  /** The document properties that the file has. */
  get_properties(): DocumentProperties {
    return { ...this.#book.source.properties };
  }

  /** Who made the file. */
  creator(): string | undefined {
    return this.get_properties().author;
  }

  /** Who last saved it. */
  modified_by(): string | undefined {
    return this.get_properties().modified_by;
  }

  /** When it was made, as ISO 8601 text. */
  date_created(): string | undefined {
    return this.get_properties().created;
  }

  /** When it was last saved, as ISO 8601 text. */
  date_modified(): string | undefined {
    return this.get_properties().modified;
  }

  /** The defined names, without print areas and titles. */
  get_defined_names(): NameInfo[] {
    const { names, sheets } = this.#book.source;
    return names.map(({ name, formula, sheet }) => ({ name, formula, sheet: sheets[sheet ?? -1]?.name }));
  }

  /** For each worksheet, its print areas. Undefined if no sheet has any. */
  async get_print_areas(): Promise<(Area[] | undefined)[] | undefined> {
    return this.#perSheet(async (sheet) => {
      const { areas } = (await sheet.layout()).page;
      return areas.length > 0 ? areas.map((area) => toArea(area, this.#book.base)) : undefined;
    });
  }

  /** For each worksheet, its print titles. Undefined if no sheet has any. */
  async get_print_titles(): Promise<(PrintTitles | undefined)[] | undefined> {
    return this.#perSheet(async (sheet) => {
      const { titleRows, titleColumns } = (await sheet.layout()).page;
      const [Row, Column] = [titleRows, titleColumns].map(
        (span) => span?.map((index) => index + this.#book.base) ?? [],
      );
      return (titleRows ?? titleColumns) && { Row, Column };
    });
  }

  /** The `RRGGBB` of a colour index from `get_format`, `get_font` or `get_tab_color`. */
  color_idx_to_rgb(index: number): string {
    return this.#book.formats.rgb(index);
  }

  /** The file's format, as its content showed: `xlsx`, `xls`, `xml`, `csv` or `ndjson`. */
  get_file_format(): string {
    return this.#book.source.format;
  }

  /** The path, or undefined for bytes and streams. */
  file_name(): string | undefined {
    return this.#book.file;
  }

  /** Spreadsheet::ParseExcel's name for `file_name`. */
  get_filename(): string | undefined {
    return this.file_name();
  }

  /** Whether the workbook came from a path. */
  has_file_name(): boolean {
    return this.file_name() !== undefined;
  }

  /** False once the workbook is closed. */
  file_opened(): boolean {
    return !this.#closed;
  }

  /** Within a `CellHandler`, true stops the parse. Returns whether it has been stopped. */
  ParseAbort(abort?: boolean | number): boolean {
    if (abort !== undefined) this.#aborted = Boolean(abort);
    return this.#aborted;
  }

  /** Closes the file and removes any temporary ones. Reading after this throws `CLOSED`. */
  close(): Promise<void> {
    this.#closed = true;
    for (const cleanup of this.#book.cleanups) cleanup();
    return this.#book.source.close();
  }

  /** Closes the workbook at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /**
   * Like `worksheet`, but throws. By default, the first visible sheet.
   * @internal
   */
  requireSheet(which: string | number | undefined): Worksheet<Item> {
    const first = this.#worksheets.find((sheet) => !sheet.is_sheet_hidden()) ?? this.#worksheets[0];
    const found = which === undefined ? first : this.worksheet(which);
    if (!found) throw this.#unknownSheet(which ?? 0);
    return found;
  }

  #unknownSheet(which: string | number): SheetError {
    const isChart = this.get_sheet_info(String(which))?.sheet_type === 'chartsheet';
    const missing =
      typeof which === 'number'
        ? `there is no worksheet at position ${which}`
        : `there is no worksheet ${quote(which)}`;
    const reason = `${missing}${isChart ? ', only a chartsheet' : ''}; the worksheets are ${quoteAll(this.get_worksheet_names())}`;
    return new SheetError('UNKNOWN_SHEET', reason, { file: this.#book.file });
  }

  #ofKind(kind: SheetSource['kind']): SheetSource[] {
    return this.#book.source.sheets.filter((sheet) => sheet.kind === kind);
  }

  #infos(): SheetInfo[] {
    return this.#book.source.sheets.map((sheet, position) => ({
      sheet_name: sheet.name,
      sheet_id: sheet.id ?? position + 1,
      sheet_rel_id: sheet.relId,
      sheet_position: position,
      sheet_type: sheet.kind,
      is_hidden: sheet.visibility !== 'visible',
    }));
  }

  async #perSheet<T>(read: (sheet: SheetSource) => Promise<T | undefined>): Promise<(T | undefined)[] | undefined> {
    const results: (T | undefined)[] = [];
    for (const sheet of this.#ofKind('worksheet')) results.push(await read(sheet));
    return results.some(Boolean) ? results : undefined;
  }
}
