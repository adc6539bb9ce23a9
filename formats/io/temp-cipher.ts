import { createCipheriv, randomBytes } from 'node:crypto';

const BLOCK_BYTES = 16;

let required = false;

/**
 * Makes every temporary file of this process encrypt what it is given from now on. Decrypted cells may
 * travel to any writer or pipeline that the caller has, so no smaller scope would do.
 */
export function encryptTempFiles(): void {
  required = true;
}

export function tempFilesAreEncrypted(): boolean {
  return required;
}

/** AES in counter mode, so that any stretch of a file can be read alone. The key exists only in memory. */
export class TempCipher {
  readonly #key = randomBytes(32);

  /** Encrypts or decrypts the bytes that lie at a position. */
  apply(bytes: Uint8Array, position: number): Buffer {
    const counter = Buffer.alloc(BLOCK_BYTES);
    counter.writeUIntBE(Math.floor(position / BLOCK_BYTES), BLOCK_BYTES - 6, 6);
    const cipher = createCipheriv('aes-256-ctr', this.#key, counter);
    cipher.update(Buffer.alloc(position % BLOCK_BYTES));
    return cipher.update(bytes);
  }
}
