import { Cursor } from '../../io/cursor.js';
import type { Range } from '../../model/address.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import { XLS_COLUMNS, XLS_ROWS } from '../records.js';

/** Turns text in a code page into a string. */
export type DecodeText = (bytes: Buffer) => string;

/** A font that takes over at a character (MS-XLS 2.5.132, FormatRun). */
export type FontRun = [start: number, font: number];

const TWO_BYTE = 0x01;
const HAS_PHONETICS = 0x04;
const HAS_RUNS = 0x08;

/** The fields of a record, joined with those of its Continue records. */
export class Fields extends Cursor {
  /** Set before Excel 97, when text was in the workbook's code page. */
  readonly legacyText: DecodeText | undefined;
  /** Where each Continue record starts in `bytes`. */
  readonly #breaks: number[] = [];
  #nextBreak = 0;

  constructor(pieces: readonly Buffer[], legacyText?: DecodeText) {
    super(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces), 'a record');
    this.legacyText = legacyText;
    for (let i = 0, at = 0; i < pieces.length - 1; i++) {
      at += pieces[i].length;
      this.#breaks.push(at);
    }
  }

  /** The pieces that remain from `start` on. */
  piecesFrom(start: number): Buffer[] {
    const edges = [start, ...this.#breaks.filter((at) => at > start)];
    return edges.map((edge, i) => this.bytes.subarray(edge, edges[i + 1]));
  }

  /** Text with a one-byte count (2.5.240, ShortXLUnicodeString). */
  shortText(): string {
    return this.characters(this.u8());
  }

  /** Text with a two-byte count (2.5.294, XLUnicodeString). */
  text(): string {
    return this.characters(this.u16());
  }

  /** Text whose count came earlier (2.5.296), or a shared string (2.5.293), whose runs are added to `runs`. */
  characters(count: number, runs?: FontRun[]): string {
    if (this.legacyText) return this.legacyText(this.take(count));
    // Some writers leave out the flags of an empty text.
    if (count === 0 && this.remaining === 0) return '';
    const flags = this.u8();
    const runCount = flags & HAS_RUNS ? this.u16() : 0;
    const phoneticSize = flags & HAS_PHONETICS ? this.u32() : 0;
    const text = this.#continued(count, flags);
    for (let i = 0; i < runCount; i++) {
      const run: FontRun = [this.u16(), this.u16()];
      runs?.push(run);
    }
    this.skip(phoneticSize);
    return text;
  }

  /** Two rows and two columns (2.5.209, Ref8U). */
  range(): Range {
    return orderedRange(this.u16(), this.u16(), this.u16(), this.u16());
  }

  /** A count and that many ranges (2.5.247, SqRefU), with whole rows and columns widened. */
  ranges(): Range[] {
    return Array.from({ length: this.u16() }, () => widened(this.range()));
  }

  /** Characters that run into a Continue record start again there with new flags. */
  #continued(count: number, flags: number): string {
    let text = '';
    for (let left = count; left > 0; ) {
      while (this.#nextBreak < this.#breaks.length && this.#breaks[this.#nextBreak] < this.at) this.#nextBreak++;
      const end = this.#nextBreak < this.#breaks.length ? this.#breaks[this.#nextBreak] : this.bytes.length;
      const width = flags & TWO_BYTE ? 2 : 1;
      const here = Math.min(left, Math.floor((end - this.at) / width));
      text += this.bytes.toString(width === 2 ? 'utf16le' : 'latin1', this.at, this.at + here * width);
      left -= here;
      this.at = left > 0 ? end : this.at + here * width;
      if (left > 0) flags = this.u8();
    }
    return text;
  }
}

/** A range from its stored edges, which may be swapped or lie outside any grid. */
export function orderedRange(row1: number, row2: number, col1: number, col2: number): Range {
  const [left, right] = [Math.min(col1, col2, MAX_COLUMNS - 1), Math.min(Math.max(col1, col2), MAX_COLUMNS - 1)];
  return { top: Math.min(row1, row2), left, bottom: Math.max(row1, row2), right };
}

/** Whole rows and columns of the xls grid as whole rows and columns of the model's. */
export function widened({ top, left, bottom, right }: Range): Range {
  return {
    top,
    left,
    bottom: top === 0 && bottom === XLS_ROWS - 1 ? MAX_ROWS - 1 : bottom,
    right: left === 0 && right === XLS_COLUMNS - 1 ? MAX_COLUMNS - 1 : right,
  };
}

export function bit(flags: number, position: number): boolean {
  return ((flags >>> position) & 1) === 1;
}

/** The number in `width` bits from `position` up. */
export function bits(flags: number, position: number, width: number): number {
  return (flags >>> position) & ((1 << width) - 1);
}

/** Text that a NUL may end early. */
export function beforeNul(text: string): string {
  return text.split('\0', 1)[0];
}
