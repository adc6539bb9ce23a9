// Reads all of each file that it is given, and prints how each read ended and the process's peak memory.
import { exercise } from '../../support/exercise.js';

const outcomes = [];
for (const path of process.argv.slice(2)) {
  outcomes.push(
    await exercise(path).then(
      () => 'read',
      ({ code, message }) => `${code}: ${message}`,
    ),
  );
}
console.log(JSON.stringify({ outcomes, peakMb: process.resourceUsage().maxRSS / 1024 }));
