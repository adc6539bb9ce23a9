import { RecordId, XLS_ROWS } from '../records.js';
import { CELL_SIZES, isFormulaTrailer, type Segment, type SheetIndex } from './sheet-index.js';
import { type BiffStream, recordEnd, u16 } from './stream.js';

/** Cell records, each with those that complete it, in rows that never descend. */
export interface CellRun {
  bytes: Buffer;
  /** How many shared strings must be loaded to read it. */
  strings: number;
  /** The part of the sheet that has been given, this included. */
  progress: number;
}

/** How many bytes of a disordered sheet are sorted at a time, unless that would take over `MAX_PASSES` passes. */
const WINDOW_SIZE = 1 << 24;
const MAX_PASSES = 16;
const RUN_SIZE = 1 << 16;

/** A sheet's cell records by ascending row. Within a row they keep the order of the file. */
export function cellRuns(stream: BiffStream, index: SheetIndex, windowSize = WINDOW_SIZE): AsyncGenerator<CellRun> {
  return index.ordered ? storedRuns(stream, index.segments) : sortedRuns(stream, index, windowSize);
}

/** Reads each segment while the one before it is in use. */
async function* storedRuns(stream: BiffStream, segments: Segment[]): AsyncGenerator<CellRun> {
  let ahead: Promise<Buffer> | undefined;
  for (const [i, segment] of segments.entries()) {
    const bytes = await (ahead ?? stream.extent(segment));
    ahead = segments[i + 1] && stream.extent(segments[i + 1]);
    // A failure shows when the read is awaited, which it never is if the consumer leaves first.
    ahead?.catch(() => {});
    yield { bytes, strings: segment.strings, progress: (i + 1) / segments.length };
  }
}

function eachCellRecord(bytes: Buffer, visit: (row: number, start: number, end: number) => void): void {
  let row = 0;
  let isCell = false;
  for (let at = 0; at < bytes.length; ) {
    const id = u16(bytes, at);
    const end = recordEnd(bytes, at);
    if (CELL_SIZES[id] > 0) row = u16(bytes, at + 4);
    if (id !== RecordId.Continue) isCell = CELL_SIZES[id] > 0 || isFormulaTrailer(id);
    if (isCell) visit(row, at, end);
    at = end;
  }
}

/** A counting sort of the raw records, over a window of rows at a time. */
async function* sortedRuns(stream: BiffStream, { segments }: SheetIndex, windowSize: number): AsyncGenerator<CellRun> {
  /** The bytes of all rows before each. */
  const offsets = new Float64Array(XLS_ROWS + 1);
  let [strings, rowCount] = [0, 0];
  for (const segment of segments) {
    strings = Math.max(strings, segment.strings);
    rowCount = Math.max(rowCount, segment.highestRow + 1);
  }
  for await (const { bytes } of storedRuns(stream, segments)) {
    eachCellRecord(bytes, (row, start, end) => {
      offsets[row + 1] += end - start;
    });
  }
  for (let row = 0; row < rowCount; row++) offsets[row + 1] += offsets[row];
  const total = offsets[rowCount];
  const rowAfter = (first: number, limit: number, size: number): number => {
    let row = first + 1;
    while (row < limit && offsets[row + 1] - offsets[first] <= size) row++;
    return row;
  };

  for (let top = 0; top < rowCount; ) {
    const below = rowAfter(top, rowCount, Math.max(windowSize, total / MAX_PASSES));
    const window = await gatherRows(stream, segments, offsets.subarray(top, below + 1), top);
    for (let row = top; row < below; ) {
      const next = rowAfter(row, below, RUN_SIZE);
      const bytes = window.subarray(offsets[row] - offsets[top], offsets[next] - offsets[top]);
      yield { bytes, strings, progress: offsets[next] / total };
      row = next;
    }
    top = below;
  }
}

/** The records of the rows from `top`, each row at its place in `offsets`. */
async function gatherRows(stream: BiffStream, all: Segment[], offsets: Float64Array, top: number): Promise<Buffer> {
  const below = top + offsets.length - 1;
  const next = offsets.map((offset) => offset - offsets[0]);
  const window = Buffer.alloc(next[below - top]);
  const segments = all.filter(({ lowestRow, highestRow }) => lowestRow < below && highestRow >= top);
  for await (const { bytes } of storedRuns(stream, segments)) {
    eachCellRecord(bytes, (row, start, end) => {
      if (row < top || row >= below) return;
      // Records are a few bytes long, and a call to `copy` costs more than this loop.
      for (let from = start, to = next[row - top]; from < end; ) window[to++] = bytes[from++];
      next[row - top] += end - start;
    });
  }
  return window;
}
