import type { Position } from '../../model/address.js';
import type { Cache } from './cache.js';
import type { Value } from './values.js';
import type { Workbook } from './workbook.js';

/** Where a formula is being worked out. */
export interface Scope extends Position {
  readonly book: Workbook;
  /** The position of the formula's sheet. */
  readonly sheet: number;
  /** Results that many cells may ask for again. Each user starts its keys with a word of its own. */
  readonly cache: Cache<unknown>;
  /** The values of the defined names met so far; undefined while one is being worked out. */
  names?: Map<object, Value | undefined>;
  /** How deeply the names now being worked out nest. */
  nameDepth?: number;
  /** The names that enclosing LET calls gave. */
  locals?: ReadonlyMap<string, Value>;
  /** The value of a defined name, as seen from a sheet. */
  valueOfName(name: string, sheet: number): Value;
}

/** A formula, or a part of one, ready to run. */
export type Evaluate = (scope: Scope) => Value;
