import assert from 'node:assert/strict';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { openDescriptors, useScratch } from '../../support/scratch.js';
import { cli, fails, makeBook, makeTemplate, manyRows, ok, readBook } from './harness.js';

const failing = (code: string) =>
  new Writable({ write: (_chunk, _encoding, done) => done(Object.assign(new Error(code), { code })) });

describe('failures of the command line', () => {
  const at = useScratch();
  const save = (name: string, content: string | Buffer) => {
    writeFileSync(at(name), content);
    return at(name);
  };

  /** Every command that writes a file, reading `input`. */
  const WRITERS: Record<string, [string, (input: string, output: string) => string[]]> = {
    'convert to CSV': ['csv', (input, output) => ['convert', input, output, '-t', 'csv']],
    'convert to xlsx': ['xlsx', (input, output) => ['convert', input, output, '-t', 'xlsx']],
    'convert to PDF': ['pdf', (input, output) => ['convert', input, output, '-t', 'pdf']],
    fill: ['xlsx', (input, output) => ['fill', at('template.xlsx'), input, '-o', output]],
    scaffold: ['json', (input, output) => ['scaffold', input, '-o', output]],
  };

  for (const [name, [extension, command]] of Object.entries(WRITERS)) {
    describe(name, () => {
      let [data, output, descriptors] = ['', '', 0];
      beforeEach(async () => {
        await makeTemplate(at('template.xlsx'));
        await ok(['convert', '-', at('data.xlsx'), '--compression', '0'], { input: manyRows(20) });
        [data, output, descriptors] = [at('data.xlsx'), save(`out.${extension}`, 'precious'), openDescriptors()];
      });
      const assertNothingLost = () => {
        assert.equal(readFileSync(output, 'utf8'), 'precious');
        assert.deepEqual(readdirSync(at()).sort(), ['data.xlsx', `out.${extension}`, 'template.xlsx']);
        assert.equal(openDescriptors(), descriptors);
      };

      it('leaves the output as it was when the input is missing, empty, foreign, cut short or altered', async () => {
        await fails(1, command(at('none.xlsx'), output), /none\.xlsx: .*\[FILE_NOT_FOUND\]/);
        await fails(1, command(at(), output), /it is a folder \[READ_FAILED\]/);
        const whole = readFileSync(data);
        const altered = Buffer.from(whole.toString('latin1').replace('<v>19<', '<v>91<'), 'latin1');
        for (const [content, message] of [
          ['', /empty.*\[NOT_A_WORKBOOK\]/],
          ['\0\x01\x02\0\0\x03', /\[NOT_A_WORKBOOK\]/],
          [whole.subarray(0, -100), /\[DAMAGED_FILE\]/],
          [altered, /\[DAMAGED_FILE\]/],
          [`${manyRows(5000)}"open,1\n`, /line 5002: .*\[DAMAGED_FILE\]/],
        ] as const) {
          await fails(1, command(save('data.xlsx', content), output), message);
        }
        assertNothingLost();
      });

      it('stops at a limit, and names the flag that raises it', async () => {
        await fails(
          1,
          [...command(data, output), '--set-limit', 'entries=2'],
          /--set-limit entries=.*\[LIMIT_EXCEEDED\]/,
        );
        assertNothingLost();
      });

      it('stops when interrupted while it waits for input, or for a stalled output', async () => {
        await fails(1, command('-', output), /interrupted \[ABORTED\]/, {
          stdin: new PassThrough(),
          signal: AbortSignal.timeout(30),
        });
        const stop = new AbortController();
        const stdout = new Writable({ highWaterMark: 1, write: () => void setImmediate(() => stop.abort()) });
        await fails(1, command(data, '-'), /interrupted \[ABORTED\]/, { stdout, signal: stop.signal });
        assertNothingLost();
      });

      it('reports an output stream that fails or closes early, but not a closed pipe', async () => {
        await fails(1, command(data, '-'), /disk is full \[WRITE_FAILED\]/, { stdout: failing('ENOSPC') });
        const closing = new Writable({ highWaterMark: 1, write: () => void closing.destroy() });
        await fails(1, command(data, '-'), /closed before .*\[WRITE_FAILED\]/, { stdout: closing });
        await ok(command(data, '-'), { stdout: failing('EPIPE') });
        assertNothingLost();
      });

      it('reports a full disk and a missing folder', async () => {
        if (existsSync('/dev/full')) await fails(1, command(data, '/dev/full'), /disk is full \[WRITE_FAILED\]/);
        await fails(1, command(data, at(`none/o.${extension}`)), /folder does not exist \[WRITE_FAILED\]/);
        assertNothingLost();
      });

      it('may write over its own input', async () => {
        await ok(command(data, output));
        await ok(command(data, data));
        if (extension === 'xlsx') assert.deepEqual(await readBook(data), await readBook(output));
        else if (extension === 'pdf') assert.match(readFileSync(data, 'latin1'), /^%PDF-.*%%EOF\s*$/s);
        else assert.equal(readFileSync(data, 'utf8'), readFileSync(output, 'utf8'));
      });
    });
  }

  it('leaves the output as it was when a command late in the file is wrong', async () => {
    const commands = `#sheet,Report\n${'item,a,1\n'.repeat(3000)}oops\n`;
    const args = ['render', await makeTemplate(at('t.xlsx')), '-', '-o', save('o.xlsx', 'precious')];
    await fails(1, args, /line 3002/, { input: commands });
    assert.deepEqual(
      [readdirSync(at()).sort(), readFileSync(at('o.xlsx'), 'utf8')],
      [['o.xlsx', 't.xlsx'], 'precious'],
    );
  });

  it('reports a folder that may not be written to', async function () {
    // Permissions do not bind the superuser, and Windows has none on folders.
    if (!process.getuid?.()) this.skip();
    mkdirSync(at('locked'));
    chmodSync(at('locked'), 0o500);
    await fails(1, ['convert', '-', at('locked/o.csv')], /permission is denied \[WRITE_FAILED\]/, { input: 'a' });
  });

  it('reports a folder for temporary files that is not there', async () => {
    await fails(1, ['convert', '-', '--temp-dir', at('none')], /temporary file in .*none.*\[WRITE_FAILED\]/, {
      input: 'a',
    });
  });

  it('gives one line, not a stack, for a failure that nobody foresaw', async () => {
    const env = {
      get SHEETPIPE_PASSWORD(): string {
        throw new TypeError('surprise\nsecond line');
      },
    };
    await fails(1, ['info', await makeBook(at('a.xlsx'), { S: [] })], /unexpected failure: surprise/, { env });
  });

  it('takes an empty sheet for no failure', async () => {
    const { status, out } = await cli(['convert', await makeBook(at('a.xlsx'), { S: [] }), '-t', 'ndjson']);
    assert.deepEqual([status, out], [0, '']);
  });
});
