import assert from 'node:assert/strict';
import fc from 'fast-check';
import { CompoundFile } from '../../../formats/cfb/reader.js';
import { encodeCompoundFile } from '../../../formats/cfb/writer.js';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';

const NONE = 0xffffffff;

function stream(name: string, size: number) {
  const bytes = Buffer.alloc(size, `${name} repeats at a length that no sector has`);
  return { name, size, bytes, chunks: [bytes.subarray(0, 100), bytes.subarray(100)] };
}

async function written(streams: ReturnType<typeof stream>[]): Promise<Buffer> {
  const bytes = Buffer.concat([...encodeCompoundFile(streams)]);
  assert.equal(bytes.length % 512, 0);
  const file = await CompoundFile.open(bufferSource(bytes), DEFAULT_LIMITS);
  for (const { name, size, bytes } of streams) assert.ok(bytes.equals(await file.stream(name).read(0, size + 1)), name);
  return bytes;
}

describe('encodeCompoundFile', () => {
  it('keeps streams on both sides of every sector boundary', async () => {
    const size = fc.oneof(fc.constantFrom(0, 1, 63, 64, 65, 511, 512, 4095, 4096, 4097), fc.nat(70_000));
    const property = fc.asyncProperty(fc.array(size, { minLength: 1, maxLength: 9 }), async (sizes) => {
      await written(sizes.map((length, i) => stream(`Stream ${i}`, length)));
    });
    await fc.assert(property, { seed: 4, numRuns: 60 });
  });

  for (const [sectors, fat, difat] of [
    [109 * 127 - 1, 109, 0],
    [109 * 127, 110, 1],
    [236 * 127 - 2, 236, 1],
    [236 * 127 - 1, 237, 2],
  ]) {
    it(`lists ${fat} FAT sectors with ${difat} DIFAT sectors`, async () => {
      const bytes = await written([stream('Workbook', sectors * 512)]);
      assert.deepEqual([bytes.readUInt32LE(44), bytes.readUInt32LE(72)], [fat, difat]);
      if (difat > 0) assert.equal(bytes.readUInt32LE(bytes.length - 4), 0xfffffffe);
    });
  }

  it('arranges the directory as a red-black tree, shorter names first', async () => {
    for (let count = 1; count <= 12; count++) {
      const names = Array.from({ length: count }, (_, i) => 'zYxWvUtSrQpO'[i].repeat(1 + (i % 3)));
      const bytes = await written(names.map((name) => stream(name, 1)));
      const entry = (id) => bytes.subarray((bytes.readUInt32LE(48) + 1) * 512 + id * 128);
      const found = [];
      const blackHeight = (id, parentIsRed) => {
        if (id === NONE) return 0;
        const isRed = entry(id)[67] === 0;
        assert.ok(!(isRed && parentIsRed));
        const left = blackHeight(entry(id).readUInt32LE(68), isRed);
        found.push(entry(id).toString('utf16le', 0, entry(id)[64] - 2));
        assert.equal(blackHeight(entry(id).readUInt32LE(72), isRed), left);
        return left + Number(!isRed);
      };
      blackHeight(entry(0).readUInt32LE(76), true);
      assert.deepEqual(
        found,
        names.sort((a, b) => a.length - b.length || a.localeCompare(b, 'en')),
      );
    }
  });

  it('refuses a stream of the wrong size, and a file of over 2 GB before writing any of it', () => {
    assert.throws(() => [...encodeCompoundFile([{ ...stream('A', 5), size: 6 }])], { code: 'WRITE_FAILED' });
    assert.throws(() => encodeCompoundFile([{ name: 'A', size: 2 ** 31, chunks: [] }]).next(), {
      code: 'FORMAT_LIMIT',
    });
  });
});
