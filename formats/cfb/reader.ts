import { type ByteSource, readExactly } from '../io/byte-source.js';
import { damaged, quote } from '../model/errors.js';
import { type Limits, overLimit } from '../model/limits.js';

const SIGNATURE = 'd0cf11e0a1b11ae1';
const HEADER_SIZE = 512;
const HEADER_FAT_SECTORS = 109;
const ENTRY_SIZE = 128;
const MINI_SECTOR_SIZE = 64;
const MINI_STREAM_CUTOFF = 4096;
/** Higher numbers mark the end of a chain, a free sector and the like (MS-CFB 2.1). */
const MAX_REGULAR_SECTOR = 0xfffffffa;
const STORAGE = 1;
const STREAM = 2;

/** A directory entry (MS-CFB 2.6.1). */
interface Entry {
  name: string;
  type: number;
  left: number;
  right: number;
  child: number;
  start: number;
  size: number;
}

/** Bytes cut into sectors, and the table that chains them: the file itself, or its mini stream. */
interface Volume {
  source: ByteSource;
  /** Where sector 0 starts. */
  origin: number;
  sectorSize: number;
  next: Uint32Array;
}

/** Bytes that lie together, at `offset` in a stream and at `position` in its volume. */
interface Run {
  offset: number;
  position: number;
  length: number;
}

/** A compound file (MS-CFB). Only its allocation tables and directory are held; streams are read on demand. */
export class CompoundFile {
  readonly #entries: Map<string, Entry>;
  readonly #main: Volume;
  readonly #mini: Volume | Error | undefined;

  private constructor(entries: Entry[], main: Volume, mini: Volume | Error | undefined) {
    this.#entries = new Map(entries.map((entry) => [entry.name.toLowerCase(), entry]));
    this.#main = main;
    this.#mini = mini;
  }

  /** The caller keeps `source` and closes it. */
  static async open(source: ByteSource, limits: Limits): Promise<CompoundFile> {
    const header = await readExactly(source, 0, HEADER_SIZE, 'its header');
    if (header.toString('hex', 0, 8) !== SIGNATURE) throw damaged('it has no compound file signature');
    const sectorShift = header.readUInt16LE(30);
    if (sectorShift !== 9 && sectorShift !== 12) throw damaged(`its sectors cannot be 2^${sectorShift} bytes long`);
    const sectorSize = 2 ** sectorShift;
    const main = { source, origin: sectorSize, sectorSize, next: await readFat(source, header, sectorSize) };

    const directory = chain(main, header.readUInt32LE(48), Infinity, 'its directory');
    if (directory.size / ENTRY_SIZE > limits.entries) throw overLimit(limits, 'entries', 'the number of entries');
    const entries = parseDirectory(await directory.read(0, directory.size), sectorSize);
    if (entries.length === 0) throw damaged('it has no directory');

    // A fault in the mini stream matters only to those who read from it, which a large workbook need not.
    const mini = await readMiniVolume(main, entries[0], header.readUInt32LE(60)).catch((error: Error) => error);
    return new CompoundFile(rootChildren(entries), main, mini);
  }

  /** Whether the root holds a stream or storage of that name, in any letter case. */
  has(name: string): boolean {
    return this.#entries.has(name.toLowerCase());
  }

