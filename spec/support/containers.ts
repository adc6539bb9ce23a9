// Zip archives and compound files made byte by byte, apart from our writers, so that specs can bend any field.
import { crc32, deflateRawSync } from 'node:zlib';
import { bufferSource } from '../../formats/io/byte-source.js';
import { DEFAULT_LIMITS } from '../../formats/model/limits.js';
import { ZipArchive } from '../../formats/zip/archive.js';

export const u8 = (...numbers: number[]) => Buffer.from(numbers);
export const u16 = (...numbers: number[]) => Buffer.from(Uint16Array.from(numbers).buffer);
export const u32 = (...numbers: number[]) => Buffer.from(Uint32Array.from(numbers).buffer);
export const f64 = (...numbers: number[]) => Buffer.from(Float64Array.from(numbers).buffer);
export const join = (...pieces: Buffer[]) => Buffer.concat(pieces);

/** An entry with any of its header's fields overridden. */
export interface Entry {
  data: string | Buffer;
  method?: number;
  flags?: number;
  crc?: number;
  size?: number;
}

/** Entries by name. An undefined one is left out. */
export type Entries = Record<string, string | Buffer | Entry | undefined>;

export function zip(entries: Entries, { stored = false, descriptors = false, zip64 = false } = {}): Buffer {
  const [body, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, given] of Object.entries(entries)) {
    if (given === undefined) continue;
    const entry = typeof given === 'string' || Buffer.isBuffer(given) ? { data: given } : given;
    const [name, data] = [Buffer.from(path), Buffer.from(entry.data)];
    const { method = stored ? 0 : 8, flags = descriptors ? 8 : 0, crc = crc32(data), size = data.length } = entry;
    const packed = method === 8 ? deflateRawSync(data) : data;
    const [head, sizes] = [u16(20, flags, method, 0, 0x21), u32(crc, packed.length, size)];
    const local = join(
      ...[u32(0x04034b50), head, descriptors ? u32(0, 0, 0) : sizes, u16(name.length, 0), name, packed],
      ...(descriptors ? [u32(0x08074b50), sizes] : []),
    );
    const extra = zip64 ? join(u16(1, 24), u32(size, 0, packed.length, 0, offset, 0)) : u8();
    directory.push(
      join(
        ...[u32(0x02014b50), u16(20), head, zip64 ? u32(crc, -1, -1) : sizes],
        ...[u16(name.length, extra.length, 0, 0, 0), u32(0, zip64 ? -1 : offset), name, extra],
      ),
    );
    body.push(local);
    offset += local.length;
  }
  const [listing, count] = [Buffer.concat(directory), directory.length];
  const end = zip64
    ? join(
        u32(0x06064b50, 44, 0, 45, 0, 0, count, 0, count, 0, listing.length, 0, offset, 0),
        u32(0x07064b50, 0, offset + listing.length, 0, 1, 0x06054b50, 0, -1, -1, -1),
      )
    : join(u32(0x06054b50), u16(0, 0, count, count), u32(listing.length, offset));
  return Buffer.concat([...body, listing, end, u16(0)]);
}

export async function unzip(bytes: Buffer): Promise<Record<string, Buffer>> {
  const archive = await ZipArchive.open(bufferSource(bytes), DEFAULT_LIMITS);
  const entries = archive.entries.map(async (entry) => [entry.name, await archive.readAll(entry)]);
  return Object.fromEntries(await Promise.all(entries));
}

const [END_OF_CHAIN, FREE] = [-2, -1];

/** Sectors and the table that chains them. `backwards` lays each chain out from its end. */
function volume(size: number, backwards: boolean) {
  const [sectors, next]: [Buffer[], number[]] = [[], []];
  const add = (data: Buffer): number => {
    const [first, count] = [sectors.length, Math.ceil(data.length / size)];
    const place = (i: number) => (i === count ? END_OF_CHAIN : first + (backwards ? count - 1 - i : i));
    for (let i = 0; i < count; i++) {
      sectors[place(i)] = Buffer.concat([data.subarray(i * size, (i + 1) * size)], size);
      next[place(i)] = place(i + 1);
    }
    return place(0);
  };
  return { sectors, next, add };
}

function table(numbers: number[], size: number): Buffer {
  const padded = new Uint32Array(Math.ceil((numbers.length * 4) / size) * (size / 4)).fill(FREE);
  padded.set(numbers);
  return Buffer.from(padded.buffer);
}

function directoryEntry(name: string, type: number, links: number[], start: number, size: number): Buffer {
  const spelled = Buffer.from(`${name}\0`, 'utf16le');
  const fields = [u16(spelled.length), u8(type, 1), u32(...links), Buffer.alloc(36), u32(start, size, 0)];
  return join(Buffer.concat([spelled], 64), ...fields);
}

/** A compound file whose long streams come first, from sector 0, and whose allocation table comes last. */
export function compound(streams: Record<string, Buffer>, { sectorSize = 512, backwards = false } = {}): Buffer {
  const [main, mini] = [volume(sectorSize, backwards), volume(64, backwards)];
  const entries = Object.entries(streams).map(([name, data], i, all) => {
    const start = (data.length < 4096 ? mini : main).add(data);
    return directoryEntry(name, 2, [FREE, i + 1 < all.length ? i + 2 : FREE, FREE], start, data.length);
  });
  const miniStart = main.add(Buffer.concat(mini.sectors));
  const miniTable = main.add(table(mini.next, sectorSize));
  const root = directoryEntry('Root Entry', 5, [FREE, FREE, 1], miniStart, mini.sectors.length * 64);
  const directory = main.add(join(root, ...entries));

  const [first, perSector] = [main.sectors.length, sectorSize / 4];
  const count = Math.ceil((first + 2) / (perSector - 1));
  const listed = Array.from({ length: count }, (_, i) => first + i);
  const fat = Buffer.concat([table([...main.next, ...listed.map(() => -3)], sectorSize)], count * sectorSize);
  const hasDifat = count > 109;
  const header = join(
    Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex')], 24),
    u16(0x3e, sectorSize === 512 ? 3 : 4, 0xfffe, Math.log2(sectorSize), 6, 0, 0, 0),
    u32(0, count, directory, 0, 4096, miniTable, 1, hasDifat ? first + count : END_OF_CHAIN, Number(hasDifat)),
    table(listed.slice(0, 109), 109 * 4),
  );
  return Buffer.concat([
    Buffer.concat([header], sectorSize),
    ...main.sectors,
    fat,
    table(listed.slice(109), sectorSize),
  ]);
}
