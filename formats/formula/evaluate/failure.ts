import { CellError } from '../../model/cell.js';

export const NULL = new CellError('#NULL!');
export const DIV0 = new CellError('#DIV/0!');
export const VALUE = new CellError('#VALUE!');
export const REF = new CellError('#REF!');
export const NAME = new CellError('#NAME?');
export const NUM = new CellError('#NUM!');
export const NA = new CellError('#N/A');
export const CALC = new CellError('#CALC!');

/**
 * Thrown when we cannot tell what Excel would show. Unlike a thrown `CellError` it passes through IFERROR and
 * COUNT, and through every cell that depends on this one, so that no number rests on it. It is no `Error`,
 * since a stack trace for each of a million cells would cost more than the formulas.
 */
export class Failure {
  readonly error: CellError;
  /** For the warning. Absent when the failure only comes from another cell. */
  readonly reason: string | undefined;
  readonly code: string;

  constructor(error: CellError, reason?: string, code = 'NOT_CALCULATED') {
    this.error = error;
    this.reason = reason;
    this.code = code;
  }
}

/** The failure for something Excel does and we do not. */
export function unsupported(what: string): Failure {
  return new Failure(NAME, `${what} is not supported`);
}

/** Ends a function with an error value unless a condition holds. */
export function need(condition: unknown, error: CellError = NUM): asserts condition {
  if (!condition) throw error;
}
