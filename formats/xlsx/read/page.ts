import { DEFAULT_MARGINS, type Margins, type PageSetup, type PageText } from '../../model/layout.js';
import { child, childrenNamed, flag, numeric, type XmlElement } from '../../xml/tree.js';
import { unescapeXstring } from './text.js';

function breaks(list: XmlElement | undefined): number[] {
  const ids = childrenNamed(list, 'brk').flatMap(({ attributes }) => numeric(attributes.id) || []);
  return [...new Set(ids)].sort((a, b) => a - b);
}

function pageText(headerFooter: XmlElement | undefined, pages: 'odd' | 'even' | 'first'): PageText {
  const [header, footer] = ['Header', 'Footer'].map((end) => child(headerFooter, pages + end)?.text);
  return { ...(header && { header: unescapeXstring(header) }), ...(footer && { footer: unescapeXstring(footer) }) };
}

/** A worksheet's print settings, but for the areas and titles, which are defined names. */
export function readPageSetup(sheet: XmlElement): Omit<PageSetup, 'areas'> {
  const [setup, options, margins] = ['pageSetup', 'printOptions', 'pageMargins'].map(
    (name) => child(sheet, name)?.attributes ?? {},
  );
  const headerFooter = child(sheet, 'headerFooter');
  const fits = flag(child(sheet, 'sheetPr', 'pageSetUpPr')?.attributes.fitToPage);
  const sides = Object.keys(DEFAULT_MARGINS).filter((side) => numeric(margins[side]) !== undefined);
  return {
    ...pageText(headerFooter, 'odd'),
    firstPage: flag(headerFooter?.attributes.differentFirst) ? pageText(headerFooter, 'first') : undefined,
    evenPages: flag(headerFooter?.attributes.differentOddEven) ? pageText(headerFooter, 'even') : undefined,
    paper: numeric(setup.paperSize),
    landscape: setup.orientation === 'landscape',
    scale: numeric(setup.scale) || 100,
    fit: fits ? { wide: numeric(setup.fitToWidth) ?? 1, high: numeric(setup.fitToHeight) ?? 1 } : undefined,
    firstPageNumber: flag(setup.useFirstPageNumber) ? (numeric(setup.firstPageNumber) ?? 1) : undefined,
    acrossFirst: setup.pageOrder === 'overThenDown',
    margins: Object.fromEntries(sides.map((side) => [side, numeric(margins[side])])) as Partial<Margins>,
    centerHorizontally: flag(options.horizontalCentered),
    centerVertically: flag(options.verticalCentered),
    gridlines: flag(options.gridLines),
    headings: flag(options.headings),
    blackAndWhite: flag(setup.blackAndWhite),
    draft: flag(setup.draft),
    comments: (setup.cellComments ?? 'none') !== 'none',
    rowBreaks: breaks(child(sheet, 'rowBreaks')),
    columnBreaks: breaks(child(sheet, 'colBreaks')),
  };
}
