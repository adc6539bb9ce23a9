import { intersection, type Range } from '../../model/address.js';
import { SheetError, type Warn } from '../../model/errors.js';
import { XLS_COLUMNS, XLS_ROWS } from '../records.js';

export const GRID: Range = { top: 0, left: 0, bottom: XLS_ROWS - 1, right: XLS_COLUMNS - 1 };
const WARNINGS_OF_A_KIND = 10;

/** The error for more of something than the format has room for. `things` is a plural: "fonts". */
export function tooMany(limit: number, things: string): SheetError {
  return new SheetError('FORMAT_LIMIT', `xls holds at most ${limit} ${things}; write xlsx instead`);
}

/** Names the sheet in each warning, and keeps a fault that runs down a column from being reported for every cell. */
export function warnWithin(warn: Warn, sheet?: string): Warn {
  const counts = new Map<string, number>();
  return (code, reason, place) => {
    const kind = place?.cell ? code : reason;
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    if (count > (place?.cell ? WARNINGS_OF_A_KIND : 1)) return;
    const last = count === WARNINGS_OF_A_KIND ? ' (further warnings of this kind are left out for the sheet)' : '';
    warn(code, reason + last, { sheet, ...place });
  };
}

/** The parts of ranges that lie on the grid. `things` is a plural, for the warning about those that do not. */
export function* onGrid(ranges: Iterable<Range>, things: string, warn: Warn): Generator<Range> {
  for (const range of ranges) {
    const part = intersection(range, GRID);
    if (part) yield part;
    else warn('NOT_CARRIED', `${things} past IV65536, the last cell of xls, are left out`);
  }
}

/** Cuts text to the length that its record allows. `what` reads as the subject: "a tooltip". */
export function fitText(text: string, limit: number, what: string, warn: Warn): string {
  if (text.length <= limit) return text;
  warn('TEXT_CUT', `${what} is cut to the ${limit} characters that xls allows`);
  return text.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, Math.round(value)));
}

export function* inGroupsOf<T>(size: number, items: Iterable<T>): Generator<T[]> {
  let group: T[] = [];
  for (const item of items) {
    if (group.push(item) < size) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}
