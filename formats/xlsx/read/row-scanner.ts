import type { CellDetail } from '../../model/cell.js';
import { MAX_COLUMNS } from '../../model/limits.js';
import type { RowProps } from '../../model/row.js';
import { DecimalReader } from '../../number/parse.js';
import {
  GREATER_THAN,
  Literal,
  parseAttributes,
  QUOTE,
  QuotedNumber,
  SLASH,
  SPACE,
  skipSpace,
  tagEnd,
  type Window,
  windowOf,
  wordOf,
} from '../../xml/bytes.js';
import type { ItemScanner } from '../../xml/split-parser.js';
import type { RowCollector } from './row-collector.js';
import { addTypedCell, readRowProps } from './row-elements.js';
import { TextScanner } from './text-scanner.js';

/** What each step returns in place of a position, for markup that is unusual or not all here yet. */
const DECLINED = -1;

const [R_ATTRIBUTE, S_ATTRIBUTE, T_ATTRIBUTE] = [' r="', ' s="', ' t="'].map((text) => wordOf(Buffer.from(text)));
const SPANS_ATTRIBUTE = new Literal(' spans="');
const COLON = 0x3a;

/** The values of `t`, by the numbers the scanner knows them by. */
const TYPES = ['n', 's', 'b', 'inlineStr', 'str', 'e', 'd'];
const [NUMBER, SHARED, BOOLEAN, INLINE, FORMULA_TEXT] = TYPES.keys();
const TYPE_BY_LETTER = Int8Array.from({ length: 256 }, (_, byte) => TYPES.indexOf(String.fromCharCode(byte)));
const TYPE_ATTRIBUTE_LENGTHS = Int8Array.from(TYPES, (type) => ` t="${type}"`.length);
const [INLINE_NAME, FORMULA_TEXT_NAME] = [INLINE, FORMULA_TEXT].map((type) => new Literal(`${TYPES[type]}"`));

function longTypeAt(view: DataView, at: number): number {
  return INLINE_NAME.isAt(view, at) ? INLINE : FORMULA_TEXT_NAME.isAt(view, at) ? FORMULA_TEXT : DECLINED;
}

const NO_ATTRIBUTES = {};

/**
 * Reads rows as writers ordinarily spell them, straight from bytes. It declines a row with anything else
 * in it, such as rich text, a comment or single quotes, and sax reads that row.
 */
export class RowScanner implements ItemScanner {
  readonly #out: RowCollector;
  readonly #text: TextScanner;
  readonly #decimals = new DecimalReader();
  readonly #rowOpen: Literal;
  readonly #rowClose: Literal;
  readonly #cellOpen: Literal;
  readonly #cellClose: Literal;
  readonly #valueOpen: Literal;
  readonly #valueClose: Literal;
  readonly #valueEmpty: Literal;
  readonly #valueAndCellClose: Literal;
  readonly #formulaOpen: Literal;
  readonly #formulaClose: Literal;
  readonly #inlineOpen: Literal;
  readonly #inlineClose: Literal;
  /** The last row's start tag after its number and spans. Most rows repeat it, and so have the same settings. */
  #rowTail: Literal | undefined;
  #rowProps: RowProps | undefined;
  #window = windowOf(Buffer.alloc(0));
  #row = 0;
  /** What ends each reference in this row. */
  readonly #rowNumber = new QuotedNumber();
  #col = 0;
  #integer = 0;
  #detail: CellDetail | undefined;

  constructor(prefix: string, out: RowCollector, longestText: number) {
    const markup = (text: string): Literal => new Literal(text.replace(/<\/?/g, (bracket) => bracket + prefix));
    this.#out = out;
    this.#text = new TextScanner(prefix, longestText);
    this.#rowOpen = markup('<row');
    this.#rowClose = markup('</row>');
    this.#cellOpen = markup('<c');
    this.#cellClose = markup('</c>');
    this.#valueOpen = markup('<v>');
    this.#valueClose = markup('</v>');
    this.#valueEmpty = markup('<v');
    this.#valueAndCellClose = markup('</v></c>');
    this.#formulaOpen = markup('<f');
    this.#formulaClose = markup('</f>');
    this.#inlineOpen = markup('<is>');
    this.#inlineClose = markup('</is>');
  }

  scan(window: Window, from: number): number {
    this.#window = window;
    for (let at = from; ; ) {
      at = skipSpace(window.bytes, at);
      const end = this.#scanRow(at);
      if (end === DECLINED) {
        this.#out.rollBack();
        return at;
      }
      at = end;
    }
  }

