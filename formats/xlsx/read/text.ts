import type { TextRun } from '../../model/cell.js';
import type { Font } from '../../model/style.js';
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
import { child, type XmlElement } from '../../xml/tree.js';

/** Resolves the `_xHHHH_` escapes of ST_Xstring (ECMA-376 Part 1, 22.9.2.19). */
export function unescapeXstring(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

export interface RichString {
  text: string;
  runs?: TextRun[];
}

/** Makes a font from an `rPr` element. */
export type RunFonts = (properties: XmlElement) => Font;

/** Reads an `si`, `is` or comment's `text` element. Phonetic runs are not part of the text. */
export function readRichString(element: XmlElement | undefined, fonts: RunFonts): RichString {
  const runs: TextRun[] = [];
  for (const item of element?.children ?? []) {
    if (item.name === 't') runs.push({ text: unescapeXstring(item.text) });
    if (item.name !== 'r') continue;
    const text = unescapeXstring(child(item, 't')?.text ?? '');
    const properties = child(item, 'rPr');
    runs.push(properties ? { text, font: fonts(properties) } : { text });
  }
  const text = runs.map((run) => run.text).join('');
  return runs.some((run) => run.font) ? { text, runs } : { text };
}

const PLAIN = 0;
const STOP = 1;
const ESCAPE = 2;
const WIDE = 4;
const BYTE_KINDS = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte === 0 || byte === LESS_THAN) return STOP;
  if ('&_\r'.includes(String.fromCharCode(byte))) return ESCAPE;
  return byte > 127 ? WIDE : PLAIN;
});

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

  constructor(prefix: string, longest: number) {
    this.#longest = longest;
    this.#open = new Literal(`<${prefix}t`);
    this.#close = new Literal(`</${prefix}t>`);
    this.#phonetics = new Literal(`<${prefix}phoneticPr `);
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
    this.#kinds = kinds;
    return at - from > this.#longest ? from : at;
  }

  /** Scans the inside of an `si` or `is` that is one `t` element, and returns the position after it, or -1. */
  plainString({ bytes, view }: Window, from: number): number {
    let at = skipSpace(bytes, from);
    if (!this.#open.isAt(view, at)) return -1;
    at += this.#open.length;
    if (this.#preserve.isAt(view, at)) at += this.#preserve.length;
    if (bytes[at] === GREATER_THAN) {
      at = this.characters(bytes, at + 1);
      if (!this.#close.isAt(view, at)) return -1;
      at += this.#close.length;
    } else if (bytes[at] === SLASH && bytes[at + 1] === GREATER_THAN) {
      at += 2;
      this.start = this.end = this.#kinds = 0;
    } else return -1;
    at = skipSpace(bytes, at);
    if (!this.#phonetics.isAt(view, at)) return at;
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
}
