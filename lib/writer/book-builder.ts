import {
  abortedBy,
  checkSignal,
  createWarn,
  invalid,
  quote,
  SheetError,
  type Warn,
  withPlace,
} from '../../formats/model/errors.js';
import { emptyLayout } from '../../formats/model/layout.js';
import { resolveLimits } from '../../formats/model/limits.js';
import { DEFAULT_PALETTE } from '../../formats/model/palette.js';
import { checkPrintOptions } from '../../formats/model/print-options.js';
import type { WriteContext } from '../../formats/model/sink.js';
import type { DefinedName, DocumentProperties } from '../../formats/model/source.js';
import type { Style } from '../../formats/model/style.js';
import { MS_PER_DAY } from '../../formats/number/serial.js';
import { type Budgets, RowStores } from '../../formats/spool/row-store.js';
import { Spool } from '../../formats/spool/spool.js';
import { EarlySender } from './early-sender.js';
import { finishBook } from './finish.js';
import { type BookEncoder, pickFormat } from './formats.js';
import { FormulaCache } from './formula-cache.js';
import type { WriterOptions, WriteSummary } from './options.js';
import { type Destination, type Output, openOutput, writeAll } from './output.js';
import { SheetBuilder } from './sheet-builder.js';
import { checkSheetName, freeSheetName } from './sheet-names.js';
import { StyleTable } from './style-table.js';
import { isDuration, millisOf, type TimeValue } from './values.js';

export type { WriterOptions, WriteSummary } from './options.js';
export type { Output } from './output.js';

const DEFAULT_COMPRESSION = 1;

/** A workbook being written, in the terms of the records and for any output format. Nothing but `early` writes to the output before `close`. */
export class BookBuilder {
  readonly format: ReturnType<typeof pickFormat>;
  /** The output's path, if it has one. */
  readonly file: string | undefined;
  readonly maxRows: number;
  readonly maxColumns: number;
  readonly overflow: 'error' | 'new_sheet';
  readonly warn: Warn;
  readonly styles = new StyleTable();
  readonly formulas: FormulaCache;
  readonly spool: Spool;
  readonly encoder: BookEncoder;
  readonly early: EarlySender;
  /** Run in turn as closing begins, while sheets can still be written to. */
  readonly beforeClose: (() => void | Promise<void>)[] = [];
  /** Run once the output is complete or discarded, to free what the workbook borrowed. */
  readonly afterClose: (() => Promise<void>)[] = [];
  /** Palette entries that were redefined, and so change the colours that name them. */
  readonly redefinedColors = new Set<number>();
  names: DefinedName[] = [];
  properties: DocumentProperties = {};
  date1904 = false;
  /** A date has been turned into a serial, so the epoch can no longer change. */
  hasDates = false;
  palette: readonly string[] = DEFAULT_PALETTE;
  activeSheet = 0;
  firstSheet = 0;
  /** What a write throws once the workbook is closed or aborted. */
  ended: SheetError | undefined;
  readonly #options: WriterOptions;
  readonly #context: WriteContext;
  readonly #destination: Destination;
  readonly #stores: RowStores;
  readonly #sheets: SheetBuilder[] = [];
  readonly #byName = new Map<string, SheetBuilder>();
  readonly #stop = new AbortController();
  #closing: Promise<WriteSummary> | undefined;
  #discarding: Promise<void> | undefined;
  #written = false;

