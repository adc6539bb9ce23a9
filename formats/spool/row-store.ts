import { dispose } from '../io/disposable.js';
import type { CellDetail, StoredValue } from '../model/cell.js';
import { type Row, RowBuilder } from '../model/row.js';
import { ByteWriter } from './byte-writer.js';
import { type LateCursor, LateRows } from './late-rows.js';
import type { RowCodec } from './row-codec.js';
import { laterSettings, withSettingsApplied } from './row-settings.js';
import { RowWindow } from './row-window.js';
import { PIECE_SIZE, type Piece, type Spool } from './spool.js';

/** A piece of whole rows. */
export interface RowPiece {
  piece: Piece;
  lastRow: number;
}

/** How much memory a workbook's rows may take. Tests make these tiny. */
export interface Budgets {
  /** Cells of one sheet that stay open to writes in any order. */
  windowCells: number;
  pieceBytes: number;
  /** Late writes to all sheets together. */
  lateBytes: number;
}

const BUDGETS: Budgets = { windowCells: 4096, pieceBytes: PIECE_SIZE, lateBytes: 4 << 20 };
/** So many sheets each get a whole budget; more share theirs, down to a thirty-second each. */
const FULL_SHARES = 8;
/** A late write this close behind the last row counts as a near miss, and so many of those open the window to all rows. */
const NEAR_ROWS = 8;
const NEAR_MISSES = 8;
const BATCH_CELLS = 8192;

/** The rows of all a workbook's sheets, which share one spool and one allowance of memory. */
export class RowStores {
  readonly spool: Spool;
  readonly codec: RowCodec;
  readonly budgets: Budgets;
  readonly #stores: RowStore[] = [];
  #lateBytes = 0;

  constructor(spool: Spool, codec: RowCodec, budgets?: Partial<Budgets>) {
    this.spool = spool;
    this.codec = codec;
    this.budgets = { ...BUDGETS, ...budgets };
  }

  add(): RowStore {
    const crowding = Math.log2(this.#stores.length / FULL_SHARES);
    if (Number.isInteger(crowding) && crowding >= 0 && crowding < 5) {
      this.budgets.windowCells /= 2;
      this.budgets.pieceBytes /= 2;
      for (const store of this.#stores) store.release();
    }
    const store = new RowStore(this);
    this.#stores.push(store);
    return store;
  }

  /** Counts the memory of a late write, and spills them all once they are over budget. */
  countLate(bytes: number): void {
    this.#lateBytes += bytes;
    if (this.#lateBytes < this.budgets.lateBytes) return;
    for (const store of this.#stores) store.late.spill();
    this.#lateBytes = 0;
  }
}

/**
 * One sheet's rows, written in any order in flat memory. Rows in order are encoded at once. Single cells wait in
 * a window of recent rows. Writes to rows already encoded are kept apart, and `settle` merges them in.
 */
export class RowStore {
  /** All the rows, in order, once `settle` has run. */
  pieces: RowPiece[] = [];
  readonly late: LateRows;
  readonly #shared: RowStores;
  readonly #window = new RowWindow();
  readonly #out = new ByteWriter();
  #lastEncoded = -1;
  #nearMisses = 0;

  constructor(shared: RowStores) {
    this.#shared = shared;
    this.late = new LateRows(shared.spool);
  }

  /** Lays a row over what is there. Keeps no reference to its arrays. */
  putRow(row: Row): void {
    if (row.index <= this.#lastEncoded) this.#putLate(row);
    else if (row.index < this.#window.first && row.cols.length > 0 && this.#nearMisses < NEAR_MISSES) this.#encode(row);
    else {
      this.#window.addRow(row);
      if (row.cols.length > 0 && this.#nearMisses < NEAR_MISSES) this.#window.flush(row.index, 0, this.#encode);
      else this.#trimWindow(row.index);
    }
  }

  putCell(index: number, col: number, value: StoredValue, style: number, detail: CellDetail | undefined): void {
    if (index <= this.#lastEncoded) {
      this.#putLate({
        index,
        cols: [col],
        values: [value],
        styles: [style],
        details: detail && [detail],
        props: undefined,
      });
    } else {
      this.#window.addCell(index, col, value, style, detail);
      this.#trimWindow(index);
    }
  }

  /** Gives up the memory that holds rows. */
  release(): void {
    this.#window.flush(Infinity, 0, this.#encode);
    this.#seal();
    this.#out.release();
  }

  /**
   * Merges the late writes into `pieces`, rewriting only those they hit. With `change`, all are rewritten,
   * and every row passes through it.
   */
  async settle(change?: (row: Row) => Row): Promise<void> {
    const { spool } = this.#shared;
    this.release();
    const late = this.late.take();
    if (late.index === Infinity && !change) return;
    await spool.settle();
    const emit = change ? (row: Row): void => this.#encode(change(row)) : this.#encode;
    const builder = new RowBuilder();
    for (const old of this.pieces.splice(0)) {
      if (late.index > old.lastRow && !change) {
        this.#seal();
        this.pieces.push(old);
        this.#lastEncoded = old.lastRow;
        continue;
      }
      for (const row of await this.#decode(old)) {
        while (late.index < row.index) {
          emit(builder.finish(late.index, late.readInto(builder)));
          if (spool.behind) await spool.drain();
        }
        emit(late.index === row.index ? overlaid(row, late, builder) : row);
      }
      await spool.drain();
    }
    this.release();
  }

  /** The rows from `first` on, as of the last `settle`. */
  async *batches(first = 0): AsyncGenerator<Row[]> {
    await this.#shared.spool.settle();
    for (const piece of this.pieces) {
      if (piece.lastRow < first) continue;
      let [batch, cells]: [Row[], number] = [[], 0];
      for (const row of await this.#decode(piece)) {
        if (row.index < first) continue;
        batch.push(row);
        cells += row.cols.length + 8;
        if (cells < BATCH_CELLS) continue;
        yield batch;
        [batch, cells] = [[], 0];
      }
      if (batch.length > 0) yield batch;
      await this.#shared.spool.drain();
    }
  }

  readonly #encode = (row: Row): void => {
    this.#shared.codec.encode(this.#out, row.props ? withSettingsApplied(row) : row);
    this.#lastEncoded = row.index;
    if (this.#out.length >= this.#shared.budgets.pieceBytes) this.#seal();
  };

  async #decode({ piece }: RowPiece): Promise<Iterable<Row>> {
    const bytes = this.#shared.spool.inflate(piece);
    return disposing(await this.#shared.codec.decode(bytes), bytes);
  }

  #seal(): void {
    if (this.#out.length > 0) {
      this.pieces.push({ piece: this.#shared.spool.deflate(this.#out), lastRow: this.#lastEncoded });
    }
  }

  #putLate(row: Row): void {
    if (row.index > this.#lastEncoded - NEAR_ROWS) this.#nearMisses++;
    this.#shared.countLate(this.late.add(row));
  }

  #trimWindow(current: number): void {
    const limit = this.#shared.budgets.windowCells;
    if (this.#window.weight <= limit) return;
    // The row being written stays open if it can, however wide it is.
    const last = this.#window.weight > limit * 8 ? Infinity : current - 1;
    if (this.#window.first <= last) this.#window.flush(last, limit / 2, this.#encode);
  }
}

function* disposing(rows: Iterable<Row>, bytes: Buffer): Generator<Row> {
  yield* rows;
  dispose(bytes);
}

function overlaid(row: Row, late: LateCursor, builder: RowBuilder): Row {
  builder.addRow(row);
  return builder.finish(row.index, laterSettings(row.props, late.readInto(builder)));
}
