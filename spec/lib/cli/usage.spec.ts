import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { useScratch } from '../../support/scratch.js';
import { capture, cli, fails, makeBook, makeTemplate, manyRows, ok } from './harness.js';

describe('the command line', () => {
  const at = useScratch();

  it('has examples in the help of every command, and a version', async () => {
    for (const name of ['fill', 'render', 'convert', 'info', 'scaffold']) {
      assert.match(await ok([name, '--help']), new RegExp(`Examples:\\n  sheetpipe ${name} `));
      assert.match(await ok(['--help']), new RegExp(`\\n  sheetpipe ${name} `));
    }
    const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));
    assert.equal(await ok(['--version']), `${version}\n`);
  });

  it('shows the help on standard error when no command is given', async () => {
    const { status, out, err } = await cli([]);
    assert.deepEqual([status, out, err.startsWith('Usage:')], [2, '', true]);
  });

  for (const [line, message] of [
    ['convrt a', /unknown command.*Did you mean convert/],
    ['convert', /missing required argument 'input'/],
    ['convert a b c', /too many arguments/],
    ['convert a --shet S', /unknown option.*--sheet/],
    ['convert a b.docx', /cannot write "docx".*csv/],
    ['convert a --to ods', /Allowed choices/],
    ['convert a b.csv -o c.csv', /named twice/],
    ['convert a -s 1 -s 2', /one sheet/],
    ['convert a -n ten', /whole number/],
    ['convert a --header-row 0', /whole number from 1/],
    ['convert a --header-row 1 --no-header', /cannot be used with/],
    ['convert a --format csv', /COLUMN=CODE.*--to/],
    ['convert a b.xlsx --compression 10', /from 0 to 9/],
    ['convert a --locale klingon', /set --locale to/],
    ['convert a --encoding klingon', /"klingon" is unknown/],
    ['convert a --date-format dd', /set --date-format to/],
    ['info a --set-limit depth=1', /no limit "depth".*"xml_depth"/],
    ['info a --set-limit entries=many', /positive number/],
    ['fill a b', /required option '-o/],
    ['fill a b -o c.csv', /cannot write "csv".*xlsx/],
  ] as const) {
    it(`exits with 2 for: ${line}`, () => fails(2, line.split(' '), message));
  }

  it('takes the password from the environment, unless a flag gives one', async () => {
    for (const name of ['agile.xlsx', 'rc4.xls']) {
      const path = fileURLToPath(new URL(`../../../fixtures/reader/${name}`, import.meta.url));
      const env = { SHEETPIPE_PASSWORD: 'sésame' };
      await fails(1, ['convert', path], /--password or in SHEETPIPE_PASSWORD \[PASSWORD_REQUIRED\]/);
      await fails(1, ['convert', path, '--password', 'other'], /\[WRONG_PASSWORD\]/, { env });
      assert.match(await ok(['info', path, '--password', 'sésame']), /Sheet 1: Ledger/);
      await ok(['convert', path, at('plain.xlsx')], { env });
      assert.match(await ok(['convert', at('plain.xlsx')]), /\nconfidential entry 39,58.5,\n$/);
    }
  });

  describe('control codes from a file', () => {
    const text = 'a\x1b[2Jb\x9b\u202ec';
    const spelled = 'a\\u001b[2Jb\\u009b\\u202ec';
    const hostile = () =>
      makeBook(at('h.xlsx'), { S: [[text], [1]] }, (book) => book.set_properties({ title: 'x\x9b' }));

    it('are spelled out in messages and by info', async () => {
      const path = await hostile();
      for (const args of [
        ['convert', path, '-c', 'nope'],
        ['info', path],
        ['info', path, '--json'],
        ['info', text],
        [text],
      ]) {
        const { out, err } = await cli(args);
        assert.ok((out + err).includes(spelled), out + err);
        assert.doesNotMatch(out + err, /[^\n -~]/);
      }
    });

    it('are spelled out in data on a terminal, and kept in data elsewhere', async () => {
      assert.equal(await ok(['convert', await hostile()], { stdout: capture(true) }), `${spelled}\n1\n`);
      assert.equal(await ok(['convert', await hostile()]), `${text}\n1\n`);
    });
  });

  it('shows five warnings of a kind and counts the rest', async () => {
    const grids = Object.fromEntries([...'abcdefg'].map((name) => [name, [[1, 2, 3], [], [...'uvwxyz'], [1]]]));
    const sheets = Object.keys(grids).flatMap((name) => ['-s', name]);
    const { err } = await cli(['convert', await makeBook(at('w.xlsx'), grids), at('o.xlsx'), '-n', '1', ...sheets]);
    assert.match(err, /^(sheetpipe: warning: .*--header-row.*\n){5}sheetpipe: warning: 2 more .*\[HEADER_GUESSED\]\n$/);
  });

  describe('the progress bar', () => {
    const bar = /\[=*-*\] \d+% +[\d,]+ rows/;
    const onTerminal = async (args: string[], io = {}) => (await cli(args, { stderr: capture(true), ...io })).err;
    beforeEach(() => writeFileSync(at('many.csv'), manyRows(6000)));

    it('shows on a terminal, and is wiped at the end', async () => {
      const template = await makeTemplate(at('t.xlsx'));
      writeFileSync(at('commands.csv'), `#sheet,Report\n${'item,a long enough name,1\n'.repeat(6000)}`);
      for (const args of [
        ['convert', at('many.csv'), at('many.xlsx')],
        ['info', at('many.csv')],
        ['fill', template, at('many.csv'), '-o', at('o.xlsx')],
        ['render', template, at('commands.csv'), '-o', at('o.xlsx')],
      ]) {
        const err = await onTerminal(args);
        assert.match(err, bar, args[0]);
        assert.ok(err.endsWith('\x1b[2K'));
      }
    });

    it('stays away from pipes, --quiet, dumb terminals and data that may reach the terminal', async () => {
      const args = ['convert', at('many.csv'), at('o.csv')];
      await ok(args);
      assert.equal(await onTerminal([...args, '-q']), '');
      assert.equal(await onTerminal(args, { env: { TERM: 'dumb' } }), '');
      assert.equal(await onTerminal(args.slice(0, 2)), '');
    });
  });
});
