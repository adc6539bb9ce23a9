import type { RecordCipher } from '../../crypto/records.js';
import type { ByteSource } from '../../io/byte-source.js';
import { checkSignal, damaged } from '../../model/errors.js';
import { RECORD_HEADER_SIZE, RecordId } from '../records.js';

/** A stretch of the stream that starts and ends between records. */
export interface Extent {
  start: number;
  end: number;
}

/** A record's data, then that of each Continue record after it. */
export interface BiffRecord extends Extent {
  id: number;
  pieces: Buffer[];
}

/** Room for any one record, whose size is 16 bits. */
const CHUNK_SIZE = 1 << 18;

/** Records that are never encrypted (MS-XLS 2.2.10). */
const CLEAR_RECORDS = new Set<number>([
  RecordId.BOF,
  RecordId.FilePass,
  RecordId.UsrExcl,
  RecordId.FileLock,
  RecordId.InterfaceHdr,
  RecordId.RRDInfo,
  RecordId.RRDHead,
]);
/** A sheet's position, at the start of its BoundSheet8 record, is not encrypted either. */
const SHEET_POSITION_SIZE = 4;

/** Without the checks of `readUInt16LE`, for the loops that meet every record. */
export function u16(bytes: Buffer, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8);
}

/** Where the record that starts at `at` ends. */
export function recordEnd(bytes: Buffer, at: number): number {
  return at + RECORD_HEADER_SIZE + u16(bytes, at + 2);
}

/** The record at `at`, with the Continue records that follow it in `bytes`. */
export function piecesAt(bytes: Buffer, at: number): Buffer[] {
  const pieces: Buffer[] = [];
  do {
    const end = recordEnd(bytes, at);
    pieces.push(bytes.subarray(at + RECORD_HEADER_SIZE, end));
    at = end;
  } while (at < bytes.length && u16(bytes, at) === RecordId.Continue);
  return pieces;
}

function wholeRecordsSize(bytes: Buffer): number {
  let at = 0;
  while (at + RECORD_HEADER_SIZE <= bytes.length) {
    const end = recordEnd(bytes, at);
    if (end > bytes.length) break;
    at = end;
  }
  return at;
}

/** A stream of BIFF records, read from any record onwards and decrypted on the way. */
export class BiffStream {
  readonly #source: ByteSource;
  readonly #signal: AbortSignal | undefined;
  readonly #cipher: RecordCipher | undefined;

  constructor(source: ByteSource, signal: AbortSignal | undefined, cipher?: RecordCipher) {
    this.#source = source;
    this.#signal = signal;
    this.#cipher = cipher;
  }

  /** The whole records within `size` bytes from `start`. It throws rather than give none. */
  async chunk(start: number, size = CHUNK_SIZE): Promise<Buffer> {
    checkSignal(this.#signal);
    const read = start < this.#source.size ? await this.#source.read(start, size) : Buffer.alloc(0);
    const bytes = read.subarray(0, wholeRecordsSize(read));
    if (bytes.length === 0) throw damaged('its records stop before their end mark, so it was probably cut short');
    return this.#cipher ? decrypted(bytes, start, this.#cipher) : bytes;
  }

  /** The records of an extent that an earlier pass found. */
  async extent({ start, end }: Extent): Promise<Buffer> {
    const bytes = await this.chunk(start, end - start);
    if (bytes.length < end - start) throw damaged('it changed while it was being read');
    return bytes;
  }

  /**
   * The records from `start` up to `end`, or else through the first EOF record. Those that `wanted` turns down
   * come without their data.
   */
  async *records(
    start: number,
    end: number | undefined,
    wanted: (id: number) => boolean,
  ): AsyncGenerator<BiffRecord[]> {
    let open: BiffRecord | undefined;
    for (let position = start, done = false; !done; ) {
      const bytes = await this.chunk(position, Math.min(CHUNK_SIZE, (end ?? Infinity) - position));
      const finished: BiffRecord[] = [];
      for (let at = 0; at < bytes.length && !done; ) {
        const [id, next] = [u16(bytes, at), recordEnd(bytes, at)];
        if (id !== RecordId.Continue || !open) {
          if (open) finished.push(open);
          open = { id, start: position, end: position, pieces: [] };
        }
        if (wanted(open.id)) open.pieces.push(bytes.subarray(at + RECORD_HEADER_SIZE, next));
        position += next - at;
        open.end = position;
        done = end === undefined ? id === RecordId.EOF : position >= end;
        at = next;
      }
      yield done && open ? [...finished, open] : finished;
    }
  }
}

function decrypted(encrypted: Buffer, position: number, cipher: RecordCipher): Buffer {
  const bytes = Buffer.from(encrypted);
  for (let at = 0; at < bytes.length; at = recordEnd(bytes, at)) {
    const [id, size] = [u16(bytes, at), u16(bytes, at + 2)];
    if (CLEAR_RECORDS.has(id)) continue;
    const start = at + RECORD_HEADER_SIZE + (id === RecordId.BoundSheet8 ? SHEET_POSITION_SIZE : 0);
    cipher(bytes, start, recordEnd(bytes, at), position + start, size);
  }
  return bytes;
}
