import assert from 'node:assert/strict';
import { withCalculation } from '../../../formats/formula/calculate.js';
import { Column } from '../../../formats/formula/cells/column.js';
import { parseRange } from '../../../formats/model/address.js';
import { allRows, collect, memoryBook, testContext } from '../../support/memory-book.js';
import { openDescriptors } from '../../support/scratch.js';
import { calculate, evaluate, sheet } from './support.js';

const _ = undefined;

describe('withCalculation', () => {
  const stored = sheet('S', [[{ formula: '1+1', value: 5 }, '=A1*2', { formula: 'NOSUCH()', value: 0 }]]);

  it('keeps a stored result, and builds on it', async () => {
    const { at, warnings } = await calculate([stored]);
    assert.deepEqual([at('A1'), at('B1'), at('C1'), warnings], [5, 10, 0, []]);
  });

  it('works out a stored 0, and only that, where the file asks to be recalculated', async () => {
    const grid = [
      [
        { formula: '1+1', value: 5 },
        { formula: 'A1*2', value: 0 },
        { formula: 'B1+1', value: 0, recalculateOnLoad: true },
      ],
    ];
    const [whole, marked] = [
      await calculate([sheet('S', grid)], { recalculateOnLoad: true }),
      await calculate([sheet('S', grid)]),
    ];
    assert.deepEqual(
      [['A1', 'B1', 'C1'].map(whole.at), ['A1', 'B1', 'C1'].map(marked.at)],
      [
        [5, 10, 11],
        [5, 0, 1],
      ],
    );
  });

  it('can ignore stored results', async () => {
    const { at } = await calculate([stored], {}, { ignoreStored: true });
    assert.deepEqual([at('A1'), at('B1')], [2, 4]);
  });

  it('reads only the sheets that formulas need, and gives formulas only when asked', async () => {
    const unread = { ...sheet('Unread', []), batches: () => assert.fail('read') };
    const book = withCalculation(memoryBook([sheet('S', [['=1+1']]), unread]), testContext());
    const [[row]] = await collect(book.sheets[0].batches());
    assert.deepEqual([row.values, row.details], [[2], undefined]);
  });

  it('serves passes over several sheets at once', async () => {
    const sheets = [sheet('One', [[1, '=Two!B1+1']]), sheet('Two', [[10, '=One!A1+A1', '=One!B1']])];
    const rows = await Promise.all(withCalculation(memoryBook(sheets), testContext()).sheets.map(allRows));
    assert.deepEqual(
      rows.map(([row]) => row.values),
      [
        [1, 12],
        [10, 11, 12],
      ],
    );
  });

  it('stops at the signal', async () => {
    const book = withCalculation(memoryBook([stored]), testContext({ signal: AbortSignal.abort() }));
    await assert.rejects(allRows(book.sheets[0]), { code: 'ABORTED' });
  });

  it('fills the range of an array formula', async () => {
    const array = { formula: 'A1:A2*2', arrayRange: parseRange('B1:B3') };
    const { at } = await calculate([sheet('S', [[1, array, '=B2+1'], [2]])]);
    assert.deepEqual(['B1', 'B2', 'B3', 'C1'].map(at), [2, 4, '#N/A', 5]);
  });

  it('leaves other subtotals, filtered rows and, from 101, hidden rows out of SUBTOTAL', async () => {
    const grid = [['head', '=SUBTOTAL(9,A2:A6)', '=SUBTOTAL(109,A2:A6)'], [1], [2], ['=SUBTOTAL(9,A2:A3)'], [4], [8]];
    const hidden = { 2: { hidden: true }, 4: { hidden: true } };
    const { at } = await calculate([sheet('S', grid, { autofilter: parseRange('A1:A3') }, hidden)]);
    assert.deepEqual(['B1', 'C1'].map(at), [13, 9]);
  });

  it('follows references to tables', async () => {
    const columns = [{ name: 'Units' }, { name: 'Sum' }];
    const tables = [{ name: 'Sales', range: parseRange('A1:B4'), columns, headerRow: true, totalRow: true }];
    const grid = [
      ['Units', 'Sum', '=Sales[[#Totals],[Sum]]', '=ROWS(Sales)'],
      [2, '=Sales[[#This Row],[Units]]*10'],
      [3, '=[@Units]*10'],
      [_, '=SUBTOTAL(109,Sales[Sum])'],
    ];
    const { at } = await calculate([sheet('S', grid, { tables })]);
    assert.deepEqual(['B2', 'B3', 'C1', 'D1'].map(at), [20, 30, 50, 2]);
  });
});

