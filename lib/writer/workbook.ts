import { accessSync, constants } from 'node:fs';
import { sep } from 'node:path';
import { ioError } from '../../formats/io/system-error.js';
import { invalid, SheetError, withPlace } from '../../formats/model/errors.js';
import { toRgb } from '../../formats/model/palette.js';
import type { DocumentProperties } from '../../formats/model/source.js';
import { checkKeys, describe, type Flag, integerIn, textUpTo } from './arguments.js';
import { BookBuilder } from './book-builder.js';
import { parseHex } from './colors.js';
import { Format } from './format.js';
import type { FormatProperties } from './format-properties.js';
import { defineName } from './names.js';
import type { WriterOptions, WriteSummary } from './options.js';
import type { Output } from './output.js';
import type { SheetBuilder } from './sheet-builder.js';
import { bytesOf, type FileContent } from './worksheet/images.js';
import { Worksheet } from './worksheet.js';

/** The options of `createWorkbook`. */
export interface WorkbookOptions extends WriterOptions {
  /** False makes `write`, `write_row`, `write_col` and `merge_range` keep every string as text. */
  guess_types?: boolean;
}

/** What a file says about itself. */
export interface WorkbookProperties extends Omit<DocumentProperties, 'created' | 'modified'> {
  /** A `Date`, or ISO 8601 text. */
  created?: Date | string;
  /** A `Date`, or ISO 8601 text. */
  modified?: Date | string;
}

const PROPERTIES =
  'title subject author manager company category keywords comments status modified_by created modified';
const OPTIONS = 'format guess_types compression overflow pdf temp_dir limits signal on_warning'.split(' ');

function isoMoment(name: string, value: unknown): string {
  const date = new Date(value as string);
  if (!(date.getUTCFullYear() >= 1601 && date.getUTCFullYear() <= 9999)) throw invalid(`${name} is not a valid date`);
  return date.toISOString().replace(/\.\d+Z$/, 'Z');
}

/** A workbook being written. Made by `createWorkbook`. Nothing reaches the output before `close`. */
export class Workbook {
  /** @internal */
  readonly builder: BookBuilder;
  readonly #guessesTypes: boolean;
  readonly #worksheets = new Map<SheetBuilder, Worksheet>();

  /** @internal The builder may have sheets already. */
  constructor(builder: BookBuilder, options: Pick<WorkbookOptions, 'guess_types'> = {}) {
    this.builder = builder;
    this.#guessesTypes = options.guess_types ?? true;
  }

  /** Adds a sheet, by default named `Sheet1`, `Sheet2` and so on. Throws for a name that Excel refuses. */
  add_worksheet(name?: string): Worksheet {
    const sheet = this.#placing(() => this.builder.addSheet(name));
    sheet.layout.page.gridlines = this.builder.format.printsGridlines ?? false;
    return this.#worksheet(sheet);
  }

