import { dispose, markDisposable } from '../io/disposable.js';

const EMPTY = Buffer.alloc(0);
/** A buffer this large shares its memory with no other. */
const LARGE = 64 << 10;

/** Lets `dispose` free a buffer that nothing else refers to, if it is large enough to matter. */
export function disposable(bytes: Buffer): Buffer {
  if (bytes.buffer.byteLength >= Math.max(LARGE, Buffer.poolSize + 1)) markDisposable(bytes);
  return bytes;
}

/** A buffer that grows. Hot code calls `reserve` once and then writes to `bytes` itself. */
export class ByteWriter {
  bytes: Buffer = EMPTY;
  length = 0;

  /** Makes room for `count` more bytes and returns the buffer, which may be a new one. */
  reserve(count: number): Buffer {
    const needed = this.length + count;
    if (needed > this.bytes.length) {
      const grown = Buffer.allocUnsafe(Math.max(needed, this.bytes.length * 2, 1024));
      this.bytes.copy(grown, 0, 0, this.length);
      dispose(disposable(this.bytes));
      this.bytes = grown;
    }
    return this.bytes;
  }

  /** Adds text as UTF-8. */
  text(text: string): void {
    const bytes = this.reserve(text.length * 3);
    this.length += bytes.write(text, this.length);
  }

  /** What has been written, valid until the next write. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties the writer and lets go of its memory. */
  release(): void {
    this.bytes = EMPTY;
    this.length = 0;
  }
}
