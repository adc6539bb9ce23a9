import type { ReadContext } from '../model/source.js';
import { unlock } from './password.js';
import type { RecordCipher } from './records.js';

// XOR obfuscation (MS-OFFCRYPTO 2.3.7).

const MAX_PASSWORD_LENGTH = 15;
const PADDING = Buffer.from('bbffffbaffffb98000be0f00bf0f00', 'hex');
/** The file does not say which code page its password was typed in, so the Windows ones are tried. */
const CODE_PAGES = [1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 932, 936, 949, 950];

function rotateByte(byte: number, bits: number): number {
  return ((byte << bits) | (byte >>> (8 - bits))) & 0xff;
}

function verifierOf(password: Buffer): number {
  const mix = (sum: number, byte: number): number => (((sum << 1) & 0x7fff) | (sum >>> 14)) ^ byte;
  return [password.length, ...password].reduceRight(mix, 0) ^ 0xce4b;
}

/** The two tables of 2.3.7.2 are successive states of one shift register, so they are computed here. */
function keyOf(password: Buffer): number {
  const step = (state: number): number => ((state << 1) & 0xffff) ^ (state & 0x8000 ? 0x1021 : 0);
  let [key, term, initial] = [0, 0x8000, 0xffff];
  for (const byte of [...password].reverse()) {
    for (let bit = 0; bit < 8; bit++) {
      [term, initial] = [step(term), step(initial)];
      if (bit < 7 && (byte >>> bit) & 1) key ^= term;
    }
  }
  return key ^ initial;
}

async function spellings(password: string): Promise<Buffer[]> {
  const { default: iconv } = await import('iconv-lite');
  const lowBytes = Buffer.from(password.split('').map((char) => char.charCodeAt(0) & 0xff || char.charCodeAt(0) >>> 8));
  const isAscii = Buffer.byteLength(password) === password.length;
  return [lowBytes, ...(isAscii ? [] : CODE_PAGES.map((page) => iconv.encode(password, `cp${page}`)))];
}

export function xorCipher(key: number, verifier: number, context: ReadContext): Promise<RecordCipher> {
  return unlock<RecordCipher>(context, async (password) => {
    const match = (await spellings(password))
      .map((spelling) => spelling.subarray(0, MAX_PASSWORD_LENGTH))
      .find((spelling) => verifierOf(spelling) === verifier && keyOf(spelling) === key);
    if (!match) return undefined;
    const pad = Buffer.concat([match, PADDING], 16).map((byte, i) =>
      rotateByte(byte ^ (i & 1 ? key >>> 8 : key & 0xff), 2),
    );
    return (bytes, start, end, position, size) => {
      for (let at = start, i = position + size; at < end; at++, i++) bytes[at] = rotateByte(bytes[at], 3) ^ pad[i & 15];
    };
  });
}
