import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const CACHE = join(import.meta.dirname, 'cache');

/** Runs a program that prints one line of JSON last, and adds its wall time and peak memory in MB. */
export function runProcess(command, args) {
  const start = performance.now();
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) {
    throw new Error(error?.message ?? /^\w*Error\b.*/m.exec(stderr)?.[0] ?? `it ended with ${signal ?? status}`);
  }
  const { kibibytes, ...result } = JSON.parse(stdout.trim().split('\n').at(-1));
  return { ...result, seconds, megabytes: (kibibytes * 1024) / 1e6 };
}

/** Calls `folder/module.function` in a new Node process. */
export function call(target, argument = {}) {
  const child = join(import.meta.dirname, 'child.mjs');
  return runProcess(process.execPath, [child, ...target.split('.'), JSON.stringify(argument)]);
}

/** The run of median time, with the highest memory of any run. Every run's result is checked. */
function summarise(runs) {
  const median = runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  return { ...median, megabytes, runs: runs.length, wrong: runs.find((run) => run.wrong)?.wrong };
}

/**
 * Measures one job. `run` does it once; `check` gives the checksum of what a run made, which must be
 * `expected`. A job that throws is recorded as failed, so that the others still run.
 */
export function measure({ run, check = (result) => result.checksum, expected, runs = 1 }) {
  try {
    return summarise(
      Array.from({ length: runs }, () => {
        const result = run();
        const found = check(result);
        return found === expected ? result : { ...result, wrong: `checksum ${found}, not ${expected}` };
      }),
    );
  } catch (error) {
    return { failed: error.message };
  }
}

export function succeeds(command, ...args) {
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}
