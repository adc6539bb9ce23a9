import { SheetError } from '../model/errors.js';

/** A stream at the root of a compound file. */
export interface CompoundStream {
  /** Up to 31 characters. */
  name: string;
  size: number;
  /** Exactly `size` bytes. */
  chunks: Iterable<Uint8Array>;
}

const SIGNATURE = 'd0cf11e0a1b11ae1';
const SECTOR = 512;
const MINI_SECTOR = 64;
/** Shorter streams share the mini stream. */
const MINI_CUTOFF = 4096;
const ENTRY_SIZE = 128;
const LINKS_PER_SECTOR = SECTOR / 4;
const HEADER_DIFAT_LENGTH = 109;
/** Where the range lock sector would lie, which no version 3 file reaches (MS-CFB 2.8). */
const MAX_FILE_SIZE = 0x7fffff00;
/** 2.1. `Free` also stands for no directory entry. */
const Mark = { Difat: 0xfffffffc, Fat: 0xfffffffd, End: 0xfffffffe, Free: 0xffffffff } as const;
const EntryType = { Stream: 2, Root: 5 } as const;

/** Hands out sectors in file order, so every chain is one run and the table never has to be held. */
class Allocation {
  count = 0;
  readonly #runs: { end: number; mark?: number }[] = [];

  /** The first of `length` new sectors: a chain, or sectors that all carry `mark`. */
  take(length: number, mark?: number): number {
    if (length === 0) return Mark.End;
    this.count += length;
    this.#runs.push({ end: this.count, mark });
    return this.count - length;
  }

  *links(): Generator<number> {
    let sector = 0;
    for (const { end, mark } of this.#runs) {
      for (; sector < end; sector++) yield mark ?? (sector + 1 < end ? sector + 1 : Mark.End);
    }
  }
}

/** Packs sector numbers into whole sectors, many at a time. */
function* table(links: Iterable<number>): Generator<Buffer> {
  const fresh = (): Buffer => Buffer.alloc(SECTOR * 64, 0xff);
  let [chunk, at] = [fresh(), 0];
  for (const link of links) {
    at = chunk.writeUInt32LE(link, at);
    if (at < chunk.length) continue;
    yield chunk;
    [chunk, at] = [fresh(), 0];
  }
  if (at > 0) yield chunk.subarray(0, Math.ceil(at / SECTOR) * SECTOR);
}

/** The FAT sectors that the header has no room to list. Each DIFAT sector ends with the next one's number (2.5). */
function* difatLinks(fatStart: number, fatLength: number, start: number, length: number): Generator<number> {
  for (let sector = 1, listed = HEADER_DIFAT_LENGTH; sector <= length; sector++) {
    for (let i = 1; i < LINKS_PER_SECTOR; i++) yield listed < fatLength ? fatStart + listed++ : Mark.Free;
    yield sector < length ? start + sector : Mark.End;
  }
}

function* padding(size: number, unit: number): Generator<Uint8Array> {
  if (size % unit > 0) yield Buffer.alloc(unit - (size % unit));
}

function* padded({ name, size, chunks }: CompoundStream, unit: number): Generator<Uint8Array> {
  let seen = 0;
  for (const chunk of chunks) {
    seen += chunk.length;
    yield chunk;
  }
  if (seen !== size) throw new SheetError('WRITE_FAILED', `the stream ${name} has ${seen} bytes, not ${size}`);
  yield* padding(size, unit);
}

/** Shorter names come first, and letter case does not count (2.6.4). */
function byName({ name: a }: CompoundStream, { name: b }: CompoundStream): number {
  return a.length - b.length || (a.toUpperCase() < b.toUpperCase() ? -1 : 1);
}

interface Entry {
  name: string;
  start: number;
  size: number;
}

