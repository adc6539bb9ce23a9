// Installs the package outside the checkout, from `npm pack` and from a git URL, and runs the main job with each.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const root = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'sheetpipe-install-'));
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const TYPED_PROGRAM = `
import { openWorkbook } from 'sheetpipe';
import { fromRecords } from 'sheetpipe/rx';
const book = await openWorkbook('out/orders.xlsx', { group_return_type: 'value' });
export const text: string | undefined = await book.worksheet(0)?.get_cell(0, 0);
// @ts-expect-error A record's fields are those of the type argument.
fromRecords<{ Paid: boolean }>('out/orders.xlsx').subscribe((order) => order.Unpaid);
`;

function check(name, source) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  cpSync(join(root, 'fixtures/sample'), join(project, 'sample'), { recursive: true });
  assert.match(run(project, 'node', 'sample/run.mjs', '1000'), /Wrote out\/report\.xlsx: 7\d\d rows/);

  run(project, 'npx', '--no', 'sheetpipe', 'fill', 'out/report-template.xlsx', 'out/orders.xlsx', '-o', 'all.xlsx');
  assert.match(run(project, 'npx', '--no', 'sheetpipe', 'convert', 'all.xlsx'), /^101000,/m);
  assert.equal(
    run(project, 'node', '--input-type=commonjs', '-p', "typeof require('sheetpipe').writePdf"),
    'function\n',
  );

  writeFileSync(join(project, 'typed.ts'), TYPED_PROGRAM);
  const options = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
  run(
    project,
    join(root, 'node_modules/.bin/tsc'),
    ...options,
    '--typeRoots',
    join(root, 'node_modules/@types'),
    'typed.ts',
  );
  console.log(`The package works when installed from ${name}.`);
}

try {
  run(root, 'npm', 'pack', '--pack-destination', scratch);
  const version = run(root, 'node', '-p', "require('./package.json').version").trim();
  check('a-tarball', join(scratch, `sheetpipe-${version}.tgz`));
  check('git', `git+${pathToFileURL(root).href}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
