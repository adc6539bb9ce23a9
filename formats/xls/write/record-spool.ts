import { TempFile } from '../../io/temp-file.js';
import { disposable } from '../../spool/byte-writer.js';
import { Bytes } from './bytes.js';

const CHUNK_SIZE = 1 << 18;

/** A stretch of a spool. */
export interface Part {
  size: number;
  chunks: Iterable<Uint8Array>;
}

export function partOf(bytes: Bytes): Part {
  return { size: bytes.length, chunks: [bytes.view()] };
}

export function joinParts(parts: readonly Part[]): Part {
  function* chunks(): Generator<Uint8Array> {
    for (const part of parts) yield* part.chunks;
  }
  return { size: parts.reduce((sum, { size }) => sum + size, 0), chunks: chunks() };
}

/** Records that move to a temporary file as they grow. A small workbook never makes one. */
export class RecordSpool extends Bytes {
  readonly #file: TempFile;

  constructor(tempDir: string | undefined) {
    super();
    this.#file = new TempFile(tempDir);
  }

  /** Bytes written so far. */
  get position(): number {
    return this.#file.size + this.length;
  }

  override open(id: number): this {
    this.spill();
    return super.open(id);
  }

  /** Call it only between records. */
  spill(): void {
    if (this.length < CHUNK_SIZE) return;
    this.#file.append(this.view());
    this.length = 0;
  }

  /** What `write` adds. */
  capture(write: () => void): Part {
    const start = this.position;
    write();
    return this.since(start);
  }

  /** What has been written from `start` on. It is read when its chunks are. */
  since(start: number, end: number = this.position): Part {
    return { size: end - start, chunks: this.#read(start, end) };
  }

  close(): void {
    this.#file.close();
    this.release();
  }

  *#read(start: number, end: number): Generator<Uint8Array> {
    const spilled = Math.min(end, this.#file.size);
    for (let at = start; at < spilled; at += CHUNK_SIZE) {
      yield disposable(this.#file.read(at, Math.min(CHUNK_SIZE, spilled - at)));
    }
    if (end > spilled && end > start) {
      yield Buffer.from(this.bytes.subarray(Math.max(0, start - spilled), end - spilled));
    }
  }
}
