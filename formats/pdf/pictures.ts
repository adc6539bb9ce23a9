import { inflateSync } from 'node:zlib';
import { messageOf } from '../model/errors.js';
import type { SheetImage } from '../model/layout.js';

/** A picture with transparency is decoded whole, at several bytes a pixel. */
const MOST_PIXELS = 40_000_000;
const PNG_SIGNATURE_BYTES = 8;

/** A pdfkit image, which is not in its typings. */
interface KitImage {
  obj: PDFKit.PDFKitReference | null;
  embed(doc: PDFKit.PDFDocument): void;
}

function checkSize(width: number, height: number): void {
  if (!(width > 0 && height > 0)) throw new Error('it has no size');
  if (width * height > MOST_PIXELS) throw new Error(`it has more than ${MOST_PIXELS} pixels`);
}

/** pdfkit trusts a PNG's chunk lengths and inflates without a limit (PNG, 5.3 and 11.2.2). */
function checkPng(bytes: Buffer): void {
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  checkSize(width, height);
  const data: Buffer[] = [];
  for (let at = PNG_SIGNATURE_BYTES, type = ''; type !== 'IEND'; ) {
    const end = at + 8 + bytes.readUInt32BE(at);
    type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'IDAT') data.push(bytes.subarray(at + 8, end));
    at = end + 4;
  }
  inflateSync(Buffer.concat(data), { maxOutputLength: (width * 8 + 8) * height });
}

/** Embeds an uncompressed Windows bitmap (MS-WMF 2.2.2.3, after the 14 bytes of the file's header). */
function embedBitmap(doc: PDFKit.PDFDocument, bytes: Buffer): PDFKit.PDFKitReference {
  const [start, headerSize] = [bytes.readUInt32LE(10), bytes.readUInt32LE(14)];
  const old = headerSize === 12;
  const width = old ? bytes.readUInt16LE(18) : bytes.readInt32LE(18);
  const signedHeight = old ? bytes.readUInt16LE(20) : bytes.readInt32LE(22);
  const bits = bytes.readUInt16LE(old ? 24 : 28);
  const compression = old ? 0 : bytes.readUInt32LE(30);
  const height = Math.abs(signedHeight);
  const stride = Math.ceil((width * bits) / 32) * 4;
  checkSize(width, height);
  if (![1, 4, 8, 24, 32].includes(bits) || !(compression === 0 || (compression === 3 && bits === 32))) {
    throw new Error('it is a compressed or 16-bit bitmap');
  }
  if (start + stride * height > bytes.length) throw new Error('it is cut short');
  const pixels = Buffer.allocUnsafe(width * height * 3);
  for (let y = 0, out = 0; y < height; y++) {
    const line = start + stride * (signedHeight < 0 ? y : height - 1 - y);
    for (let bit = 0; bit < width * bits; bit += bits) {
      let blue = line + (bit >> 3);
      if (bits <= 8)
        blue = 14 + headerSize + (old ? 3 : 4) * ((bytes[blue] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1));
      for (let channel = 2; channel >= 0; channel--) pixels[out++] = bytes[blue + channel];
    }
  }
  const format = { Width: width, Height: height, BitsPerComponent: 8, ColorSpace: 'DeviceRGB' };
  const object = doc.ref({ Type: 'XObject', Subtype: 'Image', ...format });
  object.end(pixels);
  return object;
}

function embed(doc: PDFKit.PDFDocument, { data, type }: SheetImage): PDFKit.PDFKitReference {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  if (type === 'gif') throw new Error('it is a GIF; use PNG or JPEG');
  if (type === 'bmp') return embedBitmap(doc, bytes);
  if (bytes[0] === 0x89) checkPng(bytes);
  const image = (doc as unknown as { openImage(bytes: Buffer): KitImage }).openImage(bytes);
  try {
    image.embed(doc);
  } catch (error) {
    // pdfkit never finishes a document in which an object is still open.
    image.obj?.end(undefined);
    throw error;
  }
  return image.obj as PDFKit.PDFKitReference;
}

/** Embeds each picture once, however many pages show it. */
export class Pictures {
  readonly #doc: PDFKit.PDFDocument;
  readonly #embedded = new WeakMap<Uint8Array, PDFKit.PDFKitReference | undefined>();

  constructor(doc: PDFKit.PDFDocument) {
    this.#doc = doc;
  }

  /** Undefined for a picture that cannot be shown, of which `onFailure` hears the first time. */
  get(image: SheetImage, onFailure: (reason: string) => void): PDFKit.PDFKitReference | undefined {
    if (!this.#embedded.has(image.data)) {
      try {
        this.#embedded.set(image.data, embed(this.#doc, image));
      } catch (error) {
        this.#embedded.set(image.data, undefined);
        onFailure(error instanceof RangeError ? 'it is damaged' : messageOf(error));
      }
    }
    return this.#embedded.get(image.data);
  }
}
