import sax from 'sax';
import { damaged } from '../model/errors.js';
import { type Limits, overLimit } from '../model/limits.js';
import { LineDecoder } from './decode.js';

/** Attributes by their name as written, prefix included. */
export type Attributes = Record<string, string | undefined>;

/** Receives a document's events. `name` has no prefix; `qualified` is as written. Text may come in pieces. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, qualified: string): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** `x:row` is `row`. */
export function localName(qualified: string): string {
  return qualified.slice(qualified.indexOf(':') + 1);
}

/** Where sax gathers a token. */
const SAX_BUFFERS = [
  'attribName',
  'attribValue',
  'cdata',
  'comment',
  'doctype',
  'entity',
  'procInstBody',
  'procInstName',
  'sgmlDecl',
  'tagName',
  'textNode',
] as const;
const FLATTEN_EVERY = 1 << 19;
/** Far more than any element of a workbook has. */
const MOST_ATTRIBUTES = 1000;

interface SaxInternals extends Record<(typeof SAX_BUFFERS)[number], string> {
  /** sax's own buffer check, whose cap is shared by every user of the module and is below what Excel writes. */
  bufferCheckPosition: number;
}

/**
 * A strict push parser for UTF-8, on sax. It enforces our limits, never expands a DOCTYPE's entities and
 * throws a `SheetError` that names `part` for malformed XML.
 */
export class XmlParser {
  readonly #sax = sax.parser(true, { position: false, strictEntities: true } as sax.SAXOptions);
  readonly #decoder = new LineDecoder();
  readonly #part: string;
  readonly #limits: Limits;
  #depth = 0;
  #sawRoot = false;
  #attributes = 0;
  /** Characters written since the last tag. */
  #pending = 0;

  constructor(handler: XmlHandler, limits: Limits, part: string) {
    this.#part = part;
    this.#limits = limits;
    const parser = this.#sax;
    (parser as unknown as SaxInternals).bufferCheckPosition = Infinity;
    parser.onerror = (error: Error): void => {
      throw damaged(`${part} is malformed XML (${error.message.split('\n')[0]})`);
    };
    parser.onattribute = (): void => {
      if (++this.#attributes > MOST_ATTRIBUTES)
        throw damaged(`a tag in ${part} has over ${MOST_ATTRIBUTES} attributes`);
    };
    parser.onopentag = ({ name, attributes }: sax.Tag | sax.QualifiedTag): void => {
      if (++this.#depth > limits.xml_depth) throw overLimit(limits, 'xml_depth', `the nesting of ${part}`);
      this.#sawRoot = true;
      this.#attributes = 0;
      this.#pending = 0;
      handler.open(localName(name), attributes as Attributes, name);
    };
    parser.onclosetag = (name: string): void => {
      this.#depth--;
      this.#pending = 0;
      handler.close?.(localName(name));
    };
    parser.ontext = parser.oncdata = (text: string): void => {
      if (text.length > limits.token_length) throw this.#tooLong();
      handler.text?.(text);
    };
  }

  /** Open elements. */
  get depth(): number {
    return this.#depth;
  }

  write(chunk: Buffer): void {
    if (this.#pending > this.#limits.token_length) throw this.#tooLong();
    const text = this.#decoder.write(chunk);
    const before = this.#pending;
    this.#pending += text.length;
    this.#sax.write(text);
    if (Math.floor(this.#pending / FLATTEN_EVERY) > Math.floor(before / FLATTEN_EVERY)) this.#flattenToken();
  }

  /** Throws unless the document is whole. */
  end(): void {
    if (this.#depth > 0 || !this.#sawRoot) throw damaged(`${this.#part} ends early, so it was probably cut short`);
    this.#sax.close();
  }

  /** sax grows a token a character at a time, for which V8 spends 32 bytes each until the string is read. */
  #flattenToken(): void {
    for (const name of SAX_BUFFERS) (this.#sax as unknown as SaxInternals)[name].indexOf('\0');
  }

  #tooLong(): Error {
    return overLimit(this.#limits, 'token_length', `the length of a token in ${this.#part}`);
  }
}
