// Prints which of the heavy parts are loaded: after importing, after a Latin page, and after a Cyrillic one.
import fs from 'node:fs';
import { createRequire, register, syncBuiltinESMExports } from 'node:module';

const [log, output] = process.argv.slice(2);
const hook = `import { appendFileSync } from 'node:fs';
export function load(url, context, next) { appendFileSync(${JSON.stringify(log)}, url + '\\n'); return next(url, context); }`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
const { readFileSync } = fs;
const read: string[] = [];
fs.readFileSync = ((path, options) => {
  read.push(String(path));
  return readFileSync(path, options);
}) as typeof readFileSync;
syncBuiltinESMExports();

function report(): void {
  const seen = [readFileSync(log, 'utf8'), ...read, ...Object.keys(createRequire(import.meta.url).cache)].join();
  console.log(['pdfkit', 'fontkit', 'dejavu'].filter((name) => seen.includes(name)).join() || 'none');
}

const { writePdf } = await import('../../../lib/pdf/index.js');
await import('../../../lib/index.js');
report();
for (const text of ['a,b\n1,2\n', 'а,б\n1,2\n']) {
  await writePdf(Buffer.from(text), output);
  report();
}