describe('formulas that cannot be worked out', () => {
  for (const [formula, error, warning] of [
    ['NOSUCH(1)', '#NAME?', /^UNKNOWN_FUNCTION Data!H2: the function NOSUCH /],
    ['IFERROR(NOSUCH(1),0)', '#NAME?', /^UNKNOWN_FUNCTION Data!H2/],
    ['H2+1', '#REF!', /^CIRCULAR_REFERENCE Data!H2/],
    ['IFERROR(SUM(H:H),0)', '#REF!', /^CIRCULAR_REFERENCE Data!H2/],
    ['[1]Other!A1', '#REF!', /^NOT_CALCULATED Data!H2: .* another workbook/],
    ['Gone!A1', '#REF!', /^NOT_CALCULATED Data!H2: there is no sheet "Gone"/],
    ['1+', '#NAME?', /^NOT_CALCULATED Data!H2: .* cannot be parsed/],
    ['ROUND(1)', '#NAME?', /^NOT_CALCULATED Data!H2: ROUND cannot take 1/],
    ['IFERROR(ROWS(Print_Area),0)', '#NAME?', /^NOT_CALCULATED Data!H2: the name "Print_Area"/],
    ['SUM(SEQUENCE(1E6,1E3))', '#NUM!', /^NOT_CALCULATED Data!H2: .* an array of over/],
    ['Typo', '#NAME?', /^UNKNOWN_NAME Data!H2: there is no name "Typo"/],
    ['ISERROR(Typo)', true, /^UNKNOWN_NAME Data!H2/],
  ] as const) {
    it(`${formula} is ${error}, with a warning`, async () => {
      const { at, warnings } = await evaluate(formula);
      assert.deepEqual([at('H2'), warnings.length], [error, 1]);
      assert.match(warnings[0], warning);
    });
  }

  for (const user of [
    'IFERROR(A1,0)',
    'COUNT(A:A)',
    'ISERROR(A1)',
    'COUNTIF(A:A,1)',
    'MATCH(1,A:A,0)',
    'AGGREGATE(9,6,A:A)',
    'SUMIF(A:A,">0")',
  ]) {
    it(`gives no number for ${user} over such a cell`, async () => {
      const { at, warnings } = await calculate([sheet('S', [['=NOSUCH()', `=${user}`], ...Array(200).fill([1])])]);
      assert.deepEqual([at('B1'), warnings.length], ['#NAME?', 1]);
    });
  }

  it('marks a whole cycle across sheets, and nothing else', async () => {
    const { at, warnings } = await calculate([sheet('S', [['=T!A1', '=A1', '=2*2']]), sheet('T', [['=S!B1']])]);
    assert.deepEqual([['A1', 'B1', 'C1'].map(at), warnings.length], [['#REF!', '#REF!', 4], 1]);
  });

  it('finds a cycle of names', async () => {
    const { at, warnings } = await evaluate('Loop', { names: [{ name: 'Loop', formula: 'Loop+1' }] });
    assert.equal(at('H2'), '#REF!');
    assert.match(warnings[0], /^CIRCULAR_REFERENCE/);
  });

  it('stops warning after 100 cells', async () => {
    const { warnings } = await calculate([sheet('S', Array(150).fill(['=NOSUCH()']))]);
    assert.equal(warnings.length, 100);
    assert.match(warnings[99], /further cells/);
  });

  it('refuses nesting beyond the limit', async () => {
    await assert.rejects(evaluate(`${'ABS('.repeat(300)}1${')'.repeat(300)}`), {
      code: 'LIMIT_EXCEEDED',
      message: /cell H2/,
    });
  });
});

