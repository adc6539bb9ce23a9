import { createHash } from 'node:crypto';
import type { SheetImage } from '../../model/layout.js';
import { RecordId } from '../records.js';
import type { Bytes } from './bytes.js';
import { ART_HEADER_SIZE, Art, ArtBytes, type ShapeProperties } from './escher.js';

/** By format: its MSOBLIPTYPE, its record's type and instance, and the bytes of the file that are left off. */
const BLIPS = {
  jpeg: { kind: 5, type: 0xf01d, instance: 0x46a, skipped: 0 },
  png: { kind: 6, type: 0xf01e, instance: 0x6e0, skipped: 0 },
  bmp: { kind: 7, type: 0xf01f, instance: 0x7a8, skipped: 14 },
} as const;
export type StorableImage = SheetImage & { type: keyof typeof BLIPS };

const DIGEST_SIZE = 16;
const ENTRY_SIZE = 36;
/** Shape ids are handed out in clusters of this many (MS-ODRAW 2.2.46). */
const CLUSTER_SIZE = 1024;
/** For new shapes, as Excel sets them: text that fits the shape, and the colours of fills and lines. */
const DEFAULT_PROPERTIES: ShapeProperties = [
  [0x00bf, 0x00080008],
  [0x0181, 0x08000009],
  [0x01c0, 0x08000040],
];
const MENU_COLORS = [0x0800000d, 0x0800000c, 0x08000017, 0x100000f7];

interface Picture {
  number: number;
  blip: (typeof BLIPS)[keyof typeof BLIPS];
  data: Uint8Array;
  uses: number;
}

export function isStorable(image: SheetImage): image is StorableImage {
  return image.type in BLIPS;
}

function blipSize({ data }: Picture): number {
  return ART_HEADER_SIZE + DIGEST_SIZE + 1 + data.length;
}

/** What the drawings of all sheets share: their pictures, each stored once, and the ids of their shapes. */
export class DrawingGroup {
  /** By digest. */
  readonly #pictures = new Map<string, Picture>();
  readonly #digests = new WeakMap<Uint8Array, string>();
  readonly #clusters: { drawing: number; used: number }[] = [];
  #drawings = 0;

  /** The picture's number, from 1. */
  addPicture({ data, type }: StorableImage): number {
    const digest =
      this.#digests.get(data) ??
      createHash('sha256')
        .update(data)
        .digest('hex')
        .slice(0, DIGEST_SIZE * 2);
    const blip = BLIPS[type];
    const picture = this.#pictures.get(digest) ?? {
      number: this.#pictures.size + 1,
      blip,
      data: data.subarray(blip.skipped),
      uses: 0,
    };
    picture.uses++;
    this.#digests.set(data, digest);
    this.#pictures.set(digest, picture);
    return picture.number;
  }

  /** The id of a new drawing, and the first of its shapes' ids. */
  addDrawing(shapeCount: number): { drawing: number; firstShape: number } {
    const [drawing, firstShape] = [++this.#drawings, (this.#clusters.length + 1) * CLUSTER_SIZE];
    for (let left = shapeCount; left > 0; left -= CLUSTER_SIZE) {
      this.#clusters.push({ drawing, used: Math.min(left, CLUSTER_SIZE) });
    }
    return { drawing, firstShape };
  }

  /** MS-XLS 2.4.171, which holds an OfficeArtDggContainer (MS-ODRAW 2.2.12). */
  write(out: Bytes): void {
    const clusters = this.#clusters;
    if (clusters.length === 0) return;
    const ids = new ArtBytes()
      .atom(Art.GroupIds, 16 + clusters.length * 8)
      .u32(clusters.length * CLUSTER_SIZE + clusters[clusters.length - 1].used)
      .u32(clusters.length + 1)
      .u32(clusters.reduce((sum, { used }) => sum + used, 0))
      .u32(this.#drawings);
    for (const { drawing, used } of clusters) ids.u32(drawing).u32(used);
    const pictures = [...this.#pictures.values()];
    const storeSize = pictures.reduce((sum, picture) => sum + ART_HEADER_SIZE + ENTRY_SIZE + blipSize(picture), 0);
    if (pictures.length > 0) ids.container(Art.PictureStore, storeSize, pictures.length);
    const defaults = new ArtBytes().properties(DEFAULT_PROPERTIES).atom(Art.MenuColors, 16, MENU_COLORS.length);
    for (const color of MENU_COLORS) defaults.u32(color);

    const head = new ArtBytes().container(Art.DrawingGroup, ids.length + storeSize + defaults.length);
    out.open(RecordId.MsoDrawingGroup).flow(head.view()).flow(ids.view());
    for (const [digest, picture] of this.#pictures) out.flow(entryHead(digest, picture)).flow(picture.data);
    out.flow(defaults.view()).end();
  }
}

/** An OfficeArtFBSE (2.2.32), and the OfficeArtBlip within it up to the picture's bytes. */
function entryHead(digest: string, picture: Picture): Uint8Array {
  const { kind, type, instance } = picture.blip;
  const size = blipSize(picture);
  const out = new ArtBytes().atom(Art.PictureEntry, ENTRY_SIZE + size, kind, 2);
  out.u8(kind).u8(kind).encoded(digest, 'hex').u16(0xff).u32(size).u32(picture.uses).zeros(8);
  return out
    .atom(type, size - ART_HEADER_SIZE, instance)
    .encoded(digest, 'hex')
    .u8(0xff)
    .view();
}
