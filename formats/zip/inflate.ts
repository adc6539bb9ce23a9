import { on } from 'node:events';
import { pipeline, Readable } from 'node:stream';
import { createInflateRaw, type InflateRaw } from 'node:zlib';
import { dispose, markDisposable } from '../io/disposable.js';

/** Large chunks make inflating several times as fast as Node's default of 16 KiB does. */
const CHUNK_BYTES = 1 << 18;
/** The first chunk meets code that is not yet compiled, so a short one brings the first row sooner. */
const FIRST_BYTES = 1 << 14;

/** The same chunks, each disposed of once the inflater has gone on to a later one. */
async function* disposedAfterUse(chunks: AsyncIterable<Buffer>, inflater: InflateRaw): AsyncGenerator<Buffer> {
  const given: Buffer[] = [];
  let disposedBytes = 0;
  for await (const chunk of chunks) {
    while (given.length > 0 && disposedBytes + given[0].length < inflater.bytesWritten) {
      disposedBytes += given[0].length;
      dispose(given.shift() as Buffer);
    }
    given.push(chunk);
    yield chunk;
  }
}

/** Inflates on the thread pool, a chunk ahead of the consumer. Leaving the loop stops the work. */
export async function* inflateChunks(deflated: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const inflater = createInflateRaw({ chunkSize: CHUNK_BYTES, highWaterMark: 2 * CHUNK_BYTES } as object);
  // Iterating the stream itself would copy waiting chunks into one.
  const chunks = on(inflater, 'data', { close: ['end'], highWaterMark: 2 });
  const input = Readable.from(disposedAfterUse(deflated, inflater), { highWaterMark: 1 });
  const stopped = new Promise((resolve) => pipeline(input, inflater, resolve));
  try {
    let started = false;
    for await (let [chunk] of chunks as AsyncIterable<[Buffer]>) {
      if (!started && chunk.length > FIRST_BYTES) {
        yield chunk.subarray(0, FIRST_BYTES);
        chunk = chunk.subarray(FIRST_BYTES);
      }
      started = true;
      // Chunks are slices of zlib's output buffer, which it leaves for good once it is full.
      if (chunk.buffer.byteLength === CHUNK_BYTES && chunk.byteOffset + chunk.length === CHUNK_BYTES) {
        markDisposable(chunk);
      }
      yield chunk;
    }
  } finally {
    inflater.destroy();
    await stopped;
  }
}
