import type { StoredValue } from '../../model/cell.js';
import { Candidates } from '../cells/search.js';
import { type Comparable, compare } from '../evaluate/coerce.js';
import { NA, need, REF, VALUE } from '../evaluate/failure.js';
import { Area, type Grid, toGrid, type Value } from '../evaluate/values.js';
import { type Definition, type Definitions, define } from './define.js';
import { hasWildcards, wildcardTest } from './wildcards.js';

type Key = Comparable | null;

/** A row or column to search, less the blanks that can be left out cheaply. */
interface Line {
  length: number;
  value(index: number): StoredValue;
  /** Where an entry is in the range. */
  offset(index: number): number;
}

function lineOf(grid: Grid): Line {
  const offset = (index: number): number => index;
  if (grid.width > 1) return { length: grid.width, value: (index) => grid.at(0, index), offset };
  if (!(grid instanceof Area)) return { length: grid.height, value: (index) => grid.at(index, 0), offset };
  const [column] = grid.columns();
  const [from, to] = column?.settled(grid.top, grid.bottom) ?? [0, 0];
  return {
    length: to - from,
    value: (index) => column.value(from + index),
    offset: (index) => column.row(from + index) - grid.top,
  };
}

// Each search gives a position in a row or column from 0, or -1.

function findExact(grid: Grid, key: Key, wildcards: boolean, backwards = false): number {
  if (key === null) return -1;
  const isPattern = wildcards && typeof key === 'string' && hasWildcards(key);
  const matches = typeof key === 'string' ? wildcardTest(isPattern ? key : key.replace(/[*?~]/g, '~$&')) : undefined;
  const passes = (value: StoredValue): boolean =>
    matches && typeof value === 'string' ? matches(value) : value === key;
  if (grid instanceof Area && grid.width === 1 && !isPattern) {
    const [column] = grid.columns();
    if (!column) return -1;
    const found = new Candidates(column, grid.top, grid.bottom, [key]).find((i) => passes(column.value(i)), backwards);
    return found < 0 ? -1 : column.row(found) - grid.top;
  }
  const line = lineOf(grid);
  for (let i = 0; i < line.length; i++) {
    const index = backwards ? line.length - 1 - i : i;
    if (passes(line.value(index))) return line.offset(index);
  }
  return -1;
}

/** Bisects for the last entry of the key's type that is not past it. `direction` is -1 for descending data. */
function findSorted(grid: Grid, key: Key, direction: number): number {
  if (key === null) return -1;
  const line = lineOf(grid);
  let [low, high, found] = [0, line.length - 1, -1];
  while (low <= high) {
    const middle = (low + high) >>> 1;
    let probe = middle;
    while (probe <= high && typeof line.value(probe) !== typeof key) probe++;
    const order = probe > high ? 1 : compare(line.value(probe) as Comparable, key) * direction;
    if (order > 0) high = middle - 1;
    else [found, low] = [probe, probe + 1];
    if (order === 0) {
      // Excel stops at the end of this run of equal entries, which matters where the data is not sorted.
      const isEqual = (i: number): boolean =>
        typeof line.value(i) === typeof key && compare(line.value(i) as Key, key) === 0;
      if (low > high || !isEqual(low)) break;
    }
  }
  return found < 0 ? -1 : line.offset(found);
}

/** The key, or else the closest entry below it (`side` -1) or above it (1), in data of any order. */
function findNearest(grid: Grid, key: Key, side: number, backwards: boolean): number {
  const line = lineOf(grid);
  let [found, best]: [number, Key] = [-1, null];
  for (let i = 0; i < line.length; i++) {
    const index = backwards ? line.length - 1 - i : i;
    const value = line.value(index);
    if (typeof value === 'object' || compare(value, key) * side < 0) continue;
    if (found < 0 || compare(value, best) * side < 0) [found, best] = [index, value];
  }
  return found < 0 ? -1 : line.offset(found);
}

const lengthOf = (grid: Grid): number => Math.max(grid.height, grid.width);

/** The search of XLOOKUP and XMATCH. A request to bisect gives the same answer on sorted data without it. */
function findExtended(grid: Grid, key: Key, match: number, search: number): number {
  need(
    Math.min(grid.height, grid.width) === 1 && match >= -1 && match <= 2 && [1, 2].includes(Math.abs(search)),
    VALUE,
  );
  if (key === null) {
    const blanks = grid.width > 1 ? grid.width : grid.distinctRows;
    for (let i = 0; i < blanks; i++) if ((grid.width > 1 ? grid.at(0, i) : grid.at(i, 0)) === null) return i;
  }
  const exact = findExact(grid, key, match === 2, search === -1);
  return exact >= 0 || Math.abs(match) !== 1 ? exact : findNearest(grid, key, match, search === -1);
}

function tableLookup(vertical: boolean): Definition {
  return define('value array integer boolean?', (key: Key, table: Value, index: number, sorted = true) => {
    const grid = toGrid(table);
    need(index >= 1, VALUE);
    need(index <= (vertical ? grid.width : grid.height), REF);
    const keys = vertical ? grid.slice(0, 0, grid.height, 1) : grid.slice(0, 0, 1, grid.width);
    const found = sorted ? findSorted(keys, key, 1) : findExact(keys, key, true);
    if (found < 0) return NA;
    return vertical ? grid.at(found, index - 1) : grid.at(index - 1, found);
  });
}

function lookup(key: Key, within: Value, results?: Value): Value {
  const grid = toGrid(within);
  const { height, width } = grid;
  const found = findSorted(width > height ? grid.slice(0, 0, 1, width) : grid.slice(0, 0, height, 1), key, 1);
  if (found < 0) return NA;
  if (results === undefined) return width > height ? grid.at(height - 1, found) : grid.at(found, width - 1);
  const line = toGrid(results);
  // A range that is too short is read past its end.
  need(Math.min(line.height, line.width) === 1 && (line instanceof Area || found < lengthOf(line)), NA);
  return line.width > 1 ? line.at(0, found) : line.at(found, 0);
}

function xlookup(key: Key, within: Value, results: Value, otherwise: Value = null, match = 0, search = 1): Value {
  const [keys, grid] = [toGrid(within), toGrid(results)];
  const vertical = keys.width === 1 && grid.height === keys.height;
  need(vertical || (keys.height === 1 && grid.width === keys.width), VALUE);
  const found = findExtended(keys, key, match, search);
  if (found < 0) return otherwise ?? NA;
  return vertical ? grid.slice(found, 0, 1, grid.width) : grid.slice(0, found, grid.height, 1);
}

export const LOOKUP_FUNCTIONS: Definitions = {
  VLOOKUP: tableLookup(true),
  HLOOKUP: tableLookup(false),
  LOOKUP: define('value array array?', lookup),
  XLOOKUP: define('value array array range? option? option?', xlookup),
  MATCH: define('value array number?', (key: Key, within: Value, type = 1) => {
    const grid = toGrid(within);
    need(Math.min(grid.height, grid.width) === 1, NA);
    return (type === 0 ? findExact(grid, key, true) : findSorted(grid, key, Math.sign(type))) + 1 || NA;
  }),
  XMATCH: define(
    'value array option? option?',
    (key: Key, within: Value, match = 0, search = 1) => findExtended(toGrid(within), key, match, search) + 1 || NA,
  ),
};
