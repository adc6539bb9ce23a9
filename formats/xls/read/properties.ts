import type { CompoundFile } from '../../cfb/reader.js';
import { Cursor } from '../../io/cursor.js';
import { dropDamaged } from '../../io/tolerance.js';
import type { DocumentProperties, ReadContext } from '../../model/source.js';
import { CODE_PAGE_PROPERTY, FILE_TIME_EPOCH, PROPERTY_STREAMS, PropertyType } from '../codes.js';
import { codePageDecoder, WESTERN } from './code-page.js';
import { beforeNul } from './fields.js';

const UTF_16 = 1200;
/** Where the offset of the first property set is (2.21). */
const FIRST_SET_FIELD = 44;
/** A stream may also hold a thumbnail, but Office keeps it within this. */
const MAX_STREAM_SIZE = 1 << 20;

/** In tenths of microseconds. Writers leave it at or near 0 where they have no time. */
function isoTime(value: Cursor): string | undefined {
  const millis = FILE_TIME_EPOCH + Math.round((value.u32() + value.u32() * 2 ** 32) / 10_000);
  const isPlausible = millis > Date.UTC(1900, 0, 1) && millis < Date.UTC(9999, 0, 1);
  return isPlausible ? `${new Date(millis).toISOString().slice(0, 19)}Z` : undefined;
}

async function readValue(value: Cursor, codePage: number, { warn }: ReadContext): Promise<string | undefined> {
  const type = value.u16();
  value.skip(2);
  if (type === PropertyType.FileTime) return isoTime(value);
  if (type !== PropertyType.Text && type !== PropertyType.WideText) return undefined;
  const bytes = value.take(Math.min(value.u32() * (type === PropertyType.WideText ? 2 : 1), value.remaining));
  if (type === PropertyType.WideText || codePage === UTF_16) return beforeNul(bytes.toString('utf16le'));
  const ascii = beforeNul(bytes.toString('latin1'));
  // Most text is ASCII, which needs no code page loaded.
  if (Buffer.byteLength(ascii) === ascii.length) return ascii;
  return (await codePageDecoder(codePage, warn))(bytes.subarray(0, ascii.length));
}

/** The values of a stream's first property set, by id (2.20). */
function valuesOf(bytes: Buffer): Map<number, Cursor> {
  const from = (at: number): Cursor => new Cursor(bytes, 'a property').skip(at);
  const start = from(FIRST_SET_FIELD).u32();
  const table = from(start + 4);
  const values = new Map<number, Cursor>();
  for (let left = table.u32(); left > 0; left--)
    values.set(table.u32(), from(Math.min(start + table.u32(), bytes.length)));
  return values;
}

export async function readProperties(container: CompoundFile, context: ReadContext): Promise<DocumentProperties> {
  const properties: DocumentProperties = {};
  for (const { name: streamName, properties: names } of PROPERTY_STREAMS) {
    try {
      const stream = container.stream(streamName);
      if (!stream?.size) continue;
      const values = valuesOf(await stream.read(0, MAX_STREAM_SIZE));
      const codePage = values.get(CODE_PAGE_PROPERTY)?.skip(4).u16() ?? WESTERN;
      for (const [id, value] of values) {
        const name = names[id];
        const text = name && (await readValue(value, codePage, context));
        if (name && text) properties[name] = text;
      }
    } catch (error) {
      dropDamaged(error, 'a document property', context.warn);
    }
  }
  return properties;
}
