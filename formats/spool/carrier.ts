import type { Warn } from '../model/errors.js';
import type { SheetSource } from '../model/source.js';

/** What is to be kept of a template. */
export interface CarryPlan {
  /** By position in the template, each sheet's name in the output, or undefined to leave it out. The kept ones come first there. */
  names: readonly (string | undefined)[];
  /** A formula of the template as it must read in the output. Asked on closing. */
  rewrite(formula: string): string;
  /** Whether cells of the template's sheet at that position were written to. Asked on closing. */
  edited(sheet: number): boolean;
  warn: Warn;
}

/**
 * Keeps a template's own file around the cells, so that what records cannot hold survives. The template's styles
 * must keep their numbers. Its comments, images, hyperlinks and rules stay in the file, so the output's layouts
 * list only new ones.
 */
export interface Carrier {
  /** Whether the output can hold this sheet of the template. */
  holds(sheet: SheetSource): boolean;
  /** False if parts that tie sheets together forbid leaving any out. */
  readonly separable: boolean;
  /** Takes all it needs from the template, which may then be closed. */
  load(plan: CarryPlan): Promise<void>;
}