  #scanRow(from: number): number {
    const { bytes, view } = this.#window;
    if (!this.#rowOpen.isAt(view, from)) return DECLINED;
    let at = from + this.#rowOpen.length;
    this.#row = this.#out.nextRow;
    const numbered = view.getInt32(at, true) === R_ATTRIBUTE;
    if (numbered) {
      at = this.#scanInteger(bytes, at + 4);
      if (at === DECLINED || bytes[at++] !== QUOTE) return DECLINED;
      this.#row = this.#integer - 1;
    }
    if (SPANS_ATTRIBUTE.isAt(view, at)) {
      // Only a hint, and the one attribute that changes from row to row.
      at += SPANS_ATTRIBUTE.length;
      while (bytes[at] >= 0x30 && bytes[at] <= COLON) at++;
      if (bytes[at++] !== QUOTE) return DECLINED;
    }
    at = this.#rowTail?.isAt(view, at) ? at + this.#rowTail.length : this.#readRowTail(at, numbered);
    if (at === DECLINED) return DECLINED;
    if (bytes[at - 2] !== SLASH) {
      this.#col = -1;
      this.#rowNumber.set(this.#row + 1);
      for (;;) {
        if (this.#cellOpen.isAt(view, at)) at = this.#scanCell(bytes, view, at + this.#cellOpen.length);
        else if (this.#rowClose.isAt(view, at)) break;
        else {
          const next = skipSpace(bytes, at);
          at = next > at ? next : DECLINED;
        }
        if (at === DECLINED) return DECLINED;
      }
      at += this.#rowClose.length;
    }
    this.#out.finishRow(this.#row, this.#rowProps);
    return at;
  }

  #readRowTail(from: number, numbered: boolean): number {
    const { bytes } = this.#window;
    const end = tagEnd(bytes, from);
    if (end < 0) return DECLINED;
    const tail = bytes.toString('utf8', from, end);
    const attributes = parseAttributes(tail.endsWith('/') ? tail.slice(0, -1) : tail);
    if (!attributes || tail.length !== end - from || tail.includes('\ufffd')) return DECLINED;
    if (attributes.r === undefined) this.#rowTail = new Literal(`${tail}>`);
    else {
      // Some writers sort the attributes, which puts the number last.
      if (numbered || !/^\d{1,9}$/.test(attributes.r)) return DECLINED;
      this.#row = Number(attributes.r) - 1;
      this.#rowTail = undefined;
    }
    this.#rowProps = readRowProps(attributes, this.#out.context.styleCount);
    return end + 1;
  }

  /** Reads one to nine digits into `#integer`. */
  #scanInteger(bytes: Buffer, from: number): number {
    let at = from;
    let value = 0;
    for (let digit = bytes[at] - 0x30; digit >>> 0 <= 9; digit = bytes[++at] - 0x30) value = (value * 10 + digit) | 0;
    this.#integer = value;
    return at === from || at - from > 9 ? DECLINED : at;
  }

