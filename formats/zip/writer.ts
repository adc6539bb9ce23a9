import { ByteWriter } from '../spool/byte-writer.js';
import { type Block, PIECE_SIZE, type Piece, type Spool } from '../spool/spool.js';
import { joinCrc } from './writer-crc.js';

/** Text, bytes, or a piece that is deflated already. */
export type Content = string | Uint8Array | Piece;

export interface ZipEntry {
  name: string;
  content: Iterable<Content> | AsyncIterable<Content>;
}

interface Written {
  name: Buffer;
  crc: number;
  size: number;
  deflatedSize: number;
  offset: number;
}

type Field = [bytes: 2 | 4 | 8, value: number];

/** In a 32-bit field, this says that the value is in a zip64 field. */
const OVERFLOW = 0xffffffff;
/** An empty last block, which ends a deflate stream (RFC 1951, 3.2.3). */
const LAST_BLOCK = Buffer.from([3, 0]);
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
function header({ name, crc, size, deflatedSize, offset }: Written, central: boolean): Buffer {
  const large = size >= OVERFLOW || deflatedSize >= OVERFLOW;
  const far = offset >= OVERFLOW;
  const wide = [...(large ? [size, deflatedSize] : []), ...(central && far ? [offset] : [])];
  const extra = wide.length > 0 ? pack([2, 1], [2, wide.length * 8], ...wide.map((n): Field => [8, n])) : pack();
  const version = large || far ? 45 : 20;
  const common = pack(
    [2, version],
    [2, name.some((byte) => byte > 127) ? 0x800 : 0], // the name is UTF-8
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

/** The end of central directory record (4.3.16), after its zip64 form and locator (4.3.14, 4.3.15) if needed. */
function ending(count: number, size: number, offset: number): Buffer {
  const few = Math.min(count, 0xffff);
  const end = pack([4, 0x06054b50], [4, 0], [2, few], [2, few], [4, size], [4, Math.min(offset, OVERFLOW)], [2, 0]);
  if (count < 0xffff && offset < OVERFLOW) return end;
  return Buffer.concat([
    pack([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, size], [8, offset]),
    pack([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]),
    end,
  ]);
}

/** Puts content in the spool, through the buffer `out`. */
export async function deflateAll(content: ZipEntry['content'], spool: Spool, out: ByteWriter): Promise<Piece[]> {
  const pieces: Piece[] = [];
  const seal = (): void => {
    if (out.length > 0) pieces.push(spool.deflate(out));
  };
  /** True if the thread pool was given more work. */
  const add = (item: Content): boolean => {
    if (typeof item === 'string') out.text(item);
    else if (item instanceof Uint8Array) {
      out.reserve(item.length).set(item, out.length);
      out.length += item.length;
    } else {
      seal();
      pieces.push(item);
    }
    if (out.length < PIECE_SIZE) return false;
    seal();
    return true;
  };
  if (Symbol.iterator in content) {
    for (const item of content) if (add(item)) await spool.drain();
  } else {
    for await (const item of content) if (add(item)) await spool.drain();
  }
  seal();
  await spool.settle();
  return pieces;
}

/** Writes a zip archive. Each entry is deflated into the spool first, so its header can state its size and CRC. */
export async function* encodeZip(entries: Iterable<ZipEntry>, spool: Spool): AsyncGenerator<Uint8Array> {
  const directory: Buffer[] = [];
  const out = new ByteWriter();
  let offset = 0;
  for (const { name, content } of entries) {
    const pieces = await deflateAll(content, spool, out);
    const entry: Written = { name: Buffer.from(name), crc: 0, size: 0, deflatedSize: LAST_BLOCK.length, offset };
    for (const { crc, size, block } of pieces) {
      entry.crc = joinCrc(entry.crc, crc, size);
      entry.size += size;
      entry.deflatedSize += (block as Block).length;
    }
    const local = header(entry, false);
    yield local;
    for (const { block } of pieces) yield spool.load(block as Block);
    yield Buffer.from(LAST_BLOCK);
    offset += local.length + entry.deflatedSize;
    directory.push(header(entry, true));
  }
  const central = Buffer.concat(directory);
  yield Buffer.concat([central, ending(directory.length, central.length, offset)]);
}
