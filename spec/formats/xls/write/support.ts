import assert from 'node:assert/strict';
import { CompoundFile } from '../../../../formats/cfb/reader.js';
import { bufferSource } from '../../../../formats/io/byte-source.js';
import type { WorkbookSource } from '../../../../formats/model/source.js';
import { openXls } from '../../../../formats/xls/read/workbook.js';
import { RecordId } from '../../../../formats/xls/records.js';
import { encodeXls } from '../../../../formats/xls/write/encode.js';
import { collect, testContext } from '../../../support/memory-book.js';

const NAMES = new Map(Object.entries(RecordId).map(([name, id]) => [id as number, name]));

export interface Biff {
  name: string;
  at: number;
  data: Buffer;
}

export async function workbookStream(file: Buffer) {
  const container = await CompoundFile.open(bufferSource(file), testContext().limits);
  const source = container.stream('Workbook');
  return { container, source, stream: await source.read(0, source.size) };
}

export function recordsOf(stream: Buffer): Biff[] {
  const records: Biff[] = [];
  for (let at = 0; at + 4 <= stream.length; at += 4 + stream.readUInt16LE(at + 2)) {
    const id = stream.readUInt16LE(at);
    const data = stream.subarray(at + 4, at + 4 + stream.readUInt16LE(at + 2));
    records.push({ name: NAMES.get(id) ?? id.toString(16), at, data });
  }
  return records;
}

/** The drawing records in `bytes`, each of which must end exactly where its container says. */
function artRecords(bytes: Buffer): { type: number; data: Buffer }[] {
  const found = [];
  for (let at = 0; at < bytes.length; ) {
    const end = at + 8 + bytes.readUInt32LE(at + 4);
    assert.ok(end <= bytes.length, 'a drawing record overruns its container');
    const data = bytes.subarray(at + 8, end);
    found.push({ type: bytes.readUInt16LE(at + 2), data });
    if ((bytes[at] & 15) === 15) for (const child of artRecords(data)) found.push(child);
    at = end;
  }
  return found;
}

function auditDrawings(records: Biff[]): void {
  const start = records.findIndex(({ name }) => name === 'MsoDrawingGroup');
  const joined = (some: Biff[]) => artRecords(Buffer.concat(some.map(({ data }) => data)));
  const shapes = joined(records.filter(({ name }) => name === 'MsoDrawing'));
  const ids = shapes.filter(({ type }) => type === 0xf00a).map(({ data }) => data.readUInt32LE());
  assert.equal(start >= 0, ids.length > 0);
  if (start < 0) return;
  const end = records.findIndex(({ name }, i) => i > start && name !== 'Continue');
  const clusters = joined(records.slice(start, end)).find(({ type }) => type === 0xf006).data;
  assert.equal(new Set(ids).size, clusters.readUInt32LE(8), 'the count of shapes');
  for (const id of ids) assert.ok(id % 1024 < clusters.readUInt32LE(12 + (id >> 10) * 8), `shape ${id} has no cluster`);
  assert.equal(
    records.filter(({ name }) => name === 'Obj').length,
    shapes.filter(({ type }) => type === 0xf011).length,
  );
}

/** Checks the sizes and pointers that Excel relies on, and that other readers never look at. */
export function audit(records: Biff[]): void {
  const byPosition = new Map(records.map((record) => [record.at, record]));
  const nameAt = (at: number) => byPosition.get(at)?.name;
  let blocks = 0;
  for (const { name, at, data } of records) {
    assert.ok(data.length <= 8224, `a ${name} record is too long`);
    if (name === 'BoundSheet8') assert.equal(nameAt(data.readUInt32LE()), 'BOF');
    else if (name === 'Index') {
      assert.equal(nameAt(data.readUInt32LE(12)), 'DefColWidth');
      for (let i = 16; i < data.length; i += 4, blocks++) assert.equal(nameAt(data.readUInt32LE(i)), 'DBCell');
    } else if (name === 'ExtSST') {
      for (let i = 2; i < data.length; i += 8) {
        assert.match(nameAt(data.readUInt32LE(i) - data.readUInt16LE(i + 4)), /^(SST|Continue)$/);
      }
    } else if (name === 'DBCell') {
      blocks--;
      const first = at - data.readUInt32LE();
      for (let i = 0, cell = first + 20; 4 + i * 2 < data.length; i++) {
        cell += data.readUInt16LE(4 + i * 2);
        const row = byPosition.get(first + i * 20);
        assert.equal(row?.name, 'Row');
        const hasCells = row.data.readUInt16LE(4) > 0;
        if (hasCells) assert.deepEqual(byPosition.get(cell)?.data.subarray(0, 4), row.data.subarray(0, 4));
      }
    }
  }
  assert.equal(blocks, 0, 'the Index records list every block');
  auditDrawings(records);
}

/** Writes a workbook, audits it, and opens it again. */
export async function roundTrip(book: WorkbookSource, context = testContext()) {
  const file = Buffer.concat(await collect(encodeXls(book, context)));
  const { container, source, stream } = await workbookStream(file);
  const records = recordsOf(stream);
  audit(records);
  const refuse = (code, reason) => assert.fail(`${code}: ${reason}`);
  return {
    file,
    stream,
    records,
    warnings: context.warnings,
    book: await openXls(source, testContext({ warn: refuse }), container),
    named: (wanted: string) => records.filter(({ name }) => name === wanted).map(({ data }) => data),
  };
}

/** Without the fields that are undefined. */
export function plain<T>(value: T): T {
  return JSON.parse(JSON.stringify(value));
}
