import { posix } from 'node:path';
import { ByteWriter } from '../../spool/byte-writer.js';
import type { Piece, Spool } from '../../spool/spool.js';
import { childrenNamed, parseTree, type XmlElement } from '../../xml/tree.js';
import { deflateAll } from '../../zip/writer.js';
import { kindOf, type Package, partOfKind } from '../package.js';
import { type Part, Parts, partKey } from '../write/parts.js';
import { documentXml } from './elements.js';
import { mentionsStrict, transitional, transitionalChunks } from './strict.js';

const CONTENT_TYPES = '[Content_Types].xml';
/** The entries that are written anew from what is known of the parts. */
const LISTINGS = /^\[Content_Types\]\.xml$|(^|\/)_rels\/[^/]*\.rels$/i;

function extensionOf(name: string): string {
  return posix.extname(name).slice(1).toLowerCase();
}

/** A template's parts and relationships. Their bytes wait in the spool, so the template itself need not stay open. */
export class KeptParts extends Parts {
  readonly #source: Package;
  readonly #spool: Spool;
  /** The keys of the parts that relationships led to in the template. */
  #linked = new Set<string>();
  #strict = false;

  constructor(source: Package, spool: Spool) {
    super();
    this.#source = source;
    this.#spool = spool;
  }

  /** Learns the parts' names, types and relationships. `main` is the workbook part. */
  async list(main: string): Promise<void> {
    const source = this.#source;
    // An encrypted strict workbook has transitional relationships, so they do not tell.
    this.#strict = mentionsStrict(await source.archive.readAll(source.require(main)));
    const types = await source.optionalTree(CONTENT_TYPES);
    const typesBy = (element: string, key: string): Map<string, string | undefined> =>
      new Map(
        childrenNamed(types, element).map(({ attributes }) => [
          partKey(attributes[key] ?? '').replace(/^\//, ''),
          attributes.ContentType,
        ]),
      );
    const [defaults, overrides] = [typesBy('Default', 'Extension'), typesBy('Override', 'PartName')];
    const names = source.archive.entries.map(({ name }) => name).filter((name) => !LISTINGS.test(name));
    for (const name of names) this.set(name, overrides.get(partKey(name)) ?? defaults.get(extensionOf(name)), []);
    for (const name of ['', ...names]) {
      const links = await source.relationships(name);
      const respelled = links.map((link) => ({
        ...link,
        type: transitional(link.type),
        kind: kindOf(transitional(link.type)),
      }));
      this.relationshipsOf(name, respelled);
    }
    this.#linked = this.#reachable();
  }

  /** Drops the parts whose links were removed, and the entries that are no parts, having neither link nor type. */
  prune(): void {
    const reachable = this.#reachable();
    for (const { name, type } of this.all()) {
      if (!reachable.has(partKey(name)) && (this.#linked.has(partKey(name)) || !type)) this.delete(name);
    }
  }

  /** Copies the parts into the spool, but for those that will be replaced. */
  async fetch(replaced: readonly string[]): Promise<void> {
    const skipped = new Set(replaced.map(partKey));
    const out = new ByteWriter();
    for (const part of this.all()) {
      if (!skipped.has(partKey(part.name))) part.content = await deflateAll(this.original(part.name), this.#spool, out);
    }
  }

  /** A part's bytes, straight from the template. */
  original(name: string): AsyncIterable<Buffer> {
    const chunks = this.#source.archive.read(this.#source.require(name));
    return this.#strict && extensionOf(name) === 'xml' ? transitionalChunks(chunks) : chunks;
  }

  /** The part that the first relationship of a kind leads to, if it is there. */
  linked(owner: string, kind: string): Part | undefined {
    return this.get(partOfKind(this.relationshipsOf(owner).items, kind) ?? '');
  }

  /** The parts that all the relationships of a kind lead to. */
  allLinked(owner: string, kind: string): Part[] {
    return this.relationshipsOf(owner).items.flatMap((link) => (link.kind === kind && this.get(link.target)) || []);
  }

  /** Of a part that was fetched and has not been replaced. */
  *bytes({ content }: Part): Generator<Buffer> {
    for (const piece of content as Piece[]) yield this.#spool.inflate(piece);
  }

  /** Like `bytes`, parsed. */
  tree(part: Part): Promise<XmlElement> {
    return parseTree(this.bytes(part), this.#source.limits, part.name);
  }

  /** Lets `change` work on a part's XML. Unless it returns true, the part stays byte for byte as it was. */
  async edit(part: Part, change: (root: XmlElement) => boolean): Promise<void> {
    const root = await this.tree(part);
    if (change(root)) part.content = await deflateAll(documentXml(root), this.#spool, new ByteWriter());
  }

  #reachable(): Set<string> {
    const found = new Set(['']);
    for (const key of found) {
      for (const { target, external } of this.relationshipsOf(key).items) {
        if (!external && this.get(target)) found.add(partKey(target));
      }
    }
    return found;
  }
}
