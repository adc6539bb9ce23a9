import assert from 'node:assert/strict';
import { withCalculation } from '../../../formats/formula/calculate.js';
import { parseCell } from '../../../formats/model/address.js';
import { CellError } from '../../../formats/model/cell.js';
import { findColumn } from '../../../formats/model/row.js';
import { allRows, type GridCell, memoryBook, memorySheet, testContext } from '../../support/memory-book.js';

/** Text that starts with `=` is a formula without a result, and text like `#N/A` an error. */
export function cell(given): GridCell {
  if (typeof given !== 'string') return given;
  if (given.startsWith('=')) return { formula: given.slice(1) };
  return /^#[A-Z]/.test(given) ? new CellError(given) : given;
}

export const sheet = (name, grid, layout?, props?) =>
  memorySheet(
    name,
    grid.map((row) => row.map(cell)),
    layout,
    props,
  );

/** Works out the first sheet. `at('B2')` gives a value, and errors come as their text. */
export async function calculate(sheets, book = {}, options = {}) {
  const warnings: string[] = [];
  const context = testContext({
    warn: (code, reason, place) => warnings.push(`${code} ${place?.sheet}!${place?.cell}: ${reason}`),
  });
  const calculated = withCalculation(memoryBook(sheets, book), context, options);
  try {
    const rows = new Map((await allRows(calculated.sheets[0])).map((row) => [row.index, row]));
    const at = (name: string) => {
      const { row, col } = parseCell(name);
      const value = rows.get(row)?.values[findColumn(rows.get(row), col)];
      return value instanceof CellError ? value.code : value;
    };
    return { at, warnings };
  } finally {
    await calculated.close();
  }
}

const _ = undefined;

/** What the cases refer to. The formula under test stands in H2 of this sheet. */
const DATA = [
  ['apple', 10, 'north', 1, true, '#N/A'],
  ['Banana', 20, 'south', 2, 'text', 5],
  ['cherry', 30, 'north', 2, '7', '#DIV/0!'],
  ['date', 40, 'east', 4, _, -100],
  ['elder', 50, 'North', 6, 3, 60],
  [_, _, _, _, '', 70],
];

const NAMES = [
  { name: 'Prices', formula: 'Data!$B$1:$B$5' },
  { name: 'Rate', formula: '0.25' },
  { name: 'Twice', formula: 'Rate*2' },
  { name: 'Where', formula: '"global"' },
  { name: 'Where', formula: '"local"', sheet: 0 },
];

export function evaluate(formula: string, book = {}) {
  const grid = DATA.map((row, i) => (i === 1 ? [...row, _, `=${formula}`] : row));
  const sheets = [
    sheet('Data', grid),
    sheet('Jan', [[1, 2]]),
    sheet('Feb', [[10]]),
    sheet("It's March", [['=Feb!A1*10']]),
  ];
  return calculate(sheets, { names: NAMES, ...book });
}

/** One test for each formula and its result. Numbers must agree to nine digits. */
export function cases(title: string, table: [string, unknown][], book = {}): void {
  describe(title, () => {
    for (const [formula, expected] of table) {
      it(`${formula} is ${JSON.stringify(expected)}`, async () => {
        const { at, warnings } = await evaluate(formula, book);
        const actual = at('H2');
        const isClose =
          typeof actual === 'number' &&
          typeof expected === 'number' &&
          !Number.isInteger(expected) &&
          Math.abs(actual / expected - 1) < 1e-8;
        assert.deepEqual([isClose ? expected : actual, warnings], [expected, []]);
      });
    }
  });
}
