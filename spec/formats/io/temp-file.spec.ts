import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdirSync, readlinkSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { TempCipher } from '../../../formats/io/temp-cipher.js';
import { TempFile } from '../../../formats/io/temp-file.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';

describe('TempFile', () => {
  const scratch = useScratch();

  it('reads back what was written, has no name meanwhile, and closes for good', () => {
    const before = openDescriptors();
    const file = new TempFile(scratch());
    assert.deepEqual([file.append(Buffer.from('abc')), file.append(Buffer.from('def'))], [0, 3]);
    file.write(Buffer.from('X'), 2);
    assert.deepEqual([String(file.read(1, 99)), readdirSync(scratch())], ['bXdef', []]);
    file.close();
    file.close();
    assert.equal(openDescriptors(), before);
    assert.throws(() => file.append(Buffer.from('g')), { code: 'CLOSED' });
  });

  it('is private to the user', function () {
    if (process.platform !== 'linux') this.skip();
    const file = new TempFile(scratch());
    file.append(Buffer.from('a'));
    const links = readdirSync('/dev/fd').map((fd) => `/dev/fd/${fd}`);
    const own = links.filter(
      (link) => statSync(link, { throwIfNoEntry: false }) && readlinkSync(link).startsWith(scratch()),
    );
    assert.deepEqual(
      own.map((link) => statSync(link).mode & 0o777),
      [0o600],
    );
    file.close();
  });

  it('writes nothing in the clear once a workbook has been decrypted', async () => {
    const child = fileURLToPath(new URL('./spilling-child.ts', import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, ['--import=tsx/esm', child]);
    assert.deepEqual(JSON.parse(stdout), {
      before: { value: 'confidential 7', spilled: true, inTheClear: true },
      after: { value: 'confidential 7', spilled: true, inTheClear: false },
      early: { value: 'st, then confidential text', inTheClear: false },
    });
  });
});

describe('TempCipher', () => {
  it('decrypts any stretch alone, also past 4 GiB', () => {
    const [cipher, plain] = [new TempCipher(), Buffer.alloc(100, 'abc')];
    for (const start of [0, 2 ** 36 - 40]) {
      const sealed = cipher.apply(plain, start);
      for (let at = 0; at < 50; at++)
        assert.deepEqual(cipher.apply(sealed.subarray(at), start + at), plain.subarray(at));
      assert.notDeepEqual(new TempCipher().apply(plain, start), sealed);
    }
  });
});
