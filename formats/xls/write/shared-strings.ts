import { RECORD_HEADER_SIZE, RecordId } from '../records.js';
import { Bytes, flags, isWide } from './bytes.js';
import { joinParts, type Part, partOf, RecordSpool } from './record-spool.js';

/** Where a font takes over in rich text (MS-XLS 2.5.132, FormatRun). */
export type FontRun = readonly [start: number, font: number];

/** About the bytes that strings may take while they are remembered. One that was forgotten is stored again. */
const MEMORY_BUDGET = 1 << 21;
const ENTRY_COST = 64;
/** The start of the SST record: its header and two counts. */
const HEAD_SIZE = RECORD_HEADER_SIZE + 8;
const PLACE_SIZE = 6;
const NO_RUNS: readonly FontRun[] = [];

/** The SST record and its index (2.4.265 and 2.4.107), written as strings come. */
export class SharedStrings {
  readonly #records: RecordSpool;
  /** Where each string starts, in the table and in its record. How many the index needs is known only at the end. */
  readonly #places: RecordSpool;
  readonly #indexes = new Map<string, number>();
  #memory = 0;
  #count = 0;
  #uses = 0;

  constructor(tempDir: string | undefined) {
    this.#records = new RecordSpool(tempDir).open(RecordId.SST).zeros(8);
    this.#places = new RecordSpool(tempDir);
  }

  indexOf(text: string): number {
    this.#uses++;
    let index = this.#indexes.get(text);
    if (index === undefined) {
      index = this.#append(text, NO_RUNS);
      this.#memory += ENTRY_COST + text.length * 2;
      if (this.#memory > MEMORY_BUDGET) {
        this.#indexes.clear();
        this.#memory = 0;
      }
      this.#indexes.set(text, index);
    }
    return index;
  }

  addRich(text: string, runs: readonly FontRun[]): number {
    this.#uses++;
    return this.#append(text, runs);
  }

  /** Both records, for a table that starts at `position` in the workbook's stream. */
  finish(position: number): Part {
    const records = this.#records.end();
    const head = new Bytes()
      .raw(bytesAt(records, 0, RECORD_HEADER_SIZE))
      .u32(this.#uses)
      .u32(this.#count);
    const step = Math.min(Math.max(8, Math.floor(this.#count / 128) + 1), 0xffff);
    const index = new Bytes().open(RecordId.ExtSST).u16(step);
    for (let string = 0; string < this.#count; string += step) {
      const place = bytesAt(this.#places, string * PLACE_SIZE, PLACE_SIZE);
      index.keepTogether(8).u32(position + place.readUInt32LE(0));
      index.words(place.readUInt16LE(4), 0);
    }
    return joinParts([partOf(head), records.since(HEAD_SIZE), partOf(index.end())]);
  }

  close(): void {
    this.#records.close();
    this.#places.close();
  }

  /** 2.5.293. A string's header and first character are never parted. */
  #append(text: string, runs: readonly FontRun[]): number {
    const [wide, rich] = [isWide(text), runs.length > 0];
    const out = this.#records.keepTogether(rich ? 9 : 7);
    this.#places
      .u32(out.position)
      .u16(out.used + RECORD_HEADER_SIZE)
      .spill();
    out.u16(text.length).u8(rich ? flags(wide, false, false, true) : Number(wide));
    if (rich) out.u16(runs.length);
    out.flowText(text, wide);
    for (const [start, font] of runs) out.keepTogether(4).u16(start).u16(font);
    return this.#count++;
  }
}

function bytesAt(spool: RecordSpool, start: number, size: number): Buffer {
  return Buffer.concat([...spool.since(start, start + size).chunks]);
}
