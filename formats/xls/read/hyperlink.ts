import type { Cursor } from '../../io/cursor.js';
import { damaged } from '../../model/errors.js';
import type { Hyperlink } from '../../model/layout.js';
import { FILE_MONIKER, LinkHas, URL_MONIKER } from '../codes.js';
import { beforeNul, bit, type Fields } from './fields.js';

const GUID_SIZE = 16;

function wideText(fields: Cursor, size: number): string {
  return beforeNul(fields.take(size).toString('utf16le'));
}

/** 2.3.7.8. The path is in a code page, and again in UTF-16 if that page cannot spell it. */
function filePath(fields: Cursor): string {
  const levelsUp = fields.u16();
  let path = beforeNul(fields.take(fields.u32()).toString('latin1'));
  if (fields.skip(24).u32() > 0) {
    const size = fields.u32();
    path = wideText(fields.skip(2), size);
  }
  return '..\\'.repeat(Math.min(levelsUp, 255)) + path;
}

/** 2.3.7.2. */
function monikerText(fields: Cursor): string {
  const kind = fields.take(GUID_SIZE).toString('hex');
  if (kind === URL_MONIKER) return wideText(fields, fields.u32());
  if (kind === FILE_MONIKER) return filePath(fields);
  throw damaged('a link is of an unknown kind');
}

/** An HLink record (MS-XLS 2.4.140). Undefined if it leads nowhere. */
export function readHyperlink(fields: Fields): Hyperlink | undefined {
  const range = fields.range();
  const flags = fields.skip(GUID_SIZE + 4).u32();
  const textIf = (part: number): string | undefined =>
    (bit(flags, part) && wideText(fields, fields.u32() * 2)) || undefined;
  const [display, frame] = [textIf(LinkHas.Display), textIf(LinkHas.Frame)];
  let address: string | undefined;
  if (bit(flags, LinkHas.Moniker))
    address = bit(flags, LinkHas.MonikerAsText) ? textIf(LinkHas.Moniker) : monikerText(fields);
  const [target, ...fragment] = (address ?? '').split('#');
  const location = textIf(LinkHas.Location) ?? fragment.join('#');
  if (!target && !location) return undefined;
  return {
    range,
    ...(target && { target }),
    ...(location && { location }),
    ...(display && { display }),
    ...(frame && { frame }),
  };
}

/** An HLinkTooltip record (2.4.141). */
export function readTooltip(fields: Fields): string {
  return wideText(fields.skip(10), fields.remaining);
}
