import { parseA1Ref } from '@borgar/fx/xlsx';
import { columnName, parseRange, quoteSheetName } from '../../model/address.js';
import { CellError, type StoredValue } from '../../model/cell.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../model/limits.js';
import { compare, toBoolean } from '../evaluate/coerce.js';
import { CALC, need, REF, unsupported, VALUE } from '../evaluate/failure.js';
import { Area, areasOf, type Grid, Matrix, toArea, toGrid, Union, type Value } from '../evaluate/values.js';
import { externalReference } from '../evaluate/workbook.js';
import { type Call, type Definitions, define, defineWithCall } from './define.js';

function index(source: Value, first: number, second?: number, areaNumber = 1): Value {
  need(first >= 0 && (second ?? 0) >= 0 && areaNumber >= 1, VALUE);
  const grid = (source instanceof Union ? source.areas : [toGrid(source)])[areaNumber - 1];
  need(grid, REF);
  const [row, col] = second === undefined && grid.height === 1 ? [0, first] : [first, second ?? 0];
  need(row <= grid.height && col <= grid.width, REF);
  return grid.slice(Math.max(0, row - 1), Math.max(0, col - 1), row ? 1 : grid.height, col ? 1 : grid.width);
}

/** A negative height or width reaches up or left. */
function offset(source: Value, rows: number, cols: number, height?: number, width?: number): Value {
  const base = toArea(source);
  const [down, across] = [height ?? base.height, width ?? base.width];
  const area = base.slice(
    rows + Math.min(0, down + 1),
    cols + Math.min(0, across + 1),
    Math.abs(down),
    Math.abs(across),
  );
  const fits = area.top >= 0 && area.left >= 0 && area.bottom < MAX_ROWS && area.right < MAX_COLUMNS;
  return down !== 0 && across !== 0 && fits ? area : REF;
}

function indirect({ scope }: Call, text: string, isA1 = true): Value {
  if (!isA1) throw unsupported('INDIRECT with R1C1 notation');
  const parsed = parseA1Ref(text.trim());
  if (!parsed && text.includes('[')) throw unsupported('INDIRECT with a structured reference');
  need(parsed, REF);
  if (parsed.workbookName) throw externalReference();
  const sheet = parsed.sheetName ? scope.book.findSheet(parsed.sheetName) : scope.sheet;
  need(sheet !== undefined, REF);
  if ('name' in parsed) {
    const value = scope.valueOfName(parsed.name, sheet);
    return areasOf(value).length > 0 ? value : REF;
  }
  const range = parseRange(text.slice(text.lastIndexOf('!') + 1));
  return range ? new Area(scope.book.cells(sheet), range) : REF;
}

function address(row: number, col: number, anchors = 1, isA1: StoredValue = true, sheet?: string): Value {
  need(row >= 1 && row <= MAX_ROWS && col >= 1 && col <= MAX_COLUMNS && anchors >= 1 && anchors <= 4, VALUE);
  const [fixedRow, fixedCol] = [anchors <= 2, anchors % 2 === 1];
  const cell = toBoolean(isA1 ?? true)
    ? `${fixedCol ? '$' : ''}${columnName(col - 1)}${fixedRow ? '$' : ''}${row}`
    : `R${fixedRow ? row : `[${row}]`}C${fixedCol ? col : `[${col}]`}`;
  return sheet === undefined ? cell : `${sheet && quoteSheetName(sheet)}!${cell}`;
}

function transpose(grid: Grid): Matrix {
  if (grid instanceof Area) grid.settle();
  return new Matrix(grid.width, grid.height, (row, col) => grid.at(col, row));
}

/** Rearranges the rows of a grid, or its columns. `pick` gives the positions of those to keep. */
function rearrange(source: Value, byColumn: boolean, pick: (grid: Grid) => number[]): Value {
  const given = toGrid(source);
  if (given instanceof Area) given.settle();
  const grid = byColumn ? transpose(given) : given;
  const rows = pick(grid);
  need(rows.length > 0, CALC);
  const result = new Matrix(rows.length, grid.width, (row, col) => grid.at(rows[row], col));
  return byColumn ? transpose(result) : result;
}

const rowsOf = ({ height }: Grid): number[] => Array.from({ length: height }, (_, row) => row);

function filter(source: Value, include: Value, otherwise?: Value): Value {
  const [grid, tests] = [toGrid(source), toGrid(include)];
  const byColumn = !(tests.width === 1 && tests.height === grid.height);
  need(!byColumn || (tests.height === 1 && tests.width === grid.width), VALUE);
  const line = byColumn ? transpose(tests) : tests;
  const kept = rowsOf(line).filter((row) => toBoolean(line.at(row, 0)));
  return kept.length === 0 && otherwise !== undefined ? otherwise : rearrange(grid, byColumn, () => kept);
}

function unique(source: Value, byColumn = false, onlyOnce = false): Value {
  return rearrange(source, byColumn, (grid) => {
    const seen = new Map<string, { row: number; count: number }>();
    for (const row of rowsOf(grid)) {
      const key = JSON.stringify(Array.from({ length: grid.width }, (_, col) => grid.at(row, col))).toLowerCase();
      const entry = seen.get(key) ?? { row, count: 0 };
      entry.count++;
      seen.set(key, entry);
    }
    return [...seen.values()].filter(({ count }) => !onlyOnce || count === 1).map(({ row }) => row);
  });
}

/** Errors sort after all values, and blanks last in either direction. */
function sort(source: Value, by = 1, direction = 1, byColumn = false): Value {
  return rearrange(source, byColumn, (grid) => {
    need(by >= 1 && by <= grid.width && Math.abs(direction) === 1, VALUE);
    const keys = rowsOf(grid).map((row) => grid.at(row, by - 1));
    return rowsOf(grid).sort((i, j) => {
      const [a, b] = [keys[i], keys[j]];
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      if (a instanceof CellError || b instanceof CellError) {
        return (Number(a instanceof CellError) - Number(b instanceof CellError)) * direction;
      }
      return compare(a, b) * direction;
    });
  });
}

export const REFERENCE_FUNCTIONS: Definitions = {
  INDEX: define('array integer integer? option?', index),
  OFFSET: define('range integer integer option? option?', offset),
  INDIRECT: defineWithCall('text boolean?', indirect),
  ADDRESS: define('integer integer option? value? text?', address),
  ROW: defineWithCall('range?', ({ scope, isArray }, source?: Value) => {
    if (source === undefined) return scope.row + 1;
    const { top, height } = toArea(source);
    return isArray ? new Matrix(height, 1, (row) => top + row + 1) : top + 1;
  }),
  COLUMN: defineWithCall('range?', ({ scope, isArray }, source?: Value) => {
    if (source === undefined) return scope.col + 1;
    const { left, width } = toArea(source);
    return isArray ? new Matrix(1, width, (_, col) => left + col + 1) : left + 1;
  }),
  ROWS: define('array', (source: Value) => toGrid(source).height),
  COLUMNS: define('array', (source: Value) => toGrid(source).width),
  AREAS: define('range', (source: Value) => (source instanceof Union ? source.areas : [toArea(source)]).length),
  HYPERLINK: define('text value?', (target: string, label?: StoredValue) => (label === undefined ? target : label)),
  TRANSPOSE: define('array', (source: Value) => transpose(toGrid(source))),
  FILTER: define('array array array?', filter),
  UNIQUE: define('array boolean? boolean?', unique),
  SORT: define('array option? option? boolean?', sort),
};
