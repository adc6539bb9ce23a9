// V8 frees a buffer only when it next collects garbage. Inflating makes buffers so fast that tens of megabytes
// of dead ones wait for that, and their weight sets off full collections. These calls free them at once.

import type { MessagePort } from 'node:worker_threads';

const marked = new WeakSet<Buffer>();
let closedPort: MessagePort | undefined;

/** Says that whoever is done with this chunk is done with all the memory behind it, and returns the chunk. */
export function markDisposable(chunk: Buffer): Buffer {
  // Small buffers are cut from a pool that others use too.
  if (chunk.buffer.byteLength > Buffer.poolSize) marked.add(chunk);
  return chunk;
}

/** Frees the memory behind a marked chunk, which leaves it empty. Any other chunk is left alone. */
export function dispose(chunk: Buffer): void {
  if (!marked.delete(chunk)) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // A closed port takes over what is transferred to it, and drops it.
  closedPort.postMessage(undefined, [chunk.buffer as ArrayBuffer]);
}
