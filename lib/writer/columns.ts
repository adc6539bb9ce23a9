import type { ColumnSpan } from '../../formats/model/layout.js';

/** New spans in which the columns from `first` to `last` have these settings on top of their own. */
export function changeColumns(
  columns: readonly ColumnSpan[],
  first: number,
  last: number,
  change: Partial<ColumnSpan>,
): ColumnSpan[] {
  const from = columns.findLastIndex((span) => span.last < first) + 1;
  const spans: ColumnSpan[] = [];
  let [to, next] = [from, first];
  for (; to < columns.length && columns[to].first <= last; to++) {
    const span = columns[to];
    if (span.first < first) spans.push({ ...span, last: first - 1 });
    if (span.first > next) spans.push({ ...change, first: next, last: span.first - 1 });
    spans.push({ ...span, ...change, first: Math.max(span.first, first), last: Math.min(span.last, last) });
    if (span.last > last) spans.push({ ...span, first: last + 1 });
    next = span.last + 1;
  }
  if (next <= last) spans.push({ ...change, first: next, last });
  return columns.toSpliced(from, to - from, ...spans);
}
