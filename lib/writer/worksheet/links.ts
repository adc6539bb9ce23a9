import { cellName, type Range } from '../../../formats/model/address.js';
import type { Hyperlink } from '../../../formats/model/layout.js';
import { textUpTo } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import { Format, type OptionalFormat } from '../format.js';
import type { SheetBuilder } from '../sheet-builder.js';
import { stringLiteral } from './criteria.js';

/** The text shown for a link and its format, in either order, and then the tip shown on hovering. */
export type LinkLook = [
  label?: string | number | OptionalFormat,
  format?: OptionalFormat | string | number,
  tooltip?: string,
];

/** Of a tip, and of a string in a formula. */
const MAX_SHORT_TEXT = 255;

const defaultFormats = new WeakMap<BookBuilder, Format>();

function defaultFormat(book: BookBuilder): Format {
  const format = defaultFormats.get(book) ?? new Format(book).set_color('blue').set_underline();
  defaultFormats.set(book, format);
  return format;
}

/** The address without its `internal:` or `external:`, and its two halves. */
function readUrl(url: string): { address: string } & Pick<Hyperlink, 'target' | 'location'> {
  const [, kind, address] = /^(?:(in|ex)ternal:)?(.*)$/s.exec(url) as string[];
  if (kind === 'in') return { address, location: address };
  const [, path, location] = /^([^#]*)(?:#(.*))?$/s.exec(address) as string[];
  const target = kind === 'ex' ? path.replaceAll('/', '\\') : path;
  return { address: target + address.slice(path.length), target: target || undefined, location: location || undefined };
}

/** Writes a link's label in the first cell of its range. A link that Excel would refuse is written another way. */
export function writeLink(sheet: SheetBuilder, range: Range, url: string, [a, b, tip]: LinkLook): void {
  const { book, layout } = sheet;
  const { top, left } = range;
  const place = sheet.place(cellName(top, left));
  const { address, target, location } = readUrl(textUpTo('a URL', url, Infinity, place));
  if (!target && !location) throw sheet.error('INVALID_ARGUMENT', 'the URL is empty', place.cell);
  const tooltip = tip === undefined ? undefined : textUpTo('the tip of a link', tip, MAX_SHORT_TEXT, place);
  const label = String([a, b].find((part) => typeof part === 'string' || typeof part === 'number') ?? address);
  const format = [a, b].find((part) => typeof part === 'object' && part !== null) ?? defaultFormat(book);
  const style = Format.checked(format, book).slot;
  const isFull = layout.hyperlinks.length >= book.format.maxHyperlinks;
  if (isFull) {
    const rest = 'the rest are written as HYPERLINK() formulas, without tips';
    sheet.warnOnce('TOO_MANY_LINKS', `a sheet holds ${book.format.maxHyperlinks} hyperlinks, so ${rest}`);
  }
  const texts = [target ? address : `#${location}`, label];
  if (isFull && texts.every((text) => text.length <= MAX_SHORT_TEXT)) {
    const formula = `HYPERLINK(${texts.map(stringLiteral).join(',')})`;
    sheet.putCell(top, left, label, style, { formula });
    return;
  }
  sheet.putCell(top, left, label, style);
  if (!isFull) sheet.addHyperlink({ range, target, location, tooltip });
  else book.warn('LINK_TOO_LONG', 'the link is too long for Excel, so only its label is written', place);
}
