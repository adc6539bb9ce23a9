import { intersection, type Range } from '../model/address.js';
import type { Warn } from '../model/errors.js';
import { DEFAULT_MARGINS, type Margins, type PageSetup } from '../model/layout.js';
import { MAX_COLUMNS, MAX_ROWS } from '../model/limits.js';
import { PAPER_NAMES } from '../model/print-options.js';
import { type Axis, floorIndex } from './axis.js';
import type { Box } from './canvas.js';
import { sizeOf } from './fonts.js';
import { type Grid, ROW_PITCH } from './grid.js';
import type { PdfOptions } from './options.js';
import { PAPER_SIZES, POINTS_PER_INCH } from './paper.js';
import { MOST_TITLE_ROWS, type Survey } from './survey.js';

/** The first and last of some rows or columns. */
export type Band = readonly [number, number];

/** The rows or the columns of one page. */
export interface Strip {
  band: Band;
  /** The titles repeated before them. */
  titles: Band | undefined;
}

export interface Page {
  rows: Strip;
  cols: Strip;
  /** Its position among the sheet's pages. */
  index: number;
}

/** A sheet's paper, in points. */
export interface Paper {
  width: number;
  height: number;
  margins: Margins;
  /** What the margins leave. */
  body: Box;
}

export interface Pagination {
  paper: Paper;
  scale: number;
  /** The room for row numbers and column letters, before scaling. */
  headings: { width: number; height: number };
  /** The pages of each print area, by rows and then columns, whatever order they are bound in. */
  areas: Page[][];
  count: number;
}

/** One direction of a sheet, as far as cutting it into pages goes. */
interface Direction {
  axis: Axis;
  /** On paper, and before scaling. */
  room: number;
  headings: number;
  titles: Band | undefined;
  breaks: readonly number[];
  /** The most pages to take; 0 is any number. */
  limit: number;
}

const [LEAST_PERCENT, MOST_PERCENT] = [10, 400];
const LEAST_BODY = POINTS_PER_INCH / 2;
/** Rounding must not push a row that just fits onto the next page. */
const SLACK = 0.01;

/** The cells of a page, without its titles. */
export function rangeOf({ rows, cols }: Page): Range {
  return { top: rows.band[0], bottom: rows.band[1], left: cols.band[0], right: cols.band[1] };
}

export function paperOf(page: PageSetup, options: PdfOptions, warn: Warn): Paper {
  const index = options.paper ? PAPER_NAMES[options.paper] : page.paper || PAPER_NAMES.letter;
  if (!PAPER_SIZES[index]) warn('UNKNOWN_PAPER', `paper size ${index} is not known, so Letter is used; set paper`);
  const size = PAPER_SIZES[index] ?? PAPER_SIZES[PAPER_NAMES.letter] ?? [];
  const [width, height] = (options.landscape ?? page.landscape) ? size.toReversed() : size;
  const within = (inches: Partial<Margins>): Paper => {
    const margins = { ...DEFAULT_MARGINS };
    for (const side of Object.keys(margins) as (keyof Margins)[]) {
      margins[side] = Math.max(0, inches[side] ?? margins[side]) * POINTS_PER_INCH;
    }
    const { left, right, top, bottom } = margins;
    return {
      width,
      height,
      margins,
      body: { x: left, y: top, width: width - left - right, height: height - top - bottom },
    };
  };
  const paper = within(page.margins);
  if (paper.body.width >= LEAST_BODY && paper.body.height >= LEAST_BODY) return paper;
  warn('NOT_PRINTED', 'the margins leave no room on the page, so the usual ones are used');
  return within({});
}

/** Cuts rows or columns into pages, and gives up once there are more than the direction's limit. */
function cut({ axis, room, headings, titles, breaks, limit }: Direction, [first, last]: Band, scale: number): Strip[] {
  const whole = Math.max(1, room / scale - headings);
  const strips: Strip[] = [];
  let nextBreak = 0;
  // Fitting to a number of pages overrides manual breaks, as in Excel.
  const manual = limit > 0 ? [] : breaks;
  for (let start = first; start <= last && axis.span(start, last) > 0; ) {
    let repeated: Band | undefined =
      titles && start > titles[0] ? [titles[0], Math.min(titles[1], start - 1)] : undefined;
    if (repeated && axis.span(...repeated) > whole * 0.9) repeated = undefined;
    const free = whole - (repeated ? axis.span(...repeated) : 0) + SLACK;
    while (manual[nextBreak] <= start) nextBreak++;
    const fitting = axis.span(start, last) <= free ? last : axis.indexAt(axis.offset(start) + free) - 1;
    const end = Math.max(start, Math.min(fitting, (manual[nextBreak] ?? Infinity) - 1));
    strips.push({ band: [start, end], titles: repeated });
    if (limit > 0 && scale > LEAST_PERCENT / 100 && strips.length > limit) break;
    start = end + 1;
  }
  return strips;
}

