import { SheetError } from '../model/errors.js';
import { ByteWriter } from '../spool/byte-writer.js';
import { type Block, PIECE_SIZE, type Piece, type Spool } from '../spool/spool.js';
import { joinCrc } from './writer-crc.js';
import { descriptor, ending, header, type Written } from './writer-records.js';

/** Text, bytes, or a piece that is deflated already. */
export type Content = string | Uint8Array | Piece;

export interface ZipEntry {
  name: string;
  content: Iterable<Content> | AsyncIterable<Content>;
}

/** An empty last block, which ends a deflate stream (RFC 1951, 3.2.3). */
const LAST_BLOCK = Buffer.from([3, 0]);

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

function count(entry: Written, { crc, size, block }: Piece): void {
  entry.crc = joinCrc(entry.crc, crc, size);
  entry.size += size;
  entry.deflatedSize += (block as Block).length;
}

/** An archive's first entry, whose start goes out while the rest is still being made. */
export class EarlyEntry {
  readonly name: string;
  readonly #spool: Spool;
  readonly #written: Written;
  /** To be sent before any piece. */
  readonly localHeader: Buffer;
  #last: Piece | undefined;

  constructor(name: string, spool: Spool) {
    this.name = name;
    this.#spool = spool;
    this.#written = { name: Buffer.from(name), crc: 0, size: 0, deflatedSize: 0, offset: 0, streamed: true };
    this.localHeader = header(this.#written, false);
  }

  /** The bytes of the next piece, which has its block. */
  take(piece: Piece): Buffer {
    count(this.#written, piece);
    this.#last = piece;
    return this.#spool.load(piece.block as Block);
  }

  /** What follows the last piece taken, given all the entry's pieces. Returns the entry's length and its central header. */
  *finish(pieces: readonly Piece[]): Generator<Uint8Array, [number, Buffer]> {
    const next = pieces.indexOf(this.#last as Piece) + 1;
    if (next === 0) throw new SheetError('WRITE_FAILED', 'rows were changed after they had gone to the output stream');
    for (const piece of pieces.slice(next)) yield this.take(piece);
    this.#written.deflatedSize += LAST_BLOCK.length;
    const sizes = descriptor(this.#written);
    yield Buffer.concat([LAST_BLOCK, sizes]);
    return [this.localHeader.length + this.#written.deflatedSize + sizes.length, header(this.#written, true)];
  }
}

/**
 * Writes a zip archive, or what is left of one that `early` has begun. Each other entry is deflated into the spool
 * first, so its header can state its size and CRC.
 */
export async function* encodeZip(
  entries: Iterable<ZipEntry>,
  spool: Spool,
  early?: EarlyEntry,
): AsyncGenerator<Uint8Array> {
  const directory: Buffer[] = [];
  const out = new ByteWriter();
  let offset = 0;
  const isEarly = ({ name }: ZipEntry): number => Number(name === early?.name);
  for (const { name, content } of early ? [...entries].sort((a, b) => isEarly(b) - isEarly(a)) : entries) {
    const pieces = await deflateAll(content, spool, out);
    if (name === early?.name) {
      [offset, directory[0]] = yield* early.finish(pieces);
      continue;
    }
    const entry: Written = { name: Buffer.from(name), crc: 0, size: 0, deflatedSize: LAST_BLOCK.length, offset };
    for (const piece of pieces) count(entry, piece);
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
