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
