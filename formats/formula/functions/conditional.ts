import { CellError, type StoredValue } from '../../model/cell.js';
import { type Column, firstPassing } from '../cells/column.js';
import { Candidates } from '../cells/search.js';
import { Summary } from '../cells/summary.js';
import { need, VALUE } from '../evaluate/failure.js';
import { type Area, toArea, type Value } from '../evaluate/values.js';
import { type Criterion, parseCriterion } from './criteria.js';
import { type Call, type Definition, type Definitions, defineWithCall } from './define.js';
import { FROM_SUMMARY } from './totals.js';

interface Condition extends Criterion {
  area: Area;
  given: StoredValue;
}

/** Rows from which a result is worth keeping. */
const MANY_ROWS = 32;
const ENTRY_BYTES = 200;

const columnOf = (area: Area, col: number): Column | undefined => area.sheet.columns[area.left + col];

/**
 * Adds to `summary` the cells of `target` (or a 1 for each place, to count) where every condition holds, in one
 * column of the ranges and from row `first` on. It goes through the fewest cells that must include them all,
 * and returns how many that was.
 */
function scan(summary: Summary, conditions: Condition[], target: Area | undefined, col: number, first: number): number {
  const { height } = conditions[0].area;
  const visit = (row: number, times = 1): boolean => {
    if (conditions.every(({ area, test }) => test(area.at(row, col))))
      summary.add(target ? target.at(row, col) : 1, times);
    return false;
  };

  let best: [Candidates, Area] | undefined;
  for (const { area, equals } of conditions) {
    if (equals === undefined) continue;
    const column = columnOf(area, col);
    if (!column) return 0;
    const candidates = new Candidates(column, area.top + first, area.bottom, equals);
    if (!best || candidates.count < best[0].count) best = [candidates, area];
  }
  if (best) {
    const [candidates, { top }] = best;
    candidates.find((index) => visit(candidates.column.row(index) - top));
    return candidates.count;
  }

  const leader = conditions.find(({ test }) => !test(null))?.area ?? target;
  if (leader) {
    const column = columnOf(leader, col);
    if (!column) return 0;
    const [from, to] = column.settled(leader.top + first, leader.bottom);
    for (let index = from; index < to; index++) visit(column.row(index) - leader.top);
    return to - from;
  }

  const end = Math.max(first + 1, ...conditions.map(({ area }) => area.slice(0, col, height, 1).distinctRows));
  for (let row = first; row < end; row++) visit(row, row === end - 1 ? height - row : 1);
  return end - first;
}

/** Running totals of the target in the order of a range's numbers, the end that passes first. */
interface Ladder {
  keys: Float64Array;
  sums: Float64Array;
}

/** False if the target holds an error, which only a scan can place. */
function buildLadder(area: Area, target: Area | undefined, descending: boolean): Ladder | false {
  const [keys, values]: number[][] = [[], []];
  for (let row = 0, rows = area.distinctRows; row < rows; row++) {
    const key = area.at(row, 0);
    if (typeof key !== 'number') continue;
    const value = target ? target.at(row, 0) : 1;
    if (value instanceof CellError) return false;
    if (typeof value !== 'number') continue;
    keys.push(key);
    values.push(value);
  }
  const order = Uint32Array.from(keys.keys()).sort((a, b) => (descending ? keys[b] - keys[a] : keys[a] - keys[b]));
  const sums = new Float64Array(order.length + 1);
  for (const [i, at] of order.entries()) sums[i + 1] = sums[i] + values[at];
  return { keys: Float64Array.from(order, (at) => keys[at]), sums };
}

/** Answers a lone `<` or `>` condition by bisection, once the same ranges are asked about a second time. */
function climb({ scope: { cache } }: Call, { area, bound, test }: Condition, target?: Area): Summary | undefined {
  if (!bound || area.width > 1 || area.height < MANY_ROWS) return undefined;
  const key = `ladder ${bound.operator[0]} ${area.key} ${target?.key}`;
  let ladder = cache.get(key) as Ladder | boolean | undefined;
  if (ladder === undefined) cache.set(key, true, ENTRY_BYTES);
  if (ladder === true) {
    ladder = buildLadder(area, target, bound.operator[0] === '>');
    cache.set(key, ladder, ladder ? ladder.keys.byteLength * 2 : 0);
  }
  if (!ladder) return undefined;
  const { keys, sums } = ladder;
  const summary = new Summary();
  summary.numbers = firstPassing(keys.length, (i) => !test(keys[i]));
  summary.sum = sums[summary.numbers];
  return summary;
}

function matching(call: Call, pairs: Value[], target: Area | undefined, needsExtremes: boolean): Summary {
  const conditions: Condition[] = [];
  for (let i = 0; i < pairs.length; i += 2) {
    const given = pairs[i + 1] as StoredValue;
    conditions.push({ area: toArea(pairs[i]), given, ...parseCriterion(given, call.date1904) });
  }
  const areas = [...conditions.map(({ area }) => area), ...(target ? [target] : [])];
  const { height, width } = areas[0];
  need(
    areas.every((area) => area.height === height && area.width === width),
    VALUE,
  );
  for (const area of areas) area.settle();
  const climbed = conditions.length === 1 && !needsExtremes ? climb(call, conditions[0], target) : undefined;
  if (climbed) return climbed;

  // The key leaves out the height, so that a range filled down goes on from where the last one ended.
  const { cache } = call.scope;
  const corners = areas.map(({ sheet, top, left }) => `${sheet.position},${top},${left}`);
  const key = `if ${width} ${corners} ${conditions.map(({ given }) => `${typeof given}${JSON.stringify(given)}`)}`;
  const known = cache.get(key) as { height: number; summary: Summary } | undefined;
  const start = known && known.height <= height ? known : undefined;
  if (start?.height === height) return start.summary;
  const summary = new Summary();
  if (start) summary.merge(start.summary);
  let visited = 0;
  for (let col = 0; col < width; col++) visited += scan(summary, conditions, target, col, start?.height ?? 0);
  if (known) Object.assign(known, { height, summary });
  else if (visited >= MANY_ROWS) cache.set(key, { height, summary }, ENTRY_BYTES);
  return summary;
}

type Read = (summary: Summary) => Value;

/** Only the top-left cell of SUMIF's last range counts: it takes the size of the first. */
function withOneCondition(read: Read): Definition {
  return defineWithCall('range any range?', (call, range: Value, criterion: Value, target?: Value) => {
    const { height, width } = toArea(range);
    return read(matching(call, [range, criterion], toArea(target ?? range).slice(0, 0, height, width), false));
  });
}

function withConditions(read: Read, needsExtremes = false): Definition {
  return defineWithCall('range range... any...', (call, target: Value, ...pairs: Value[]) =>
    read(matching(call, pairs, toArea(target), needsExtremes)),
  );
}

const count = (call: Call, ...pairs: Value[]): number => matching(call, pairs, undefined, false).numbers;

export const CONDITIONAL_FUNCTIONS: Definitions = {
  COUNTIF: defineWithCall('range any', count),
  COUNTIFS: defineWithCall('range... any...', count),
  SUMIF: withOneCondition(FROM_SUMMARY.SUM),
  SUMIFS: withConditions(FROM_SUMMARY.SUM),
  AVERAGEIF: withOneCondition(FROM_SUMMARY.AVERAGE),
  AVERAGEIFS: withConditions(FROM_SUMMARY.AVERAGE),
  MAXIFS: withConditions(FROM_SUMMARY.MAX, true),
  MINIFS: withConditions(FROM_SUMMARY.MIN, true),
};
