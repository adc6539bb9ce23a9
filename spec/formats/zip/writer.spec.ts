import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { ByteWriter } from '../../../formats/spool/byte-writer.js';
import { Spool } from '../../../formats/spool/spool.js';
import { ZipArchive } from '../../../formats/zip/archive.js';
import { encodeZip } from '../../../formats/zip/writer.js';
import { joinCrc } from '../../../formats/zip/writer-crc.js';
import { collect } from '../../support/memory-book.js';

function pieceOf(text: string, spool: Spool) {
  const out = new ByteWriter();
  out.text(text);
  return spool.deflate(out);
}

describe('writing zip archives', () => {
  let spool: Spool;
  beforeEach(() => {
    spool = new Spool(9);
  });
  afterEach(() => spool.close());

  it('joins CRCs', () => {
    for (const [a, b] of [
      ['', 'a'],
      ['a', ''],
      ['abc', 'x'.repeat(70_001)],
    ])
      assert.equal(joinCrc(crc32(a), crc32(b), b.length), crc32(a + b));
  });

  it('joins text, bytes and pieces that were deflated apart', async () => {
    const middle = 'piece '.repeat(10_000);
    const entries = [
      { name: 'é.txt', content: ['<', pieceOf(middle, spool), Buffer.from('>')] },
      { name: 'empty', content: [] },
    ];
    const archive = await ZipArchive.open(
      bufferSource(Buffer.concat(await collect(encodeZip(entries, spool)))),
      DEFAULT_LIMITS,
    );
    assert.equal(String(await archive.readAll(archive.find('é.txt'))), `<${middle}>`);
    assert.equal((await archive.readAll(archive.find('empty'))).length, 0);
  });

  it('uses zip64 for an entry of over 4 GiB, and for no other', async () => {
    const mebibyte = pieceOf(' '.repeat(2 ** 20), spool);
    const entries = [
      { name: 'huge', content: Array(4097).fill(mebibyte) },
      { name: 'small', content: ['x'] },
    ];
    const bytes = Buffer.concat(await collect(encodeZip(entries, spool)));
    const zip = await yauzl.fromBufferPromise(bytes);
    const found = [];
    for await (const entry of zip.eachEntry()) {
      const local = await zip.readLocalFileHeaderPromise(entry);
      found.push([
        entry.uncompressedSize,
        entry.versionNeededToExtract,
        local.versionNeededToExtract,
        local.extraField.length,
      ]);
    }
    assert.deepEqual(found, [
      [4097 * 2 ** 20, 45, 45, 20],
      [1, 20, 20, 0],
    ]);
    assert.ok(!bytes.includes('PK\x06\x06'));
  });
});