  /** Adds a chart sheet to an xls file, from a file that holds the BIFF records of one. */
  add_chart_ext(chart: FileContent, name?: string): Worksheet {
    const { format } = this.builder;
    return this.#placing(() => {
      if (!format.isChart) throw new SheetError('FORMAT_LIMIT', `add_chart_ext() is for xls, not ${format.name}`);
      const records = bytesOf(chart, this.builder);
      if (!format.isChart(records)) throw invalid('the chart file does not hold the BIFF8 records of a chart sheet');
      const sheet = this.builder.addSheet(name ?? this.builder.defaultName('Chart'));
      sheet.kind = 'chartsheet';
      sheet.chartRecords = records;
      return this.#worksheet(sheet);
    });
  }

  /** Makes a format. Later objects override earlier ones, and equal formats share one record in the file. */
  add_format(...properties: (FormatProperties | undefined)[]): Format {
    return this.#placing(() => new Format(this.builder).set_properties(...properties));
  }

  /** Redefines a palette entry, 8 to 63, for everything that uses it by index or name. Returns the index. */
  set_custom_color(index: number, ...color: [red: number, green: number, blue: number] | [hex: string]): number {
    return this.#placing(() => {
      integerIn('a palette index', index, 8, 63);
      const channel = (i: number): number => integerIn('red, green or blue, if not "#RRGGBB",', color[i], 0, 255);
      const rgb = parseHex(color[0]) ?? toRgb(channel(0), channel(1), channel(2));
      this.builder.palette = this.builder.palette.with(index, rgb);
      this.builder.redefinedColors.add(index);
      return index;
    });
  }

  /** All the sheets. */
  sheets(): Worksheet[];
  /** The sheet at a position; -1 is the last. */
  sheets(index: number): Worksheet;
  /** The sheets at these positions. */
  sheets(...indexes: number[]): Worksheet[];
  sheets(...indexes: number[]): Worksheet | Worksheet[] {
    const all = this.builder.sheets;
    if (indexes.length === 0) return all.map((sheet) => this.#worksheet(sheet));
    const chosen = indexes.map((index) => {
      const sheet = Number.isInteger(index) ? all.at(index) : undefined;
      if (sheet) return this.#worksheet(sheet);
      const reason = `there is no sheet at ${describe(index)}; the workbook has ${all.length}, counted from 0`;
      throw new SheetError('UNKNOWN_SHEET', reason, { file: this.builder.file });
    });
    return chosen.length === 1 ? chosen[0] : chosen;
  }

  /** The sheet of that name, in any letter case. */
  get_worksheet_by_name(name: string): Worksheet | undefined {
    const sheet = this.builder.sheetNamed(String(name));
    return sheet && this.#worksheet(sheet);
  }

  /** Names a range, a constant or a formula. `Sheet1!Sales` is known on that sheet alone. */
  define_name(name: string, formula: string | number): void {
    this.#placing(() => defineName(this.builder, name, formula));
  }

  /** Sets the title, author and the like. */
  set_properties(properties: WorkbookProperties): void {
    this.#placing(() => {
      checkKeys('set_properties()', properties, PROPERTIES.split(' '));
      const given = Object.entries(properties).filter(([, value]) => value !== undefined);
      const texts = given.map(([name, value]) => [
        name,
        name === 'created' || name === 'modified' ? isoMoment(name, value) : textUpTo(name, value, 32_767),
      ]);
      this.builder.properties = { ...this.builder.properties, ...Object.fromEntries(texts) };
    });
  }

  /** Counts dates from 1904, as early Macs did. Call it before writing any date. */
  set_1904(on: Flag = true): void {
    this.#placing(() => {
      if (this.builder.hasDates && this.builder.date1904 !== Boolean(on)) {
        throw invalid('set_1904() would move the dates written so far by four years; call it first');
      }
      this.builder.date1904 = Boolean(on);
    });
  }

  /** 1 if dates count from 1904, and 0 if from 1900. */
  get_1904(): 0 | 1 {
    return this.builder.date1904 ? 1 : 0;
  }

  /**
   * In Perl this says whether the bytes of a string are Windows (1) or Mac (2) characters. A JavaScript string is
   * Unicode and is stored as such, so its characters come out right with either, and the file is the same.
   */
  set_codepage(codepage = 1): void {
    this.#placing(() => integerIn('the code page', codepage, 1, 2));
  }

  /** The folder, which must exist, for temporary files made from now on. */
  set_tempdir(folder: string): void {
    this.#placing(() => {
      try {
        // The separator makes this fail for a file.
        accessSync(textUpTo('the folder', folder, Infinity) + sep, constants.W_OK);
      } catch (error) {
        throw ioError('WRITE_FAILED', `cannot write a temporary file in ${folder}`, error);
      }
      this.builder.spool.tempDir = folder;
    });
  }

  /** Lets compression run beside your loop, and rejects if the output has failed. Await it every few hundred rows. */
  drain(): Promise<void> {
    return this.builder.drain();
  }

  /** Writes the file, or ends the stream. On failure a path is left as it was. */
  close(): Promise<WriteSummary> {
    return this.builder.close();
  }

  /** Discards the workbook: a path is left as it was, and a stream is destroyed. Does nothing after a successful `close`. */
  abort(): Promise<void> {
    return this.builder.abort();
  }

  #worksheet(sheet: SheetBuilder): Worksheet {
    const worksheet = this.#worksheets.get(sheet) ?? new Worksheet(sheet);
    worksheet.guessesTypes = this.#guessesTypes;
    this.#worksheets.set(sheet, worksheet);
    return worksheet;
  }

  #placing<T>(change: () => T): T {
    this.builder.checkOpen();
    try {
      return change();
    } catch (error) {
      throw withPlace(error, { file: this.builder.file });
    }
  }
}

/** Starts a workbook. A path's extension picks the format; a stream gets xlsx unless `format` says otherwise. */
export function createWorkbook(output: Output, options: WorkbookOptions = {}): Workbook {
  const builder = new BookBuilder(output, options);
  const unknown = Object.entries(options).filter(([key, value]) => value !== undefined && !OPTIONS.includes(key));
  for (const [key] of unknown) builder.warn('OPTION_IGNORED', `createWorkbook() has no option ${describe(key)}`);
  return new Workbook(builder, options);
}
