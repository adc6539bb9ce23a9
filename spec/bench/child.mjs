// Calls one function in a process of its own, and prints what it returns with the process's peak memory.
// Usage: child.mjs MODULE FUNCTION JSON
import { existsSync, readFileSync } from 'node:fs';

/** On Linux `maxRSS` starts at the parent's size, and VmHWM does not. */
function peakKibibytes() {
  const status = '/proc/self/status';
  const stated = existsSync(status) && /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'));
  return stated ? Number(stated[1]) : process.resourceUsage().maxRSS;
}

const [module, name, argument] = process.argv.slice(2);
const result = await (await import(`./${module}.mjs`))[name](JSON.parse(argument));
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ ...result, cpuSeconds: (user + system) / 1e6, kibibytes: peakKibibytes() }));
