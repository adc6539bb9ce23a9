import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseRange as range } from '../../../../formats/model/address.js';
import { CellError } from '../../../../formats/model/cell.js';
import { SheetError } from '../../../../formats/model/errors.js';
import { DEFAULT_LIMITS, resolveLimits } from '../../../../formats/model/limits.js';
import { functionById } from '../../../../formats/xls/functions.js';
import { checkXlsFormula, compileFormula } from '../../../../formats/xls/write/formula.js';
import { LinkTable } from '../../../../formats/xls/write/links.js';
import { allRows, memoryBook, memorySheet } from '../../../support/memory-book.js';
import { roundTrip } from './support.js';

const SHEETS = ['Main', 'Q 2', "It's", 'S1', 'S3'];
const NAMES = [
  { name: 'Rate', formula: '0.2' },
  { name: 'Local', formula: 'Main!$A$1', sheet: 1 },
];

function hex(formula: string, use = 'cell'): string {
  const place = { use, sheet: 0, cell: { row: 1, col: 1 }, onCompromise() {} };
  const { tokens, extra } = compileFormula(formula, new LinkTable(SHEETS), place as never, DEFAULT_LIMITS);
  return Buffer.concat([tokens, extra]).toString('hex');
}

function bookOf(grid, layout = {}, names = NAMES) {
  return memoryBook(
    SHEETS.map((name, i) => memorySheet(name, i === 0 ? grid : [], i === 0 ? layout : {})),
    { names },
  );
}

async function readBack(formulas: string[], layout = {}) {
  const { book, warnings } = await roundTrip(
    bookOf(
      formulas.map((formula) => [{ formula, value: 1 }]),
      layout,
    ),
  );
  return { warnings, formulas: (await allRows(book.sheets[0])).map(({ details }) => details?.[0].formula) };
}

const KEPT = [
  '1+2*3-4/5^6&"a""b"',
  '(1+2)*((3))',
  '-2^2+-A1%--+B1',
  '1-(2-3)=2^3^2',
  'A1<>B1=(A1<=B1)<(A1>=B1)>0',
  '65535+65536+0.1+1.5E+300',
  'TRUE&FALSE()&#N/A&#DIV/0!&"ж"',
  '$A$1+A$2+$IV65536',
  'SUM(A:B,$3:$4,A1:B2)',
  "'Q 2'!A1+'It''s'!$B$2:C3+SUM(Main!A:A)",
  "SUM('Main:Q 2'!A1,'S1:S3'!B2)",
  'SUM((A1,B2:C3),A1:C3 B2:D4)',
  'SUM(A1:INDEX(B:B,3))',
  'IF(A1,,2)+IF(A1>1,"a")+CHOOSE(A1,1,B1,NOW())',
  'SUM({1,-2.5;"a",TRUE;#N/A,0})*{2}',
  "Rate*'Q 2'!Local+Undefined",
  'EDATE(A1,1)+NETWORKDAYS(A1,B1)+EDATE(A1,2)',
  '#REF!+Main!#REF!',
  'LOG10(100)+ERROR.TYPE(A1)',
];

