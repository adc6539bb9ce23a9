// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` need no step before them.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}

const built = modified('dist/lib/index.js');
const sources = ['lib', 'formats'].flatMap((top) =>
  readdirSync(top, { recursive: true }).map((path) => join(top, path)),
);
if (['tsconfig.json', ...sources].some((path) => modified(path) >= built)) {
  rmSync('dist', { recursive: true, force: true });
  run('npm run --silent build');
}