/** 2.6.1. The root comes first, and then its streams in order of name. */
function directory(entries: Entry[], classId: Uint8Array | undefined): Buffer {
  const bytes = Buffer.alloc(Math.ceil((entries.length * ENTRY_SIZE) / SECTOR) * SECTOR);
  const entryAt = (id: number): Buffer => bytes.subarray(id * ENTRY_SIZE);
  for (let id = 0; id < bytes.length / ENTRY_SIZE; id++) entryAt(id).fill(0xff, 68, 80);
  for (const [id, { name, start, size }] of entries.entries()) {
    const entry = entryAt(id);
    entry.writeUInt16LE(entry.write(name, 'utf16le') + 2, 64);
    entry[66] = id === 0 ? EntryType.Root : EntryType.Stream;
    entry.writeUInt32LE(start, 116);
    entry.writeUInt32LE(size, 120);
  }
  // A balanced tree is a red-black one if only its unfilled last level is red.
  const blackLevels = Math.floor(Math.log2(entries.length));
  const subtree = (first: number, last: number, level: number): number => {
    if (first > last) return Mark.Free;
    const id = (first + last) >>> 1;
    const entry = entryAt(id);
    entry[67] = Number(level < blackLevels);
    entry.writeUInt32LE(subtree(first, id - 1, level + 1), 68);
    entry.writeUInt32LE(subtree(id + 1, last, level + 1), 72);
    return id;
  };
  bytes[67] = 1;
  bytes.writeUInt32LE(subtree(1, entries.length - 1, 0), 76);
  if (classId) bytes.set(classId, 80);
  return bytes;
}

/** The bytes of a version 3 compound file (MS-CFB), in one pass. `classId` names the program that opens it. */
export function* encodeCompoundFile(streams: readonly CompoundStream[], classId?: Uint8Array): Generator<Uint8Array> {
  const sorted = streams.toSorted(byName);
  const [sectors, miniSectors] = [new Allocation(), new Allocation()];
  const entries = sorted.map(({ name, size }) => {
    const [allocation, unit] = size < MINI_CUTOFF ? [miniSectors, MINI_SECTOR] : [sectors, SECTOR];
    return { name, size, start: allocation.take(Math.ceil(size / unit)) };
  });
  const miniSize = miniSectors.count * MINI_SECTOR;
  const root = { name: 'Root Entry', size: miniSize, start: sectors.take(Math.ceil(miniSize / SECTOR)) };
  const miniFatLength = Math.ceil(miniSectors.count / LINKS_PER_SECTOR);
  const miniFatStart = sectors.take(miniFatLength);
  const entryBytes = directory([root, ...entries], classId);
  const directoryStart = sectors.take(entryBytes.length / SECTOR);

  // The FAT also covers its own sectors and those that list them.
  let [fatLength, difatLength] = [0, 0];
  while (fatLength * LINKS_PER_SECTOR < sectors.count + fatLength + difatLength) {
    difatLength = Math.ceil(Math.max(0, ++fatLength - HEADER_DIFAT_LENGTH) / (LINKS_PER_SECTOR - 1));
  }
  const [fatStart, difatStart] = [sectors.take(fatLength, Mark.Fat), sectors.take(difatLength, Mark.Difat)];
  if ((sectors.count + 1) * SECTOR > MAX_FILE_SIZE) {
    throw new SheetError('FORMAT_LIMIT', 'the file would pass the 2 GB that its format can hold; write xlsx instead');
  }

  // 2.2: the versions, the byte order mark and the sector sizes as powers of two; then where each table is.
  const header = Buffer.alloc(SECTOR, 0xff).fill(0, 0, 44);
  header.write(SIGNATURE, 'hex');
  for (const [i, word] of [0x3e, 3, 0xfffe, 9, 6].entries()) header.writeUInt16LE(word, 24 + i * 2);
  const places = [fatLength, directoryStart, 0, MINI_CUTOFF, miniFatStart, miniFatLength, difatStart, difatLength];
  for (let i = 0; i < Math.min(fatLength, HEADER_DIFAT_LENGTH); i++) places.push(fatStart + i);
  for (const [i, value] of places.entries()) header.writeUInt32LE(value, 44 + i * 4);

  yield header;
  for (const stream of sorted) if (stream.size >= MINI_CUTOFF) yield* padded(stream, SECTOR);
  for (const stream of sorted) if (stream.size < MINI_CUTOFF) yield* padded(stream, MINI_SECTOR);
  yield* padding(miniSize, SECTOR);
  yield* table(miniSectors.links());
  yield entryBytes;
  yield* table(sectors.links());
  yield* table(difatLinks(fatStart, fatLength, difatStart, difatLength));
}
