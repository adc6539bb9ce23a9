import { Cursor } from '../../io/cursor.js';
import { unlessDamaged } from '../../io/tolerance.js';
import type { Warn } from '../../model/errors.js';
import type { SheetImage } from '../../model/layout.js';
import { Escher, escherRecords } from './escher.js';
import type { BiffStream, Extent } from './stream.js';

export type Picture = Pick<SheetImage, 'data' | 'type'>;

/** The raster kinds of OfficeArtBlip (MS-ODRAW 2.2.23). */
const BLIP_TYPES: Record<number, Picture['type'] | undefined> = {
  61469: 'jpeg',
  61482: 'jpeg',
  61470: 'png',
  61471: 'bmp',
};
const DIGEST_SIZE = 16;
const FILE_HEADER_SIZE = 14;
const CORE_HEADER_SIZE = 12;
const INFO_HEADER_SIZE = 40;
const BIT_FIELDS = 3;

/** A device-independent bitmap as a BMP file, which adds a header that says where the pixels start. */
export function bitmapFile(dib: Buffer): Buffer {
  const fields = new Cursor(dib, 'a bitmap');
  const headerSize = fields.u32();
  const isCore = headerSize === CORE_HEADER_SIZE;
  const depth = fields.skip(isCore ? 6 : 10).u16();
  const masks = headerSize === INFO_HEADER_SIZE && fields.u32() === BIT_FIELDS ? 12 : 0;
  const stated = isCore ? 0 : new Cursor(dib, 'a bitmap').skip(32).u32();
  const colors = stated || (depth <= 8 ? 2 ** depth : 0);
  const header = Buffer.alloc(FILE_HEADER_SIZE);
  header.write('BM');
  header.writeUInt32LE(FILE_HEADER_SIZE + dib.length, 2);
  header.writeUInt32LE(FILE_HEADER_SIZE + Math.min(dib.length, headerSize + masks + colors * (isCore ? 3 : 4)), 10);
  return Buffer.concat([header, dib]);
}

/** An OfficeArtFBSE (2.2.32). Undefined if it is empty or a metafile. */
function readEntry(entry: Cursor): Picture | undefined {
  const nameSize = entry.skip(33).u8();
  const [blip] = escherRecords(entry.skip(2 + nameSize).take(entry.remaining));
  const type = blip && BLIP_TYPES[blip.type];
  if (!type) return undefined;
  const data = blip.data.subarray((blip.instance & 1 ? 2 : 1) * DIGEST_SIZE + 1);
  return { type, data: type === 'bmp' ? bitmapFile(data) : data };
}

/** The pictures that a workbook's MsoDrawingGroup records hold for all its sheets (MS-XLS 2.4.171). */
export async function readPictures(stream: BiffStream, group: Extent[], warn: Warn): Promise<(Picture | undefined)[]> {
  const pieces: Buffer[][] = [];
  for (const { start, end } of group) {
    for await (const records of stream.records(start, end, () => true))
      pieces.push(...records.map((record) => record.pieces));
  }
  return [...escherRecords(Buffer.concat(pieces.flat()))]
    .filter(({ type }) => type === Escher.PictureEntry)
    .map(({ data }) => unlessDamaged('a picture', warn, () => readEntry(new Cursor(data, 'a picture'))));
}
