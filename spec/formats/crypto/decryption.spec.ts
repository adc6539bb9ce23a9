import assert from 'node:assert/strict';
import { blockCipher } from '../../../formats/crypto/block-cipher.js';
import { rc4KeyStream } from '../../../formats/crypto/rc4.js';
import { compound, u16 } from '../../support/containers.js';
import { agileWith, fixture, fixtureBytes, fixtureStream, PASSWORD, rowsOf } from '../../support/reading.js';

const plainRows = (name) => rowsOf(fixture(name.replace(/^[^.]*/, 'small')));

describe('encrypted workbooks', () => {
  for (const name of ['rc4.xls', 'crypto-api-40.xls', 'crypto-api-128.xls', 'standard.xlsx', 'agile.xlsx']) {
    it(`reads ${name} with its password, and leaves the caller's bytes alone`, async () => {
      const bytes = fixtureBytes(name);
      const rows = await rowsOf(bytes, { password: PASSWORD });
      assert.deepEqual([rows, rows[39]], [await plainRows(name), ['confidential entry 39', 58.5]]);
      assert.deepEqual(bytes, fixtureBytes(name));
    });

    it(`tells no password from a wrong one for ${name}`, async () => {
      await assert.rejects(rowsOf(fixture(name)), { code: 'PASSWORD_REQUIRED' });
      await assert.rejects(rowsOf(fixture(name), { password: 'Sésame' }), (error) => {
        return error.code === 'WRONG_PASSWORD' && !error.message.includes('Sésame');
      });
    });
  }

  for (const name of ['xor-default.xls', 'agile-default.xlsx']) {
    it(`tries Excel's default password on ${name}`, async () => {
      for (const password of [undefined, 'another'])
        assert.deepEqual(await rowsOf(fixture(name), { password }), await plainRows(name));
    });
  }

  it('refuses what it cannot decrypt by name', async () => {
    const EncryptedPackage = await fixtureStream('agile.xlsx', 'EncryptedPackage');
    const refusals = [
      [await agileWith('"AES"', '"RC2"'), /the cipher "RC2"/],
      [await agileWith('"SHA512"', '"WHIRLPOOL"'), /the hash "WHIRLPOOL"/],
      [await agileWith('spinCount', 'other'), /a certificate/],
      [compound({ EncryptedPackage }), /rights management/],
      [compound({ EncryptedPackage, EncryptionInfo: u16(4, 3) }), /a third-party module/],
    ];
    for (const [input, message] of refusals)
      await assert.rejects(rowsOf(input), { code: 'UNSUPPORTED_ENCRYPTION', message });
  });

  it('stops deriving a key when the signal fires', async () => {
    const input = await agileWith('spinCount="100"', 'spinCount="1000000"');
    await assert.rejects(rowsOf(input, { signal: AbortSignal.timeout(20) }), { code: 'ABORTED' });
  });
});

describe('the ciphers that Node lacks', () => {
  const hex = (text) => Buffer.from(text, 'hex');

  it('RC4 gives the key stream of RFC 6229', () => {
    assert.deepEqual(Buffer.from(rc4KeyStream(hex('0102030405'), 16)), hex('b2396305f03dc027ccc3524a0a1118a8'));
  });

  it('single DES decrypts the example of FIPS 81', () => {
    assert.equal(
      String(blockCipher('DES', 64, 'ecb').decrypt(hex('0123456789abcdef'), null, hex('3fa40e8a984d4815'))),
      'Now is t',
    );
  });
});
