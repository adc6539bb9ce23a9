import { debuglog } from 'node:util';
import { messageOf, printable, SheetError } from '../../formats/model/errors.js';
import type { OutputStream } from './io.js';

/** The command line itself is wrong, whatever the files hold. */
export class UsageError extends Error {}

/** The library's messages name its options, which have other names here. */
const AS_FLAGS: [RegExp, string][] = [
  [/the `?(encoding|delimiter|locale|decimal)`? option/g, '--$1'],
  [/the `?date_format`? option/g, '--date-format'],
  [/raise limits\.(\w+)/g, 'raise it with --set-limit $1=NUMBER'],
  [/set overflow: 'new_sheet'/g, 'add --overflow new-sheet'],
  [/set headers if/g, 'set --header-row if'],
  [/give its password/g, '$& with --password or in SHEETPIPE_PASSWORD'],
  [/; set paper\b/g, '; set --paper'],
  [/the fonts option/g, '--font'],
  [/\b(time|memory)_limit\b/g, '--$1-limit'],
  [/\bkeep_sheets\b/g, '--keep-sheet'],
];

/** Prints one line, which no text from a file can break or colour. */
export function say(stderr: OutputStream, message: string): void {
  const text = AS_FLAGS.reduce((result, [pattern, flag]) => result.replace(pattern, flag), message);
  stderr.write(`sheetpipe: ${printable(text)}\n`);
}

/** Prints why a command failed, and returns its exit status. */
export function report(error: unknown, stderr: OutputStream): number {
  if (error instanceof UsageError) {
    say(stderr, error.message);
    return 2;
  }
  if (error instanceof SheetError) say(stderr, `${error.message} [${error.code}]`);
  else {
    say(stderr, `unexpected failure: ${messageOf(error)}; NODE_DEBUG=sheetpipe shows where`);
    debuglog('sheetpipe')('%O', error);
  }
  return 1;
}

/** Prints that Ctrl-C stopped a command, and returns its exit status. */
export function reportInterrupt(stderr: OutputStream): number {
  return report(new SheetError('ABORTED', 'interrupted'), stderr);
}

/** `1 row`, `2,000 rows`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
