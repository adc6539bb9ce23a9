import type { Range } from '../model/address.js';
import type { Warn } from '../model/errors.js';
import type { SheetSource } from '../model/source.js';

/** What has become of a template's cells, for the things that refer to them. Sheets go by their names in the output. */
export interface Amendments {
  /** A formula of the template as it must now read. `sheet` is the one it stands on, if any. */
  rewrite(formula: string, sheet?: string): string;
  /** The cells that a rule covers, now that tables have grown. */
  grown(range: Range, sheet: string): Range;
  /** Whether a rewritten formula depends on a cell that has changed. */
  isStale(formula: string): boolean;
}

/**
 * Keeps a template's own file around the cells, so that what records cannot hold survives. The template's styles
 * must keep their numbers, and its sheets must come first. Its comments, images, hyperlinks and rules stay in the
 * file, so the output's layouts list only new ones.
 */
export interface Carrier {
  /** False if parts that tie sheets together forbid leaving any out. */
  readonly separable: boolean;
  /** Whether the output can hold this sheet of the template. */
  holds(sheet: SheetSource): boolean;
  /**
   * Takes all it needs from the template, which may then be closed. `names` has each sheet's name in the output,
   * or undefined to leave it out.
   */
  load(names: readonly (string | undefined)[], warn: Warn): Promise<void>;
  /** Called once at most, before the workbook is encoded. */
  amend(amendments: Amendments): Promise<void>;
}
