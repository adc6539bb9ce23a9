import { damaged } from '../model/errors.js';

/** Bytes that can be read at any position: a file, a buffer, a stream in a compound file, decrypted data. */
export interface ByteSource {
  readonly size: number;
  /** `length` bytes, or fewer at the end. The buffer may be a view of the user's, so never change it. */
  read(position: number, length: number): Promise<Buffer>;
  close(): Promise<void>;
}

export function bufferSource(bytes: Uint8Array): ByteSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return {
    size: buffer.length,
    read: async (position, length) => buffer.subarray(position, position + length),
    close: async () => {},
  };
}

/** Reads exactly `length` bytes of `what`, or throws because the file is cut short. */
export async function readExactly(source: ByteSource, position: number, length: number, what: string): Promise<Buffer> {
  const bytes = position >= 0 && position + length <= source.size ? await source.read(position, length) : undefined;
  if (bytes?.length !== length) throw damaged(`it ends within ${what}, so it was probably cut short`);
  return bytes;
}

/** The bytes from `start` to `end`, in chunks. */
export async function* chunksOf(
  source: ByteSource,
  start = 0,
  end = source.size,
  size = 1 << 18,
): AsyncGenerator<Buffer> {
  for (let position = start; position < end; position += size) {
    yield await readExactly(source, position, Math.min(size, end - position), 'its data');
  }
}
