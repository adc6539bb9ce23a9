import type { Margins, PageSetup, PageText } from '../../model/layout.js';
import { RecordId } from '../records.js';
import { bit, type Fields } from './fields.js';

type PageReader = (fields: Fields, page: PageSetup) => void;

function switchFor(key: 'headings' | 'gridlines' | 'centerHorizontally' | 'centerVertically'): PageReader {
  return (fields, page) => {
    page[key] = fields.u8() !== 0;
  };
}

function marginFor(key: keyof Margins): PageReader {
  return (fields, page) => {
    const inches = fields.f64();
    if (inches >= 0 && inches < 49) page.margins[key] = inches;
  };
}

/** MS-XLS 2.4.136. The record is empty where there is no text. */
function textFor(key: keyof PageText): PageReader {
  return (fields, page) => {
    const text = fields.remaining > 0 && (fields.legacyText ? fields.shortText() : fields.text());
    if (text) page[key] = text;
  };
}

/** 2.4.142. Since Excel 97 each break also has the span that it crosses. */
function breaksFor(key: 'rowBreaks' | 'columnBreaks'): PageReader {
  return (fields, page) => {
    const breaks = Array.from({ length: fields.u16() }, () => fields.take(fields.legacyText ? 2 : 6).readUInt16LE());
    page[key] = [...new Set(breaks)].filter((at) => at > 0).sort((a, b) => a - b);
  };
}

/** 2.4.257. `fit` is set whether or not it applies, which another record says. */
function readSetup(fields: Fields, page: PageSetup): void {
  const [paper, scale, firstPage, wide, high, flags] = Array.from({ length: 6 }, () => fields.u16());
  page.fit = { wide, high };
  page.acrossFirst = bit(flags, 0);
  page.blackAndWhite = bit(flags, 3);
  page.draft = bit(flags, 4);
  page.comments = bit(flags, 5);
  if (bit(flags, 7)) page.firstPageNumber = firstPage;
  // Without a printer's settings these three fields hold nothing.
  if (!bit(flags, 2)) {
    if (paper > 0) page.paper = paper;
    if (scale >= 10 && scale <= 400) page.scale = scale;
    page.landscape = !bit(flags, 1) && !bit(flags, 6);
  }
  if (fields.remaining < 20) return;
  marginFor('header')(fields.skip(4), page);
  marginFor('footer')(fields, page);
}

/** 2.4.137. One with a view's id belongs to that custom view. */
function readHeaderFooter(fields: Fields, page: PageSetup): void {
  if (fields.skip(12).take(16).some(Boolean)) return;
  const flags = fields.u16();
  const [evenHeader, evenFooter, firstHeader, firstFooter] = Array.from({ length: 4 }, () => fields.u16()).map(
    (length) => (length > 0 ? fields.text() : undefined),
  );
  if (bit(flags, 0)) page.evenPages = { header: evenHeader, footer: evenFooter };
  if (bit(flags, 1)) page.firstPage = { header: firstHeader, footer: firstFooter };
}

/** What each record of a sheet's page set-up does. */
export const PAGE_READERS: ReadonlyMap<number, PageReader> = new Map([
  [RecordId.PrintRowCol, switchFor('headings')],
  [RecordId.PrintGrid, switchFor('gridlines')],
  [RecordId.HCenter, switchFor('centerHorizontally')],
  [RecordId.VCenter, switchFor('centerVertically')],
  [RecordId.LeftMargin, marginFor('left')],
  [RecordId.RightMargin, marginFor('right')],
  [RecordId.TopMargin, marginFor('top')],
  [RecordId.BottomMargin, marginFor('bottom')],
  [RecordId.Header, textFor('header')],
  [RecordId.Footer, textFor('footer')],
  [RecordId.HorizontalPageBreaks, breaksFor('rowBreaks')],
  [RecordId.VerticalPageBreaks, breaksFor('columnBreaks')],
  [RecordId.Setup, readSetup],
  [RecordId.HeaderFooter, readHeaderFooter],
]);
