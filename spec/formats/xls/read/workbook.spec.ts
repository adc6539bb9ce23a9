import assert from 'node:assert/strict';
import { CellError } from '../../../../formats/model/cell.js';
import { RecordId as Id } from '../../../../formats/xls/records.js';
import {
  biff,
  bof,
  cell,
  END,
  excel95,
  formula,
  latin1,
  number,
  record,
  text,
  utf16,
  xls,
} from '../../../support/biff.js';
import { compound, f64, join, u8, u16, u32 } from '../../../support/containers.js';
import { cellsOf, fixture, listening, rowsOf, withSheet } from '../../../support/reading.js';

const shared = (row, col, index) => cell(Id.LabelSst, row, col, u32(index));
/** A formula's result that is not a number. */
const result = (type, value = 0) => u8(type, 0, value, 0, 0, 0, 0xff, 0xff);
const int = (value) => join(u8(0x1e), u16(value));
const RELATIVE = 0xc000;

describe('xls cells', () => {
  it('reads each kind of number, boolean and error', async () => {
    const rk = (value) => join(u16(0), u32(value));
    const records = [
      cell(Id.RK, 0, 0, u32((-7 << 2) | 2)),
      record(Id.MulRk, u16(0, 1), rk((1234 << 2) | 3), rk(0x3ff80000), rk(0x3ff00001), u16(3)),
      record(Id.MulBlank, u16(0, 4, 0, 0, 5)),
      cell(Id.BoolErr, 0, 6, u8(0, 0)),
      cell(Id.BoolErr, 0, 7, u8(7, 1)),
      number(0, 8, Number.NaN),
    ];
    assert.deepEqual(await rowsOf(xls(records)), [
      [-7, 12.34, 1.5, 0.01, null, null, false, new CellError('#DIV/0!'), new CellError('#NUM!')],
    ]);
  });

  it('reads each kind of cached result', async () => {
    const records = [
      formula(0, 0, result(0), int(1)),
      record(Id.String, u16(5), u8(0), latin1('abc')),
      record(Id.Continue, u8(1), utf16('日本')),
      formula(0, 1, result(3), int(1)),
      formula(0, 2, result(1, 1), int(1)),
      formula(0, 3, result(2, 0x17), int(1)),
    ];
    assert.deepEqual(await rowsOf(xls(records)), [['abc日本', null, true, new CellError('#REF!')]]);
  });

  it('reads shared strings that break anywhere, whatever their stated count', async () => {
    const globals = [
      record(Id.SST, u32(1, 1), u16(4), u8(0), latin1('éa')),
      record(Id.Continue, u8(1), utf16('日本'), u16(2), u8(0)),
      record(Id.Continue, u8(0), latin1('hi'), u16(4), u8(0x0c), u16(1), u32(3), latin1('rich'), u16(2)),
      record(Id.Continue),
      record(Id.Continue, u16(0), u8(9, 9, 9), u16(2), u8(1), utf16('\ud83d')),
      record(Id.Continue, u8(1), utf16('\ude00')),
    ];
    const book = xls(
      [0, 1, 2, 3].map((index) => shared(0, index, index)),
      { globals },
    );
    assert.deepEqual(await rowsOf(book), [['éa日本', 'hi', 'rich', '😀']]);
    assert.equal((await cellsOf(book, (cell) => cell.get_rich_text())).C1[0][0], 2);
  });

  it('sorts cells that are stored in any order, the last write winning', async () => {
    const records = [number(2, 1, 4), number(0, 1, 2), number(2, 0, 3), number(0, 0, 0), number(0, 0, 1)];
    assert.deepEqual(await rowsOf(xls(records)), [[1, 2], [], [3, 4]]);
  });

  it("keeps an embedded chart's data out of the sheet", async () => {
    assert.deepEqual(await rowsOf(xls([number(0, 0, 1), bof(0x20), number(5, 5, 9), END, number(1, 0, 2)])), [
      [1],
      [2],
    ]);
  });
});

