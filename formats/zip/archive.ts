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

export interface ZipEntry {
  /** With forward slashes and no leading one. */
  name: string;
  /** Inflated. */
  size: number;
  listing: yauzl.Entry;
}

/** Lets yauzl read a window of a `ByteSource`. */
class SourceReader extends yauzl.RandomAccessReader {
  readonly #source: ByteSource;
  readonly #start: number;

  constructor(source: ByteSource, start: number) {
    super();
    this.#source = source;
    this.#start = start;
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    readExactly(this.#source, this.#start + position, length, 'its zip directory').then((bytes) => {
      bytes.copy(target, offset);
      done(null);
    }, done);
  }
}

/** Where the archive lies in the file, since yauzl allows no byte before or after it (APPNOTE 4.3.16). */
export async function findArchive(source: ByteSource): Promise<{ start: number; end: number } | undefined> {
  const from = Math.max(0, source.size - (1 << 17));
  const tail = await source.read(from, source.size - from);
  const at = tail.length < END_RECORD_BYTES ? -1 : tail.lastIndexOf(END_RECORD, tail.length - END_RECORD_BYTES);
  if (at < 0) return undefined;
  const isZip64 = at >= 20 && tail.readUInt32LE(at - 20) === 0x07064b50;
  const start = isZip64 ? 0 : from + at - tail.readUInt32LE(at + 12) - tail.readUInt32LE(at + 16);
  return {
    start: Math.max(0, start),
    end: Math.min(source.size, from + at + END_RECORD_BYTES + tail.readUInt16LE(at + 20)),
  };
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
      const reader = new SourceReader(source, place.start);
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
