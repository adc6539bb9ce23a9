// Reads the mutants with the numbers from FIRST up to END. It tells its parent before and after each.
import { SheetError } from '../../lib/reader/index.js';
import { openDescriptors } from '../support/scratch.js';
import { seeded } from './mutate.js';
import { TARGETS } from './targets.js';

const [first, end] = process.argv.slice(2).map(Number);
const targets = Object.entries(TARGETS);
const report = (message: object) => new Promise((sent) => process.send(message, sent));

const descriptors = openDescriptors();
for (let number = first; number < end; number++) {
  const [target, { make, read }] = targets[number % targets.length];
  await report({ number, target });
  const outcome = await read(make(seeded(number))).then(
    () => 'values',
    (error) => (error instanceof SheetError && !error.message.includes('\n') ? 'refused' : String(error.stack)),
  );
  const leaked = openDescriptors() > descriptors;
  await report({ number, target, outcome: leaked ? 'left a file open' : outcome, rss: process.memoryUsage.rss() });
  if (leaked) break;
}
process.disconnect();
