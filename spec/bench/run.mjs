// The benchmark. docs/performance.md describes the method.
import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { GROUPS, sizesFor } from './groups.mjs';
import { CACHE, measure } from './measure.mjs';
import { memoryChart } from './report/chart.mjs';
import { figure, isPeer } from './report/names.mjs';
import { fillMarkers, tables } from './report/tables.mjs';
import { judge } from './report/targets.mjs';
import { Results } from './results.mjs';
import { ROOT } from './sheetpipe.mjs';

const MILLION = 1_000_000;
const USAGE = `Usage: npm run bench -- [options]
  --groups A,B  which of ${Object.keys(GROUPS).join(', ')} to run (all), or none
  --rows N      the main row count, from 1,000 to ${figure(MILLION)} (the default); other sizes follow it
  --runs N      how often to repeat sheetpipe's timed jobs (3)
  --no-peers    keep the peers' saved results, and run only sheetpipe
  --docs        write the saved results into docs/performance.md and docs/memory.svg`;

function readFlags() {
  try {
    const { values } = parseArgs({
      options: {
        groups: { type: 'string', default: Object.keys(GROUPS).join() },
        rows: { type: 'string', default: String(MILLION) },
        runs: { type: 'string', default: '3' },
        'no-peers': { type: 'boolean' },
        docs: { type: 'boolean' },
      },
    });
    const groups = values.groups === 'none' ? [] : values.groups.split(',');
    const [rows, runs] = [Number(values.rows), Number(values.runs)];
    const unknown = groups.find((group) => !Object.hasOwn(GROUPS, group));
    if (unknown !== undefined) throw new Error(`There is no group "${unknown}"`);
    if (!(Number.isInteger(rows) && rows >= 1000 && rows <= MILLION)) throw new Error('--rows is out of range');
    if (!(Number.isInteger(runs) && runs >= 1)) throw new Error('--runs must be a whole number from 1');
    return { groups, rows, runs, peers: !values['no-peers'], docs: values.docs };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

function installPeers() {
  const here = { cwd: import.meta.dirname };
  try {
    execSync('npm ls', { ...here, stdio: 'ignore' });
  } catch {
    execSync('npm install --no-audit --no-fund', { ...here, stdio: 'inherit' });
  }
}

const flags = readFlags();
const sizes = sizesFor(flags.rows);
mkdirSync(CACHE, { recursive: true });
const results = new Results(flags.rows);

if (flags.groups.length > 0) installPeers();
for (const group of flags.groups) {
  for (const [name, rows, job] of GROUPS[group](sizes, flags.runs)) {
    if (isPeer(name) && !flags.peers) continue;
    const result = measure(job);
    results.add(name, rows, result);
    const outcome =
      result.failed ??
      `${figure(result.seconds, 2)} s (${figure(result.cpuSeconds ?? result.seconds, 2)} of CPU), ${figure(result.megabytes)} MB`;
    console.error(
      `${name}${rows ? `, ${figure(rows)} rows` : ''}: ${outcome}${result.wrong ? `; ${result.wrong}` : ''}`,
    );
  }
}

const filled = tables(results, sizes);
for (const [name, text] of Object.entries(filled)) console.log(`\n## ${name}\n\n${text}`);
if (flags.rows !== MILLION)
  console.log(`\nThe targets are set for ${figure(MILLION)} rows, so these verdicts only hint.`);
if (flags.docs) {
  const page = join(ROOT, 'docs/performance.md');
  writeFileSync(page, fillMarkers(readFileSync(page, 'utf8'), filled));
  writeFileSync(join(ROOT, 'docs/memory.svg'), memoryChart(results));
}
const faulty = results.jobs.some(({ name, failed, wrong }) => !isPeer(name) && (failed || wrong));
const missed = flags.rows === MILLION && judge(results, sizes).some(({ verdict }) => verdict === 'missed');
process.exitCode = faulty || missed ? 1 : 0;
