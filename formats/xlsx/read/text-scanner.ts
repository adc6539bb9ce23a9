import {
  GREATER_THAN,
  LESS_THAN,
  Literal,
  SLASH,
  skipSpace,
  tagEnd,
  unescapeText,
  type Window,
} from '../../xml/bytes.js';
import { unescapeXstring } from './text.js';

const PLAIN = 0;
const STOP = 1;
const ESCAPE = 2;
const WIDE = 4;
const UNDERSCORE = 8;
const BYTE_KINDS = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte === 0 || byte === LESS_THAN) return STOP;
  if (byte === 0x26 || byte === 0x0d) return ESCAPE;
  if (byte === 0x5f) return UNDERSCORE;
  return byte > 127 ? WIDE : PLAIN;
});

/** Whether `_x`, which may start an escape of ST_Xstring, is among these bytes. */
function hasXstringEscape(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === 0x5f && bytes[at + 1] === 0x78) return true;
  return false;
}

/** Finds character data in bytes. After a scan, `start` and `end` bound it. */
export class TextScanner {
  start = 0;
  end = 0;
  #kinds = PLAIN;
  readonly #longest: number;
  readonly #open: Literal;
  readonly #close: Literal;
  readonly #preserve = new Literal(' xml:space="preserve"');
  readonly #phonetics: Literal;
  readonly #readingOpen: Literal;
  readonly #readingClose: Literal;

  constructor(prefix: string, longest: number) {
    this.#longest = longest;
    this.#open = new Literal(`<${prefix}t`);
    this.#close = new Literal(`</${prefix}t>`);
    this.#phonetics = new Literal(`<${prefix}phoneticPr `);
    this.#readingOpen = new Literal(`<${prefix}rPh `);
    this.#readingClose = new Literal(`</${prefix}rPh>`);
  }

  /** The bytes are not yet the text. */
  get escaped(): boolean {
    return (this.#kinds & ESCAPE) !== 0;
  }

  /** Scans up to the next tag, and returns its position. Text past the limit ends nowhere, so that sax refuses it. */
  characters(bytes: Buffer, from: number): number {
    let at = from;
    let kinds = PLAIN;
    for (let kind = BYTE_KINDS[bytes[at]]; kind !== STOP; kind = BYTE_KINDS[bytes[++at]]) kinds |= kind;
    this.start = from;
    this.end = at;
    this.#kinds = kinds & UNDERSCORE && hasXstringEscape(bytes, from, at) ? kinds | ESCAPE : kinds;
    return at - from > this.#longest ? from : at;
  }

  /**
   * Scans the inside of an `si` or `is` that is one `t` element and perhaps its phonetics, and returns the
   * position after it, or -1.
   */
  plainString(window: Window, from: number): number {
    const { bytes, view } = window;
    let at = this.#textElement(window, from);
    if (at < 0 || bytes[at + 1] === SLASH) return at;
    while (at >= 0 && this.#readingOpen.isAt(view, at)) at = this.#skipReading(window, at);
    if (at < 0 || !this.#phonetics.isAt(view, at)) return at;
    at = tagEnd(bytes, at + 1);
    return at > 0 && bytes[at - 1] === SLASH ? skipSpace(bytes, at + 1) : -1;
  }

  /** The text last scanned. Undefined if sax should judge it. */
  decode(bytes: Buffer): string | undefined {
    const raw = bytes.toString(this.#kinds & WIDE ? 'utf8' : 'latin1', this.start, this.end);
    if (!this.escaped) return raw;
    const text = unescapeText(raw);
    return text && unescapeXstring(text);
  }

  /** Scans a `t` element and the space around it. */
  #textElement({ bytes, view }: Window, from: number): number {
    let at = skipSpace(bytes, from);
    if (!this.#open.isAt(view, at)) return -1;
    at += this.#open.length;
    if (this.#preserve.isAt(view, at)) at += this.#preserve.length;
    if (bytes[at] === GREATER_THAN) {
      at = this.characters(bytes, at + 1);
      return this.#close.isAt(view, at) ? skipSpace(bytes, at + this.#close.length) : -1;
    }
    if (bytes[at] !== SLASH || bytes[at + 1] !== GREATER_THAN) return -1;
    this.start = this.end = this.#kinds = 0;
    return skipSpace(bytes, at + 2);
  }

  /** Passes over an `rPh`, the reading that Japanese Excel saves with what was typed. */
  #skipReading(window: Window, from: number): number {
    const { bytes, view } = window;
    const [start, end, kinds] = [this.start, this.end, this.#kinds];
    const opened = tagEnd(bytes, from + 1);
    const at = opened < 0 || bytes[opened - 1] === SLASH ? -1 : this.#textElement(window, opened + 1);
    if (at < 0 || this.escaped || !this.#readingClose.isAt(view, at)) return -1;
    this.start = start;
    this.end = end;
    this.#kinds = kinds;
    return skipSpace(bytes, at + this.#readingClose.length);
  }
}
