import { damaged } from '../../model/errors.js';
import { RECORD_HEADER_SIZE, RecordId, Substream } from '../records.js';
import { RowSettings } from './row-settings.js';
import { type BiffStream, type Extent, recordEnd, u16 } from './stream.js';

/** Cell records of Excel 2 to 4, which some programs still write among later ones. */
export const OldCell = {
  Blank: 0x0001,
  Integer: 0x0002,
  Number: 0x0003,
  Label: 0x0004,
  BoolErr: 0x0005,
  Formula3: 0x0206,
  Formula4: 0x0406,
} as const;

/** The least data that each kind of cell record has, by id; 0 for other records. */
export const CELL_SIZES = new Uint8Array(0x10000);
for (const [id, size] of [
  [RecordId.Blank, 6],
  [RecordId.MulBlank, 6],
  [RecordId.Number, 14],
  [RecordId.RK, 10],
  [RecordId.MulRk, 6],
  [RecordId.BoolErr, 8],
  [RecordId.Label, 8],
  [RecordId.RString, 8],
  [RecordId.LabelSst, 10],
  [RecordId.Formula, 20],
  [OldCell.Blank, 7],
  [OldCell.Integer, 9],
  [OldCell.Number, 15],
  [OldCell.Label, 8],
  [OldCell.BoolErr, 9],
  [OldCell.Formula3, 20],
  [OldCell.Formula4, 20],
]) {
  CELL_SIZES[id] = size;
}

/** Whether a record completes the formula cell before it. */
export function isFormulaTrailer(id: number): boolean {
  return id === RecordId.String || id === RecordId.ShrFmla || id === RecordId.Array || id === RecordId.Table;
}

/** Some thousands of cell records, each with the records that complete it. Others may lie between them. */
export interface Segment extends Extent {
  lowestRow: number;
  highestRow: number;
  /** How many shared strings must be loaded to read it. */
  strings: number;
}

/** What one pass over a sheet's record headers finds. Its size is a small fraction of the sheet's. */
export interface SheetIndex extends Extent {
  segments: Segment[];
  /** No cell comes after one of a later row. */
  ordered: boolean;
  rows: RowSettings;
  /** Where the records lie that are not about rows and cells, embedded charts aside. */
  settings: Extent[];
  hasDataTables: boolean;
}

const SEGMENT_SIZE = 1 << 16;

class Indexer {
  readonly index: SheetIndex;
  /** How many substreams are open: a chart's lies within its sheet's. */
  #depth = 0;
  #segment: Segment | undefined;
  #settings: Extent | undefined;
  #lastRow = 0;

  constructor(start: number) {
    const rows = new RowSettings();
    this.index = { start, end: start, segments: [], ordered: true, rows, settings: [], hasDataTables: false };
  }

  /** Takes the records at `index.end`, and returns whether the sheet ended among them. */
  scan(bytes: Buffer): boolean {
    const origin = this.index.end;
    if (this.#depth === 0 && u16(bytes, 0) !== RecordId.BOF) throw damaged('the sheet is not where the workbook says');
    let at = 0;
    do {
      const id = u16(bytes, at);
      const end = recordEnd(bytes, at);
      if (CELL_SIZES[id] > 0 && this.#depth === 1) this.#addCell(id, bytes, at, origin + at, origin + end);
      else this.#addOther(id, bytes, at, origin + at, origin + end);
      at = end;
    } while (at < bytes.length && this.#depth > 0);
    this.index.end += at;
    return this.#depth === 0;
  }

  #addCell(id: number, bytes: Buffer, at: number, start: number, end: number): void {
    if (end - start - RECORD_HEADER_SIZE < CELL_SIZES[id]) throw damaged("a cell's record is too short");
    const row = u16(bytes, at + 4);
    let segment = this.#segment;
    if (segment === undefined || start - segment.start > SEGMENT_SIZE) {
      segment = this.#segment = { start, end, lowestRow: row, highestRow: row, strings: 0 };
      this.index.segments.push(segment);
    }
    segment.end = end;
    if (row < this.#lastRow) this.index.ordered = false;
    this.#lastRow = row;
    if (row < segment.lowestRow) segment.lowestRow = row;
    if (row > segment.highestRow) segment.highestRow = row;
    if (id === RecordId.LabelSst) segment.strings = Math.max(segment.strings, stringIndex(bytes, at) + 1);
  }

  #addOther(id: number, bytes: Buffer, at: number, start: number, end: number): void {
    const segment = this.#segment;
    if (id === RecordId.BOF) {
      const isNextSheet = this.#depth > 0 && u16(bytes, at + 6) === Substream.Worksheet;
      if (isNextSheet) throw damaged('the sheet has no end mark, so part of it may be missing');
      this.#depth++;
      this.#segment = this.#settings = undefined;
    } else if (id === RecordId.EOF) this.#depth--;
    else if (this.#depth > 1 || id === RecordId.DBCell) return;
    else if (id === RecordId.Row) this.index.rows.add(bytes, at);
    else if (segment && (isFormulaTrailer(id) || (id === RecordId.Continue && segment.end === start))) {
      segment.end = end;
      if (id === RecordId.Table) this.index.hasDataTables = true;
    } else if (this.#settings && start - this.#settings.end < SEGMENT_SIZE) this.#settings.end = end;
    else {
      this.#settings = { start, end };
      this.index.settings.push(this.#settings);
    }
    if (id === RecordId.DefaultRowHeight && end - start >= 8) this.index.rows.defaultTwips = u16(bytes, at + 6);
  }
}

/** The shared string that the LabelSst record at `at` names (MS-XLS 2.4.149). */
export function stringIndex(bytes: Buffer, at: number): number {
  return u16(bytes, at + 10) + u16(bytes, at + 12) * 0x10000;
}

/**
 * Cells may be stored in any order, and a row once given cannot be taken back, so this pass comes before the
 * first row. It also finds a sheet that is cut short.
 */
export async function indexSheet(stream: BiffStream, start: number): Promise<SheetIndex> {
  const indexer = new Indexer(start);
  for (let ended = false; !ended; ) ended = indexer.scan(await stream.chunk(indexer.index.end));
  indexer.index.rows.finish();
  return indexer.index;
}
