import { Bytes } from './bytes.js';

/** Drawing record types (MS-ODRAW 2.2). */
export const Art = {
  DrawingGroup: 0xf000,
  PictureStore: 0xf001,
  Drawing: 0xf002,
  ShapeGroup: 0xf003,
  Shape: 0xf004,
  GroupIds: 0xf006,
  PictureEntry: 0xf007,
  DrawingIds: 0xf008,
  GroupBounds: 0xf009,
  ShapeId: 0xf00a,
  Properties: 0xf00b,
  ClientTextbox: 0xf00d,
  ClientAnchor: 0xf010,
  ClientData: 0xf011,
  MenuColors: 0xf11e,
} as const;

export const ART_HEADER_SIZE = 8;
const CONTAINER = 0xf;
/** The flag of a property whose value is the size of data that follows the table. */
const COMPLEX = 0x8000;

/** Shape properties by id, in ascending order. */
export type ShapeProperties = readonly (readonly [id: number, value: number | string])[];

/** Builds drawing records. */
export class ArtBytes extends Bytes {
  /** 2.2.1. */
  atom(type: number, size: number, instance = 0, version = 0): this {
    return this.words((instance << 4) | version, type).u32(size);
  }

  container(type: number, size: number, instance = 0): this {
    return this.atom(type, size, instance, CONTAINER);
  }

  /** 2.2.9. */
  properties(properties: ShapeProperties): this {
    const texts = properties.map(([, value]) => (typeof value === 'string' ? `${value}\0` : ''));
    this.atom(Art.Properties, properties.length * 6 + texts.join('').length * 2, properties.length, 3);
    for (const [i, [id, value]] of properties.entries()) {
      if (typeof value === 'number') this.u16(id).u32(value);
      else this.u16(id | COMPLEX).u32(texts[i].length * 2);
    }
    return this.encoded(texts.join(''), 'utf16le');
  }
}
