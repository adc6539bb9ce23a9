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
  let count = 1;
  for (let limit = 10; limit <= value; limit *= 10) count++;
  return putDigits(bytes, at, value, count);
}

/** Exactly `count` digits of a number below 2^31, with leading zeros. */
function putDigits(bytes: Uint8Array, at: number, value: number, count: number): number {
  for (let i = at + count - 1, rest = value | 0; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = 48 + rest - tens * 10;
    rest = tens;
  }
  return at + count;
}

/** A point and `places` digits, at most 16, less the zeros at their end. `digits` is not 0. */
function putFraction(bytes: Uint8Array, start: number, digits: number, places: number): number {
  bytes[start] = 46;
  let at = start + 1;
  if (places > 8) {
    const high = Math.floor(digits / 1e8);
    at = putDigits(bytes, putDigits(bytes, at, high, places - 8), digits - high * 1e8, 8);
  } else at = putDigits(bytes, at, digits, places);
  while (bytes[at - 1] === 48) at--;
  return at;
}

const POWERS = Float64Array.from({ length: 15 }, (_, i) => Number(`1e${i}`));

/** A finite number, in at most 25 bytes that read back as exactly that number. */
export function putNumber(bytes: Uint8Array, start: number, value: number): number {
  const size = Math.abs(value);
  // Division and parsing both round correctly, so if such a quotient is the number, so are its digits.
  const short = Math.round(size * 10_000);
  const isShort = short / 10_000 === size;
  if (size >= 0x7fffffff || (size < 100 && !isShort)) return putAscii(bytes, start, String(value));
  if (value < 0) bytes[start] = 45;
  const first = value < 0 ? start + 1 : start;
  const whole = size | 0;
  const at = putInteger(bytes, first, whole);
  if (whole === size) return at;
  if (isShort) return putFraction(bytes, at, short - whole * 10_000, 4);
  const places = 15 - (at - first);
  const scaled = Math.round(size * POWERS[places]);
  if (scaled / POWERS[places] === size) return putFraction(bytes, at, scaled - whole * POWERS[places], places);
  // Seventeen digits tell any two doubles apart, and from 100 up they leave room for the rounding of this product.
  return putFraction(bytes, at, Math.round((size - whole) * POWERS[places + 2]), places + 2);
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
