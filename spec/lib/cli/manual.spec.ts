import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { createProgram } from '../../../lib/cli/program.js';

const ROOT = new URL('../../../', import.meta.url);
const read = (path: string) => readFileSync(new URL(path, ROOT), 'utf8');

describe('the pages on the command line and on errors', () => {
  it('name every flag', () => {
    const page = read('docs/cli.md');
    const flags = createProgram({} as never).commands.flatMap(({ options }) => options.map(({ long }) => long));
    assert.deepEqual(
      flags.filter((flag) => !new RegExp(`\`${flag}[ \`]`).test(page)),
      [],
    );
  });

  it('name every error code and warning code', () => {
    const files = ['lib', 'formats'].flatMap((tree) =>
      readdirSync(new URL(tree, ROOT), { recursive: true }).map((file) => `${tree}/${file}`),
    );
    const source = files.filter((file) => file.endsWith('.ts')).map(read);
    const codes = source.join().matchAll(/(?:\bwarn\w*(?:\?\.)?\(|SheetError\()\s*'([A-Z_]+)'/g);
    const page = read('docs/errors.md');
    const all = [...new Set([...codes].map((match) => match[1]))];
    assert.ok(all.includes('DAMAGED_FILE') && all.includes('NOT_CARRIED'));
    assert.deepEqual(
      all.filter((code) => !page.includes(`\`${code}\``)),
      [],
    );
  });

  it('give every limit with its default', () => {
    for (const [name, value] of Object.entries(DEFAULT_LIMITS)) {
      assert.ok(read('docs/errors.md').includes(`| \`${name}\` | ${value.toLocaleString('en-US')} |`), name);
    }
  });
});
