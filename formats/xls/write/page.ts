import { DEFAULT_MARGINS } from '../../model/layout.js';
import { RecordId, XLS_COLUMNS, XLS_ROWS } from '../records.js';
import { flags } from './bytes.js';
import type { SheetContext } from './context.js';
import { clamp, fitText } from './limits.js';

const MAX_TEXT_LENGTH = 255;
const MAX_BREAKS = 1026;
const DOTS_PER_INCH = 600;

/** MS-XLS 2.4.142 and 2.4.343. Each break crosses the whole sheet. */
export function writeBreaks({ out, layout: { page }, warn }: SheetContext): void {
  for (const [id, breaks, size, across] of [
    [RecordId.HorizontalPageBreaks, page.rowBreaks, XLS_ROWS, XLS_COLUMNS],
    [RecordId.VerticalPageBreaks, page.columnBreaks, XLS_COLUMNS, XLS_ROWS],
  ] as const) {
    const kept = breaks.filter((at) => at < size).slice(0, MAX_BREAKS);
    if (kept.length < breaks.length) {
      warn('NOT_CARRIED', `page breaks past the first ${MAX_BREAKS}, or past the edge of an xls sheet, are left out`);
    }
    if (kept.length > 0) out.record(id, kept.length, ...kept.flatMap((at) => [at, 0, across - 1]));
  }
}

/** 2.1.7.20.6, PAGESETUP, and the HeaderFooter record after it. */
export function writePageSetup({ out, layout: { page }, warn }: SheetContext): void {
  const fitted = (text = ''): string => fitText(text, MAX_TEXT_LENGTH, 'a header or footer', warn);
  for (const [id, text] of [
    [RecordId.Header, page.header],
    [RecordId.Footer, page.footer],
  ] as const) {
    out.open(id);
    if (text) out.longText(fitted(text));
    out.end();
  }
  out.record(RecordId.HCenter, Number(page.centerHorizontally)).record(RecordId.VCenter, Number(page.centerVertically));
  const margin = (side: keyof typeof DEFAULT_MARGINS): number => page.margins[side] ?? DEFAULT_MARGINS[side];
  out.open(RecordId.LeftMargin).f64(margin('left')).end();
  out.open(RecordId.RightMargin).f64(margin('right')).end();
  out.open(RecordId.TopMargin).f64(margin('top')).end();
  out.open(RecordId.BottomMargin).f64(margin('bottom')).end();

  // 2.4.257.
  const { acrossFirst, landscape, blackAndWhite, draft, comments, firstPageNumber, fit = { wide: 1, high: 1 } } = page;
  const numbered = firstPageNumber !== undefined;
  const [first, wide, high] = [firstPageNumber ?? 1, fit.wide, fit.high].map((count) => clamp(count, 0, 0x7fff));
  out
    .open(RecordId.Setup)
    .words(page.paper ?? 0, clamp(page.scale, 10, 400), first, wide, high)
    .words(flags(acrossFirst, !landscape, false, blackAndWhite, draft, comments, false, numbered))
    .words(DOTS_PER_INCH, DOTS_PER_INCH)
    .f64(margin('header'))
    .f64(margin('footer'))
    .u16(1)
    .end();

  // 2.4.137: no custom view, then flags that also scale the texts with the page and align them with its margins.
  const { evenPages, firstPage } = page;
  if (!evenPages && !firstPage) return;
  const texts = [evenPages?.header, evenPages?.footer, firstPage?.header, firstPage?.footer].map(fitted);
  out.openFuture(RecordId.HeaderFooter).zeros(16);
  out.words(flags(Boolean(evenPages), Boolean(firstPage), true, true), ...texts.map(({ length }) => length));
  for (const text of texts) if (text) out.longText(text);
  out.end();
}
