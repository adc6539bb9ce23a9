import type { Range } from '../../model/address.js';
import { ByteWriter } from '../../spool/byte-writer.js';
import { MAX_RECORD_SIZE, RECORD_HEADER_SIZE, RecordId } from '../records.js';

/** It needs two bytes a character, where other text is stored with one. */
export function isWide(text: string): boolean {
  return /[\u0100-\uffff]/.test(text);
}

/** Packs flags, the first into the lowest bit. */
export function flags(...bits: (boolean | undefined)[]): number {
  return bits.reduce((sum: number, bit, at) => (bit ? sum | (1 << at) : sum), 0);
}

/** Builds little-endian fields, and BIFF records of them. */
export class Bytes extends ByteWriter {
  /** Where the open record's header is. */
  #recordStart = 0;

  u8(value: number): this {
    this.reserve(1)[this.length++] = value;
    return this;
  }

  u16(value: number): this {
    const bytes = this.reserve(2);
    bytes[this.length++] = value;
    bytes[this.length++] = value >>> 8;
    return this;
  }

  u32(value: number): this {
    this.length = this.reserve(4).writeUInt32LE(value >>> 0, this.length);
    return this;
  }

  f64(value: number): this {
    this.length = this.reserve(8).writeDoubleLE(value, this.length);
    return this;
  }

  words(...values: number[]): this {
    for (const value of values) this.u16(value);
    return this;
  }

  zeros(count: number): this {
    this.reserve(count).fill(0, this.length, this.length + count);
    this.length += count;
    return this;
  }

  raw(data: Uint8Array): this {
    this.reserve(data.length).set(data, this.length);
    this.length += data.length;
    return this;
  }

  encoded(text: string, encoding: 'latin1' | 'utf16le' | 'hex'): this {
    this.length += this.reserve(text.length * 2).write(text, this.length, encoding);
    return this;
  }

  /** Fills in a field that was written before its value was known. */
  patch(at: number, value: number): void {
    this.bytes.writeUInt16LE(value & 0xffff, at);
  }

  /** MS-XLS 2.5.296, XLUnicodeStringNoCch. */
  characters(text: string): this {
    const wide = isWide(text);
    return this.u8(Number(wide)).encoded(text, wide ? 'utf16le' : 'latin1');
  }

  /** 2.5.240, ShortXLUnicodeString. */
  shortText(text: string): this {
    return this.u8(text.length).characters(text);
  }

  /** 2.5.294, XLUnicodeString. */
  longText(text: string): this {
    return this.u16(text.length).characters(text);
  }

  /** 2.5.209, Ref8U. */
  range({ top, bottom, left, right }: Range): this {
    return this.words(top, bottom, left, right);
  }

  /** A count and that many ranges (2.5.247, SqRefU). */
  ranges(ranges: readonly Range[]): this {
    this.u16(ranges.length);
    for (const range of ranges) this.range(range);
    return this;
  }

  /** Starts a record, which `end` finishes. */
  open(id: number): this {
    this.#recordStart = this.length;
    return this.u16(id).u16(0);
  }

  /** Starts a record of a kind added after Excel 97, which repeats its id and may name a range (2.5.135 to .139). */
  openFuture(id: number, range?: Range): this {
    this.open(id).u16(id);
    return range ? this.u16(1).range(range) : this.zeros(10);
  }

  end(): this {
    this.patch(this.#recordStart + 2, this.used);
    return this;
  }

  /** The bytes of data in the open record. */
  get used(): number {
    return this.length - this.#recordStart - RECORD_HEADER_SIZE;
  }

  /** A whole record of two-byte fields. */
  record(id: number, ...values: number[]): this {
    return this.open(id)
      .words(...values)
      .end();
  }

  /** Goes on in a Continue record unless `size` more bytes fit the open one. */
  keepTogether(size: number): this {
    if (this.used + size > MAX_RECORD_SIZE) this.#continueRecord();
    return this;
  }

  /** Adds bytes that may be cut anywhere between records. */
  flow(data: Uint8Array): this {
    for (let at = 0; at < data.length; ) {
      const piece = data.subarray(at, at + MAX_RECORD_SIZE - this.keepTogether(1).used);
      this.raw(piece);
      at += piece.length;
    }
    return this;
  }

  /** Adds characters that may run on into Continue records, each of which says again how wide they are (2.5.293). */
  flowText(text: string, wide: boolean): this {
    for (let at = 0; ; ) {
      let end = at + ((MAX_RECORD_SIZE - this.used) >> Number(wide));
      // Readers that decode each record by itself would garble a divided surrogate pair.
      if (end < text.length && (text.charCodeAt(end) & 0xfc00) === 0xdc00) end--;
      this.encoded(text.slice(at, end), wide ? 'utf16le' : 'latin1');
      if (end >= text.length) return this;
      this.#continueRecord();
      this.u8(Number(wide));
      at = end;
    }
  }

  #continueRecord(): void {
    this.end().open(RecordId.Continue);
  }
}
