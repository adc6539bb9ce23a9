import { CellError } from '../../../formats/model/cell.js';
import { quote, quoteAll, SheetError } from '../../../formats/model/errors.js';
import { Formula, isTimeValue } from '../../writer/values.js';
import type { Block } from './block.js';
import type { Command } from './command.js';

function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  if (Object.getPrototypeOf(value) === Object.prototype) return true;
  return !(value instanceof Formula || value instanceof CellError || isTimeValue(value));
}

/** Whether some cell takes the value at this position. */
export function isUsed({ rows }: Block, position: number): boolean {
  return rows.some(({ cells }) => cells.some(({ slot }) => slot === position));
}

export function missingParameter(block: Block, name: string, holder: string, keys: readonly string[]): SheetError {
  const has = keys.length > 0 ? `only ${quoteAll(keys)}` : 'no keys';
  const reason = `the template ${quote(block.name)} needs ${quote(name)}, but ${holder} has ${has}`;
  return new SheetError('MISSING_PARAMETER', reason);
}

/** A command's values by position, in an array of their own. */
export function valuesOf(command: Command, block: Block): unknown[] {
  const [, given] = command;
  if (command.length !== 2 || !isRecord(given)) return command.slice(1);
  if (Array.isArray(given)) return given.slice();
  const { parameters } = block;
  const values = new Array(parameters.length);
  for (let position = 0; position < parameters.length; position++) {
    const name = parameters[position];
    const value = given[name];
    // What every object inherits, such as `constructor`, is no key of the record's.
    const isAbsent = value === undefined ? !(name in given) : typeof value === 'function' || value === Object.prototype;
    if (isAbsent && isUsed(block, position)) {
      const holder = given instanceof Promise ? 'the record is a promise, which needs mapAsync, and' : 'the record';
      throw missingParameter(block, name, holder, Object.keys(given));
    }
    values[position] = value;
  }
  return values;
}
