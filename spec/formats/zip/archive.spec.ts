import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { ZipArchive } from '../../../formats/zip/archive.js';
import { join, unzip, zip } from '../../support/containers.js';

/** Bytes that do not compress, so that the entry takes several reads. */
const NOISE = createHash('shake128', { outputLength: 700_000 }).update('').digest();
const ENTRIES = { 'a.txt': Buffer.from('short'), 'dir/é.bin': NOISE, empty: Buffer.alloc(0) };

describe('ZipArchive', () => {
  const layouts = {
    'deflated entries': () => zip(ENTRIES),
    'stored entries': () => zip(ENTRIES, { stored: true }),
    'data descriptors': () => zip(ENTRIES, { descriptors: true }),
    'zip64 fields': () => zip(ENTRIES, { zip64: true }),
    'bytes before the archive': () => join(Buffer.from('\ufeff\r\n'), zip(ENTRIES)),
    'bytes before a zip64 archive': () => join(Buffer.from('\ufeff\r\n'), zip(ENTRIES, { zip64: true })),
    'bytes after the archive': () => join(zip(ENTRIES), Buffer.alloc(5000)),
    'a web page after the archive': () => join(zip(ENTRIES), Buffer.alloc(300_000, '<p>')),
    'a comment that is cut short': () => join(zip(ENTRIES).subarray(0, -2), Buffer.from('\x20\0note')),
    'bytes between the directory and its end record': () => {
      const bytes = zip(ENTRIES);
      return join(bytes.subarray(0, -22), Buffer.from('PK\x05\x05\0\0'), bytes.subarray(-22));
    },
  };
  for (const [layout, make] of Object.entries(layouts)) {
    it(`reads ${layout}`, async () => assert.deepEqual(await unzip(make()), ENTRIES));
  }

  it('finds names with any slashes and letter case, and lists no folders', async () => {
    const archive = await ZipArchive.open(
      bufferSource(zip({ 'xl/': '', '/A': '', './b': '', 'xl\\C': '' })),
      DEFAULT_LIMITS,
    );
    assert.deepEqual(
      archive.entries.map(({ name }) => name),
      ['A', 'b', 'xl/C'],
    );
    assert.equal(archive.find('XL/c').name, 'xl/C');
  });

  for (const [length, data] of Object.entries({ short: 'text', long: NOISE })) {
    it(`refuses a ${length} entry with a wrong CRC or size`, async () => {
      await assert.rejects(unzip(zip({ a: { data, crc: 1 } })), /a fails its CRC check/);
      for (const size of [0, data.length - 1, data.length + 1]) {
        await assert.rejects(unzip(zip({ a: { data, size } })), { code: 'DAMAGED_FILE' });
      }
    });
  }

  it('names a zip password or an unknown method', async () => {
    await assert.rejects(unzip(zip({ a: { data: 'x', flags: 1 } })), { code: 'UNSUPPORTED_ENCRYPTION' });
    await assert.rejects(unzip(zip({ a: { data: 'x', method: 14 } })), /compression method 14/);
  });
});