  /** Starts after the element's name. */
  #scanCell(bytes: Buffer, view: DataView, from: number): number {
    let at = from;
    let col = -1;
    let style = -1;
    let type = -1;
    for (let attribute = view.getInt32(at, true); (attribute & 255) === SPACE; attribute = view.getInt32(at, true)) {
      if (attribute === R_ATTRIBUTE && col < 0) {
        const letters = at + 4;
        col = 0;
        for (at = letters; (bytes[at] - 0x41) >>> 0 < 26; at++) col = (col * 26 + bytes[at] - 0x40) | 0;
        if (at === letters || at - letters > 3 || !this.#rowNumber.isAt(view, at)) return DECLINED;
        col--;
        at += this.#rowNumber.length;
      } else if (attribute === S_ATTRIBUTE && style < 0) {
        at = this.#scanInteger(bytes, at + 4);
        if (at === DECLINED || bytes[at++] !== QUOTE) return DECLINED;
        style = this.#integer;
      } else if (attribute === T_ATTRIBUTE && type < 0) {
        type = bytes[at + 5] === QUOTE ? TYPE_BY_LETTER[bytes[at + 4]] : longTypeAt(view, at + 4);
        if (type < 0) return DECLINED;
        at += TYPE_ATTRIBUTE_LENGTHS[type];
      } else at++;
    }
    if (col < 0) col = this.#col + 1;
    if (col >= MAX_COLUMNS) return DECLINED;
    this.#col = col;
    const out = this.#out;
    if (style < 0 || style >= out.context.styleCount) style = 0;
    if (bytes[at] !== GREATER_THAN) {
      if (bytes[at] !== SLASH || bytes[at + 1] !== GREATER_THAN) return DECLINED;
      out.builder.add(col, null, style);
      return at + 2;
    }
    at++;
    this.#detail = undefined;
    if (!this.#valueOpen.isAt(view, at)) {
      at = this.#scanFormula(skipSpace(bytes, at));
      if (at === DECLINED) return DECLINED;
      if (!this.#valueOpen.isAt(view, at)) return this.#scanWithoutValue(at, type, style);
    }
    at += this.#valueOpen.length;

    // Nearly every cell is one of these three, with nothing between its last two tags.
    const close = this.#valueAndCellClose;
    if (type <= NUMBER) {
      const value = this.#decimals.read(bytes, at);
      const end = this.#decimals.end;
      if (close.isAt(view, end) && !Number.isNaN(value)) {
        out.builder.add(col, value, style, out.options.rawText ? this.#withRawText(at, end) : this.#detail);
        return end + close.length;
      }
    } else if (type === SHARED || type === BOOLEAN) {
      const end = this.#scanInteger(bytes, at);
      if (end !== DECLINED && close.isAt(view, end)) {
        if (type === SHARED) out.addShared(this.#row, col, this.#integer, style, this.#detail);
        else out.builder.add(col, this.#integer !== 0, style, this.#detail);
        return end + close.length;
      }
    }
    return this.#scanOtherValue(at, type, style);
  }

  #withRawText(start: number, end: number): CellDetail {
    return { ...this.#detail, rawText: this.#window.bytes.toString('latin1', start, end) };
  }

  /** Starts inside `v`. */
  #scanOtherValue(from: number, type: number, style: number): number {
    const { bytes, view } = this.#window;
    const at = this.#text.characters(bytes, from);
    const end = this.#valueClose.isAt(view, at) ? this.#scanCellClose(at + this.#valueClose.length) : DECLINED;
    const text = end === DECLINED ? undefined : this.#text.decode(bytes);
    if (text === undefined) return DECLINED;
    addTypedCell(this.#out, this.#row, this.#col, TYPES[Math.max(type, NUMBER)], text, style, this.#detail);
    return end;
  }

  /** An inline string, an empty `v`, or nothing. */
  #scanWithoutValue(from: number, type: number, style: number): number {
    const { bytes, view } = this.#window;
    const out = this.#out;
    if (type === INLINE && this.#inlineOpen.isAt(view, from)) {
      const at = this.#text.plainString(this.#window, from + this.#inlineOpen.length);
      const text = at >= 0 && this.#inlineClose.isAt(view, at) ? this.#text.decode(bytes) : undefined;
      if (text === undefined) return DECLINED;
      out.builder.add(this.#col, text, style, this.#detail);
      return this.#scanCellClose(at + this.#inlineClose.length);
    }
    if (!this.#valueEmpty.isAt(view, from)) {
      out.builder.add(this.#col, null, style, this.#detail);
      return this.#scanCellClose(from);
    }
    const at = skipSpace(bytes, from + this.#valueEmpty.length);
    if (bytes[at] !== SLASH || bytes[at + 1] !== GREATER_THAN) return DECLINED;
    addTypedCell(out, this.#row, this.#col, TYPES[Math.max(type, NUMBER)], '', style, this.#detail);
    return this.#scanCellClose(at + 2);
  }

  #scanCellClose(from: number): number {
    const at = skipSpace(this.#window.bytes, from);
    return this.#cellClose.isAt(this.#window.view, at) ? at + this.#cellClose.length : DECLINED;
  }

  /** Passes over an `f` element if one is here, and reads it into `#detail` if formulas are wanted. */
  #scanFormula(from: number): number {
    const { bytes, view } = this.#window;
    if (!this.#formulaOpen.isAt(view, from)) return from;
    const name = from + this.#formulaOpen.length;
    const end = tagEnd(bytes, name);
    if (end < 0 || (end > name && bytes[name] !== SPACE && bytes[name] !== SLASH)) return DECLINED;
    const empty = bytes[end - 1] === SLASH;
    let at = end + 1;
    if (!empty) {
      at = this.#text.characters(bytes, at);
      if (!this.#formulaClose.isAt(view, at)) return DECLINED;
      at += this.#formulaClose.length;
    }
    if (this.#out.options.formulas) {
      const attributes =
        end === name ? NO_ATTRIBUTES : parseAttributes(bytes.toString('utf8', name, empty ? end - 1 : end));
      const text = empty ? '' : this.#text.decode(bytes);
      if (!attributes || text === undefined) return DECLINED;
      this.#detail = this.#out.formulas.read(attributes, text, this.#row, this.#col);
    }
    return skipSpace(bytes, at);
  }
}
