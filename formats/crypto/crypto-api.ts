import { Cursor } from '../io/cursor.js';

/** The header and verifier that standard and RC4 CryptoAPI encryption share (MS-OFFCRYPTO 2.3.2 and 2.3.3). */
export interface CryptoApiHeader {
  algorithmId: number;
  keyBits: number;
  salt: Buffer;
  /** Encrypted: 16 random bytes, then their SHA-1. */
  verifier: Buffer;
}

export const SHA1_SIZE = 20;
export const VERIFIER_SIZE = 16;

/** Reads from just after the version numbers. */
export function readCryptoApiHeader(info: Cursor, encryptedHashSize: number): CryptoApiHeader {
  const header = new Cursor(info.take(info.skip(4).u32()), 'the encryption header');
  const algorithmId = header.skip(8).u32();
  const keyBits = header.skip(4).u32();
  const salt = info.take(info.u32());
  const verifier = Buffer.concat([info.take(VERIFIER_SIZE), info.skip(4).take(encryptedHashSize)]);
  return { algorithmId, keyBits, salt, verifier };
}
