import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SheetError } from '../model/errors.js';
import type { ByteSource } from './byte-source.js';
import { markDisposable } from './disposable.js';
import { ioError } from './system-error.js';
import { TempCipher, tempFilesAreEncrypted } from './temp-cipher.js';

const REWRITE_BYTES = 1 << 20;

/**
 * Scratch space that only this user can read. The file is unlinked as soon as it is open, so it vanishes
 * even if the process is killed. It is made on the first write, and its calls are synchronous so that
 * a loop that never awaits can spill.
 */
export class TempFile {
  readonly #dir: string;
  #fd: number | undefined;
  #leftover: string | undefined;
  #cipher: TempCipher | undefined;
  #size = 0;
  #closed = false;

  constructor(dir: string = tmpdir()) {
    this.#dir = dir;
  }

  get size(): number {
    return this.#size;
  }

  /** Adds bytes at the end and returns their position. */
  append(bytes: Uint8Array): number {
    const position = this.#size;
    this.write(bytes, position);
    return position;
  }

  write(bytes: Uint8Array, position: number): void {
    if (!this.#cipher && tempFilesAreEncrypted()) this.#startEncrypting();
    this.#store(this.#cipher?.apply(bytes, position) ?? bytes, position);
    this.#size = Math.max(this.#size, position + bytes.length);
  }

  /** Fills `length` bytes of `target` from `offset`, or fewer at the end, and returns how many. */
  readInto(target: Uint8Array, offset: number, length: number, position: number): number {
    const wanted = Math.max(0, Math.min(length, this.#size - position));
    try {
      for (let done = 0; done < wanted; ) {
        const count = readSync(this.#descriptor(), target, offset + done, wanted - done, position + done);
        if (count === 0) throw new Error('it has shrunk');
        done += count;
      }
    } catch (error) {
      throw ioError('READ_FAILED', 'cannot read a temporary file', error);
    }
    if (this.#cipher) target.set(this.#cipher.apply(target.subarray(offset, offset + wanted), position), offset);
    return wanted;
  }

  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.#size - position)));
    this.readInto(bytes, 0, bytes.length, position);
    return bytes;
  }

  /** What has been written, as a source whose `close` closes this file. */
  asSource(): ByteSource {
    return {
      size: this.#size,
      read: async (position, length) => markDisposable(this.read(position, length)),
      close: async () => this.close(),
    };
  }

  /** Safe to call twice. */
  close(): void {
    this.#closed = true;
    if (this.#fd !== undefined) closeSync(this.#fd);
    if (this.#leftover !== undefined) rmSync(this.#leftover, { force: true });
    this.#fd = this.#leftover = undefined;
  }

  /** What is already here is rewritten, so that one cipher covers the whole file. */
  #startEncrypting(): void {
    const cipher = new TempCipher();
    for (let position = 0; position < this.#size; position += REWRITE_BYTES) {
      this.#store(cipher.apply(this.read(position, REWRITE_BYTES), position), position);
    }
    this.#cipher = cipher;
  }

  #store(bytes: Uint8Array, position: number): void {
    try {
      const fd = this.#descriptor();
      for (let done = 0; done < bytes.length; )
        done += writeSync(fd, bytes, done, bytes.length - done, position + done);
    } catch (error) {
      throw ioError('WRITE_FAILED', `cannot write a temporary file in ${this.#dir}`, error);
    }
  }

  #descriptor(): number {
    if (this.#fd !== undefined) return this.#fd;
    if (this.#closed) throw new SheetError('CLOSED', 'the workbook is closed');
    const path = join(this.#dir, `sheetpipe-${randomUUID()}`);
    this.#fd = openSync(path, 'wx+', 0o600);
    try {
      unlinkSync(path);
    } catch {
      // Some file systems cannot unlink an open file.
      this.#leftover = path;
    }
    return this.#fd;
  }
}
