import { type ByteSource, chunksOf } from '../io/byte-source.js';
import { checkSignal } from '../model/errors.js';
import { overLimit } from '../model/limits.js';
import type { ReadContext } from '../model/source.js';
import { XmlParser } from '../xml/parser.js';
import { TreeBuilder, type XmlElement } from '../xml/tree.js';
import { PART } from './elements.js';

/** Where the columns and rows of a `Table` element lie in the file. */
export interface Extent {
  start: number;
  end: number;
}

/** A document without the contents of its tables. */
export interface Outline {
  root: XmlElement;
  /** One for each `Table` of a worksheet, in order. */
  tables: Map<XmlElement, Extent>;
}

const CHUNK_BYTES = 1 << 16;
/** Workbook, Worksheet, Table. */
const TABLE_DEPTH = 3;
const LANDMARK = /<(?:!--|!\[CDATA\[|\?|(\/?)(?:[^\s<>:/"]+:)?Table(?=[\s/>]))/g;
/** Most chunks have no landmark, which this tells several times faster. */
const HINT = /Table|<[!?]/;
const TAG_END = /[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*){0,64}>/y;
const TERMINATORS: Record<string, string> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

/** Hands a document to sax but for the inside of its tables, which it finds without parsing them. */
class OutlineScanner {
  readonly extents: Extent[] = [];
  readonly #parser: XmlParser;
  /** What ends the comment, CDATA section or processing instruction that the scan is in. */
  #terminator: string | undefined;
  #table: Extent | undefined;

  constructor(parser: XmlParser) {
    this.#parser = parser;
  }

  /** Scans bytes that lie at `offset` in the file. Returns how many it used; the rest must come again. */
  scan(bytes: Buffer, offset: number, isLast: boolean): number {
    const text = bytes.toString('latin1');
    const whole = isLast || !text.includes('<') ? text.length : text.lastIndexOf('<');
    let [at, fed] = [0, 0];
    const feed = (end: number): void => {
      if (!this.#table) this.#parser.write(bytes.subarray(fed, end));
      fed = end;
    };
    for (const mayHaveAny = this.#terminator || HINT.test(text); mayHaveAny; ) {
      if (this.#terminator) {
        const end = text.indexOf(this.#terminator, at);
        if (end === -1) {
          feed(isLast ? text.length : Math.max(at, text.length - 2));
          return fed;
        }
        at = end + this.#terminator.length;
        this.#terminator = undefined;
      }
      LANDMARK.lastIndex = at;
      const match = LANDMARK.exec(text);
      if (!match || (match.index >= whole && match[1] !== undefined)) break;
      at = LANDMARK.lastIndex;
      this.#terminator = TERMINATORS[match[0]];
      if (match[1] === '/' && this.#table) {
        feed(match.index);
        this.#table.end = offset + match.index;
        this.#table = undefined;
      } else if (match[1] === '' && !this.#table) {
        TAG_END.lastIndex = at;
        if (TAG_END.test(text)) at = TAG_END.lastIndex;
        feed(at);
        if (this.#parser.depth === TABLE_DEPTH && text[at - 2] !== '/') {
          this.#table = { start: offset + at, end: offset + at };
          this.extents.push(this.#table);
        }
      }
    }
    feed(Math.max(at, whole));
    return fed;
  }
}

/** Reads all of a UTF-8 document but its rows. A file that was cut short fails here. */
export async function readOutline(
  source: ByteSource,
  start: number,
  { limits, signal }: ReadContext,
): Promise<Outline> {
  const tables = new Map<XmlElement, Extent>();
  let styles = 0;
  const builder = new TreeBuilder((element) => {
    if (element.name === 'Style' && ++styles > limits.styles) throw overLimit(limits, 'styles', 'the number of styles');
    const extent = element.name === 'Table' ? scanner.extents.pop() : undefined;
    if (extent) tables.set(element, extent);
    return false;
  }, limits);
  const parser = new XmlParser(builder, limits, PART);
  const scanner: OutlineScanner = new OutlineScanner(parser);
  let offset = start;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunksOf(source, start, source.size, CHUNK_BYTES)) {
    checkSignal(signal);
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    let used = scanner.scan(bytes, offset, false);
    // What follows the last `<` is kept in case it is half a landmark, and no landmark is this long.
    if (bytes.length - used > CHUNK_BYTES) used += scanner.scan(bytes.subarray(used, -2), offset + used, true);
    rest = bytes.subarray(used);
    offset += used;
  }
  scanner.scan(rest, offset, true);
  parser.end();
  return { root: builder.root as XmlElement, tables };
}