describe('long columns of formulas', () => {
  const rows = (count, formula) => Array.from({ length: count }, (_, i) => [i + 1, `=${formula(i + 1, count)}`]);
  const triangle = (n) => (n * (n + 1)) / 2;

  /** The result in one cell, and how often cells were read for it all. */
  async function measure(count, formula, name) {
    const { value } = Column.prototype;
    let reads = 0;
    Column.prototype.value = function (index) {
      reads++;
      return value.call(this, index);
    };
    try {
      return { result: (await calculate([sheet('S', rows(count, formula))])).at(name), reads };
    } finally {
      Column.prototype.value = value;
    }
  }

  const COUNT = 5000;
  for (const [title, formula, name, expected] of [
    ['a running balance', (r) => (r === 1 ? 'A1' : `B${r - 1}+A${r}`), `B${COUNT}`, triangle(COUNT)],
    ['a balance from the bottom up', (r) => `B${r + 1}+A${r}`, 'B1', triangle(COUNT)],
    ['a growing SUM', (r) => `SUM(A$1:A${r})`, `B${COUNT}`, triangle(COUNT)],
    ['a shrinking MAX of formulas', (r, n) => `MAX(B${r + 1}:B$${n + 1})+1`, 'B1', COUNT],
    ['a growing SUMIF', (r) => `SUMIF(A$1:A${r},">0")`, `B${COUNT}`, triangle(COUNT)],
    ['an exact lookup', (r, n) => `MATCH(${n + 1}-A${r},A:A,0)`, 'B1', COUNT],
    ['a balance by account', (r) => `SUMIFS(A:A,A:A,"<>2",A:A,"<="&A${r})`, `B${COUNT}`, triangle(COUNT) - 2],
    ['a moving window', (r) => `SUMIFS(A:A,A:A,">"&A${r}-3,A:A,"<="&A${r})`, 'B1000', 2997],
    ['the last value before', (r) => `MAXIFS(A:A,A:A,"<"&A${r})`, 'B1000', 999],
    ['a count of text that reads as a number', (r) => `COUNTIF(A:A,"$"&A${r})`, 'B1000', 1],
    ['a share of a product', (r) => `A${r}/SUMPRODUCT(A:A*2)`, 'B1000', 500 / triangle(COUNT)],
    ['a cycle', (r, n) => `B${(r % n) + 1}`, 'B1', '#REF!'],
  ] as const) {
    it(`works out ${title} without overflow or quadratic work`, async () => {
      const { result, reads } = await measure(COUNT, formula, name);
      assert.equal(result, expected);
      assert.ok(reads < COUNT * 100, `${reads} reads`);
    });
  }

  it('gives each row its own answer where rows share work', async () => {
    const data = Array.from({ length: 400 }, (_, i) => [(i * 37) % 101, i % 3, i === 7 ? 1e18 : i]);
    const total = (passes) => data.filter(passes).reduce((sum, [key]) => sum + key, 0);
    const table: [(r: number) => string, (row: number[]) => number][] = [
      [(r) => `SUMIFS(A:A,B:B,B${r},A:A,"<"&A${r})`, ([a, b]) => total(([x, y]) => y === b && x < a)],
      [(r) => `SUMIFS(A:A,A:A,">="&A${r},A:A,"<50")`, ([a]) => total(([x]) => x >= a && x < 50)],
      [
        (r) => `SUMIFS(C:C,A:A,">="&A${r},A:A,"<="&A${r})`,
        ([a]) => data.reduce((sum, [x, , z]) => sum + (x === a ? z : 0), 0),
      ],
      [(r) => `SUMPRODUCT((B:B=B${r})*A:A)`, ([, b]) => total(([, y]) => y === b)],
      [(r) => `SUMPRODUCT((ROW(A$1:A$400)=ROW(B${r}))*A$1:A$400)`, ([a]) => a],
      [() => 'SUMPRODUCT((ROW(A$1:A$400)=ROW())*A$1:A$400)', ([a]) => a],
      [() => 'SUMPRODUCT((B$1:B$400=_xlfn.SINGLE(B$1:B$400))*A$1:A$400)', ([, b]) => total(([, y]) => y === b)],
      [(r) => `SUMPRODUCT(A$1:A$400*IF(TRUE,1,D${r}+Missing!A1))`, () => total(() => true)],
    ];
    for (const [formula, expected] of table) {
      const { at } = await calculate([
        sheet(
          'S',
          data.map((row, i) => [...row, `=${formula(i + 1)}`]),
        ),
      ]);
      const wrong = data.filter((row, i) => !(Math.abs(at(`D${i + 1}`) - expected(row)) <= expected(row) * 1e-15));
      assert.deepEqual(wrong, [], formula(1));
    }
  });

  it('gives the same results from disk, in a file that lasts until the workbook closes', async function () {
    if (process.platform !== 'linux') this.skip();
    const before = openDescriptors();
    const grid = rows(COUNT, (r) => `B${r + 1}+A${r}`);
    const book = withCalculation(memoryBook([sheet('S', grid)]), testContext(), { cellBudget: 2 ** 16 });
    const [first] = await allRows(book.sheets[0]);
    assert.deepEqual([first.values[1], openDescriptors()], [triangle(COUNT), before + 1]);
    await book.close();
    assert.equal(openDescriptors(), before);
  });
});
