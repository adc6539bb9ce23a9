/** What the headers say of an entry. */
export interface Written {
  name: Buffer;
  crc: number;
  size: number;
  deflatedSize: number;
  offset: number;
  /** Its local header went out before the sizes were known, so a descriptor follows the data. */
  streamed?: boolean;
}

type Field = [bytes: 2 | 4 | 8, value: number];

/** In a 32-bit field, this says that the value is in a zip64 field. */
const OVERFLOW = 0xffffffff;
/** 1 January 1980, so that equal workbooks give equal bytes. */
const DOS_DATE = 0x21;

function pack(...fields: Field[]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [size]) => sum + size, 0));
  let at = 0;
  for (const [size, value] of fields) {
    at = size === 8 ? bytes.writeBigUInt64LE(BigInt(value), at) : bytes.writeUIntLE(value, at, size);
  }
  return bytes;
}

/** A local file header (APPNOTE 4.3.7) or a central one (4.3.12), with a zip64 field (4.5.3) only where needed. */
export function header({ name, crc, size, deflatedSize, offset, streamed }: Written, central: boolean): Buffer {
  const large = size >= OVERFLOW || deflatedSize >= OVERFLOW;
  const far = offset >= OVERFLOW;
  const wide = [...(large ? [size, deflatedSize] : []), ...(central && far ? [offset] : [])];
  const extra = wide.length > 0 ? pack([2, 1], [2, wide.length * 8], ...wide.map((n): Field => [8, n])) : pack();
  const version = large || far ? 45 : 20;
  const common = pack(
    [2, version],
    [2, (name.some((byte) => byte > 127) ? 0x800 : 0) | (streamed ? 8 : 0)], // a UTF-8 name; a descriptor
    [2, 8], // deflated
    [2, 0], // time
    [2, DOS_DATE],
    [4, crc],
    [4, large ? OVERFLOW : deflatedSize],
    [4, large ? OVERFLOW : size],
    [2, name.length],
    [2, extra.length],
  );
  if (!central) return Buffer.concat([pack([4, 0x04034b50]), common, name, extra]);
  // Comment length, disk, internal and external attributes, then the local header's place.
  const rest = pack([2, 0], [2, 0], [2, 0], [4, 0], [4, Math.min(offset, OVERFLOW)]);
  return Buffer.concat([pack([4, 0x02014b50], [2, version]), common, rest, name, extra]);
}

/** A data descriptor (4.3.9). */
export function descriptor({ crc, size, deflatedSize }: Written): Buffer {
  const width = size >= OVERFLOW || deflatedSize >= OVERFLOW ? 8 : 4;
  return pack([4, 0x08074b50], [4, crc], [width, deflatedSize], [width, size]);
}

/** The end of central directory record (4.3.16), after its zip64 form and locator (4.3.14, 4.3.15) if needed. */
export function ending(count: number, size: number, offset: number): Buffer {
  const few = Math.min(count, 0xffff);
  const end = pack([4, 0x06054b50], [4, 0], [2, few], [2, few], [4, size], [4, Math.min(offset, OVERFLOW)], [2, 0]);
  if (count < 0xffff && offset < OVERFLOW) return end;
  return Buffer.concat([
    pack([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, size], [8, offset]),
    pack([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]),
    end,
  ]);
}
