// Runs the examples of the README and docs/. Each `ts` block is a program, and each line of an `sh` block that starts
// with `sheetpipe` a command. A block whose fence names a file is saved as that file. A page's blocks run in order.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { writeReportTemplate } from '../fixtures/sample/template.mjs';
import { writeOrders } from '../fixtures/sample/workbook.mjs';

const run = promisify(execFile);
const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const COMMAND = `set -e -o pipefail; sheetpipe() { "${process.execPath}" "${resolve('dist/lib/cli/main.js')}" "$@"; };`;

function blocksOf(page: string) {
  const fences = readFileSync(page, 'utf8').matchAll(/^```(\w+)(?: (\S+))?\n(.*?)^```$/gms);
  return Array.from(fences, ([, language, name, text]) => ({ language, name, text }));
}

describe('the docs', function () {
  this.timeout(120_000);
  let project: string;
  const programsOf = (page: string) => join(project, 'programs', page.replace(/\W/g, '-'));
  let typeErrors: string;

  before(async () => {
    project = mkdtempSync(join(tmpdir(), 'sheetpipe-docs-'));
    mkdirSync(join(project, 'node_modules'));
    symlinkSync(resolve('.'), join(project, 'node_modules/sheetpipe'));
    for (const name of ['rxjs', 'luxon', '@types'])
      symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name));
    await writeOrders(join(project, 'orders.xlsx'), 200);
    await writeReportTemplate(join(project, 'report-template.xlsx'));
    for (const page of PAGES) {
      mkdirSync(programsOf(page), { recursive: true });
      for (const [i, { language, text }] of blocksOf(page).entries()) {
        if (language === 'ts') writeFileSync(join(programsOf(page), `${i}.mts`), text);
      }
    }
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      target: 'es2023',
      lib: ['es2023', 'esnext.disposable'],
      types: ['node'],
      skipLibCheck: true,
    };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['programs'] }));
    typeErrors = (await run(resolve('node_modules/.bin/tsc'), ['-p', project]).catch((error) => error)).stdout;
  });
  after(() => rmSync(project, { recursive: true }));

  it('have examples that pass the type checker', () => assert.equal(typeErrors, ''));

  for (const page of PAGES) {
    it(`have examples that run, and links that lead somewhere, in ${page}`, async () => {
      for (const [, target] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)) {
        assert.ok(existsSync(join(dirname(page), target)), `${page} links to ${target}`);
      }
      const cwd = programsOf(page);
      for (const name of ['orders.xlsx', 'report-template.xlsx']) cpSync(join(project, name), join(cwd, name));
      for (const [i, { language, name, text }] of blocksOf(page).entries()) {
        const commands = language === 'sh' ? text.replaceAll('\\\n', ' ').match(/^sheetpipe .*/gm) : null;
        if (name) writeFileSync(join(cwd, name), text);
        else if (language === 'ts') await run(process.execPath, [`${i}.mjs`], { cwd });
        else if (commands) await run('bash', ['-c', COMMAND + commands.join('\n')], { cwd });
      }
    });
  }
});
