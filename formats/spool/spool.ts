import { setImmediate as nextTurn } from 'node:timers/promises';
import { constants, crc32, deflateRaw, deflateRawSync, inflateRawSync, type ZlibOptions } from 'node:zlib';
import { dispose } from '../io/disposable.js';
import { ioError } from '../io/system-error.js';
import { TempFile } from '../io/temp-file.js';
import { SheetError } from '../model/errors.js';
import { type ByteWriter, disposable } from './byte-writer.js';

/** Bytes put aside: in memory, or at a position in the temporary file. */
export type Block = Buffer | { position: number; length: number };

/** A stretch of data that was deflated on its own and ends on a byte boundary, so that pieces can be joined. */
export interface Piece {
  /** Of the data before deflating. */
  size: number;
  crc: number;
  /** Missing while the thread pool is at work on it. */
  block: Block | undefined;
}

/** The size at which a piece is best cut. */
export const PIECE_SIZE = 1 << 20;
/** Kept in memory before a file is opened, so that small workbooks need none. */
const MEMORY_BUDGET = 2 << 20;
/** Pieces on the thread pool at which a caller should wait, and at which it deflates for itself. */
const BUSY = 3;
const FULL = 5;
/** Below this, the trip to the thread pool costs more than it saves. */
const SMALL = 16 << 10;

/** Where one workbook keeps its data until it is closed. Every write is synchronous, so no loop can outrun it. */
export class Spool {
  /** The folder of the temporary file, which is made on first need. */
  tempDir: string | undefined;
  readonly #level: number;
  readonly #spare: Buffer[] = [];
  readonly #jobs = new Set<Promise<void>>();
  #file: TempFile | undefined;
  #inMemory = 0;
  #failure: SheetError | undefined;

  /** `level` is zlib's, 0 to 9. */
  constructor(level: number, tempDir?: string) {
    this.#level = level;
    this.tempDir = tempDir;
  }

  /** The thread pool has all the work it should. */
  get behind(): boolean {
    return this.#jobs.size >= BUSY;
  }

  /** Keeps a copy of the bytes. */
  store(bytes: Buffer): Block {
    this.check();
    if (this.#inMemory + bytes.length <= MEMORY_BUDGET) {
      this.#inMemory += bytes.length;
      return Buffer.from(bytes);
    }
    try {
      this.#file ??= new TempFile(this.tempDir);
      return { position: this.#file.append(bytes), length: bytes.length };
    } catch (error) {
      throw this.#fail(error);
    }
  }

  /** The caller may `dispose` of the result. */
  load(block: Block): Buffer {
    this.check();
    if (block instanceof Uint8Array) return block;
    return disposable((this.#file as TempFile).read(block.position, block.length));
  }

  /** Takes all that a writer holds as one piece, and leaves the writer empty. */
  deflate(writer: ByteWriter): Piece {
    this.check();
    const data = writer.view();
    const piece: Piece = { size: data.length, crc: crc32(data), block: undefined };
    const options: ZlibOptions = {
      level: this.#level,
      finishFlush: constants.Z_SYNC_FLUSH,
      // With room for all its output, the thread pool finishes a piece without coming back for more.
      chunkSize: 1024 + (data.length >> 2),
    };
    if (this.#jobs.size >= FULL || data.length < SMALL) {
      piece.block = this.#move(deflateRawSync(data, options));
    } else {
      this.#deflateLater(piece, data, options, writer.bytes);
      writer.release();
      if (data.length >= PIECE_SIZE) writer.bytes = this.#spare.pop() ?? Buffer.allocUnsafe(PIECE_SIZE * 1.125);
    }
    writer.length = 0;
    return piece;
  }

  /** The data of a piece. Call `settle` first. The caller may `dispose` of the result. */
  inflate(piece: Piece): Buffer {
    const options = { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: piece.size + 64 };
    const deflated = this.load(piece.block as Block);
    const data = disposable(inflateRawSync(deflated, options));
    dispose(deflated);
    return data;
  }

  /** Gives the event loop a turn, and waits until the thread pool has room. */
  async drain(): Promise<void> {
    if (!this.behind) await nextTurn();
    while (this.behind) await Promise.race(this.#jobs);
    this.check();
  }

  /** Waits until every piece has its block. */
  async settle(): Promise<void> {
    await Promise.all(this.#jobs);
    this.check();
  }

  /** Throws if any data has been lost, or the spool is closed. */
  check(): void {
    if (this.#failure) throw this.#failure;
  }

  close(): void {
    this.#failure ??= new SheetError('CLOSED', 'the workbook is closed');
    this.#spare.length = 0;
    this.#file?.close();
  }

  #move(bytes: Buffer): Block {
    const block = this.store(bytes);
    dispose(disposable(bytes));
    return block;
  }

  #deflateLater(piece: Piece, data: Buffer, options: ZlibOptions, buffer: Buffer): void {
    const job = new Promise<void>((resolve) => {
      deflateRaw(data, options, (error, deflated) => {
        try {
          if (error) throw error;
          piece.block = this.#move(deflated);
          if (data.length >= PIECE_SIZE && this.#spare.length < FULL) this.#spare.push(buffer);
        } catch (failure) {
          this.#fail(failure);
        }
        this.#jobs.delete(job);
        resolve();
      });
    });
    this.#jobs.add(job);
  }

  #fail(error: unknown): SheetError {
    this.#failure ??= ioError('WRITE_FAILED', 'cannot compress the data', error);
    return this.#failure;
  }
}
