import { fork } from 'node:child_process';

const HEAP_MB = 384;
const RSS_MB = 1024;
const SILENCE_MS = 25_000;

export interface Tally {
  /** By target, how many inputs ended in each of the two right ways. */
  counts: Record<string, { values: number; refused: number }>;
  /** The inputs that ended otherwise. A mutant's number is its seed. */
  faults: { number: number; target: string; outcome: string }[];
  peakRss: number;
}

/** Runs a child until it ends, dies or hangs, and gives the number of the first mutant that it did not start. */
function runChild(first: number, end: number, tally: Tally): Promise<number> {
  const child = fork(new URL('./child.ts', import.meta.url), [String(first), String(end)], {
    execArgv: ['--import=tsx/esm', `--max-old-space-size=${HEAP_MB}`],
  });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), SILENCE_MS);
  let last: { number: number; target: string; outcome?: string; rss?: number } | undefined;
  child.on('message', (message: typeof last) => {
    watchdog.refresh();
    last = message;
    const { number, target, rss } = message;
    const outcome = rss > RSS_MB * 2 ** 20 ? 'took too much memory' : message.outcome;
    if (outcome === undefined) return;
    tally.peakRss = Math.max(tally.peakRss, rss);
    tally.counts[target] ??= { values: 0, refused: 0 };
    if (outcome === 'values' || outcome === 'refused') tally.counts[target][outcome]++;
    else tally.faults.push({ number, target, outcome });
  });
  return new Promise((resolve, reject) => {
    child.on('close', (code, signal) => {
      clearTimeout(watchdog);
      if (!last) return reject(new Error('the mutation test could not start'));
      if (code !== 0 || !last.outcome) {
        tally.faults.push({ ...last, outcome: signal === 'SIGKILL' ? 'hung' : `crashed with ${signal ?? code}` });
      }
      resolve(last.number + 1);
    });
  });
}

/** Reads `count` mutants in a child process with a capped heap, which is started again if it dies or hangs. */
export async function runMutations(first: number, count: number): Promise<Tally> {
  const tally: Tally = { counts: {}, faults: [], peakRss: 0 };
  for (let next = first; next < first + count; ) next = await runChild(next, first + count, tally);
  return tally;
}
