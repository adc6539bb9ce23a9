import { posix } from 'node:path';
import { damaged } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import { childrenNamed, parseTree, type Take, type XmlElement } from '../xml/tree.js';
import type { ZipArchive, ZipEntry } from '../zip/archive.js';

/** A link from one part to another, or to something outside (ECMA-376 Part 2, 6.5). */
export interface Relationship {
  id: string;
  /** The whole type URI. */
  type: string;
  /** The type's last segment, such as `worksheet`. It is the same in strict and transitional files. */
  kind: string;
  /** A part name without a leading slash, or the external target as written. */
  target: string;
  /** The target as the file spells it. */
  written: string;
  external: boolean;
}

/** The name of the part that lists another's relationships. The package's own part name is ''. */
export function relationshipsPart(part: string): string {
  return posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`);
}

export function kindOf(type: string): string {
  return type.slice(type.lastIndexOf('/') + 1);
}

/** A part name without its percent escapes. */
export function unescaped(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** The parts of an Office Open XML package, found through relationships. */
export class Package {
  readonly archive: ZipArchive;
  readonly limits: Limits;

  constructor(archive: ZipArchive, limits: Limits) {
    this.archive = archive;
    this.limits = limits;
  }

  find(part: string): ZipEntry | undefined {
    return this.archive.find(part) ?? this.archive.find(unescaped(part)) ?? this.archive.find(encodeURI(part));
  }

  /** Like `find`, for a part that the workbook cannot do without. */
  require(part: string): ZipEntry {
    const entry = this.find(part);
    if (!entry) throw damaged(`the part ${part} is missing`);
    return entry;
  }

  /** Parses a part whole. */
  tree(part: string, take?: Take): Promise<XmlElement> {
    return parseTree(this.archive.read(this.require(part)), this.limits, part, take);
  }

  /** Like `tree`, but undefined for a part that is not named, missing or empty. */
  async optionalTree(part: string | undefined, take?: Take): Promise<XmlElement | undefined> {
    return part !== undefined && this.find(part)?.size ? this.tree(part, take) : undefined;
  }

  async relationships(part: string): Promise<Relationship[]> {
    const root = await this.optionalTree(relationshipsPart(part));
    return childrenNamed(root, 'Relationship').map(
      ({ attributes: { Id = '', Type = '', Target = '', TargetMode } }) => {
        const external = TargetMode?.toLowerCase() === 'external';
        const written = external ? Target : Target.replaceAll('\\', '/');
        const target = external ? Target : posix.resolve('/', posix.dirname(part), written).slice(1);
        return { id: Id, type: Type, kind: kindOf(Type), target, written, external };
      },
    );
  }
}

/** The part that the first internal relationship of a kind points to. */
export function partOfKind(relationships: readonly Relationship[], kind: string): string | undefined {
  const wanted = kind.toLowerCase();
  return relationships.find((item) => item.kind.toLowerCase() === wanted && !item.external)?.target;
}
