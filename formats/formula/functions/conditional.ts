import { CellError, type StoredValue } from '../../model/cell.js';
import type { Column } from '../cells/column.js';
import { Candidates } from '../cells/search.js';
import { Summary } from '../cells/summary.js';
import { need, VALUE } from '../evaluate/failure.js';
import { type Area, toArea, type Value } from '../evaluate/values.js';
import { type Criterion, parseCriterion } from './criteria.js';
import { type Call, type Definition, type Definitions, defineWithCall } from './define.js';
import { Ladder } from './ladder.js';
import { FROM_SUMMARY } from './totals.js';

interface Condition extends Criterion {
  area: Area;
  given: StoredValue;
}

/** Rows from which a result is worth keeping. */
const MANY_ROWS = 32;
const ENTRY_BYTES = 200;

const columnOf = (area: Area, col: number): Column | undefined => area.sheet.columns[area.left + col];

type Found = (row: number, times: number) => void;

/**
 * Finds the places where every condition holds, in one column of the ranges and from row `first` on, but for any
 * where `target` is blank. It goes through the fewest cells that must include them all, and returns how many that was.
 */
function scan(conditions: Condition[], target: Area | undefined, col: number, first: number, found: Found): number {
  const { height } = conditions[0].area;
  const visit = (row: number, times = 1): boolean => {
    if (conditions.every(({ area, test }) => test(area.at(row, col)))) found(row, times);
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

const givenKey = ({ given }: Condition): string => `${typeof given}${JSON.stringify(given)}`;

/** The target by the numbers in `area`, where the other conditions hold. False if it has an error, which only a scan can place. */
function buildLadder(area: Area, others: Condition[], target: Area | undefined): Ladder | false {
  const [keys, values]: number[][] = [[], []];
  let hasError = false;
  const isNumber: Condition = { area, given: null, test: (value) => typeof value === 'number' };
  scan([...others, isNumber], target, 0, 0, (row) => {
    const value = target ? target.at(row, 0) : 1;
    hasError ||= value instanceof CellError;
    if (typeof value !== 'number') return;
    keys.push(area.at(row, 0) as number);
    values.push(value);
  });
  return !hasError && new Ladder(keys, values);
}

/** Answers `<` and `>` on one range by bisection, once it is asked about a second time with the same other conditions. */
function climb({ scope: { cache } }: Call, conditions: Condition[], target?: Area): Summary | undefined {
  const area = conditions.findLast(({ bound }) => bound)?.area;
  if (!area || area.width > 1 || area.height < MANY_ROWS) return undefined;
  const bounds = conditions.filter((condition) => condition.bound && condition.area.key === area.key);
  const others = conditions.filter((condition) => !bounds.includes(condition));
  const key = `ladder ${area.key} ${target?.key} ${others.map((other) => `${other.area.key} ${givenKey(other)}`)}`;
  let ladder = cache.get(key) as Ladder | boolean | undefined;
  if (ladder === undefined) cache.set(key, true, ENTRY_BYTES);
  if (ladder === true) {
    ladder = buildLadder(area, others, target);
    cache.set(key, ladder, ENTRY_BYTES + (ladder ? ladder.bytes : 0));
  }
  return ladder ? ladder.within(bounds) : undefined;
}

function matching(call: Call, pairs: Value[], target: Area | undefined): Summary {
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

  // The key leaves out the height, so that a range filled down goes on from where the last one ended.
  const { cache } = call.scope;
  const corners = areas.map(({ sheet, top, left }) => `${sheet.position},${top},${left}`);
  const key = `if ${width} ${corners} ${conditions.map(givenKey)}`;
  const known = cache.get(key) as { height: number; summary: Summary } | undefined;
  const start = known && known.height <= height ? known : undefined;
  if (start?.height === height) return start.summary;
  const climbed = climb(call, conditions, target);
  if (climbed) return climbed;
  const summary = new Summary();
  if (start) summary.merge(start.summary);
  let visited = 0;
  for (let col = 0; col < width; col++) {
    const add: Found = (row, times) => summary.add(target ? target.at(row, col) : 1, times);
    visited += scan(conditions, target, col, start?.height ?? 0, add);
  }
  if (known) Object.assign(known, { height, summary });
  else if (visited >= MANY_ROWS) cache.set(key, { height, summary }, ENTRY_BYTES);
  return summary;
}

type Read = (summary: Summary) => Value;

/** Only the top-left cell of SUMIF's last range counts: it takes the size of the first. */
function withOneCondition(read: Read): Definition {
  return defineWithCall('range any range?', (call, range: Value, criterion: Value, target?: Value) => {
    const { height, width } = toArea(range);
    return read(matching(call, [range, criterion], toArea(target ?? range).slice(0, 0, height, width)));
  });
}

function withConditions(read: Read): Definition {
  return defineWithCall('range range... any...', (call, target: Value, ...pairs: Value[]) =>
    read(matching(call, pairs, toArea(target))),
  );
}

const count = (call: Call, ...pairs: Value[]): number => matching(call, pairs, undefined).numbers;

export const CONDITIONAL_FUNCTIONS: Definitions = {
  COUNTIF: defineWithCall('range any', count),
  COUNTIFS: defineWithCall('range... any...', count),
  SUMIF: withOneCondition(FROM_SUMMARY.SUM),
  SUMIFS: withConditions(FROM_SUMMARY.SUM),
  AVERAGEIF: withOneCondition(FROM_SUMMARY.AVERAGE),
  AVERAGEIFS: withConditions(FROM_SUMMARY.AVERAGE),
  MAXIFS: withConditions(FROM_SUMMARY.MAX),
  MINIFS: withConditions(FROM_SUMMARY.MIN),
};
