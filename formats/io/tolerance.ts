import { SheetError, type Warn } from '../model/errors.js';

/** For a failure to read `what`, which no cell value depends on: damage is a warning, and anything else is thrown on. */
export function dropDamaged(error: unknown, what: string, warn: Warn): undefined {
  if (!(error instanceof SheetError && error.code === 'DAMAGED_FILE')) throw error;
  warn('DAMAGED_PART', `${what} cannot be read and is left out`);
}

/** `unlessDamaged` for work that waits. */
export function unlessDamagedAsync<T>(what: string, warn: Warn, work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => dropDamaged(error, what, warn));
}

/** The result of `read`, or undefined and a warning if `what` is damaged. */
export function unlessDamaged<T>(what: string, warn: Warn, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    return dropDamaged(error, what, warn);
  }
}
