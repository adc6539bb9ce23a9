// Usage: npm run test:mutation -- [COUNT] [FIRST]. A mutant's number is its seed, so `1 NUMBER` repeats a fault.
import { runMutations } from './run.js';

const [count = 100_000, first = 0] = process.argv.slice(2).map(Number);
const { counts, faults, peakRss } = await runMutations(first, count);
for (const { number, target, outcome } of faults) console.log(`${number} (${target}): ${outcome}\n`);
console.table(counts);
console.log(`${count} inputs, ${faults.length} faults, peak RSS ${Math.round(peakRss / 2 ** 20)} MB`);
process.exitCode = faults.length === 0 ? 0 : 1;
