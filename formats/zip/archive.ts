import { crc32, inflateRawSync } from 'node:zlib';
import yauzl from 'yauzl';
import { type ByteSource, chunksOf, readExactly } from '../io/byte-source.js';
import { damaged, messageOf, SheetError } from '../model/errors.js';
import { type Limits, overLimit } from '../model/limits.js';
import { inflateChunks } from './inflate.js';

const STORED = 0;
const DEFLATED = 8;
/** Entries up to this size are inflated in one call. */
const SMALL_ENTRY = 1 << 16;
/** Below this size any ratio is harmless, and blank sheets do reach high ones. */
const RATIO_EXEMPT = 1 << 26;
const END_RECORD = Buffer.from('PK\x05\x06', 'latin1');
const END_RECORD_BYTES = 22;
const ZIP64_LOCATOR_BYTES = 20;
const ZIP64_END_BYTES = 56;
const Signature = { Listing: 0x02014b50, Zip64End: 0x06064b50, Zip64Locator: 0x07064b50 } as const;
/** How far from the file's end the end record is looked for. Web servers append whole pages to downloads. */
const USUAL_TAIL = 1 << 12;
const LONGEST_TAIL = 1 << 22;

interface Extent {
  start: number;
  end: number;
}

export interface ZipEntry {
  /** With forward slashes and no leading one. */
  name: string;
  /** Inflated. */
  size: number;
  listing: yauzl.Entry;
}

/** Lets yauzl read the archive within a `ByteSource`, as if it had no comment. */
class SourceReader extends yauzl.RandomAccessReader {
  readonly #source: ByteSource;
  readonly #extent: Extent;

  constructor(source: ByteSource, extent: Extent) {
    super();
    this.#source = source;
    this.#extent = extent;
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    const { start, end } = this.#extent;
    readExactly(this.#source, start + position, length, 'its zip directory').then((bytes) => {
      bytes.copy(target, offset);
      if (start + position + length === end) target.writeUInt16LE(0, offset + length - 2);
      done(null);
    }, done);
  }
}

async function hasSignature(source: ByteSource, position: number, signature: number): Promise<boolean> {
  return position >= 0 && position + 4 <= source.size && (await source.read(position, 4)).readUInt32LE() === signature;
}

/** The end record, if it lies within `reach` bytes of the file's end. */
async function findEnd(source: ByteSource, reach: number): Promise<{ position: number; record: Buffer } | undefined> {
  const from = Math.max(0, source.size - reach);
  const tail = await source.read(from, source.size - from);
  const at = tail.length < END_RECORD_BYTES ? -1 : tail.lastIndexOf(END_RECORD, tail.length - END_RECORD_BYTES);
  return at < 0 ? undefined : { position: from + at, record: tail.subarray(at) };
}

/** How many bytes come before the archive: how far its last structure lies past the place that it states. */
async function prefixLength(source: ByteSource, position: number, record: Buffer): Promise<number> {
  const locator = position - ZIP64_LOCATOR_BYTES;
  if (await hasSignature(source, locator, Signature.Zip64Locator)) {
    const stated = Number((await source.read(locator + 8, 8)).readBigUInt64LE());
    return (await hasSignature(source, stated, Signature.Zip64End)) ? 0 : locator - ZIP64_END_BYTES - stated;
  }
  const [size, stated] = [record.readUInt32LE(12), record.readUInt32LE(16)];
  return (await hasSignature(source, position - size, Signature.Listing)) ? position - size - stated : 0;
}

/** Where the archive lies in the file, but for its comment, since yauzl allows no byte before or after it (APPNOTE 4.3.16). */
export async function findArchive(source: ByteSource): Promise<Extent | undefined> {
  const end = (await findEnd(source, USUAL_TAIL)) ?? (await findEnd(source, LONGEST_TAIL));
  if (!end) return undefined;
  const start = Math.max(0, await prefixLength(source, end.position, end.record));
  return { start, end: end.position + END_RECORD_BYTES };
}

function asDamage(error: unknown, what: string): SheetError {
  return error instanceof SheetError ? error : damaged(`${what} (${messageOf(error)})`, undefined, error);
}

