import { type FileHandle, open } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { abortedBy, checkSignal, invalid, SheetError, withPlace } from '../model/errors.js';
import { type ByteSource, bufferSource } from './byte-source.js';
import { markDisposable } from './disposable.js';
import { ioError, systemCode } from './system-error.js';
import { TempFile } from './temp-file.js';

/** A path, a file URL, the file's bytes, or a readable stream of them (Node's or the web's). */
export type Input = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

export interface InputOptions {
  tempDir?: string;
  signal?: AbortSignal;
}

/** The path of an input or output that has one. */
export function pathOf(target: unknown): string | undefined {
  if (!(target instanceof URL)) return typeof target === 'string' ? target : undefined;
  if (target.protocol !== 'file:')
    throw invalid(`only file URLs can be opened, not ${target.protocol}; pass a stream instead`);
  return fileURLToPath(target);
}

/** Gives random access to an input. A stream is first copied to a temporary file, since archives are read from their end. */
export async function openInput(input: Input, options: InputOptions = {}): Promise<ByteSource> {
  checkSignal(options.signal);
  const path = pathOf(input);
  if (path !== undefined) return openPath(path, options);
  if (input instanceof Uint8Array) return bufferSource(input);
  if (typeof input === 'object' && input !== null && Symbol.asyncIterator in input) return spool(input, options);
  throw invalid('the input must be a path, a file URL, a Uint8Array or a readable stream');
}

async function openPath(path: string, options: InputOptions): Promise<ByteSource> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const stats = await handle.stat();
    if (stats.isFile()) return fileSource(handle, stats.size, path);
    return await spool(handle.createReadStream(), options);
  } catch (error) {
    await handle?.close().catch(() => {});
    const missing = ['ENOENT', 'ENOTDIR'].includes(systemCode(error) ?? '');
    if (missing)
      throw new SheetError('FILE_NOT_FOUND', 'there is no such file; check the path', { file: path }, { cause: error });
    throw withPlace(ioError('READ_FAILED', 'cannot read it', error), { file: path });
  }
}

function fileSource(handle: FileHandle, size: number, path: string): ByteSource {
  let closed = false;
  return {
    size,
    async read(position: number, length: number): Promise<Buffer> {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)));
      let done = 0;
      try {
        while (done < bytes.length) {
          const { bytesRead } = await handle.read(bytes, done, bytes.length - done, position + done);
          if (bytesRead === 0) break;
          done += bytesRead;
        }
      } catch (error) {
        throw closed
          ? new SheetError('CLOSED', 'the workbook is closed')
          : ioError('READ_FAILED', 'cannot read it', error, path);
      }
      return markDisposable(bytes.subarray(0, done));
    },
    close(): Promise<void> {
      closed = true;
      return handle.close();
    },
  };
}

async function spool(
  stream: AsyncIterable<Uint8Array | string>,
  { tempDir, signal }: InputOptions,
): Promise<ByteSource> {
  const file = new TempFile(tempDir);
  const copy = async (): Promise<void> => {
    for await (const chunk of stream) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      if (!(bytes instanceof Uint8Array)) throw invalid('the input stream must give bytes or text, not objects');
      file.append(bytes);
    }
  };
  let stop = (): void => {};
  try {
    // A stream that has stalled yields no chunk at which to check the signal.
    await new Promise<void>((resolve, reject) => {
      stop = () => {
        reject(abortedBy(signal as AbortSignal));
        (stream as { destroy?: () => void }).destroy?.();
      };
      signal?.addEventListener('abort', stop);
      copy().then(resolve, reject);
    });
    return file.asSource();
  } catch (error) {
    file.close();
    throw ioError('READ_FAILED', 'cannot read the input', error);
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}
