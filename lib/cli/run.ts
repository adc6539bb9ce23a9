import { CommanderError } from 'commander';
import { systemCode } from '../../formats/io/system-error.js';
import { SheetError } from '../../formats/model/errors.js';
import type { Io } from './io.js';
import { report, reportInterrupt } from './messages.js';
import { createProgram } from './program.js';

/** Runs one command line, and gives its exit status: 0, 1 for a failure, or 2 for wrong usage. */
export async function run(args: readonly string[], io: Io): Promise<number> {
  try {
    await createProgram(io).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (io.signal.aborted) return reportInterrupt(io.stderr);
    // As after `| head`: the reader has all it wants.
    if (error instanceof SheetError && error.code === 'WRITE_FAILED' && systemCode(error.cause) === 'EPIPE') return 0;
    return report(error, io.stderr);
  }
}
