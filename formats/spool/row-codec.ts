import { CellError, type StoredValue } from '../model/cell.js';
import { type Row, RowBuilder } from '../model/row.js';
import type { ByteWriter } from './byte-writer.js';

/** How rows are spelled in a spool. */
export interface RowCodec {
  /** Keeps no reference to the row. */
  encode(out: ByteWriter, row: Row): void;
  /** Reads back a run of whole rows. */
  decode(bytes: Buffer): Iterable<Row> | Promise<Iterable<Row>>;
}

// A row is its length (4 bytes), index (4), cell count (2) and props as JSON text, then its cells.
// A cell is its column (2), style (4) and tag (1), its value, and its detail as JSON text if the tag says so.
// Text is its length in characters, doubled, plus 1 if they take two bytes each (4); then the characters.
const [BLANK, NUMBER, TEXT, TRUE, FALSE, ERROR] = [0, 1, 2, 3, 4, 5];
const HAS_DETAIL = 8;

function writeText(out: ByteWriter, text: string): void {
  const bytes = out.reserve(4 + text.length * 2);
  const start = out.length + 4;
  let bits = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    bits |= code;
    bytes[start + i] = code;
  }
  const wide = bits > 0xff;
  bytes.writeUInt32LE(text.length * 2 + Number(wide), out.length);
  out.length = start + (wide ? bytes.write(text, start, 'utf16le') : text.length);
}

function tagOf(value: StoredValue): number {
  if (typeof value === 'number') return NUMBER;
  if (typeof value === 'string') return TEXT;
  if (typeof value === 'boolean') return value ? TRUE : FALSE;
  return value === null ? BLANK : ERROR;
}

export function encodeRow(out: ByteWriter, { index, cols, values, styles, details, props }: Row): void {
  const start = out.length;
  out.reserve(10).writeUInt32LE(index, start + 4);
  out.length = out.bytes.writeUInt16LE(cols.length, start + 8);
  writeText(out, props ? JSON.stringify(props) : '');
  for (let i = 0; i < cols.length; i++) {
    const value = values[i];
    const detail = details?.[i];
    const bytes = out.reserve(15);
    bytes.writeUInt16LE(cols[i], out.length);
    bytes.writeUInt32LE(styles[i], out.length + 2);
    bytes[out.length + 6] = tagOf(value) | (detail ? HAS_DETAIL : 0);
    out.length += 7;
    if (typeof value === 'number') out.length = bytes.writeDoubleLE(value, out.length);
    else if (value !== null && typeof value !== 'boolean') writeText(out, String(value));
    if (detail) writeText(out, JSON.stringify(detail));
  }
  out.bytes.writeUInt32LE(out.length - start, start);
}

/** The bytes taken by the row that starts at `at`. */
export function encodedLength(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at);
}

/** Steps through encoded rows. */
export class RowReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** The index of the next row; infinite at the end. */
  get index(): number {
    return this.#at < this.#bytes.length ? this.#bytes.readUInt32LE(this.#at + 4) : Infinity;
  }

  /** Adds the next row's cells to a builder, and returns its props. */
  readInto(builder: RowBuilder): Row['props'] {
    const bytes = this.#bytes;
    const count = bytes.readUInt16LE(this.#at + 8);
    this.#at += 10;
    const props = this.#text();
    for (let i = 0; i < count; i++) {
      const at = this.#at;
      const tag = bytes[at + 6];
      this.#at += 7;
      const value = this.#value(tag & ~HAS_DETAIL);
      const detail = tag & HAS_DETAIL ? JSON.parse(this.#text()) : undefined;
      builder.add(bytes.readUInt16LE(at), value, bytes.readUInt32LE(at + 2), detail);
    }
    return props === '' ? undefined : JSON.parse(props);
  }

  #value(tag: number): StoredValue {
    if (tag === TEXT) return this.#text();
    if (tag === ERROR) return new CellError(this.#text());
    if (tag !== NUMBER) return tag === BLANK ? null : tag === TRUE;
    this.#at += 8;
    return this.#bytes.readDoubleLE(this.#at - 8);
  }

  #text(): string {
    const header = this.#bytes.readUInt32LE(this.#at);
    const start = this.#at + 4;
    this.#at = start + (header & 1 ? header - 1 : header >>> 1);
    return header === 0 ? '' : this.#bytes.toString(header & 1 ? 'utf16le' : 'latin1', start, this.#at);
  }
}

/** Rows in a compact form of our own, for formats that are encoded only on closing. */
export const BINARY_ROWS: RowCodec = {
  encode: encodeRow,
  *decode(bytes: Buffer): Iterable<Row> {
    const reader = new RowReader(bytes);
    const builder = new RowBuilder();
    while (reader.index < Infinity) yield builder.finish(reader.index, reader.readInto(builder));
  },
};
