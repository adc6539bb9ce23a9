import type { TextReader } from './text-values.js';

/**
 * A template's name or a `#` directive, and then its arguments. A template takes its values in order, as one array,
 * or as one object with a key for each parameter.
 */
export type Command = readonly unknown[];

/** Where a command of a file came from. */
export interface Origin {
  file: string | undefined;
  line: number;
  reader: TextReader | undefined;
}

const ORIGIN = Symbol('origin');

/** The mark is hidden, so that the command still equals a plain array. */
export function withOrigin(command: unknown[], origin: Origin): Command {
  return Object.defineProperty(command, ORIGIN, { value: origin });
}

export function originOf(command: Command): Origin | undefined {
  return (command as { [ORIGIN]?: Origin })[ORIGIN];
}

/** Blank lines and those starting `##`. */
export function isComment(command: Command): boolean {
  const [name] = command;
  if (typeof name === 'string' && name.trimStart().startsWith('##')) return true;
  return command.every((field) => typeof field === 'string' && field.trim() === '');
}
