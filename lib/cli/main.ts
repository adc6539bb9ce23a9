#!/usr/bin/env node
import { report, reportInterrupt } from './messages.js';
import { run } from './run.js';

/** How long the work may take to wind down after Ctrl-C. */
const GRACE_MS = 5000;

const interrupt = new AbortController();

/** A thread that waits on a pipe or a device would hold up a plain exit, so the signal has the last word. */
function forceExit(signal: NodeJS.Signals): never {
  process.removeAllListeners(signal);
  process.once('exit', () => process.kill(process.pid, signal));
  process.exit(reportInterrupt(process.stderr));
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => {
    if (interrupt.signal.aborted) forceExit(signal);
    interrupt.abort();
    setTimeout(forceExit, GRACE_MS, signal).unref();
  });
}
// Whoever writes hears of a failure through the write's callback.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});
process.on('uncaughtException', (error) => process.exit(report(error, process.stderr)));

process.exitCode = await run(process.argv.slice(2), {
  get stdin(): NodeJS.ReadStream {
    return process.stdin;
  },
  stdout: process.stdout,
  stderr: process.stderr,
  env: process.env,
  signal: interrupt.signal,
});
// Output that a stalled reader has yet to take would keep the process waiting.
if (interrupt.signal.aborted) process.exit();
