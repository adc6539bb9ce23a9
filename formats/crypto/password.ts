import { hash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { encryptTempFiles } from '../io/temp-cipher.js';
import { checkSignal, SheetError } from '../model/errors.js';
import { overLimit } from '../model/limits.js';
import type { ReadContext } from '../model/source.js';

/** Excel encrypts with this when a workbook is only protected, and opens such files without asking. */
const DEFAULT_PASSWORD = 'VelvetSweatshop';
const SPINS_BETWEEN_PAUSES = 10_000;

/** What `attempt` makes of the user's password or else of Excel's default. It gives undefined for a wrong one. */
export async function unlock<Key>(
  { password }: ReadContext,
  attempt: (password: string) => Key | undefined | Promise<Key | undefined>,
): Promise<Key> {
  for (const candidate of password ? [password, DEFAULT_PASSWORD] : [DEFAULT_PASSWORD]) {
    const key = await attempt(candidate);
    if (key === undefined) continue;
    encryptTempFiles();
    return key;
  }
  throw password
    ? new SheetError('WRONG_PASSWORD', 'the password is wrong; check its spelling and letter case')
    : new SheetError('PASSWORD_REQUIRED', 'the workbook is encrypted; give its password');
}

export function unsupportedEncryption(method: string): SheetError {
  const reason = `the workbook is encrypted with ${method}, which is not supported; save it again in a current Excel`;
  return new SheetError('UNSUPPORTED_ENCRYPTION', reason);
}

export function digest(algorithm: string, ...parts: Uint8Array[]): Buffer {
  return hash(algorithm, Buffer.concat(parts), 'buffer');
}

/** A block number as it is hashed into a key. */
export function blockNumber(block: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(block);
  return bytes;
}

/** The salted password, hashed `spins` times over (MS-OFFCRYPTO 2.3.4.7). It pauses so that a signal can fire. */
export async function spinPassword(
  algorithm: string,
  salt: Buffer,
  password: string,
  spins: number,
  { limits, signal }: ReadContext,
): Promise<Buffer> {
  if (spins > limits.password_spins) throw overLimit(limits, 'password_spins', `a password spin count of ${spins}`);
  const input = Buffer.concat([blockNumber(0), digest(algorithm, salt, Buffer.from(password, 'utf16le'))]);
  for (let spin = 0; spin < spins; spin++) {
    if (spin % SPINS_BETWEEN_PAUSES === 0) {
      await setImmediate();
      checkSignal(signal);
    }
    input.writeUInt32LE(spin);
    // A string is much cheaper to return than a buffer.
    input.write(hash(algorithm, input, 'binary'), 4, 'binary');
  }
  return input.subarray(4);
}
