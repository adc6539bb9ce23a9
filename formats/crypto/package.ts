import type { CompoundFile } from '../cfb/reader.js';
import { type ByteSource, readExactly } from '../io/byte-source.js';
import { Cursor } from '../io/cursor.js';
import { damaged } from '../model/errors.js';
import { overLimit } from '../model/limits.js';
import type { ReadContext } from '../model/source.js';
import { agileCipher } from './agile.js';
import { unsupportedEncryption } from './password.js';
import { standardCipher } from './standard.js';

/** Decrypts the segment of a package that has that number. */
export type SegmentCipher = (segment: Buffer, index: number) => Buffer;

const SEGMENT_SIZE = 4096;
/** The stream starts with the size of the plain package (MS-OFFCRYPTO 2.3.4.4). */
const SIZE_FIELD = 8;

async function segmentCipher(file: CompoundFile, context: ReadContext): Promise<SegmentCipher> {
  const stream = file.stream('EncryptionInfo');
  if (!stream) throw unsupportedEncryption('rights management');
  if (stream.size > context.limits.token_length)
    throw overLimit(context.limits, 'token_length', 'the encryption header');
  const info = new Cursor(await stream.read(0, stream.size), 'the encryption header');
  const [major, minor] = [info.u16(), info.u16()];
  if (major === 4 && minor === 4) return agileCipher(info.skip(4).take(info.remaining), context);
  if (major >= 2 && major <= 4 && minor === 2) return standardCipher(info, context);
  throw unsupportedEncryption(minor === 3 ? 'a third-party module' : `a method of version ${major}.${minor}`);
}

/**
 * The zip archive within an encrypted xlsx, decrypted as it is read. The package's HMAC is not checked, since
 * that takes a pass over the whole file; the archive's own CRCs show damage.
 */
export async function decryptPackage(file: CompoundFile, context: ReadContext): Promise<ByteSource> {
  const what = 'the encrypted package';
  const stream = file.stream('EncryptedPackage');
  if (!stream) throw damaged(`${what} is missing`);
  const decrypt = await segmentCipher(file, context);
  const size = Number((await readExactly(stream, 0, SIZE_FIELD, what)).readBigUInt64LE());
  if (size > stream.size - SIZE_FIELD) throw damaged(`it ends within ${what}, so it was probably cut short`);
  return {
    size,
    async read(position: number, length: number): Promise<Buffer> {
      const end = Math.min(size, position + length);
      if (end <= position) return Buffer.alloc(0);
      const first = Math.floor(position / SEGMENT_SIZE);
      const start = first * SEGMENT_SIZE;
      const encrypted = await stream.read(SIZE_FIELD + start, Math.ceil(end / SEGMENT_SIZE) * SEGMENT_SIZE - start);
      const segments: Buffer[] = [];
      for (let at = 0; at < encrypted.length; at += SEGMENT_SIZE) {
        segments.push(decrypt(encrypted.subarray(at, at + SEGMENT_SIZE), first + segments.length));
      }
      return Buffer.concat(segments).subarray(position - start, end - start);
    },
    close: async () => {},
  };
}
