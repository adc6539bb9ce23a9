import { dispose } from '../io/disposable.js';
import type { Row, RowBuilder, RowProps } from '../model/row.js';
import { ByteWriter, disposable } from './byte-writer.js';
import { encodedLength, encodeRow, RowReader } from './row-codec.js';
import { laterSettings } from './row-settings.js';
import type { Block, Spool } from './spool.js';

/** A merge holds one block of each run in memory. */
const BLOCK_SIZE = 64 << 10;
/** A sort key is a row's index times this, plus its offset, so writes to one row keep their order. */
const OFFSETS = 2 ** 32;

/** Writes to rows that are already encoded, kept as runs sorted by row. */
export class LateRows {
  readonly #spool: Spool;
  readonly #buffer = new ByteWriter();
  readonly #runs: Block[][] = [];
  #count = 0;

  constructor(spool: Spool) {
    this.#spool = spool;
  }

  /** Returns the bytes of memory that this took. */
  add(row: Row): number {
    const before = this.#buffer.length;
    encodeRow(this.#buffer, row);
    this.#count++;
    return this.#buffer.length - before;
  }

  /** Moves what is in memory to the spool, as one run. */
  spill(): void {
    if (this.#count === 0) return;
    const { bytes } = this.#buffer;
    const keys = new Float64Array(this.#count);
    for (let i = 0, at = 0; i < keys.length; i++, at += encodedLength(bytes, at)) {
      keys[i] = bytes.readUInt32LE(at + 4) * OFFSETS + at;
    }
    const run: Block[] = [];
    const block = new ByteWriter();
    keys.sort().forEach((key, i) => {
      const at = key % OFFSETS;
      const length = encodedLength(bytes, at);
      const target = block.reserve(length);
      for (let k = 0; k < length; k++) target[block.length++] = bytes[at + k];
      if (block.length < BLOCK_SIZE && i < keys.length - 1) return;
      run.push(this.#spool.store(block.view()));
      block.length = 0;
    });
    this.#runs.push(run);
    this.#buffer.release();
    dispose(disposable(bytes));
    this.#count = 0;
  }

  /** Hands over all the writes so far, in row order. */
  take(): LateCursor {
    this.spill();
    return new LateCursor(this.#spool, this.#runs.splice(0));
  }
}

interface RunCursor {
  blocks: Block[];
  bytes: Buffer;
  reader: RowReader;
  index: number;
}

/** Merges runs. Earlier runs are read first, so the last write to a cell wins. */
export class LateCursor {
  /** The next row that has writes; infinite at the end. */
  index = Infinity;
  readonly #spool: Spool;
  readonly #runs: RunCursor[];

  constructor(spool: Spool, runs: Block[][]) {
    this.#spool = spool;
    this.#runs = runs.map((blocks) => {
      const bytes = spool.load(blocks.shift() as Block);
      const reader = new RowReader(bytes);
      this.index = Math.min(this.index, reader.index);
      return { blocks, bytes, reader, index: reader.index };
    });
  }

  /** Adds the cells of row `index` to a builder, returns the settings it was given, and moves on. */
  readInto(builder: RowBuilder): RowProps | undefined {
    let props: RowProps | undefined;
    let next = Infinity;
    for (const run of this.#runs) {
      while (run.index === this.index) {
        props = laterSettings(props, run.reader.readInto(builder));
        const block = run.reader.index === Infinity && run.blocks.shift();
        if (block) {
          dispose(run.bytes);
          run.bytes = this.#spool.load(block);
          run.reader = new RowReader(run.bytes);
        }
        run.index = run.reader.index;
      }
      next = Math.min(next, run.index);
    }
    this.index = next;
    return props;
  }
}
