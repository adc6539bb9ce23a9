import type { Range } from '../model/address.js';
import type { SheetSource, WorkbookSource } from '../model/source.js';
import type { Piece, Spool } from './spool.js';

/** A sheet whose rows are already encoded and deflated. */
export interface SpooledSheet extends SheetSource {
  readonly pieces: readonly Piece[];
  /** The smallest range around its cells. */
  readonly extent: Range | undefined;
  /** The deepest outline level of its rows. */
  readonly outlineLevel: number;
}

/** A written workbook, as its encoder receives it. A format that spelled the rows itself can use the pieces as they are. */
export interface SpooledBook extends WorkbookSource {
  readonly sheets: readonly SpooledSheet[];
  readonly spool: Spool;
}

/** The start of a file whose first sheet goes out while it is still being written. */
export interface EarlyStart {
  /** All that comes before the sheet's rows. */
  head: Uint8Array;
  /** The bytes of its next piece, which has its block. */
  take(piece: Piece): Uint8Array;
}
