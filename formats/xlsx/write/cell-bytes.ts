// The innermost loops of writing. Each function writes at `at` in a buffer that has room, and returns the new position.

/** ASCII markup, packed so that it is written four bytes at a time. It may spill up to three bytes past its end. */
export interface Markup {
  words: Int32Array;
  length: number;
}

export function markup(text: string): Markup {
  const bytes = Buffer.alloc((text.length + 3) & ~3);
  bytes.write(text, 'latin1');
  return {
    words: Int32Array.from({ length: bytes.length / 4 }, (_, i) => bytes.readInt32LE(i * 4)),
    length: text.length,
  };
}

export function putMarkup(view: DataView, at: number, { words, length }: Markup): number {
  for (let i = 0; i < words.length; i++) view.setInt32(at + i * 4, words[i], true);
  return at + length;
}

export function putAscii(bytes: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** A whole number from 0 to 2^31 - 1. */
export function putInteger(bytes: Uint8Array, at: number, value: number): number {
  let end = at + 1;
  for (let limit = 10; limit <= value; limit *= 10) end++;
  for (let i = end - 1, rest = value | 0; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = 48 + rest - tens * 10;
    rest = tens;
  }
  return end;
}

/** A finite number, in at most 25 bytes that read back as exactly that number. */
export function putNumber(bytes: Uint8Array, start: number, value: number): number {
  const size = Math.abs(value);
  // Division and parsing both round correctly, so if this quotient is the number, so are its digits.
  const scaled = Math.round(size * 10_000);
  if (size >= 0x7fffffff || scaled / 10_000 !== size) return putAscii(bytes, start, String(value));
  let at = start;
  if (value < 0) bytes[at++] = 45;
  const whole = size | 0;
  at = putInteger(bytes, at, whole);
  let fraction = (scaled - whole * 10_000) | 0;
  if (fraction !== 0) bytes[at++] = 46;
  for (let unit = 1000; fraction !== 0; unit = (unit / 10) | 0) {
    const digit = (fraction / unit) | 0;
    bytes[at++] = 48 + digit;
    fraction -= digit * unit;
  }
  return at;
}

/** The most bytes that `putText` writes for one character. */
export const BYTES_PER_CHARACTER = 5;

/** Text as escaped UTF-8. Returns -1 for text with control characters, surrogates or `_x`, which need more care. */
export function putText(bytes: Uint8Array, start: number, text: string): number {
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x80) {
      if (code > 62) {
        if (code === 95 && text.charCodeAt(i + 1) === 120) return -1;
        bytes[at++] = code;
      } else if (code === 38) at = putAscii(bytes, at, '&amp;');
      else if (code === 60) at = putAscii(bytes, at, '&lt;');
      else if (code === 62) at = putAscii(bytes, at, '&gt;');
      else if (code < 32) return -1;
      else bytes[at++] = code;
    } else if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 63);
    } else {
      if (code >= 0xd800 && (code < 0xe000 || code >= 0xfffe)) return -1;
      bytes[at++] = 0xe0 | (code >> 12);
      bytes[at++] = 0x80 | ((code >> 6) & 63);
      bytes[at++] = 0x80 | (code & 63);
    }
  }
  return at;
}