  constructor(output: Output, options: WriterOptions = {}, budgets?: Partial<Budgets>) {
    const { compression = DEFAULT_COMPRESSION, overflow = 'error', signal } = options;
    checkSignal(signal);
    if (!(Number.isInteger(compression) && compression >= 0 && compression <= 9)) {
      throw invalid('compression must be a whole number from 0 (fastest) to 9 (smallest)');
    }
    if (overflow !== 'error' && overflow !== 'new_sheet') throw invalid("overflow must be 'error' or 'new_sheet'");
    if (options.pdf !== undefined) checkPrintOptions(options.pdf);
    const limits = resolveLimits(options.limits);
    this.#options = options;
    this.#destination = openOutput(output);
    this.file = this.#destination.path;
    this.format = pickFormat(options.format, this.file);
    this.maxRows = this.format.maxRows;
    this.maxColumns = this.format.maxColumns;
    this.overflow = overflow;
    this.warn = createWarn(options.on_warning, this.file);
    this.#context = { file: this.file, limits, warn: this.warn, signal: this.#stop.signal };
    this.formulas = new FormulaCache(this.maxRows, this.format.checkFormula);
    this.spool = new Spool(this.format.zipped ? compression : 1, options.temp_dir);
    this.encoder = this.format.start();
    this.early = new EarlySender(this.#destination, this.encoder);
    this.#stores = new RowStores(this.spool, this.encoder.codec, budgets);
    signal?.addEventListener('abort', this.#onSignal);
  }

  get sheets(): readonly SheetBuilder[] {
    return this.#sheets;
  }

  /** True when the caller should await `drain`: compression or the output is behind, or there is a failure to hear of. */
  get behind(): boolean {
    return (
      this.spool.behind || this.early.behind || this.ended !== undefined || this.#destination.failure !== undefined
    );
  }

  /** The number by which cells refer to a style. Equal styles get the same. */
  styleId(style: Style): number {
    return this.styles.idOf(style);
  }

  styleAt(id: number): Style {
    return this.styles.at(id);
  }

  /** The same style, with a format that suits the value if its own is General. A number is a serial; below 1, a time of day. */
  dateStyle(id: number, value: TimeValue | number): number {
    if (typeof value === 'number' ? value < 1 : isDuration(value)) {
      return this.styles.dated(id, typeof value === 'number' ? 'hh:mm:ss' : '[h]:mm:ss');
    }
    const time = typeof value === 'number' ? value % 1 : millisOf(value) % MS_PER_DAY;
    return this.styles.dated(id, time === 0 ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss');
  }

  /** In any letter case. */
  sheetNamed(name: string): SheetBuilder | undefined {
    return this.#byName.get(name.toLowerCase());
  }

  /** The nearest name that `addSheet` accepts: `Data`, or else `Data (2)` and so on. */
  freeSheetName(wanted: string): string {
    return freeSheetName(
      wanted,
      (name) => this.sheetNamed(name) !== undefined,
      (attempt) => ` (${attempt + 1})`,
    );
  }

  /** The stem and the new sheet's position from 1, or the next number that is free. */
  defaultName(stem: string): string {
    let number = this.#sheets.length + 1;
    while (this.sheetNamed(stem + number)) number++;
    return stem + number;
  }

  /** Throws once the workbook is closed or aborted. */
  checkOpen(): void {
    if (this.ended) throw this.ended;
  }

  /** Throws for a name that Excel would refuse. The default is `Sheet1`, `Sheet2` and so on. */
  addSheet(name: string = this.defaultName('Sheet')): SheetBuilder {
    this.checkOpen();
    checkSheetName(name);
    if (this.sheetNamed(name)) {
      throw invalid(`there is already a sheet named ${quote(name)}; letter case does not count`, { file: this.file });
    }
    const sheet = new SheetBuilder(this, name, this.#stores.add());
    this.#sheets.push(sheet);
    this.#byName.set(name.toLowerCase(), sheet);
    return sheet;
  }

  /** Adds the sheet on which `first` overflows, `Data (2)` and so on, with its columns, view and page set-up. */
  continueSheet(first: SheetBuilder): SheetBuilder {
    const sheet = this.addSheet(this.freeSheetName(first.name));
    const { columns, defaultColumnWidth, defaultRowHeight, view, outline, page, protection } = first.layout;
    const kept = structuredClone({ columns, defaultColumnWidth, defaultRowHeight, view, outline, page, protection });
    sheet.layout = { ...emptyLayout(), ...kept };
    sheet.layout.view.selected = false;
    Object.assign(sheet.layout.page, { areas: [], rowBreaks: [] });
    sheet.visibility = first.visibility;
    return sheet;
  }

  /** Gives the event loop a turn and waits for compression to catch up. Rejects if the output has failed. */
  async drain(): Promise<void> {
    try {
      await this.spool.drain();
      await this.early.send();
    } catch (error) {
      throw this.ended ?? withPlace(error, { file: this.file });
    }
    const failure = this.ended ?? this.#destination.failure;
    if (failure) throw failure;
  }

  /** Writes the file. On failure a path is left as it was. Later calls give the same promise. */
  close(): Promise<WriteSummary> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  /** Discards the workbook, even while it is closing. Never rejects, and does nothing once the file is written. */
  async abort(): Promise<void> {
    if (!this.#written) await this.#discard(new SheetError('ABORTED', 'the workbook was aborted', { file: this.file }));
    await this.#closing?.catch(() => {});
  }

  async #close(): Promise<WriteSummary> {
    try {
      this.checkOpen();
      if (this.#sheets.length === 0) this.addSheet();
      for (const step of this.beforeClose) await step();
      this.ended ??= new SheetError('CLOSED', 'the workbook is closed', { file: this.file });
      await this.early.stop();
      const context = { ...this.#context, tempDir: this.spool.tempDir };
      const bytes = await writeAll(
        this.encoder.encode(await finishBook(this), context, this.#options),
        this.#destination,
      );
      this.#written = true;
      await this.#release();
      const rows = this.#sheets.reduce((sum, sheet) => sum + sheet.rowCount, 0);
      return { rows, sheets: this.#sheets.length, bytes: this.early.bytes + bytes };
    } catch (error) {
      const cause = this.#stop.signal.aborted ? this.ended : withPlace(error, { file: this.file });
      await this.#discard(new SheetError('CLOSED', 'the workbook failed to close', { file: this.file }));
      throw cause;
    }
  }

  readonly #onSignal = (): void => {
    void this.#discard(abortedBy(this.#options.signal as AbortSignal));
  };

  #discard(reason: SheetError): Promise<void> {
    if (!this.#discarding) {
      this.ended = reason;
      this.#stop.abort(reason);
      this.#discarding = Promise.all([this.#destination.discard(), this.#release()]).then(() => {});
    }
    return this.#discarding;
  }

  async #release(): Promise<void> {
    this.#options.signal?.removeEventListener('abort', this.#onSignal);
    this.spool.close();
    await Promise.allSettled(this.afterClose.splice(0).map((free) => free()));
  }
}
