/** Drawing record types (MS-ODRAW 2.2). */
export const Escher = {
  Shape: 0xf004,
  PictureEntry: 0xf007,
  Properties: 0xf00b,
  ClientAnchor: 0xf010,
  ClientData: 0xf011,
} as const;

export const ESCHER_HEADER_SIZE = 8;
const CONTAINER = 0xf;

/** MS-ODRAW 2.2.1. A container has no `data`: its children are the records after it. */
export interface EscherRecord {
  type: number;
  instance: number;
  data: Buffer;
}

/** Every record in file order. Container sizes are not needed for that, and writers get them wrong. */
export function* escherRecords(bytes: Buffer): Generator<EscherRecord> {
  for (let at = 0; at + ESCHER_HEADER_SIZE <= bytes.length; ) {
    const [flags, type] = [bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2)];
    const start = at + ESCHER_HEADER_SIZE;
    at = (flags & CONTAINER) === CONTAINER ? start : start + bytes.readUInt32LE(at + 4);
    yield { type, instance: flags >>> 4, data: bytes.subarray(start, at) };
  }
}
