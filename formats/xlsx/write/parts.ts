import { posix } from 'node:path';
import type { ZipEntry } from '../../zip/writer.js';
import { DECLARATION, element, escapeXml, RELATIONSHIPS_NAMESPACE } from './markup.js';

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';

/** The content type of a SpreadsheetML part. */
export function spreadsheetType(kind: string): string {
  return `application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml`;
}

export interface Relationship {
  id: string;
  /** A whole URI. */
  type: string;
  /** As written: relative to the part, or absolute, or a URL. */
  target: string;
  external: boolean;
}

/** The relationships of one part, or of the package (ECMA-376 Part 2, 9.3). */
export class Relationships {
  readonly items: Relationship[];
  readonly #owner: string;
  readonly #taken: Set<string>;
  #next = 1;

  constructor(owner: string, existing: Relationship[] = []) {
    this.#owner = owner;
    this.items = existing;
    this.#taken = new Set(existing.map(({ id }) => id));
  }

  /** The name of the part that holds them. */
  get part(): string {
    return posix.join(posix.dirname(this.#owner), '_rels', `${posix.basename(this.#owner)}.rels`);
  }

  /** Links to another part, and returns the id. `type` is a URI or the last word of a standard one. */
  add(type: string, part: string): string {
    return this.#push(type, posix.relative(posix.dirname(`/${this.#owner}`), `/${part}`), false);
  }

  addExternal(type: string, url: string): string {
    return this.#push(type, url, true);
  }

  *xml(): Generator<string> {
    yield `${DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">`;
    for (const { id, type, target, external } of this.items) {
      const mode = external ? ' TargetMode="External"' : '';
      yield `<Relationship Id="${escapeXml(id)}" Type="${escapeXml(type)}" Target="${escapeXml(target)}"${mode}/>`;
    }
    yield '</Relationships>';
  }

  #push(type: string, target: string, external: boolean): string {
    while (this.#taken.has(`rId${this.#next}`)) this.#next++;
    const id = `rId${this.#next++}`;
    this.items.push({ id, type: type.includes(':') ? type : `${RELATIONSHIPS_NAMESPACE}/${type}`, target, external });
    return id;
  }
}

interface Part extends ZipEntry {
  type: string | undefined;
}

/** The parts of a package being written. Their content is produced only when the archive reaches it. */
export class Parts {
  /** Content types by extension. */
  readonly defaults = new Map([
    ['rels', 'application/vnd.openxmlformats-package.relationships+xml'],
    ['xml', 'application/xml'],
  ]);
  readonly #parts = new Map<string, Part>();
  readonly #relationships = new Map<string, Relationships>();
  readonly #counters = new Map<string, number>();

  /** Adds or replaces a part. */
  set(name: string, type: string | undefined, content: ZipEntry['content']): void {
    this.#parts.set(name.toLowerCase(), { name, type, content });
  }

  has(name: string): boolean {
    return this.#parts.has(name.toLowerCase());
  }

  /** A name that no part has, from a pattern with `#` for a number. */
  freeName(pattern: string): string {
    let number = this.#counters.get(pattern) ?? 0;
    let name: string;
    do name = pattern.replace('#', String(++number));
    while (this.has(name));
    this.#counters.set(pattern, number);
    return name;
  }

  /** Of a part, or with `''` of the package. The first call may give those it has already. */
  relationshipsOf(name: string, existing?: Relationship[]): Relationships {
    const found = this.#relationships.get(name.toLowerCase()) ?? new Relationships(name, existing);
    this.#relationships.set(name.toLowerCase(), found);
    return found;
  }

  /** Relationships come first, for the sake of readers that take entries in order. */
  *entries(): Generator<ZipEntry> {
    yield { name: '[Content_Types].xml', content: this.#contentTypes() };
    for (const links of this.#relationships.values()) {
      if (links.items.length > 0) yield { name: links.part, content: links.xml() };
    }
    yield* this.#parts.values();
  }

  *#contentTypes(): Generator<string> {
    yield `${DECLARATION}<Types xmlns="${PACKAGE}/content-types">`;
    for (const [Extension, ContentType] of this.defaults) yield element('Default', { Extension, ContentType });
    for (const { name, type } of this.#parts.values()) {
      if (type) yield `<Override PartName="/${escapeXml(name)}" ContentType="${escapeXml(type)}"/>`;
    }
    yield '</Types>';
  }
}
