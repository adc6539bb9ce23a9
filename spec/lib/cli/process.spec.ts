import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { useScratch } from '../../support/scratch.js';
import { manyRows } from './harness.js';

const MAIN = fileURLToPath(new URL('../../../lib/cli/main.ts', import.meta.url));
const NODE = [process.execPath, '--import', 'tsx/esm', MAIN];

/** Starts the real program, after some shell commands. */
function start(args: string[], before = ':') {
  const child = spawn('sh', ['-c', `${before}; exec "$@"`, 'sh', ...NODE, ...args]);
  let err = '';
  child.stderr.on('data', (chunk) => {
    err += chunk;
  });
  child.stdin.on('error', () => {});
  return { child, ended: once(child, 'close').then(([status]) => ({ status, err })) };
}

/** Waits until a process holds a file of this folder that has data, and gives that file's link under /proc. */
async function openFileIn(pid: number | undefined, folder: string): Promise<string> {
  for (;;) {
    for (const link of readdirSync(`/proc/${pid}/fd`).map((fd) => `/proc/${pid}/fd/${fd}`)) {
      try {
        if (readlinkSync(link).startsWith(folder) && statSync(link).size > 0) return link;
      } catch {
        // The descriptor was closed in between.
      }
    }
    await sleep(5);
  }
}

(process.platform === 'linux' ? describe : describe.skip)('sheetpipe as a process', () => {
  const at = useScratch();
  beforeEach(() => {
    mkdirSync(at('out'));
    writeFileSync(at('out/o.csv'), 'precious');
    writeFileSync(at('many.csv'), manyRows(200_000));
  });
  const assertNothingLost = () => {
    assert.deepEqual([readdirSync(at('out')), readFileSync(at('out/o.csv'), 'utf8')], [['o.csv'], 'precious']);
  };

  it('reads standard input, and ends quietly when its reader goes away', async () => {
    const { child, ended } = start(['convert', '-']);
    child.stdin.end(readFileSync(at('many.csv')));
    const [first] = await once(child.stdout, 'data');
    child.stdout.destroy();
    assert.match(String(first), /^Name,Amount\ncustomer number 0,0\n/);
    assert.deepEqual(await ended, { status: 0, err: '' });
  });

  it('ends with one line on Ctrl-C', async () => {
    const { child, ended } = start(['convert', '-', at('out/o.csv'), '--temp-dir', at('out')]);
    child.stdin.write('a,b\n');
    const temporary = await openFileIn(child.pid, at('out'));
    assert.equal(statSync(temporary).mode & 0o777, 0o600);
    child.kill('SIGINT');
    assert.deepEqual(await ended, { status: 1, err: 'sheetpipe: interrupted [ABORTED]\n' });
    assertNothingLost();
  });

  it('ends on Ctrl-C though its reader has stalled', async () => {
    const { child, ended } = start(['convert', at('many.csv')]);
    await once(child.stdout, 'readable');
    await sleep(100);
    child.kill('SIGINT');
    await once(child, 'exit');
    child.stdout.destroy();
    assert.deepEqual(await ended, { status: 1, err: 'sheetpipe: interrupted [ABORTED]\n' });
  });

  it('leaves no file behind when it is killed while writing', async () => {
    const { child, ended } = start(['convert', at('many.csv'), at('out/o.csv'), '--temp-dir', at('out')]);
    await openFileIn(child.pid, at('out'));
    child.kill('SIGKILL');
    await ended;
    assertNothingLost();
  });

  it('leaves the output as it was when the disk fills up', async () => {
    const { status, err } = await start(['convert', at('many.csv'), at('out/o.csv')], 'ulimit -f 2000').ended;
    assert.match(err, /^sheetpipe: .*o\.csv: .*larger than the system allows \[WRITE_FAILED\]\n$/);
    assert.equal(status, 1);
    assertNothingLost();
  });
});
