import { cellName } from '../../model/address.js';
import type { Hyperlink } from '../../model/layout.js';
import { FILE_MONIKER, LinkHas, URL_MONIKER } from '../codes.js';
import { MAX_RECORD_SIZE, RecordId } from '../records.js';
import { Bytes } from './bytes.js';
import type { SheetContext } from './context.js';
import { fitText, onGrid } from './limits.js';

const STANDARD_LINK = 'd0c9ea79f9bace118c8200aa004ba90b';
const STREAM_VERSION = 2;
/** The range, class id, version and flags that come before a link's parts. */
const HEAD_SIZE = 32;
const MAX_TOOLTIP_LENGTH = 255;

/** MS-OSHARED 2.3.7.9, HyperlinkString. */
function linkText(out: Bytes, text: string): void {
  out.u32(text.length + 1).encoded(`${text}\0`, 'utf16le');
}

/** 2.3.7.8. The path is in ASCII, and again in UTF-16 if that cannot spell it. */
function fileMoniker(out: Bytes, fullPath: string): void {
  const path = fullPath.replace(/^(\.\.\\)+/, '');
  const ascii = path.replace(/[^ -~]/g, '?');
  out.encoded(FILE_MONIKER, 'hex').u16((fullPath.length - path.length) / 3);
  out.u32(ascii.length + 1).encoded(`${ascii}\0`, 'latin1');
  // No server's name, the version number, and reserved bytes.
  out.words(0xffff, 0xdead).zeros(20);
  if (ascii === path) out.u32(0);
  else {
    out.u32(path.length * 2 + 6).u32(path.length * 2);
    out.u16(3).encoded(path, 'utf16le');
  }
}

/** Writes the moniker, and returns the flags that say what kind it is. */
function writeTarget(out: Bytes, target: string): number {
  const [present, absolute] = [1 << LinkHas.Moniker, 1 << LinkHas.AbsolutePath];
  // xlsx puts `file:///` before a Windows path. Any other file URL stays one.
  const path = target.replace(/^file:\/\/\/(?=.*\\)/i, '');
  if (/^[a-z][a-z\d+.-]+:/i.test(path)) {
    out.encoded(URL_MONIKER, 'hex').u32(path.length * 2 + 2);
    out.encoded(`${path}\0`, 'utf16le');
    return present | absolute;
  }
  if (path.startsWith('\\\\')) {
    linkText(out, path);
    return present | absolute | (1 << LinkHas.MonikerAsText);
  }
  fileMoniker(out, path.replaceAll('/', '\\'));
  return present | (/^[a-z]:/i.test(path) ? absolute : 0);
}

/** Writes the parts of a Hyperlink Object (2.3.7.1), and returns the flags that list them. */
function writeParts(out: Bytes, { display, frame, target, location }: Hyperlink): number {
  const optional = (text: string | undefined, has: number): number => {
    if (text) linkText(out, text);
    return text ? has : 0;
  };
  return (
    optional(display, (1 << LinkHas.Display) | (1 << LinkHas.OwnDisplay)) |
    optional(frame, 1 << LinkHas.Frame) |
    (target ? writeTarget(out, target) : 0) |
    optional(location, 1 << LinkHas.Location)
  );
}

/** MS-XLS 2.4.140 and 2.4.141. */
export function writeHyperlinks({ out, layout, warn }: SheetContext): void {
  const parts = new Bytes();
  for (const link of layout.hyperlinks) {
    const [range] = onGrid([link.range], 'hyperlinks', warn);
    if (!range || !(link.target || link.location)) continue;
    parts.length = 0;
    const has = writeParts(parts, link);
    if (HEAD_SIZE + parts.length > MAX_RECORD_SIZE) {
      warn('NOT_CARRIED', 'a hyperlink is too long for xls, and is left out', {
        cell: cellName(range.top, range.left),
      });
      continue;
    }
    out.open(RecordId.HLink).range(range).encoded(STANDARD_LINK, 'hex').u32(STREAM_VERSION).u32(has);
    out.raw(parts.view()).end();
    if (!link.tooltip) continue;
    const tooltip = fitText(link.tooltip, MAX_TOOLTIP_LENGTH, 'a tooltip', warn);
    out.open(RecordId.HLinkTooltip).u16(RecordId.HLinkTooltip).range(range).encoded(`${tooltip}\0`, 'utf16le').end();
  }
}