  /** A stream of the root, in any letter case. Its sector chain is checked now. */
  stream(name: string): ByteSource | undefined {
    const entry = this.#entries.get(name.toLowerCase());
    if (entry?.type !== STREAM) return undefined;
    // Some writers make no mini stream, and put even short streams in whole sectors.
    const volume = (entry.size < MINI_STREAM_CUTOFF && this.#mini) || this.#main;
    if (volume instanceof Error) throw volume;
    return chain(volume, entry.start, entry.size, `the stream ${quote(entry.name)}`);
  }
}

function sectorNumbers(bytes: Buffer): Uint32Array {
  const numbers = new Uint32Array(bytes.length >>> 2);
  for (let i = 0; i < numbers.length; i++) numbers[i] = bytes.readUInt32LE(i * 4);
  return numbers;
}

/** Reads the allocation table through the header's list of its sectors and the DIFAT chain (MS-CFB 2.5). */
async function readFat(source: ByteSource, header: Buffer, sectorSize: number): Promise<Uint32Array> {
  const what = 'its allocation table';
  const fileSectors = Math.ceil(source.size / sectorSize);
  // Only as much as covers the file is read, since headers often count more than they list.
  const wanted = Math.min(header.readUInt32LE(44), Math.ceil(fileSectors / (sectorSize / 4)));
  const sectors = [...sectorNumbers(header.subarray(76, 76 + HEADER_FAT_SECTORS * 4))];
  const seen = new Set<number>();
  for (let sector = header.readUInt32LE(68); sectors.length < wanted && sector <= MAX_REGULAR_SECTOR; ) {
    if (seen.has(sector)) throw damaged(`the sectors of ${what} form a loop`);
    seen.add(sector);
    const listed = sectorNumbers(await readExactly(source, (sector + 1) * sectorSize, sectorSize, what));
    sectors.push(...listed.subarray(0, -1));
    sector = listed[listed.length - 1];
  }
  const runs: Run[] = [];
  for (const sector of sectors.slice(0, wanted)) {
    if (sector <= MAX_REGULAR_SECTOR) addSector(runs, { source, origin: sectorSize, sectorSize }, sector, what);
  }
  const table = runSource(source, runs, Infinity, what);
  return sectorNumbers(await table.read(0, table.size));
}

async function readMiniVolume(main: Volume, root: Entry, tableStart: number): Promise<Volume | undefined> {
  const source = chain(main, root.start, root.size && Infinity, 'its mini stream');
  if (source.size === 0) return undefined;
  const table = chain(main, tableStart, Infinity, 'its mini allocation table');
  return { source, origin: 0, sectorSize: MINI_SECTOR_SIZE, next: sectorNumbers(await table.read(0, table.size)) };
}

/** Extends the last run where it can, so that one read serves many sectors. */
function addSector(runs: Run[], volume: Omit<Volume, 'next'>, sector: number, what: string): void {
  const position = volume.origin + sector * volume.sectorSize;
  const last = runs.at(-1);
  // The file's last sector is often not padded, so a short sector is a fault only if another follows it.
  const length = Math.min(volume.sectorSize, volume.source.size - position);
  if (length <= 0 || (last && last.length % volume.sectorSize !== 0)) {
    throw damaged(`it ends within ${what}, so it was probably cut short`);
  }
  if (last && last.position + last.length === position) last.length += length;
  else runs.push({ offset: last ? last.offset + last.length : 0, position, length });
}

/**
 * Up to `size` bytes of the chain that starts at a sector. Writers overstate sizes, so a chain that ends
 * properly before then is only shorter; what is read from it has end marks of its own.
 */
function chain(volume: Volume, start: number, size: number, what: string): ByteSource {
  const runs: Run[] = [];
  const visited = new Uint8Array(volume.next.length);
  for (let sector = start, done = 0; done < size && sector <= MAX_REGULAR_SECTOR; sector = volume.next[sector]) {
    addSector(runs, volume, sector, what);
    if (sector >= visited.length) throw damaged(`${what} has a sector that the allocation table lacks`);
    if (visited[sector]) throw damaged(`the sectors of ${what} form a loop`);
    visited[sector] = 1;
    done += volume.sectorSize;
  }
  return runSource(volume.source, runs, size, what);
}

function runAt(runs: Run[], offset: number): number {
  let [low, high] = [0, runs.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (runs[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

function runSource(source: ByteSource, runs: Run[], limit: number, what: string): ByteSource {
  const last = runs.at(-1);
  const size = Math.min(limit, last ? last.offset + last.length : 0);
  return {
    size,
    async read(position: number, length: number): Promise<Buffer> {
      const end = Math.min(size, position + length);
      const pieces: Buffer[] = [];
      for (let at = position, i = runAt(runs, position); at < end; i++) {
        const skipped = at - runs[i].offset;
        const count = Math.min(end - at, runs[i].length - skipped);
        pieces.push(await readExactly(source, runs[i].position + skipped, count, what));
        at += count;
      }
      return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    },
    close: async () => {},
  };
}

function parseDirectory(bytes: Buffer, sectorSize: number): Entry[] {
  const entries: Entry[] = [];
  for (let at = 0; at + ENTRY_SIZE <= bytes.length; at += ENTRY_SIZE) {
    const nameSize = Math.min(64, bytes.readUInt16LE(at + 64) || 64);
    // With 512-byte sectors the high half of the size may be left uninitialised (MS-CFB 2.6.3).
    const highSize = sectorSize === 512 ? 0 : bytes.readUInt32LE(at + 124);
    entries.push({
      name: bytes.toString('utf16le', at, at + nameSize).split('\0')[0],
      type: bytes[at + 66],
      left: bytes.readUInt32LE(at + 68),
      right: bytes.readUInt32LE(at + 72),
      child: bytes.readUInt32LE(at + 76),
      start: bytes.readUInt32LE(at + 116),
      size: highSize * 2 ** 32 + bytes.readUInt32LE(at + 120),
    });
  }
  return entries;
}

/** The whole sibling tree is walked, because many writers do not keep it sorted. */
function rootChildren(entries: Entry[]): Entry[] {
  const found = new Set<Entry>();
  for (const pending = [entries[0].child]; pending.length > 0; ) {
    const entry = entries[pending.pop() as number];
    if (!entry || entry === entries[0] || found.has(entry)) continue;
    found.add(entry);
    pending.push(entry.left, entry.right);
  }
  // Without storages every stream is the root's, even one that its writer failed to link.
  const unlinked = entries.some(({ type }) => type === STORAGE) ? [] : entries;
  return [...unlinked, ...found].filter(({ type }) => type === STORAGE || type === STREAM);
}
