import { randomUUID } from 'node:crypto';
import { accessSync, constants, lstatSync, readlinkSync, realpathSync, rmSync, statSync } from 'node:fs';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { finished, Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { dispose } from '../../formats/io/disposable.js';
import { pathOf } from '../../formats/io/input.js';
import { ioError } from '../../formats/io/system-error.js';
import { TempFile } from '../../formats/io/temp-file.js';
import { invalid, SheetError } from '../../formats/model/errors.js';

/** A path, a file URL, `'-'` for standard output, or a writable stream (Node's or the web's). */
export type Output = string | URL | NodeJS.WritableStream | WritableStream<Uint8Array>;

/** Where the bytes of one file go. Every failure is a `SheetError`. */
export interface Destination {
  readonly path: string | undefined;
  /** Set once a stream has failed or closed, which may be long before anything is written. */
  readonly failure: SheetError | undefined;
  /** Takes over the chunk, and resolves when more may be written. */
  write(chunk: Uint8Array): Promise<void>;
  /** The file appears, or the stream is ended. */
  commit(): Promise<void>;
  /** Leaves a path as it was, or destroys a stream. Never fails, and makes a pending `write` settle. */
  discard(): Promise<void>;
}

/** Checks an output at once, but creates nothing until the first write. */
export function openOutput(output: Output): Destination {
  if (output === '-') return new StreamDestination(process.stdout);
  const path = pathOf(output);
  if (path === '') throw invalid('the output path is empty');
  if (path !== undefined) return new FileDestination(path);
  if (typeof (output as Writable)?.write === 'function') return new StreamDestination(output as Writable);
  if (output instanceof WritableStream) return new StreamDestination(Writable.fromWeb(output));
  throw invalid('the output must be a path, a file URL or a writable stream');
}

/** Writes all the chunks and commits, or discards on any failure. Returns the number of bytes. */
export async function writeAll(chunks: AsyncIterable<Uint8Array>, destination: Destination): Promise<number> {
  let bytes = 0;
  try {
    for await (const chunk of chunks) {
      bytes += chunk.length;
      await destination.write(chunk);
    }
    await destination.commit();
    return bytes;
  } catch (error) {
    await destination.discard();
    throw error;
  }
}

/** Where a chain of symbolic links ends, whether or not a file is there yet. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

const COPY_SIZE = 1 << 20;

/** Half-written files, which must not outlive the process. */
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

function track(path: string, pending: boolean): void {
  if (pending) unfinished.add(path);
  else unfinished.delete(path);
  process.off('exit', removeUnfinished);
  if (unfinished.size > 0) process.on('exit', removeUnfinished);
}

/**
 * Gathers the bytes in a file without a name, which not even a killed process leaves behind. Then copies them beside
 * the target and renames, so that a failure leaves what was there.
 */
class FileDestination implements Destination {
  readonly path: string;
  readonly failure = undefined;
  readonly #target: string;
  /** Absent for a device or a pipe, which is written directly. */
  readonly #staging: { file: TempFile; sibling: string } | undefined;
  readonly #mode: number | undefined;
  #handle: Promise<FileHandle> | undefined;
  #discarded = false;

  constructor(path: string) {
    this.path = path;
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw Object.assign(new Error('it is a folder'), { code: 'EISDIR' });
      if (stats) accessSync(path, constants.W_OK);
      this.#target = stats && !stats.isFile() ? resolve(path) : followLinks(resolve(path));
      if (stats && !stats.isFile()) return;
      const folder = dirname(this.#target);
      accessSync(folder, constants.W_OK);
      this.#staging = { file: new TempFile(folder), sibling: join(folder, `.sheetpipe-${randomUUID()}.tmp`) };
      this.#mode = stats && stats.mode & 0o777;
    } catch (error) {
      throw ioError('WRITE_FAILED', 'cannot write it', error, path);
    }
  }

  write(chunk: Uint8Array): Promise<void> {
    return this.#attempt(async () => {
      if (!this.#staging) return this.#send(chunk);
      this.#staging.file.append(chunk);
      dispose(chunk as Buffer);
      await nextTurn();
    });
  }

  commit(): Promise<void> {
    return this.#attempt(async () => {
      if (!this.#staging) return (await this.#open()).close();
      const { file, sibling } = this.#staging;
      const buffer = Buffer.allocUnsafe(Math.min(file.size, COPY_SIZE));
      for (let at = 0; at < file.size; at += COPY_SIZE) {
        await this.#send(buffer.subarray(0, file.readInto(buffer, 0, COPY_SIZE, at)));
      }
      file.close();
      const handle = await this.#open();
      if (this.#mode !== undefined) await handle.chmod(this.#mode).catch(() => {});
      await handle.close();
      this.#checkWanted();
      await rename(sibling, this.#target);
      track(sibling, false);
    });
  }

  async discard(): Promise<void> {
    this.#discarded = true;
    this.#staging?.file.close();
    await this.#handle?.then((handle) => handle.close()).catch(() => {});
    if (!this.#staging || !this.#handle) return;
    await rm(this.#staging.sibling, { force: true }).catch(() => {});
    track(this.#staging.sibling, false);
  }

  #open(): Promise<FileHandle> {
    this.#checkWanted();
    if (!this.#handle && this.#staging) track(this.#staging.sibling, true);
    this.#handle ??= this.#staging ? open(this.#staging.sibling, 'wx', this.#mode) : open(this.#target, 'w');
    return this.#handle;
  }

  async #send(chunk: Uint8Array): Promise<void> {
    const handle = await this.#open();
    for (let done = 0; done < chunk.length; ) done += (await handle.write(chunk, done)).bytesWritten;
  }

  #checkWanted(): void {
    if (this.#discarded) throw new SheetError('CLOSED', 'the output was discarded', { file: this.path });
  }

  async #attempt(action: () => Promise<void>): Promise<void> {
    this.#checkWanted();
    try {
      await action();
    } catch (error) {
      // To the user, the nameless file is the output.
      throw ioError('WRITE_FAILED', 'cannot write it', (error as Error).cause ?? error, this.path);
    }
  }
}

class StreamDestination implements Destination {
  readonly path = undefined;
  failure: SheetError | undefined;
  readonly #stream: Writable;
  /** Standard output and error belong to the process, so they are neither ended nor destroyed. */
  readonly #borrowed: boolean;
  readonly #unwatch: () => void;
  #ending = false;
  #interrupt: (() => void) | undefined;

  constructor(stream: Writable) {
    this.#stream = stream;
    const { fd } = stream as { fd?: number };
    this.#borrowed = (fd === 1 || fd === 2) && (stream === process.stdout || stream === process.stderr);
    this.#unwatch = finished(stream, { readable: false }, (error) => {
      if (error || !this.#ending) this.#fail(error);
      this.#interrupt?.();
    });
  }

  write(chunk: Uint8Array): Promise<void> {
    return this.#wait((done) => {
      if (this.#borrowed) this.#stream.write(chunk, (error) => (error ? this.#fail(error) : done()));
      else if (this.#stream.write(chunk)) done();
      else this.#stream.once('drain', done);
    });
  }

  async commit(): Promise<void> {
    this.#ending = true;
    await this.#wait((done) => (this.#borrowed ? done() : this.#stream.end()));
    if (this.#borrowed) this.#unwatch();
  }

  async discard(): Promise<void> {
    // A stream that has failed may still emit its error, which must find a listener.
    if (!this.#borrowed) this.#stream.destroy?.();
    else if (!this.failure) this.#unwatch();
    this.#fail(undefined);
  }

  async #wait(start: (done: () => void) => void): Promise<void> {
    if (this.failure) throw this.failure;
    await new Promise<void>((done) => {
      this.#interrupt = done;
      start(done);
    }).catch((error) => this.#fail(error));
    if (this.failure) throw this.failure;
  }

  #fail(cause: NodeJS.ErrnoException | null | undefined): void {
    this.failure ??=
      cause && cause.code !== 'ERR_STREAM_PREMATURE_CLOSE'
        ? ioError('WRITE_FAILED', 'cannot write to the output stream', cause)
        : new SheetError('WRITE_FAILED', 'the output stream closed before the file was complete');
    this.#interrupt?.();
  }
}