describe('xls formulas', () => {
  const globals = [
    record(Id.SupBook, u16(2, 0x0401)),
    record(Id.ExternSheet, u16(2, 0, 1, 1, 0, 0xffff, 0xffff)),
    record(Id.Lbl, u16(0), u8(0, 4), u16(3, 0, 0, 0, 0), u8(0), latin1('Rate'), int(5)),
  ];
  const formulasOf = (records, options = {}) =>
    cellsOf(xls(records, { globals, more: { "It's": {} } }), (cell) => cell.formula(), options);

  const cases = {
    '(1+2)*-3%': [join(int(1), int(2), u8(0x03, 0x15), int(3), u8(0x13, 0x14, 0x05))],
    '"a""b"&TRUE': [join(u8(0x17, 3, 0), latin1('a"b'), u8(0x1d, 1, 0x08))],
    'SUM($A:$B)': [join(u8(0x25), u16(0, 0xffff, 0, 1), u8(0x19, 0x10, 0, 0))],
    'ROUND(B$3,0.5)': [join(u8(0x44), u16(2, 0x4001), u8(0x1f), f64(0.5), u8(0x41), u16(27))],
    'IF(Rate,,#N/A)': [join(u8(0x43), u32(1), u8(0x16, 0x1c, 0x2a, 0x42, 3), u16(1))],
    "'It''s'!A1+#REF!": [join(u8(0x5a), u16(0, 0, RELATIVE), u8(0x5a), u16(1, 0, 0), u8(0x03))],
    '{1,"x"}': [join(u8(0x60), Buffer.alloc(7)), join(u8(1), u16(0), u8(1), f64(1), u8(2), text('x'))],
  };
  for (const [expected, [tokens, extra]] of Object.entries(cases)) {
    it(`spells ${expected}`, async () =>
      assert.equal((await formulasOf([formula(0, 0, f64(0), tokens, extra)])).A1, expected));
  }

  it('expands shared formulas, and gives an array formula in its first cell', async () => {
    const member = (row, col, top) => formula(row, col, f64(0), join(u8(0x01), u16(top, col)));
    const records = [
      member(1, 1, 1),
      record(Id.ShrFmla, u16(1, 2), u8(1, 1, 0, 2), u16(5), u8(0x4c), u16(-1, RELATIVE | 0xff)),
      member(2, 1, 1),
      member(3, 0, 3),
      record(Id.Array, u16(3, 4), u8(0, 0), u16(0, 0, 0, 3), int(7)),
      member(4, 0, 3),
    ];
    assert.deepEqual(await formulasOf(records), { B2: 'A1', B3: 'A2', A4: '7', A5: undefined });
  });

  it('keeps the value of a formula that it cannot spell, with a warning', async () => {
    const { warnings, on_warning } = listening();
    const book = xls([formula(0, 0, f64(3), u8(0x03))]);
    assert.deepEqual(await cellsOf(book, (cell) => [cell.unformatted(), cell.formula()], { on_warning }), {
      A1: [3, undefined],
    });
    assert.deepEqual(warnings, ['DAMAGED_PART: sheet "Data", cell A1: the formula cannot be read and is left out']);
  });

  for (const name of ['small.xls', 'small.xlsx']) {
    it(`marks the placeholder results of ${name} for calculation`, async () => {
      assert.equal((await rowsOf(fixture(name)))[0][2], 0);
      assert.deepEqual(
        (await rowsOf(fixture(name), { calculate: true })).slice(0, 2).map((row) => row[2]),
        [4.5, 'conf'],
      );
    });
  }
});

describe('xls workbooks', () => {
  it('reads Excel 95 in its code page, in a Book stream or bare', async () => {
    for (const input of [compound({ Book: excel95() }), excel95()]) {
      assert.deepEqual(
        await cellsOf(input, async (cell) => [cell.unformatted(), cell.formula(), await cell.get_comment()]),
        {
          A1: ['Привет', undefined, undefined],
          B1: [21, undefined, 'Привет'],
          C1: [42, 'B1*2', undefined],
        },
      );
    }
  });

  it('prefers the newer of two streams', async () => {
    assert.deepEqual(await rowsOf(compound({ Book: excel95(), Workbook: biff([number(0, 0, 97)]) })), [[97]]);
  });

  it('reads a lone worksheet with no workbook around it', async () => {
    assert.deepEqual(await rowsOf(join(bof(0x10, 0x500), cell(Id.Label, 0, 0, u16(1), u8(0x80)), END)), [['€']]);
  });

  it('reads the 1904 flag and a format of its own', async () => {
    const globals = [
      record(Id.Date1904, u16(1)),
      record(Id.Format, u16(164), text('d mmm yyyy')),
      record(Id.XF, u16(0, 164), Buffer.alloc(16)),
    ];
    assert.deepEqual(await rowsOf(xls([record(Id.Number, u16(0, 0, 1), f64(1))], { globals })), [['1904-01-02']]);
  });

  it('lists chart, macro and dialog sheets apart', () => {
    const more = { Chart: { type: 2 }, Macros: { type: 1 }, Dialog: { records: [record(Id.WsBool, u16(0x10))] } };
    return withSheet(xls([], { more }), (_, book) => {
      assert.deepEqual(
        [book.get_worksheet_names(), book.get_chartsheet_names(), book.sheet_count()],
        [['Data'], ['Chart'], 4],
      );
    });
  });
});
