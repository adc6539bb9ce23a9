import type { Range } from '../../../formats/model/address.js';
import { type SheetLayout, spanAt } from '../../../formats/model/layout.js';
import { widthToCharacters } from '../../../formats/model/units.js';
import { MergeIndex } from '../../writer/merge-index.js';
import type { JsonMerge, JsonRange, JsonWorksheet } from './description.js';

/** A span that reaches this far is taken to set all the remaining columns. */
const LAST_XLS_COLUMN = 255;
const MAX_WIDTH = 255;

function corners({ top, left, bottom, right }: Range): JsonRange {
  return [
    [top, left],
    [bottom, right],
  ];
}

/** The keys of a worksheet that say how it appears. Defaults are undefined. */
export function describeView({ view, autofilter }: SheetLayout): JsonWorksheet {
  const { panes, selection, zoom, tabColor } = view;
  return {
    selection: [selection?.active.row ?? 0, selection?.active.col ?? 0],
    freeze: panes?.frozen ? [panes.y, panes.x] : undefined,
    autofilter: autofilter && [corners(autofilter)],
    zoom: zoom !== 100 && zoom >= 10 && zoom <= 400 ? zoom : undefined,
    tab_color: tabColor && `#${tabColor.rgb.toLowerCase()}`,
  };
}

/** Up to the last column that holds a cell or has a width of its own. */
export function describeWidths({ columns, defaultColumnWidth }: SheetLayout, used: number): (number | null)[] {
  const sized = columns.findLast(
    ({ last, width, hidden }) => last < LAST_XLS_COLUMN && (width !== undefined || hidden),
  );
  return Array.from({ length: Math.max(used, (sized?.last ?? -1) + 1) }, (_, col) => {
    const span = spanAt(columns, col);
    const width = span?.hidden ? 0 : (span?.width ?? defaultColumnWidth);
    return width === undefined ? null : Math.min(widthToCharacters(width), MAX_WIDTH);
  });
}

/** The merges, as ranges alone. One that overlaps an earlier one is left out, and noted in `lost`. */
export function* describeMerges({ merges }: SheetLayout, lost: Set<string>): Generator<JsonMerge> {
  const taken = new MergeIndex();
  for (const range of merges) {
    if (taken.overlaps(range)) lost.add('merged ranges that overlap others');
    else yield { range: corners(range) };
    taken.add(range);
  }
}

/** What a sheet has that the format has no key for, as plural nouns. */
export function featuresLeftOut(layout: SheetLayout): string[] {
  const { page, view, columns } = layout;
  const counts = {
    hyperlinks: layout.hyperlinks.length,
    comments: layout.comments.length,
    images: layout.images.length,
    validations: layout.validations.length,
    'conditional formats': layout.conditionalFormats.length,
    tables: layout.tables.length,
    'page settings': page.header || page.footer || page.landscape || page.fit || page.areas.length || page.titleRows,
    'split panes': view.panes && !view.panes.frozen,
    'outline levels': columns.some(({ level }) => level),
    'protection settings': layout.protection,
  };
  return [...Object.entries(counts).flatMap(([name, count]) => (count ? name : [])), ...layout.unmodelled];
}
