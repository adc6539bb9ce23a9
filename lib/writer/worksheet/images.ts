import { readFileSync } from 'node:fs';
import { imageMeta } from 'image-meta';
import { pathOf } from '../../../formats/io/input.js';
import { ioError, systemCode } from '../../../formats/io/system-error.js';
import type { Position } from '../../../formats/model/address.js';
import { invalid, SheetError } from '../../../formats/model/errors.js';
import type { SheetImage } from '../../../formats/model/layout.js';
import { inRowReached } from '../anchors.js';
import { describe, numberIn, textUpTo } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import type { SheetBuilder } from '../sheet-builder.js';

/** A path, a file URL, or the bytes of a file. */
export type FileContent = string | URL | Uint8Array;

/** Where and how large an image is shown. */
export interface ImageOptions {
  /** Pixels right of the cell's corner. */
  x_offset?: number;
  /** Pixels below the cell's corner. */
  y_offset?: number;
  /** Multiplies the width. */
  x_scale?: number;
  /** Multiplies the height. */
  y_scale?: number;
  /** What a screen reader says. */
  description?: string;
}

const TYPES: Record<string, SheetImage['type'] | undefined> = { png: 'png', jpg: 'jpeg', bmp: 'bmp', gif: 'gif' };
const KEYS = ['x_offset', 'y_offset', 'x_scale', 'y_scale', 'description'];
const MAX_OFFSET = 1_000_000;

/** The last file that each workbook took in, so that an image in every row is held once. */
const lastFiles = new WeakMap<BookBuilder, Buffer>();

function readFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    if (systemCode(cause) !== 'ENOENT') throw ioError('READ_FAILED', 'cannot read it', cause, path);
    throw new SheetError('FILE_NOT_FOUND', 'there is no such file', { file: path }, { cause });
  }
}

/** Bytes that the workbook may keep. */
export function bytesOf(file: FileContent, book: BookBuilder): Buffer {
  const path = pathOf(file);
  if (path === undefined && !(file instanceof Uint8Array)) {
    throw invalid(`expected a path, a file URL or a Uint8Array, not ${describe(file)}`);
  }
  const read = path === undefined ? Buffer.from(file as Uint8Array) : readFile(path);
  const last = lastFiles.get(book);
  const bytes = last?.equals(read) ? last : read;
  lastFiles.set(book, bytes);
  return bytes;
}

function measure(data: Buffer): { type: SheetImage['type']; width: number; height: number } {
  let cause: unknown;
  try {
    const { type = '', width, height } = imageMeta(data);
    const known = TYPES[type];
    if (known && width > 0 && height > 0) return { type: known, width, height };
  } catch (error) {
    cause = error;
  }
  throw new SheetError('INVALID_ARGUMENT', 'the image is not a PNG, JPEG, BMP or GIF file', {}, { cause });
}

export function addImage(sheet: SheetBuilder, cell: Position, file: FileContent, options: ImageOptions): void {
  sheet.checkOptions('insert_image()', options, KEYS, /^(object_position|url|tip|decorative)$/);
  const data = bytesOf(file, sheet.book);
  const { type, width, height } = measure(data);
  const [x, y] = [options.x_offset, options.y_offset].map((pixels) =>
    numberIn('an offset', pixels ?? 0, 0, MAX_OFFSET),
  );
  const [across, down] = [options.x_scale, options.y_scale].map((scale) => numberIn('a scale', scale || 1, 0, 1000));
  const description = options.description && textUpTo('the description', options.description, Infinity);
  const from = { ...cell, x, y };
  sheet.layout.images.push({ data, type, from, extent: { width: width * across, height: height * down }, description });
  // Row heights may be set until the end.
  if (y > 0) sheet.book.beforeClose.push(() => void Object.assign(from, inRowReached(from, sheet)));
}