describe('xls formulas', () => {
  // The tokens are laid out by hand from MS-XLS 2.5.198, with the classes that Excel gives them.
  for (const [formula, tokens, use] of [
    ['1+2*3', '1e0100 1e0200 1e0300 05 03'],
    ['-2^2', '1e0200 13 1e0200 07'],
    ['-A1%', '44000000c0 13 14'],
    ['SUM(A1:A3)', '250000020000c000c0 19100000'],
    ['SUM($A$1,B1+1)', '2400000000 44000001c0 1e0100 03 42020400'],
    ['SUMPRODUCT(ABS($A$1:$A$2)*2)', '650000010000000000 611800 1e0200 05 4201e400'],
    ['SUM($A$1:$A$2*2)', '650000010000000000 1e0200 05 19100000', 'array'],
    ['$A$1:$A$2*2', '450000010000000000 1e0200 05', 'array'],
    ['SUM(IF($A$1,1))', '6400000000 19020700 1e0100 19080300 22020100 19100000', 'array'],
    ['IF($A$1,$B$1,2)', '4400000000 19020900 2400000100 19080a00 1e0200 19080300 42030100'],
    ['CHOOSE(1,2,3)', '1e0100 19040200 06000d001400 1e0200 19080a00 1e0300 19080300 42036400'],
    ['INDEX(INDIRECT($A$1),2)', '19010000 4400000000 22019400 1e0200 42021d00'],
    ['SUMPRODUCT(N(INDIRECT($A$1)))', '19010000 6400000000 22019400 618300 4201e400'],
    ['SUM(($A$1,$B$1))', '290b00 2400000000 2400000100 10 15 19100000'],
    ['SUM({1})', '6000000000000000 19100000 000000 01000000000000f03f'],
    ["'Q 2'!$B$1", '5a0000 0000 0100'],
    ['$B$1', '3a0000 0000 0100', 'name'],
    ['A1>$B$1', '4cffffffc0 4400000100 0d', 'rule'],
    ['$A$1:$A$2', '250000010000000000', 'list'],
  ]) {
    it(`compiles ${formula}${use ? ` in a ${use}` : ''}`, () =>
      assert.equal(hex(formula, use), tokens.replaceAll(' ', '')));
  }

  it('reads back as it was written', async () => {
    assert.deepEqual(await readBack(KEPT), { formulas: KEPT, warnings: [] });
  });

  it('holds every built-in function, at its fewest and most arguments', async () => {
    const formulas = Array.from({ length: 380 }, (_, id) => functionById(id) ?? [])
      .flat()
      .flatMap(({ name, minArgs, maxArgs }) =>
        [minArgs, maxArgs].map((count) => `${name}(${Array(count).fill('B1')})`),
      );
    assert.ok(formulas.length > 500);
    assert.deepEqual(await readBack(formulas), { formulas, warnings: [] });
  });

  it('respells what xls stores otherwise', async () => {
    const cases = {
      ' sum( a1 , 2 )\n+ 1 ': 'SUM(A1,2)+1',
      'SUM(B2:A1)': 'SUM(A1:B2)',
      'SUM(A2:XFD1048576)': 'SUM(2:65536)',
      '_xlfn.SINGLE(A1:A3)': 'A1:A3',
      '#REF!A1': '#REF!',
      '[0]!Rate': 'Rate',
    };
    assert.deepEqual(await readBack(Object.keys(cases)), { formulas: Object.values(cases), warnings: [] });
  });

  it('turns references to tables into ranges', async () => {
    const columns = [{ name: 'Item' }, { name: 'Unit price' }];
    const tables = [{ name: 'T', range: range('A1:B9'), columns, headerRow: true, totalRow: true }];
    const cases = {
      'SUM(T[Unit price])': 'SUM($B$2:$B$8)',
      'T[[#This Row],[Unit price]]': '$B2',
      'ROWS(T)+ROWS(T[#All])': 'ROWS($A$2:$B$8)+ROWS($A$1:$B$9)',
      'T[[#Totals],[Item]]&T[Lost]': '$A$9&#REF!',
    };
    assert.deepEqual(await readBack(Object.keys(cases), { tables }), {
      formulas: Object.values(cases),
      warnings: ['NOT_CARRIED: xls has no tables, so they are written as plain cells'],
    });
  });

  for (const [formula, stored, code] of [
    ['IFERROR(1/A1,0)', 'IFERROR(1/A1,0)', 'NEWER_FUNCTION'],
    ['_xlfn.XLOOKUP(1,A:A,B:B)', '_xlfn.XLOOKUP(1,A:A,B:B)', 'NEWER_FUNCTION'],
    ['MyMacro(1)', 'MyMacro(1)', 'UNKNOWN_FUNCTION'],
    ['SUM(A2:A70000)', 'SUM(A2:A65536)', 'RANGE_CUT'],
    ['A70000', undefined, 'FORMULA_REPLACED'],
    ['Nowhere!A1', undefined, 'FORMULA_REPLACED'],
  ]) {
    it(`warns ${code} for ${formula}`, async () => {
      const { formulas, warnings } = await readBack([formula]);
      assert.deepEqual([formulas, warnings.map((warning) => warning.split(':')[0])], [[stored], [code]]);
    });
  }

  it('warns ten times at most of a fault that runs down a column', async () => {
    const { warnings } = await readBack(Array(50).fill('A70000'));
    assert.equal(warnings.length, 10);
    assert.match(warnings[9], /further warnings of this kind are left out/);
  });

  it('fails where there is no result to stand in for the formula', async () => {
    const message = /^sheet "Main", cell B1: the formula "Nowhere!A1" refers to the sheet "Nowhere"/;
    await assert.rejects(roundTrip(bookOf([[1, { formula: 'Nowhere!A1' }]])), { code: 'UNKNOWN_SHEET', message });
  });

  it('keeps results of every type, and asks for calculation only without one', async () => {
    const values = [1.5, 'text', '', true, new CellError('#NUM!')];
    const { book, named } = await roundTrip(bookOf([[...values, null].map((value) => ({ formula: 'Z1', value }))]));
    assert.deepEqual((await allRows(book.sheets[0]))[0].values.slice(0, 5), values);
    assert.deepEqual(
      named('Formula').map((data) => data[14]),
      [0, 0, 0, 0, 0, 3],
    );
  });

  it('gives every cell of an array formula a record, even those the source lacks', async () => {
    const first = { formula: '{1,2;3,4;5,6}*2', arrayRange: range('B1:C3'), value: 2 };
    const { book, named } = await roundTrip(
      bookOf([['a', first, undefined, 'd'], [], [undefined, undefined, 12], [1]]),
    );
    const rows = await allRows(book.sheets[0]);
    assert.deepEqual(
      rows.map(({ cols }) => cols.join()),
      ['0,1,2,3', '1,2', '1,2', '0'],
    );
    assert.deepEqual([rows[0].details[1].formula, rows[0].details[1].arrayRange], [first.formula, first.arrayRange]);
    assert.deepEqual([rows[2].values[1], named('Formula').length, named('Array').length], [12, 6, 1]);
  });

  it('defines a name that it cannot hold as #REF!, and says so', async () => {
    const { book, warnings } = await roundTrip(bookOf([], {}, [{ name: 'Far', formula: '[1]Data!A1' }]));
    assert.deepEqual(book.names, [{ name: 'Far', formula: '#REF!' }]);
    assert.match(warnings.join(), /^NOT_CARRIED: the name "Far" is written as #REF!.*another workbook/);
  });
});

describe('checkXlsFormula', () => {
  it('passes what xls holds, whatever sheets and names it mentions', () => {
    for (const formula of [...KEPT, 'Later!A1+Unnamed', 'SUMIFS(A:A,B:B,1)', `"'[a]b'!"`]) checkXlsFormula(formula);
  });

  for (const [formula, code, message] of [
    ['IW1', 'FORMAT_LIMIT', /past IV65536/],
    ['SUM(A1:A65537)', 'FORMAT_LIMIT', /past IV65536/],
    ['[1]Data!A1', 'FORMAT_LIMIT', /another workbook/],
    ["'C:\\data\\[book.xls]Data'!A1", 'FORMAT_LIMIT', /another workbook/],
    ['SUM(Sales[Price])', 'FORMAT_LIMIT', /a table/],
    ['_xlfn.LET(_xlpm.x,1,_xlpm.x)', 'FORMAT_LIMIT', /uses LET/],
    ['A1#', 'FORMAT_LIMIT', /operator #/],
    ['#SPILL!', 'FORMAT_LIMIT', /#SPILL!/],
    [`"${'x'.repeat(256)}"`, 'FORMAT_LIMIT', /over 255 characters/],
    [`SUM(${Array(31).fill(1)})`, 'FORMAT_LIMIT', /30 arguments/],
    [Array(451).fill(1).join('+'), 'FORMAT_LIMIT', /1800 bytes/],
    [`${'-'.repeat(8000)}1`, 'FORMAT_LIMIT', /1800 bytes/],
    [`{${Array(800).fill(1).join(';')}}`, 'FORMAT_LIMIT', /array constants too large/],
    ['SUMM(A1)', 'INVALID_FORMULA', /SUMM, which is not a function/],
    ['ROUND(1)', 'INVALID_FORMULA', /takes 2/],
    ['{1,2;3}', 'INVALID_FORMULA', /differ in length/],
    ['SUM(1', 'INVALID_FORMULA', /ends too soon/],
    ['SUM(1;2)', 'INVALID_FORMULA', /";" is out of place/],
    ['"open', 'INVALID_FORMULA', /out of place/],
    ['A1:2', 'INVALID_FORMULA', /a reference on each side/],
    ['', 'INVALID_FORMULA', /ends too soon/],
  ] as const) {
    it(`refuses ${formula.slice(0, 30)}`, () => assert.throws(() => checkXlsFormula(formula), { code, message }));
  }

  it('keeps to limits.formula_depth, and to its stack if that is raised', () => {
    const nested = (depth) => `${'('.repeat(depth)}1${')'.repeat(depth)}`;
    checkXlsFormula(nested(256));
    assert.throws(() => checkXlsFormula(nested(257)), { code: 'LIMIT_EXCEEDED', message: /limits\.formula_depth/ });
    assert.throws(() => checkXlsFormula(nested(4000), resolveLimits({ formula_depth: 1e6 })), { code: 'FORMAT_LIMIT' });
  });

  it('ends every mutated formula in a SheetError, or in tokens that read back to the same tokens', async () => {
    const pieces = [...'()+-^%&=<,;:!$#@"\'{}[]\\ .1Aé\n', 'SUM(', 'IF(', '#REF!', 'Main!', 'A:A', '1E999', ''];
    const edit = fc.record({ at: fc.nat(), cut: fc.nat(3), text: fc.constantFrom(...pieces) });
    const mutants = fc.sample(fc.tuple(fc.constantFrom(...KEPT), fc.array(edit, { minLength: 1, maxLength: 3 })), {
      seed: 4,
      numRuns: 6000,
    });
    const sound = [];
    for (const [original, edits] of mutants) {
      const formula = edits.reduce((text, { at, cut, text: piece }) => {
        const position = at % (text.length + 1);
        return text.slice(0, position) + piece + text.slice(position + cut);
      }, original);
      try {
        checkXlsFormula(formula);
        hex(formula);
        sound.push(formula);
      } catch (error) {
        assert.ok(error instanceof SheetError && !error.message.includes('\n'), `${formula}: ${error.stack}`);
      }
    }
    assert.ok(sound.length > 300 && sound.length < 5000, `${sound.length} are sound`);
    const { formulas } = await readBack(sound);
    assert.deepEqual((await readBack(formulas)).formulas, formulas);
    assert.ok(!formulas.includes(undefined));
  });
});
