// The primitives of the byte scanners. They rely on `PADDING` zero bytes after the data, which stop every
// loop and fail every comparison, so that nothing needs a bounds check.

export const PADDING = 64;

export const LESS_THAN = 0x3c;
export const GREATER_THAN = 0x3e;
export const SLASH = 0x2f;
export const QUOTE = 0x22;
export const SPACE = 0x20;

/** UTF-8 XML followed by `PADDING` zero bytes. */
export interface Window {
  bytes: Buffer;
  view: DataView;
}

export function windowOf(bytes: Buffer): Window {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

/** Four bytes as a little-endian integer, with zeros for any past the end. */
export function wordOf(bytes: Uint8Array, at = 0): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

function maskOf(length: number): number {
  return length >= 4 ? -1 : (1 << (8 * Math.max(0, length))) - 1;
}

/** A fixed piece of markup, compared four bytes at a time. */
export class Literal {
  readonly length: number;
  /** The words from the ninth byte on. The last one ends with the text, so it may overlap the one before. */
  readonly #rest: number[] = [];
  readonly #word0: number;
  readonly #mask0: number;
  readonly #word1: number;
  readonly #mask1: number;

  constructor(text: string) {
    const bytes = Buffer.from(text);
    const { length } = bytes;
    this.length = length;
    this.#word0 = wordOf(bytes, 0);
    this.#word1 = wordOf(bytes, 4);
    this.#mask0 = maskOf(length);
    this.#mask1 = maskOf(length - 4);
    for (let at = 8; at < length; at += 4) this.#rest.push(wordOf(bytes, Math.min(at, length - 4)));
  }

  isAt(view: DataView, at: number): boolean {
    return (
      (view.getInt32(at, true) & this.#mask0) === this.#word0 &&
      (view.getInt32(at + 4, true) & this.#mask1) === this.#word1 &&
      (this.length <= 8 || this.#restIsAt(view, at))
    );
  }

  #restIsAt(view: DataView, at: number): boolean {
    const rest = this.#rest;
    for (let i = 0; i < rest.length; i++) {
      if (view.getInt32(at + Math.min(8 + 4 * i, this.length - 4), true) !== rest[i]) return false;
    }
    return true;
  }
}

/** Like a `Literal`, for a number of up to seven digits and the quote after it, which is cheap to change. */
export class QuotedNumber {
  length = 0;
  #word0 = 0;
  #mask0 = 0;
  #word1 = 0;
  #mask1 = 0;

  set(number: number): void {
    let word0 = QUOTE;
    let word1 = 0;
    let length = 1;
    for (let rest = number | 0; rest > 0 && length < 8; rest = (rest / 10) | 0, length++) {
      word1 = (word1 << 8) | (word0 >>> 24);
      word0 = (word0 << 8) | (0x30 + (rest % 10));
    }
    this.length = length;
    this.#word0 = word0;
    this.#word1 = word1;
    this.#mask0 = maskOf(length);
    this.#mask1 = maskOf(length - 4);
  }

  isAt(view: DataView, at: number): boolean {
    return (
      (view.getInt32(at, true) & this.#mask0) === this.#word0 &&
      (view.getInt32(at + 4, true) & this.#mask1) === this.#word1
    );
  }
}

export function skipSpace(bytes: Buffer, from: number): number {
  let at = from;
  for (let byte = bytes[at]; byte <= SPACE && (byte === SPACE || byte === 10 || byte === 13 || byte === 9); )
    byte = bytes[++at];
  return at;
}

/** The position of the `>` that ends a tag, or -1. One inside a quoted value is caught by `parseAttributes`. */
export function tagEnd(bytes: Buffer, from: number): number {
  for (let at = from; ; at++) {
    const byte = bytes[at];
    if (byte === GREATER_THAN) return at;
    if (byte === 0 || byte === LESS_THAN) return -1;
  }
}

const PLAIN_ATTRIBUTES = /^(?:[ \t\r\n]+[A-Za-z_][\w:.-]*="[^"&\t\r\n]*")*[ \t\r\n]*$/;

/** Attributes written in the plainest way, the first of a name winning as in sax. Undefined for any other spelling. */
export function parseAttributes(text: string): Record<string, string> | undefined {
  if (!PLAIN_ATTRIBUTES.test(text)) return undefined;
  const attributes: Record<string, string> = {};
  for (const [, name, value] of text.matchAll(/([\w:.-]+)="([^"]*)"/g)) attributes[name] ??= value;
  return attributes;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function isXmlCharacter(code: number): boolean {
  if (code < SPACE) return code === 9 || code === 10 || code === 13;
  return code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code >= 0x10000 && code <= 0x10ffff);
}

/** Character data with its line ends and references resolved. Undefined if it has one that sax should judge. */
export function unescapeText(raw: string): string | undefined {
  let valid = true;
  const text = raw.replace(
    /\r\n?|&(?:(amp|lt|gt|quot|apos);|#(\d{1,7}|x[\da-fA-F]{1,6});)?/g,
    (match, name, number) => {
      if (match[0] === '\r') return '\n';
      if (name) return ENTITIES[name];
      const code = number ? Number(number[0] === 'x' ? `0${number}` : number) : 0;
      valid &&= isXmlCharacter(code);
      return valid ? String.fromCodePoint(code) : '';
    },
  );
  return valid ? text : undefined;
}