/** The largest whole percentage, up to 100, at which every area keeps to its number of pages. */
function fittedScale(areas: readonly Range[], down: Direction, across: Direction): number {
  const keeps = (direction: Direction, band: Band, scale: number): boolean =>
    direction.limit === 0 || cut(direction, band, scale).length <= direction.limit;
  let [low, high] = [LEAST_PERCENT, 100];
  while (low < high) {
    const percent = Math.ceil((low + high) / 2);
    const fits = ({ top, left, bottom, right }: Range): boolean =>
      keeps(down, [top, bottom], percent / 100) && keeps(across, [left, right], percent / 100);
    if (areas.every(fits)) low = percent;
    else high = percent - 1;
  }
  return low / 100;
}

/** The pages of an area on which something shows. */
function inkedPages(area: Range, rows: Strip[], cols: Strip[], ink: Iterable<Range>): Page[] {
  const [tops, lefts] = [rows, cols].map((strips) => strips.map(({ band }) => band[0]));
  const inked = new Set<number>();
  for (const range of rows.length > 0 && cols.length > 0 ? ink : []) {
    const part = intersection(range, area);
    if (!part) continue;
    const [first, last] = [floorIndex(lefts, part.left), floorIndex(lefts, part.right)];
    for (let down = floorIndex(tops, part.top); tops[down] <= part.bottom; down++) {
      for (let across = first; across <= last; across++) inked.add(down * cols.length + across);
    }
  }
  return [...inked]
    .sort((a, b) => a - b)
    .map((key) => ({ rows: rows[Math.floor(key / cols.length)], cols: cols[key % cols.length], index: 0 }));
}

export function paginate(grid: Grid, { ink, extent }: Survey, options: PdfOptions, warn: Warn): Pagination {
  const { page } = grid.layout;
  const paper = paperOf(page, options, warn);
  const size = page.headings ? sizeOf(grid.normal.font) : 0;
  const headings = { width: size * (1.2 + 0.6 * String(extent.bottom + 1).length), height: size * ROW_PITCH };
  const fit = options.fit_width ? { wide: 1, high: 0 } : page.fit;
  const down: Direction = {
    axis: grid.rows,
    room: paper.body.height,
    headings: headings.height,
    titles: page.titleRows && page.titleRows[1] - page.titleRows[0] < MOST_TITLE_ROWS ? page.titleRows : undefined,
    breaks: page.rowBreaks,
    limit: fit?.high ?? 0,
  };
  const across: Direction = {
    axis: grid.cols,
    room: paper.body.width,
    headings: headings.width,
    titles: page.titleColumns,
    breaks: page.columnBreaks,
    limit: fit?.wide ?? 0,
  };
  // An area of whole rows or columns ends where the ink does.
  const ranges = (page.areas.length > 0 ? page.areas : [extent]).map((area) => ({
    ...area,
    bottom: area.bottom === MAX_ROWS - 1 ? extent.bottom : area.bottom,
    right: area.right === MAX_COLUMNS - 1 ? extent.right : area.right,
  }));
  const percent = Math.max(LEAST_PERCENT, Math.min(page.scale || 100, MOST_PERCENT));
  const scale = fit ? fittedScale(ranges, down, across) : percent / 100;
  let count = 0;
  const areas = ranges.map((area) => {
    const rows = cut(down, [area.top, area.bottom], scale);
    const pages = inkedPages(area, rows, cut(across, [area.left, area.right], scale), ink);
    const bound = page.acrossFirst ? pages : pages.toSorted((a, b) => a.cols.band[0] - b.cols.band[0]);
    for (const each of bound) each.index = count++;
    return pages;
  });
  return { paper, scale, headings, areas, count };
}
