import { createDecipheriv } from 'node:crypto';
import { damaged, quote } from '../model/errors.js';
import { unsupportedEncryption } from './password.js';

export interface BlockCipher {
  blockSize: number;
  keySize: number;
  /** Bytes after the last whole block are left out. */
  decrypt(key: Buffer, iv: Buffer | null, data: Buffer): Buffer;
}

/** A cipher by its name in MS-OFFCRYPTO 2.3.4.10. */
export function blockCipher(name: string, keyBits: number, mode: 'ecb' | 'cbc' | 'cfb8'): BlockCipher {
  const isAes = name === 'AES';
  if (!isAes && !['DES', '3DES', '3DES_112'].includes(name)) throw unsupportedEncryption(`the cipher ${quote(name)}`);
  if (!(isAes ? [128, 192, 256] : [64, 128, 192]).includes(keyBits)) {
    throw damaged(`a key for ${name} cannot have ${keyBits} bits`);
  }
  const blockSize = isAes ? 16 : 8;
  return {
    blockSize,
    keySize: keyBits / 8,
    decrypt(key: Buffer, iv: Buffer | null, data: Buffer): Buffer {
      // Node has only three-key DES, which is two-key or single DES when its key repeats.
      const decipher = isAes
        ? createDecipheriv(`aes-${keyBits}-${mode}`, key, iv)
        : createDecipheriv(`des-ede3-${mode}`, Buffer.alloc(24, key), iv);
      return decipher.setAutoPadding(false).update(data);
    },
  };
}
