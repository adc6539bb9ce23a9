import type { Limits } from '../model/limits.js';
import { LineDecoder } from '../xml/decode.js';
import { type Attributes, localName, type XmlHandler, XmlParser } from '../xml/parser.js';
import { PART } from './elements.js';

interface Tag {
  name: string;
  qualified: string;
  attributes: Attributes;
  empty: boolean;
}

const ROOT = 'Table';
/** The longest tag or text that is worth waiting for here. sax takes longer ones, and applies the limits. */
const LONGEST = 1 << 16;
const OPEN_TAG = /^<([A-Za-z][\w:.-]*)((?:[ \t\n]+[A-Za-z][\w:.-]*="[^"<]*"){0,32})[ \t\n]*(\/?)>$/;
const ATTRIBUTE = /([\w:.-]+)="([^"]*)"/g;
const ENTITIES = new Map(
  Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", '#10': '\n', '#13': '\r', '#9': '\t' }),
);

/** Undefined for an entity that is not one of the few that Excel writes. */
function expand(text: string): string | undefined {
  let [expanded, at] = ['', 0];
  for (let start = text.indexOf('&'); start !== -1; start = text.indexOf('&', at)) {
    const end = text.indexOf(';', start);
    const char = end === -1 ? undefined : ENTITIES.get(text.slice(start + 1, end));
    if (char === undefined) return undefined;
    expanded += text.slice(at, start) + char;
    at = end + 1;
  }
  return at === 0 ? text : expanded + text.slice(at);
}

function parseTag(text: string): Tag | undefined {
  const match = OPEN_TAG.exec(text);
  if (!match) return undefined;
  const attributes: Attributes = {};
  for (const [, name, spelled] of match[2].matchAll(ATTRIBUTE)) {
    if (name in attributes) return undefined;
    attributes[name] = expand(spelled);
    if (attributes[name] === undefined) return undefined;
  }
  return { name: localName(match[1]), qualified: match[1], attributes, empty: match[3] === '/' };
}

/**
 * Parses the inside of a table. It reads plain tags and text itself, many times faster than sax, since the same
 * few tags recur. At anything else, sax takes over until the current row has ended.
 */
export class FragmentParser {
  readonly #handler: XmlHandler;
  readonly #limits: Limits;
  readonly #decoder = new LineDecoder();
  readonly #open: Tag[] = [];
  #pending = '';
  #sax: XmlParser | undefined;
  /** sax has just closed an element of the table itself. */
  #betweenRows = false;

  constructor(handler: XmlHandler, limits: Limits) {
    this.#handler = handler;
    this.#limits = limits;
  }

  write(chunk: Buffer): void {
    let text = this.#pending + this.#decoder.write(chunk);
    for (this.#pending = ''; text !== ''; ) text = this.#sax ? this.#feedSax(this.#sax, text) : this.#scan(text);
  }

  /** Throws unless every element is closed. */
  end(): void {
    const sax = this.#sax ?? this.#startSax();
    sax.write(Buffer.from(`${this.#pending}</${ROOT}>`));
    sax.end();
  }

  /** Returns the text that sax must take. */
  #scan(text: string): string {
    const [handler, open] = [this.#handler, this.#open];
    const longest = Math.min(LONGEST, this.#limits.token_length);
    // The keys are slices of this chunk, so the cache must not outlive it.
    const tags = new Map<string, Tag>();
    let at = 0;
    for (;;) {
      const start = text.indexOf('<', at);
      const end = start === -1 ? -1 : text.indexOf('>', start);
      if ((end === -1 ? text.length : end) - at > longest) break;
      if (end === -1) {
        this.#pending = text.slice(at);
        return '';
      }
      if (start > at) {
        const content = expand(text.slice(at, start));
        if (content === undefined) break;
        handler.text?.(content);
        at = start;
      }
      if (text.charCodeAt(start + 1) === 0x2f) {
        const tag = open.at(-1);
        if (tag?.qualified.length !== end - start - 2 || !text.startsWith(tag.qualified, start + 2)) break;
        open.pop();
        handler.close?.(tag.name);
      } else {
        const spelled = text.slice(start, end + 1);
        let tag = tags.get(spelled);
        if (!tag) {
          tag = parseTag(spelled);
          if (!tag) break;
          tags.set(spelled, tag);
        }
        if (open.length + 2 > this.#limits.xml_depth) break;
        handler.open(tag.name, tag.attributes, tag.qualified);
        if (tag.empty) handler.close?.(tag.name);
        else open.push(tag);
      }
      at = end + 1;
    }
    this.#sax = this.#startSax();
    return text.slice(at);
  }

  /** A parser that is within the elements open now. */
  #startSax(): XmlParser {
    const handler = this.#handler;
    let live = false;
    const relay: XmlHandler = {
      open: (name, attributes, qualified) => {
        if (live) handler.open(name, attributes, qualified);
      },
      text: (text) => handler.text?.(text),
      close: (name) => {
        if (sax.depth > 0) handler.close?.(name);
        this.#betweenRows = sax.depth === 1;
      },
    };
    const sax: XmlParser = new XmlParser(relay, this.#limits, PART);
    sax.write(Buffer.from(`<${ROOT}>${this.#open.map((tag) => `<${tag.qualified}>`).join('')}`));
    this.#open.length = 0;
    live = true;
    return sax;
  }

  /** Feeds sax a tag at a time, so as to notice a row's end. Returns the text that is left. */
  #feedSax(sax: XmlParser, text: string): string {
    for (let at = 0; at < text.length; ) {
      const end = text.indexOf('>', at) + 1 || text.length;
      this.#betweenRows = false;
      sax.write(Buffer.from(text.slice(at, end)));
      at = end;
      if (this.#betweenRows) {
        this.#sax = undefined;
        return text.slice(at);
      }
    }
    return '';
  }
}
