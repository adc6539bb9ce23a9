import { posix } from 'node:path';
import type { ZipEntry } from '../../zip/writer.js';
import { kindOf, type Relationship, relationshipsPart, unescaped } from '../package.js';
import { DECLARATION, element, escapeXml, RELATIONSHIPS_NAMESPACE } from './markup.js';

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
/** Content types by extension. */
const DEFAULT_TYPES = new Map([
  ['rels', 'application/vnd.openxmlformats-package.relationships+xml'],
  ['xml', 'application/xml'],
]);

/** The content type of a SpreadsheetML part. */
export function spreadsheetType(kind: string): string {
  return `application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml`;
}

/** Equal for the spellings of one part name (ECMA-376 Part 2, 6.2.2.3). */
export function partKey(name: string): string {
  return unescaped(name).toLowerCase();
}

/** The relationships of one part, or of the package (ECMA-376 Part 2, 9.3). */
export class Relationships {
  items: Relationship[];
  readonly owner: string;
  readonly #taken: Set<string>;
  #next = 1;

  constructor(owner: string, existing: Relationship[] = []) {
    this.owner = owner;
    this.items = existing;
    this.#taken = new Set(existing.map(({ id }) => id));
  }

  /** Links to another part, and returns the id. `type` is a URI or the last word of a standard one. */
  add(type: string, part: string): string {
    return this.#push(type, part, posix.relative(posix.dirname(`/${this.owner}`), `/${part}`), false);
  }

  addExternal(type: string, url: string): string {
    return this.#push(type, url, url, true);
  }

  /** True if there were any to remove. */
  remove(unwanted: (item: Relationship) => boolean): boolean {
    const count = this.items.length;
    this.items = this.items.filter((item) => !unwanted(item));
    return this.items.length < count;
  }

  *xml(): Generator<string> {
    yield `${DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">`;
    for (const { id, type, written, external } of this.items) {
      const mode = external ? ' TargetMode="External"' : '';
      yield `<Relationship Id="${escapeXml(id)}" Type="${escapeXml(type)}" Target="${escapeXml(written)}"${mode}/>`;
    }
    yield '</Relationships>';
  }

  #push(kindOrType: string, target: string, written: string, external: boolean): string {
    while (this.#taken.has(`rId${this.#next}`)) this.#next++;
    const id = `rId${this.#next++}`;
    const type = kindOrType.includes(':') ? kindOrType : `${RELATIONSHIPS_NAMESPACE}/${kindOrType}`;
    // A sheet's hyperlinks are many, and can share these strings.
    const last = this.items.at(-1);
    const like = last?.type === type ? last : { type, kind: kindOf(type) };
    this.items.push({ id, type: like.type, kind: like.kind, target, written, external });
    return id;
  }
}

export interface Part extends ZipEntry {
  /** Absent where the default for its extension applies. */
  type: string | undefined;
}

/** The parts of a package being written. Their content is produced only when the archive reaches it. */
export class Parts {
  readonly #parts = new Map<string, Part>();
  readonly #relationships = new Map<string, Relationships>();
  readonly #counters = new Map<string, number>();

  /** Adds a part, or replaces one under the name it has. */
  set(name: string, type: string | undefined, content: ZipEntry['content']): void {
    this.#parts.set(partKey(name), { name: this.get(name)?.name ?? name, type, content });
  }

  get(name: string): Part | undefined {
    return this.#parts.get(partKey(name));
  }

  all(): Part[] {
    return [...this.#parts.values()];
  }

  /** Removes a part and its own relationships. */
  delete(name: string): void {
    this.#parts.delete(partKey(name));
    this.#relationships.delete(partKey(name));
  }

  /** A name that no part has, from a pattern with `#` for a number. */
  freeName(pattern: string): string {
    let number = this.#counters.get(pattern) ?? 0;
    let name: string;
    do name = pattern.replace('#', String(++number));
    while (this.get(name));
    this.#counters.set(pattern, number);
    return name;
  }

  /** Of a part, or with `''` of the package. The first call may give those it has already. */
  relationshipsOf(name: string, existing?: Relationship[]): Relationships {
    const found = this.#relationships.get(partKey(name)) ?? new Relationships(this.get(name)?.name ?? name, existing);
    this.#relationships.set(partKey(name), found);
    return found;
  }

  /** Relationships come first, for the sake of readers that take entries in order. */
  *entries(): Generator<ZipEntry> {
    yield { name: '[Content_Types].xml', content: this.#contentTypes() };
    for (const links of this.#relationships.values()) {
      if (links.items.length > 0) yield { name: relationshipsPart(links.owner), content: links.xml() };
    }
    yield* this.#parts.values();
  }

  *#contentTypes(): Generator<string> {
    yield `${DECLARATION}<Types xmlns="${PACKAGE}/content-types">`;
    for (const [Extension, ContentType] of DEFAULT_TYPES) yield element('Default', { Extension, ContentType });
    for (const { name, type } of this.#parts.values()) {
      const uri = escapeXml(encodeURI(unescaped(name)));
      if (type) yield `<Override PartName="/${uri}" ContentType="${escapeXml(type)}"/>`;
    }
    yield '</Types>';
  }
}
