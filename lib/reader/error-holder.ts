import type { Warn } from '../../formats/model/errors.js';

/** Keeps a workbook's last error, for the calls that answer `undefined` rather than throw. */
export interface ErrorHolder {
  /** The last error, if there is one. */
  error(): string | undefined;
  /** Records an error. */
  set_error(message: string): void;
  /** Forgets it. */
  clear_error(): void;
  /** Chooses whether each error is also a warning. */
  set_warnings(on: boolean): void;
  /** Whether each error is also a warning. */
  if_warn(): boolean;
}

export function createErrorHolder(warn: Warn, shouldWarn: boolean): ErrorHolder {
  let last: string | undefined;
  let warns = shouldWarn;
  return {
    error: () => last,
    set_error(message: string): void {
      last = message;
      if (warns) warn('READER_ERROR', message);
    },
    clear_error(): void {
      last = undefined;
    },
    set_warnings(on: boolean): void {
      warns = Boolean(on);
    },
    if_warn: () => warns,
  };
}
