import { Cursor } from '../io/cursor.js';
import { damaged } from '../model/errors.js';
import type { ReadContext } from '../model/source.js';
import { readCryptoApiHeader, SHA1_SIZE, VERIFIER_SIZE } from './crypto-api.js';
import { blockNumber, digest, unlock, unsupportedEncryption } from './password.js';
import { rc4KeyStream } from './rc4.js';
import { xorCipher } from './xor.js';

/** Decrypts `bytes` from `start` to `end` in place. They lie at `position` in the stream, in a record of `size` bytes. */
export type RecordCipher = (bytes: Buffer, start: number, end: number, position: number, size: number) => void;

/** RC4 takes a new key at each multiple of this in the stream (MS-XLS 2.2.10). */
const BLOCK_SIZE = 1024;
const XOR_OBFUSCATION = 0;

/** The cipher that a FilePass record describes (MS-XLS 2.4.117). Before Excel 97 it holds only XOR's two fields. */
export async function recordCipher(filePass: Buffer, context: ReadContext): Promise<RecordCipher> {
  const info = new Cursor(filePass, 'the encryption record');
  if (filePass.length === 4 || info.u16() === XOR_OBFUSCATION) return xorCipher(info.u16(), info.u16(), context);
  const [major, minor] = [info.u16(), info.u16()];
  if (major === 1 && minor === 1) return plainRc4(info, context);
  if (major >= 2 && major <= 4 && minor === 2) return cryptoApiRc4(info, context);
  throw unsupportedEncryption(`RC4 of version ${major}.${minor}`);
}

/** MS-OFFCRYPTO 2.3.6. */
function plainRc4(info: Cursor, context: ReadContext): Promise<RecordCipher> {
  const [salt, verifier] = [info.take(16), info.take(32)];
  return unlock(context, (password) => {
    const salted = Buffer.concat([digest('md5', Buffer.from(password, 'utf16le')).subarray(0, 5), salt]);
    const secret = digest('md5', Buffer.alloc(16 * salted.length, salted)).subarray(0, 5);
    return verifiedRc4('md5', verifier, (block) => digest('md5', secret, blockNumber(block)));
  });
}

/** MS-OFFCRYPTO 2.3.5. */
function cryptoApiRc4(info: Cursor, context: ReadContext): Promise<RecordCipher> {
  const { keyBits, salt, verifier } = readCryptoApiHeader(info, SHA1_SIZE);
  const keySize = (keyBits || 40) / 8;
  if (!Number.isInteger(keySize) || keySize > 16) throw damaged(`an RC4 key cannot have ${keyBits} bits`);
  return unlock(context, (password) => {
    const secret = digest('sha1', salt, Buffer.from(password, 'utf16le'));
    return verifiedRc4('sha1', verifier, (block) => {
      const key = digest('sha1', secret, blockNumber(block)).subarray(0, keySize);
      // A 40-bit key, and no other, is padded with zeros to 128 bits.
      return keySize === 5 ? Buffer.concat([key], 16) : key;
    });
  });
}

function verifiedRc4(algorithm: string, verifier: Buffer, keyOf: (block: number) => Buffer): RecordCipher | undefined {
  let block = -1;
  let keyStream: Uint8Array;
  const cipher: RecordCipher = (bytes, start, end, position) => {
    for (let at = start; at < end; at++, position++) {
      if (position >>> 10 !== block) {
        block = position >>> 10;
        keyStream = rc4KeyStream(keyOf(block), BLOCK_SIZE);
      }
      bytes[at] ^= keyStream[position & (BLOCK_SIZE - 1)];
    }
  };
  const plain = Buffer.from(verifier);
  cipher(plain, 0, plain.length, 0, plain.length);
  return digest(algorithm, plain.subarray(0, VERIFIER_SIZE)).equals(plain.subarray(VERIFIER_SIZE)) ? cipher : undefined;
}
