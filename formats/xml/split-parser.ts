import { dispose } from '../io/disposable.js';
import type { Limits } from '../model/limits.js';
import { GREATER_THAN, PADDING, type Window, windowOf } from './bytes.js';
import { type Attributes, type XmlHandler, XmlParser } from './parser.js';

/** Reads the items of a long list straight from bytes. */
export interface ItemScanner {
  /** Takes whole items from `from` for as long as they are ordinary, and returns where the first other thing starts. */
  scan(window: Window, from: number): number;
}

export interface SplitOptions {
  part: string;
  limits: Limits;
  /** The local name of the list's element and of its items, and the depth of the list's element from 1. */
  list: string;
  item: string;
  depth: number;
  /** Gets everything that the scanner does not take. */
  handler: XmlHandler;
  /** Makes the scanner once the list's prefix (`x:` or '') is known. Without it, sax reads everything. */
  scanner?: (prefix: string) => ItemScanner;
}

/** An unfinished item longer than this goes to sax, which needs no second look at it. */
const LONGEST_ITEM = 1 << 21;

/**
 * Parses a document that is mostly one long list. A byte scanner takes the ordinary items and sax takes
 * the rest, so sax sees a well-formed document with some whole items left out.
 */
export class SplitParser {
  readonly #parser: XmlParser;
  readonly #longestItem: number;
  #window = windowOf(Buffer.alloc(0));
  #length = 0;
  #lastChunk: Buffer | undefined;
  #scanner: ItemScanner | undefined;
  #itemClose = '';
  /** sax has just finished a tag directly inside the list, or the list's own start tag. */
  #betweenItems = false;
  /** Nothing is left for the scanner. */
  #saxOnly: boolean;

  constructor({ part, limits, list, item, depth, handler, scanner }: SplitOptions) {
    this.#saxOnly = !scanner;
    this.#longestItem = Math.min(LONGEST_ITEM, limits.token_length);
    let inList = false;
    const watcher: XmlHandler = {
      open: (name: string, attributes: Attributes, qualified: string): void => {
        handler.open(name, attributes, qualified);
        if (name !== list || this.#parser.depth !== depth || this.#saxOnly) return;
        const prefix = qualified.slice(0, -name.length);
        this.#scanner = scanner?.(prefix);
        this.#itemClose = `</${prefix}${item}>`;
        inList = this.#betweenItems = true;
      },
      close: (name: string): void => {
        handler.close?.(name);
        this.#betweenItems = inList && this.#parser.depth === depth;
        if (inList && this.#parser.depth < depth) [inList, this.#saxOnly] = [false, true];
      },
      text: (text: string): void => handler.text?.(text),
    };
    this.#parser = new XmlParser(watcher, limits, part);
  }

  /** Takes the next UTF-8 bytes. The chunk before them is disposed of, so the caller must be done with it. */
  write(chunk: Buffer): void {
    if (this.#lastChunk) dispose(this.#lastChunk);
    this.#lastChunk = chunk;
    if (this.#saxOnly) this.#parser.write(chunk);
    else {
      this.#append(chunk);
      this.#run(false);
    }
  }

  /** Throws unless the document is whole. */
  end(): void {
    if (this.#length > 0) this.#run(true);
    this.#parser.end();
  }

  #append(chunk: Buffer): void {
    const length = this.#length + chunk.length;
    if (length + PADDING > this.#window.bytes.length) {
      const grown = Buffer.allocUnsafeSlow(length + (length >> 2) + PADDING);
      this.#window.bytes.copy(grown, 0, 0, this.#length);
      this.#window = windowOf(grown);
    }
    this.#window.bytes.set(chunk, this.#length);
    this.#window.bytes.fill(0, length, length + PADDING);
    this.#length = length;
  }

  #run(last: boolean): void {
    const data = this.#window.bytes.subarray(0, this.#length);
    let lastClose: number | undefined;
    let at = 0;
    while (at < data.length) {
      if (this.#betweenItems && this.#scanner) {
        at = this.#scanner.scan(this.#window, at);
        lastClose ??= data.lastIndexOf(this.#itemClose);
        const mayBeUnfinished = at > lastClose && data.length - at < this.#longestItem;
        if (mayBeUnfinished && !last) break;
        this.#betweenItems = false;
      }
      // A tag at a time, so that sax stops exactly where the scanner can go on.
      const end = this.#saxOnly ? data.length : data.indexOf(GREATER_THAN, at) + 1 || data.length;
      this.#parser.write(data.subarray(at, end));
      at = end;
    }
    data.copyWithin(0, at);
    this.#length = data.length - at;
  }
}