/** A zip archive, listed by yauzl. Entries are read on demand, any number at once, with sizes and CRCs checked. */
export class ZipArchive {
  readonly entries: readonly ZipEntry[];
  readonly #byName = new Map<string, ZipEntry>();
  readonly #source: ByteSource;
  readonly #start: number;
  readonly #zip: yauzl.ZipFile;
  readonly #limits: Limits;

  private constructor(source: ByteSource, start: number, zip: yauzl.ZipFile, entries: ZipEntry[], limits: Limits) {
    this.entries = entries;
    this.#source = source;
    this.#start = start;
    this.#zip = zip;
    this.#limits = limits;
    for (const entry of entries) this.#byName.set(entry.name.toLowerCase(), entry);
  }

  static async open(source: ByteSource, limits: Limits): Promise<ZipArchive> {
    const place = await findArchive(source);
    if (!place) throw damaged('its zip directory is missing, so it was probably cut short');
    try {
      const reader = new SourceReader(source, place);
      const options = { autoClose: false, decodeStrings: false, validateEntrySizes: false };
      const zip = await yauzl.fromRandomAccessReaderPromise(reader, place.end - place.start, options);
      if (zip.entryCount > limits.entries) throw overLimit(limits, 'entries', 'the number of zip entries');
      const entries: ZipEntry[] = [];
      for await (const listing of zip.eachEntry()) {
        const name = listing.fileNameRaw
          .toString()
          .replaceAll('\\', '/')
          .replace(/^(\.?\/)+/, '');
        if (!name.endsWith('/')) entries.push({ name, size: listing.uncompressedSize, listing });
      }
      return new ZipArchive(source, place.start, zip, entries, limits);
    } catch (error) {
      throw asDamage(error, 'its zip directory cannot be read');
    }
  }

  /** Finds an entry in any letter case, as part names are compared (ECMA-376 Part 2, 6.2.2.3). */
  find(name: string): ZipEntry | undefined {
    return this.#byName.get(name.toLowerCase());
  }

  /** The entry's bytes. The CRC is checked before the last chunk is given out. */
  async *read(entry: ZipEntry): AsyncGenerator<Buffer> {
    this.#checkReadable(entry);
    let [size, crc] = [0, 0];
    try {
      for await (const chunk of this.#contents(entry)) {
        size += chunk.length;
        if (size > entry.size) break;
        crc = chunk.length > 0 ? crc32(chunk, crc) : crc;
        if (size === entry.size && crc !== entry.listing.crc32) throw damaged(`${entry.name} fails its CRC check`);
        yield chunk;
      }
    } catch (error) {
      throw asDamage(error, `${entry.name} cannot be inflated`);
    }
    if (size !== entry.size)
      throw damaged(`${entry.name} is not of the ${entry.size} bytes that the zip directory states`);
  }

  async readAll(entry: ZipEntry): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.read(entry)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  #checkReadable({ name, size, listing }: ZipEntry): void {
    const limits = this.#limits;
    if (listing.isEncrypted()) {
      throw new SheetError(
        'UNSUPPORTED_ENCRYPTION',
        'the zip archive itself has a password; unpack it with a zip tool first',
      );
    }
    if (listing.compressionMethod !== STORED && listing.compressionMethod !== DEFLATED) {
      const reason = `${name} uses zip compression method ${listing.compressionMethod}; save the file again from Excel`;
      throw new SheetError('UNSUPPORTED_FORMAT', reason);
    }
    if (size > limits.inflated_bytes) throw overLimit(limits, 'inflated_bytes', `the size of ${name}`);
    if (size > RATIO_EXEMPT && size > listing.compressedSize * limits.inflation_ratio) {
      throw overLimit(limits, 'inflation_ratio', `the inflation ratio of ${name}`);
    }
  }

  async *#contents({ name, size, listing }: ZipEntry): AsyncGenerator<Buffer> {
    const { fileDataStart } = await this.#zip.readLocalFileHeaderPromise(listing, { minimal: true });
    const [start, length] = [this.#start + fileDataStart, listing.compressedSize];
    if (listing.compressionMethod === STORED || length === 0) yield* chunksOf(this.#source, start, start + length);
    else if (Math.max(size, length) > SMALL_ENTRY) yield* inflateChunks(chunksOf(this.#source, start, start + length));
    else yield inflateRawSync(await readExactly(this.#source, start, length, name), { maxOutputLength: size + 1 });
  }
}
