import { quote, type SheetError } from '../../../formats/model/errors.js';
import type { JsonCell } from './description.js';
import { Encoded, impliedType, mistake, simplified, textOf } from './variables.js';

type Container = unknown[] | Record<string, unknown>;

const SPACE = /[ \t\r\n\uFEFF]*/y;
const WORD = /[\w.+-]*/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids these in a string
const PLAIN_TEXT = /[^"\\\u0000-\u001f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
/** Far beyond what the format needs. It also ends a variable that holds itself. */
const MAX_DEPTH = 64;
/** Roughly what a value takes in memory, beyond its text. */
const VALUE_BYTES = 24;

function match(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : '';
}

/** The line, from 1, of a position in a text. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/**
 * Builds JSON data from stretches of a template and the variables between them. A variable goes into the data
 * and is never parsed, so it cannot end a string or add a key. A trailing comma is accepted.
 */
export class JsonParser {
  readonly #source: string;
  readonly #spend: (bytes: number) => void;
  /** The first holds the document. */
  readonly #open: Container[] = [[]];
  #expected: 'value' | 'key' | 'colon' | 'comma' = 'value';
  #key = '';
  /** The string or the bare word being read, either of which may go on after a tag. */
  #string: string | undefined;
  #word = '';
  /** What the variables in the string being read make of it. */
  #implied: JsonCell['type'];
  #position = 0;

  /** `spend` hears how much memory the data takes, and may throw. */
  constructor(source: string, spend: (bytes: number) => void = () => {}) {
    this.#source = source;
    this.#spend = spend;
  }

  /** Reads a stretch of the source that starts at `start`. */
  text(text: string, start: number): void {
    for (let at = 0; at < text.length; ) {
      this.#position = start + at;
      if (this.#string !== undefined) {
        at = this.#readString(text, at);
        continue;
      }
      const word = match(WORD, text, at);
      if (word) this.#extendWord(word);
      else this.#endWord();
      const passed = word || match(SPACE, text, at);
      if (!passed) this.#punctuation(text[at]);
      at += passed.length || 1;
    }
    this.#position = start + text.length;
  }

  /** Adds a variable: as text inside a string, and as one value outside. */
  insert(given: unknown): void {
    const value = simplified(given);
    if (this.#string !== undefined) {
      const text = textOf(value);
      const implied = impliedType(value);
      this.#spend(text.length);
      this.#implied = this.#string === '' ? implied : (this.#implied ?? implied) && 'string';
      this.#string += text;
    } else if (value instanceof Encoded) this.insert(value.value);
    else if (typeof value === 'number') this.#extendWord(String(value));
    else {
      this.#endWord();
      const implied = impliedType(value);
      if (Array.isArray(value)) this.#insertEntries([], value.entries());
      else if (implied === undefined) this.#add(value ?? null);
      else if (typeof value === 'object' && implied === 'string')
        this.#insertEntries({}, Object.entries(value as object));
      else {
        this.#spend(textOf(value).length);
        this.#addString(textOf(value), implied);
      }
    }
  }

  /** The data, once everything is read. */
  end(): unknown {
    this.#position = this.#source.trimEnd().length;
    if (this.#string !== undefined) throw this.#error('a string is not closed');
    this.#endWord();
    if (this.#open.length > 1 || this.#expected !== 'comma') throw this.#unexpected('the end');
    return (this.#open[0] as unknown[])[0];
  }

  get #innermost(): Container {
    return this.#open[this.#open.length - 1];
  }

  #insertEntries(container: Container, entries: Iterable<[string | number, unknown]>): void {
    this.#begin(container);
    for (const [key, value] of entries) {
      if (typeof key === 'string') this.#setKey(key);
      this.#expected = 'value';
      this.insert(value);
      this.#endWord();
    }
    this.#open.pop();
    this.#expected = 'comma';
  }

  #readString(text: string, from: number): number {
    const plain = match(PLAIN_TEXT, text, from);
    const at = from + plain.length;
    const escaped = text[at] === '\\' ? match(ESCAPE, text, at) : '';
    const more = escaped ? plain + JSON.parse(`"${escaped}"`) : plain;
    this.#spend(more.length);
    this.#string += more;
    if (more && this.#implied) this.#implied = 'string';
    if (escaped || at === text.length) return at + escaped.length;
    if (text[at] === '\\') throw this.#error('a backslash in a string starts no escape; write \\\\ for a backslash');
    if (text[at] !== '"') throw this.#error('a string is not closed on its line, or holds a tab; write \\n or \\t');
    const whole = this.#string as string;
    this.#string = undefined;
    this.#addString(whole, this.#implied);
    return at + 1;
  }

  #extendWord(text: string): void {
    this.#spend(text.length);
    this.#word += text;
  }

  #endWord(): void {
    const word = this.#word;
    if (word === '') return;
    this.#word = '';
    if (this.#expected !== 'value' || !LITERAL.test(word)) throw this.#unexpected(quote(word));
    this.#add(JSON.parse(word));
  }

  #punctuation(char: string): void {
    const isList = Array.isArray(this.#innermost);
    const [isInside, first] = [this.#open.length > 1, isList ? 'value' : 'key'] as const;
    const expected = this.#expected;
    if (char === '"' && (expected === 'value' || expected === 'key')) [this.#string, this.#implied] = ['', undefined];
    else if (char === '[' && expected === 'value') this.#begin([]);
    else if (char === '{' && expected === 'value') this.#begin({});
    else if (char === ':' && expected === 'colon') this.#expected = 'value';
    else if (char === ',' && expected === 'comma' && isInside) this.#expected = first;
    else if (char === (isList ? ']' : '}') && isInside && (expected === 'comma' || expected === first)) {
      this.#open.pop();
      this.#expected = 'comma';
    } else throw this.#unexpected(char === '"' ? 'a string' : quote(char));
  }

  #begin(container: Container): void {
    if (this.#open.length > MAX_DEPTH) throw this.#error(`the data is nested over ${MAX_DEPTH} deep`);
    this.#add(container);
    this.#open.push(container);
    this.#expected = Array.isArray(container) ? 'value' : 'key';
  }

  #setKey(key: string): void {
    if (key === '__proto__') throw this.#error('"__proto__" cannot be a key');
    this.#key = key;
    this.#expected = 'colon';
  }

  #addString(text: string, implied: JsonCell['type']): void {
    const container = this.#innermost;
    if (this.#expected === 'key') this.#setKey(text);
    else {
      this.#add(text);
      if (implied && this.#key === 'contents' && !Array.isArray(container)) container.type ??= implied;
    }
  }

  #add(value: unknown): void {
    if (this.#expected !== 'value') throw this.#unexpected('a value');
    this.#spend(VALUE_BYTES);
    const container = this.#innermost;
    if (Array.isArray(container)) container.push(value);
    // A null counts as no value, so it must not undo the type that a variable implied.
    else container[this.#key] = value ?? container[this.#key] ?? null;
    this.#expected = 'comma';
  }

  #unexpected(found: string): SheetError {
    const next = this.#open.length === 1 ? 'the end' : `"," or "${Array.isArray(this.#innermost) ? ']' : '}'}"`;
    const wanted = { value: 'a value', key: 'a key in double quotes', colon: '":"', comma: next }[this.#expected];
    return this.#error(`expected ${wanted} but found ${found}`);
  }

  #error(reason: string): SheetError {
    return mistake(`the JSON is invalid: ${reason}`, lineAt(this.#source, this.#position));
  }
}

/** Reads JSON that holds no variables. */
export function parseJson(text: string): unknown {
  const parser = new JsonParser(text);
  parser.text(text, 0);
  return parser.end();
}
