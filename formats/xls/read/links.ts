import { quoteSheetName } from '../../model/address.js';
import { damaged } from '../../model/errors.js';
import { ADD_INS, OWN_BOOK } from '../codes.js';
import { RecordId } from '../records.js';
import type { Fields } from './fields.js';

/** A workbook that formulas refer to: this one, the add-ins, or another file. */
interface Book {
  /** Absent for this workbook and for add-ins. */
  path?: string;
  isOwn: boolean;
  sheets: readonly string[];
  names: string[];
}

/** A span of sheets in a book (MS-XLS 2.5.344, XTI). */
interface SheetSpan {
  book: number;
  first: number;
  last: number;
}

/** A defined name as a formula needs it. */
export interface NameTarget {
  name: string;
  /** The sheet it is local to. */
  sheet?: number;
}

/** Undoes the control codes of a VirtualPath (2.5.277). */
function plainPath(encoded: string): string {
  const [volume, root, down, up, url] = ['\x01', '\x02', '\x03', '\x04', '\x05'];
  if (encoded[0] !== volume) return encoded.replaceAll(down, '|');
  let path = '';
  for (let i = 1; i < encoded.length; i++) {
    const char = encoded[i];
    if (char === volume) path += encoded[++i] === '@' ? '\\\\' : `${encoded[i]}:\\`;
    else if (char === root || char === down) path += '\\';
    else if (char === up) path += '..\\';
    else if (char === url) i++;
    else if (char >= ' ') path += char;
  }
  return path;
}

function prefixOf(path: string | undefined, sheets: string[]): string {
  const span = sheets.join(':');
  if (path === undefined && sheets.every((name) => quoteSheetName(name) === name)) return `${span}!`;
  const book = path === undefined || span === '' ? (path ?? '') : path.replace(/[^\\/]*$/, '[$&]');
  return `'${(book + span).replaceAll("'", "''")}'!`;
}

/**
 * Resolves the sheets and names that formula tokens point to. Excel 97 has one table of them; before that the
 * workbook and each sheet had their own.
 */
export class Links {
  readonly #sheets: readonly string[];
  readonly #names: readonly NameTarget[];
  readonly #books: Book[] = [];
  readonly #spans: SheetSpan[] = [];

  constructor(sheets: readonly string[], names: readonly NameTarget[]) {
    this.#sheets = sheets;
    this.#names = names;
  }

  /** An empty table over the same sheets and names. */
  forSheet(): Links {
    return new Links(this.#sheets, this.#names);
  }

  get hasOtherFiles(): boolean {
    return this.#books.some(({ path }) => path !== undefined);
  }

  static takes(id: number): boolean {
    return id === RecordId.SupBook || id === RecordId.ExternSheet || id === RecordId.ExternName;
  }

  /** Books and names count by position, so a damaged one still takes its place. */
  add(id: number, fields: Fields): void {
    if (id === RecordId.ExternName) {
      const names = this.#books.at(-1)?.names ?? [];
      names.push('#NAME?');
      names[names.length - 1] = fields.skip(6).shortText();
    } else if (id === RecordId.SupBook || fields.legacyText) {
      const book: Book = { isOwn: false, sheets: [], names: [] };
      this.#books.push(book);
      Object.assign(book, fields.legacyText ? legacyBook(fields) : this.#supBook(fields));
    } else {
      for (let left = fields.u16(); left > 0; left--) {
        this.#spans.push({ book: fields.u16(), first: fields.u16(), last: fields.u16() });
      }
    }
  }

  /** Reads the start of a 3-D reference and gives `Sheet1!`, or undefined if the sheet was deleted. */
  sheetPrefix(tokens: Fields): string | undefined {
    if (!tokens.legacyText) {
      const { book, first, last } = this.#span(tokens.u16());
      return spanPrefix(this.#book(book), first, last);
    }
    const [link, first, last] = [tokens.i16(), tokens.skip(8).u16(), tokens.u16()];
    return link > 0 ? spanPrefix(this.#book(link - 1), 0, 0) : spanPrefix({ sheets: this.#sheets }, first, last);
  }

  /** Reads the rest of a PtgName (2.5.198.76). */
  name(tokens: Fields): string {
    return this.#name(nameIndex(tokens)).name;
  }

  /** Reads the rest of a PtgNameX (2.5.198.77). */
  externalName(tokens: Fields): string {
    const link = tokens.legacyText ? tokens.i16() : tokens.u16();
    const index = nameIndex(tokens.skip(tokens.legacyText ? 8 : 0));
    const book = link < 0 ? undefined : this.#book(tokens.legacyText ? link - 1 : this.#span(link).book);
    if (!book || book.isOwn) {
      const { name, sheet } = this.#name(index);
      return (sheet === undefined ? '' : (spanPrefix({ sheets: this.#sheets }, sheet, sheet) ?? '')) + name;
    }
    const name = book.names[index];
    if (name === undefined) throw damaged('a formula uses an unknown name');
    // Functions of an add-in, such as the Analysis ToolPak's, are called by their bare names.
    return book.path === undefined || /\.xl[al]m?$/i.test(book.path) ? name : prefixOf(book.path, []) + name;
  }

  #supBook(fields: Fields): Partial<Book> {
    const [sheetCount, pathLength] = [fields.u16(), fields.u16()];
    if (pathLength === OWN_BOOK) return { isOwn: true, sheets: this.#sheets };
    if (pathLength === ADD_INS) return {};
    const path = plainPath(fields.characters(pathLength));
    return { path, sheets: Array.from({ length: sheetCount }, () => fields.text()) };
  }

  #span(index: number): SheetSpan {
    return this.#spans[index] ?? missing('sheet');
  }

  #book(index: number): Book {
    return this.#books[index] ?? missing('workbook');
  }

  #name(index: number): NameTarget {
    return this.#names[index] ?? missing('name');
  }
}

function missing(what: string): never {
  throw damaged(`a formula uses an unknown ${what}`);
}

function nameIndex(tokens: Fields): number {
  const index = tokens.u16() - 1;
  tokens.skip(tokens.legacyText ? 12 : 2);
  return index;
}

function spanPrefix({ path, sheets }: Pick<Book, 'path' | 'sheets'>, first: number, last: number): string | undefined {
  if (first >= sheets.length || last >= sheets.length) return undefined;
  return prefixOf(path, first === last ? [sheets[first]] : [sheets[first], sheets[last]]);
}

/** An Excel 5 ExternSheet record. Its text starts with a code: 1 for another file, 2 to 4 for this one, `:` for add-ins. */
function legacyBook(fields: Fields): Partial<Book> {
  // The count is one short for this workbook's own sheets, so the record's size decides.
  const text = fields.characters(fields.skip(1).remaining);
  if (text === ':') return {};
  if (text[0] >= '\x02' && text[0] <= '\x04') return { isOwn: true, sheets: [text.slice(1)] };
  const path = plainPath(text);
  const [, folder, file, sheet] = /^([^[]*)\[([^\]]*)\](.*)$/s.exec(path) ?? [];
  return file === undefined ? { path, sheets: [''] } : { path: folder + file, sheets: [sheet] };
}
