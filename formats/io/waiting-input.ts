import { EventEmitter } from 'node:events';
import type { Input } from './input.js';

/**
 * For an input that is opened later. A stream that fails meanwhile, as one of a missing file does, would end the
 * process; this way reading it reports the error.
 */
export function deferErrors(input: Input): void {
  if (input instanceof EventEmitter) input.once('error', () => {});
}
