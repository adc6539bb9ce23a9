import { invalid, quoteAll, type SheetError } from '../../model/errors.js';
import { LAST_BUILTIN_ID } from '../../number/builtin.js';
import { SKIPPED_FONT } from '../codes.js';
import { BiffVersion, RECORD_HEADER_SIZE, RecordId, Substream } from '../records.js';
import { Ptg } from '../tokens.js';
import { flags } from './bytes.js';
import type { SheetContext } from './context.js';
import type { Tab } from './view.js';

/** The chart records that point into the workbook they came from (MS-XLS 2.3.1). */
const ChartId = { FontX: 0x1026, IFmtRecord: 0x104e, AlRuns: 0x1050, BRAI: 0x1051, Fbi: 0x1060, Fbi2: 0x1068 } as const;
const CACHED_CELLS: readonly number[] = [RecordId.Number, RecordId.Label, RecordId.Blank, RecordId.BoolErr];
/** The bytes after each token that can come before or between a series' references. */
const TOKEN_SIZES: Record<number, number | undefined> = {
  [Ptg.Union]: 0,
  [Ptg.Paren]: 0,
  [Ptg.MemFunc]: 2,
  [Ptg.Ref3d]: 6,
  [Ptg.RefErr3d]: 6,
  [Ptg.Area3d]: 10,
  [Ptg.AreaErr3d]: 10,
};
/** The entries of the palette that charts use unless they are told otherwise. */
export const CHART_COLORS = Array.from({ length: 18 }, (_, i) => 22 + i);

function notAChart(): SheetError {
  return invalid("the chart's data is not one chart of Excel 97 to 2003, from its BOF record to its EOF");
}

/** Each record with its header. They are views, so changing one changes `bytes`. */
function recordsOf(bytes: Buffer): Buffer[] {
  const records: Buffer[] = [];
  for (let at = 0; at < bytes.length; ) {
    const end = at + RECORD_HEADER_SIZE + (at + RECORD_HEADER_SIZE <= bytes.length ? bytes.readUInt16LE(at + 2) : 0);
    if (end > bytes.length) throw notAChart();
    records.push(bytes.subarray(at, end));
    at = end;
  }
  const start = [0, 4, 6].map((at) => (records[0]?.length >= 8 ? records[0].readUInt16LE(at) : 0));
  const isChart = start.join() === [RecordId.BOF, BiffVersion.Biff8, Substream.Chart].join();
  if (!isChart || records[records.length - 1].readUInt16LE() !== RecordId.EOF) throw notAChart();
  return records;
}

/** Points a chart's records at this workbook's sheets, fonts and formats. */
class ChartMover {
  /** The sheets that its series refer to. */
  readonly sources = new Set<string>();
  readonly #context: SheetContext;
  readonly #sheets: readonly string[];
  readonly #tab: Tab;
  readonly #fonts = new Map<number, number>();

  constructor(context: SheetContext, sheets: readonly string[], tab: Tab) {
    this.#context = context;
    this.#sheets = sheets;
    this.#tab = tab;
  }

  move(id: number, data: Buffer): void {
    const change = (at: number, to: (old: number) => number): void => {
      if (at + 2 > data.length) throw notAChart();
      data.writeUInt16LE(to(data.readUInt16LE(at)), at);
    };
    const font = (old: number): number => this.#font(old);
    const format = (old: number): number => this.#format(old);
    if (id === ChartId.FontX) change(0, font);
    else if (id === ChartId.Fbi || id === ChartId.Fbi2) change(8, font);
    else if (id === ChartId.AlRuns) for (let at = 4; at < data.length; at += 4) change(at, font);
    else if (id === ChartId.IFmtRecord) change(0, format);
    else if (CACHED_CELLS.includes(id)) change(4, () => 0);
    else if (id === RecordId.Window2)
      change(0, (old) => (old & ~0x600) | (flags(this.#tab.selected, this.#tab.active) << 9));
    else if (id === ChartId.BRAI) {
      change(4, format);
      for (let at = 8; at < data.length; ) {
        const token = data[at] < Ptg.Array ? data[at] : Ptg.Array | (data[at] & 0x1f);
        const size = TOKEN_SIZES[token];
        if (size === undefined) throw invalid("a chart's series must refer to cells, not to defined names");
        if (token >= Ptg.Ref3d) change(at + 1, (old) => this.#link(old));
        at += 1 + size;
      }
    }
  }

  /** Excel scales a chart's fonts in place, so each needs a record of its own. */
  #font(old: number): number {
    const { styles, warn } = this.#context;
    if (old > SKIPPED_FONT && !this.#fonts.has(old)) {
      warn('NOT_CARRIED', "a chart's records do not hold its fonts, so its text is in the default font");
      this.#fonts.set(old, styles.addFont(styles.defaultFont));
    }
    return this.#fonts.get(old) ?? 0;
  }

  #format(old: number): number {
    if (old <= LAST_BUILTIN_ID) return old;
    this.#context.warn(
      'NOT_CARRIED',
      "a chart's records do not hold its custom number formats, so they become General",
    );
    return 0;
  }

  #link(old: number): number {
    const sheet = this.#sheets[old];
    if (sheet === undefined) throw invalid(`the chart takes data from ${old + 1} or more worksheets; add them all`);
    this.sources.add(sheet);
    return this.#context.links.sheetLink(sheet, this.#context);
  }
}

/**
 * Copies a chart substream (2.1.7.20.1). It names its sheets only by their numbers in the workbook it came from,
 * and `sheets` says which each number now stands for.
 */
export function writeChartsheet(context: SheetContext, chart: Uint8Array, sheets: readonly string[], tab: Tab): void {
  const mover = new ChartMover(context, sheets, tab);
  let inDrawing = false;
  for (const record of recordsOf(Buffer.from(chart))) {
    const id = record.readUInt16LE();
    // Shapes drawn on the chart have ids and pictures that belong to the old workbook.
    inDrawing =
      [RecordId.MsoDrawing, RecordId.MsoDrawingSelection, RecordId.Obj, RecordId.TxO].some((own) => own === id) ||
      (inDrawing && id === RecordId.Continue);
    if (inDrawing) context.warn('NOT_CARRIED', 'shapes drawn on a chart are left out');
    else {
      mover.move(id, record.subarray(RECORD_HEADER_SIZE));
      context.out.raw(record);
    }
  }
  if (sheets.length > 1 && mover.sources.size > 0) {
    const reason = `a chart does not name its worksheets, so it takes them in order: ${quoteAll(mover.sources)}`;
    context.warn('CHART_SHEETS_GUESSED', reason);
  }
}
