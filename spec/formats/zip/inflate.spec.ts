import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { deflateRawSync } from 'node:zlib';
import { bufferSource, chunksOf } from '../../../formats/io/byte-source.js';
import { dispose, markDisposable } from '../../../formats/io/disposable.js';
import { inflateChunks } from '../../../formats/zip/inflate.js';

describe('inflateChunks', () => {
  const data = Buffer.from(Array.from({ length: 300_000 }, (_, i) => (i * i) % 99_991).join());
  const deflated = deflateRawSync(data, { level: 1 });
  const inflated = (bytes, size) => inflateChunks(chunksOf(bufferSource(bytes), 0, bytes.length, size));

  async function all(chunks) {
    const kept = [];
    for await (const chunk of chunks) kept.push(chunk);
    return Buffer.concat(kept);
  }

  it('gives chunks that may be kept', async () => {
    assert.ok((await all(inflated(deflated, 1 << 18))).equals(data));
  });

  for (const size of [5000, 1 << 18]) {
    it(`loses nothing when each chunk is disposed of, from input in pieces of ${size}`, async () => {
      const copies = [];
      let freed = 0;
      for await (const chunk of inflated(deflated, size)) {
        copies.push(Buffer.from(chunk));
        dispose(chunk);
        if (chunk.length === 0) freed++;
      }
      assert.ok(Buffer.concat(copies).equals(data));
      assert.equal(freed, data.length >> 18);
    });
  }

  it('frees the input that is marked for it, but only after use', async () => {
    const pieces = [];
    for await (const piece of chunksOf(bufferSource(deflated), 0, deflated.length, 20_000))
      pieces.push(Buffer.from(piece));
    pieces.forEach(markDisposable);
    async function* input() {
      for (const piece of pieces) yield await setTimeout(1, piece);
    }
    assert.ok((await all(inflateChunks(input()))).equals(data));
    assert.equal(pieces[0].length, 0);
  });

  it("never frees a buffer that is someone else's", () => {
    const mine = Buffer.alloc(1 << 18);
    dispose(mine);
    assert.equal(mine.length, 1 << 18);
    const pooled = markDisposable(Buffer.from('small'));
    dispose(pooled);
    assert.equal(pooled.toString(), 'small');
  });

  it('stops reading when the loop is left', async () => {
    let [read, closed] = [0, false];
    async function* input() {
      try {
        for (; read < deflated.length; read += 1000) yield deflated.subarray(read, read + 1000);
      } finally {
        closed = true;
      }
    }
    for await (const _ of inflateChunks(input())) break;
    assert.ok(closed && read < deflated.length);
  });

  it('throws for data that is cut short', async () => {
    await assert.rejects(all(inflated(deflated.subarray(0, 100_000), 1 << 18)), { code: 'Z_BUF_ERROR' });
  });
});
