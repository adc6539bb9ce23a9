import type { Anchor, SheetImage } from '../../model/layout.js';
import { EMU_PER_PIXEL } from '../../model/units.js';
import { child, descendants, numeric, prefixedAttribute, type XmlElement } from '../../xml/tree.js';
import type { Package } from '../package.js';

const SIGNATURES = { png: '89504e47', jpeg: 'ffd8', gif: '47494638', bmp: '424d' } as const;

function pixels(emu: string | undefined): number {
  return (numeric(emu) ?? 0) / EMU_PER_PIXEL;
}

function readMarker(marker: XmlElement): Anchor {
  const [row, col, x, y] = ['row', 'col', 'colOff', 'rowOff'].map((name) => child(marker, name)?.text);
  return { row: numeric(row) ?? 0, col: numeric(col) ?? 0, x: pixels(x), y: pixels(y) };
}

function readPlacement(anchor: XmlElement): Pick<SheetImage, 'from' | 'extent'> {
  const [from, to, position, size] = ['from', 'to', 'pos', 'ext'].map((name) => child(anchor, name));
  return {
    from: from
      ? readMarker(from)
      : { row: 0, col: 0, x: pixels(position?.attributes.x), y: pixels(position?.attributes.y) },
    extent: to ? { to: readMarker(to) } : { width: pixels(size?.attributes.cx), height: pixels(size?.attributes.cy) },
  };
}

/** The pictures of a drawing part (ECMA-376 Part 1, 20.5). The kinds of its other objects go to `unmodelled`. */
export async function readDrawing(
  pack: Package,
  part: string | undefined,
  unmodelled: Set<string>,
): Promise<SheetImage[]> {
  // A sheet may have shapes by the ten thousand, so only pictures stay in the tree.
  const root = await pack.optionalTree(part, (anchor, ancestors) => {
    if (ancestors.length !== 1 || child(anchor, 'pic')) return false;
    unmodelled.add(descendants(anchor, 'chart').length > 0 ? 'charts' : 'shapes');
    return true;
  });
  if (!root || part === undefined) return [];
  const targets = new Map(
    (await pack.relationships(part)).map(({ id, target, external }) => [id, external ? '' : target]),
  );
  const files = new Map<string, Buffer>();
  const images: SheetImage[] = [];
  for (const anchor of root.children) {
    const picture = child(anchor, 'pic');
    const entry = pack.find(
      targets.get(prefixedAttribute(descendants(picture, 'blip')[0]?.attributes, 'embed') ?? '') ?? '',
    );
    const data = entry && (files.get(entry.name) ?? (await pack.archive.readAll(entry)));
    if (entry && data) files.set(entry.name, data);
    const type = Object.entries(SIGNATURES).find(([, start]) => data?.toString('hex', 0, 4).startsWith(start))?.[0];
    if (data && type) {
      const description = child(picture, 'nvPicPr', 'cNvPr')?.attributes.descr || undefined;
      images.push({ data, type: type as SheetImage['type'], ...readPlacement(anchor), description });
    } else unmodelled.add('linked or vector pictures');
  }
  return images;
}
