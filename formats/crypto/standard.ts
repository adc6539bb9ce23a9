import type { Cursor } from '../io/cursor.js';
import type { ReadContext } from '../model/source.js';
import { blockCipher } from './block-cipher.js';
import { readCryptoApiHeader, SHA1_SIZE, VERIFIER_SIZE } from './crypto-api.js';
import type { SegmentCipher } from './package.js';
import { blockNumber, digest, spinPassword, unlock, unsupportedEncryption } from './password.js';

const SPINS = 50_000;
const ENCRYPTED_HASH_SIZE = 32;
/** AES with each key size, and 0 for "as the flags say", which must then say AES. */
const AES_IDS = [0, 0x660e, 0x660f, 0x6610];

/** Excel 2007's encryption (MS-OFFCRYPTO 2.3.4.5 to 2.3.4.9). */
export function standardCipher(info: Cursor, context: ReadContext): Promise<SegmentCipher> {
  const { algorithmId, keyBits, salt, verifier } = readCryptoApiHeader(info, ENCRYPTED_HASH_SIZE);
  if (!AES_IDS.includes(algorithmId)) throw unsupportedEncryption(`CryptoAPI cipher 0x${algorithmId.toString(16)}`);
  const aes = blockCipher('AES', keyBits, 'ecb');
  return unlock<SegmentCipher>(context, async (password) => {
    const secret = digest('sha1', await spinPassword('sha1', salt, password, SPINS, context), blockNumber(0));
    const padded = Buffer.concat([secret], 64);
    const halves = [0x36, 0x5c].map((mask) =>
      digest(
        'sha1',
        padded.map((byte) => byte ^ mask),
      ),
    );
    const key = Buffer.concat(halves, aes.keySize);
    const plain = aes.decrypt(key, null, verifier);
    const expected = plain.subarray(VERIFIER_SIZE, VERIFIER_SIZE + SHA1_SIZE);
    if (!digest('sha1', plain.subarray(0, VERIFIER_SIZE)).equals(expected)) return undefined;
    return (segment) => aes.decrypt(key, null, segment);
  });
}
