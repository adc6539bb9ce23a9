import type { CompoundStream } from '../../cfb/writer.js';
import { quote, type Warn } from '../../model/errors.js';
import type { DocumentProperties } from '../../model/source.js';
import { CODE_PAGE_PROPERTY, FILE_TIME_EPOCH, PROPERTY_STREAMS, PropertyType } from '../codes.js';
import { Bytes } from './bytes.js';
import { partOf } from './record-spool.js';

const UTF_8 = 65001;
/** The header of a stream with one property set (MS-OLEPS 2.21). */
const HEADER_SIZE = 48;

/** A TypedPropertyValue (2.15). Undefined for a date that the format cannot hold. */
function typedValue(name: keyof DocumentProperties, text: string): Bytes | undefined {
  if (name !== 'created' && name !== 'modified') {
    const bytes = Buffer.from(`${text}\0`);
    return new Bytes()
      .u32(PropertyType.Text)
      .u32(bytes.length)
      .raw(bytes)
      .zeros(-bytes.length & 3);
  }
  // A time without a zone is in UTC, whatever the machine's.
  const millis = Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) - FILE_TIME_EPOCH;
  if (!(millis >= 0)) return undefined;
  const ticks = BigInt(millis) * 10_000n;
  return new Bytes()
    .u32(PropertyType.FileTime)
    .u32(Number(ticks & 0xffffffffn))
    .u32(Number(ticks >> 32n));
}

/** The summary-information streams that have something to say. */
export function propertyStreams(given: DocumentProperties, warn: Warn): CompoundStream[] {
  return PROPERTY_STREAMS.flatMap(({ name, formatId, properties }) => {
    const values = new Map([[CODE_PAGE_PROPERTY, new Bytes().u32(PropertyType.Short).u32(UTF_8)]]);
    for (const [id, key] of Object.entries(properties)) {
      const text = given[key];
      const value = text && typedValue(key, text);
      if (value) values.set(Number(id), value);
      else if (text) warn('NOT_CARRIED', `the property ${key} is left out, since ${quote(text)} is not a date`);
    }
    if (values.size === 1) return [];

    // The byte order mark, version 0, Windows as the system, and no class id.
    const out = new Bytes().words(0xfffe, 0, 0x0105, 2).zeros(16).u32(1).encoded(formatId, 'hex').u32(HEADER_SIZE);
    // 2.20: the set's size, a table of ids and offsets, and the values.
    let offset = 8 + values.size * 8;
    out.u32([...values.values()].reduce((sum, { length }) => sum + length, offset)).u32(values.size);
    for (const [id, { length }] of values) {
      out.u32(id).u32(offset);
      offset += length;
    }
    for (const value of values.values()) out.raw(value.view());
    return [{ name, ...partOf(out) }];
  });
}
