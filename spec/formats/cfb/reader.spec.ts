import assert from 'node:assert/strict';
import { CompoundFile } from '../../../formats/cfb/reader.js';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { compound } from '../../support/containers.js';

const counting = (length) => Buffer.from(Uint16Array.from({ length: length / 2 }, (_, i) => i).buffer);
const STREAMS = { Long: counting(9000), Short: counting(4094), Cutoff: counting(4096), Empty: counting(0) };
const open = (bytes) => CompoundFile.open(bufferSource(bytes), DEFAULT_LIMITS);
/** Where the sector starts that a header field names. */
const sectorAt = (bytes, field) => (bytes.readUInt32LE(field) + 1) * 512;

describe('CompoundFile', () => {
  for (const layout of [{}, { sectorSize: 4096 }, { backwards: true }]) {
    it(`reads any stretch of its streams, laid out as ${JSON.stringify(layout)}`, async () => {
      const file = await open(compound(STREAMS, layout));
      for (const [name, data] of Object.entries(STREAMS)) {
        const stream = file.stream(name.toUpperCase());
        assert.deepEqual(await stream.read(0, 1e6), data);
        assert.deepEqual(await stream.read(501, 1100), data.subarray(501, 1601));
      }
      assert.deepEqual([file.has('long'), file.stream('Other')], [true, undefined]);
    });
  }

  it('follows the DIFAT past 109 sectors of allocation table, and reads no stream on opening', async () => {
    const data = counting(8 << 20);
    const source = bufferSource(compound({ Workbook: data }));
    let bytesRead = 0;
    const read = (position, length) => {
      bytesRead += length;
      return source.read(position, length);
    };
    const stream = (await CompoundFile.open({ ...source, read }, DEFAULT_LIMITS)).stream('Workbook');
    assert.deepEqual(await stream.read(data.length - 10, 10), data.subarray(-10));
    assert.ok(bytesRead < data.length / 100);
  });

  it('survives a directory whose links loop, and an overstated count of table sectors', async () => {
    const bytes = compound(STREAMS);
    bytes.writeUInt32LE(1, sectorAt(bytes, 48) + 128 + 68);
    bytes.writeUInt32LE(1e6, 44);
    assert.equal((await open(bytes)).stream('Cutoff').size, 4096);
  });

  const faults = {
    'a chain that loops': [(bytes) => bytes.writeUInt32LE(1, sectorAt(bytes, 76) + 4 * 5), /"Long" form a loop/],
    'a chain that leaves the file': [(bytes) => bytes.writeUInt32LE(9999, sectorAt(bytes, 76)), /cut short/],
    'a directory that loops': [
      (bytes) => bytes.writeUInt32LE(bytes.readUInt32LE(48), sectorAt(bytes, 76) + 4 * bytes.readUInt32LE(48)),
      /its directory form a loop/,
    ],
    'an impossible sector size': [(bytes) => bytes.writeUInt16LE(31, 30), /2\^31/],
  };
  for (const [fault, [spoil, message]] of Object.entries(faults)) {
    it(`refuses ${fault}`, async () => {
      const bytes = compound(STREAMS);
      spoil(bytes);
      await assert.rejects(async () => (await open(bytes)).stream('Long'), { code: 'DAMAGED_FILE', message });
    });
  }
});
