import assert from 'node:assert/strict';
import { FORMATS, includes, refuses, written } from './support.js';

for (const format of FORMATS) {
  describe(`rules in ${format}`, () => {
    it('writes data validations', async () => {
      const { layout } = await written(
        (sheet) => {
          sheet.data_validation('A1:A9', {
            validate: 'integer',
            criteria: 'between',
            minimum: 1,
            maximum: '=C1',
            error_type: 'warning',
            error_title: 'No',
            error_message: 'From 1',
          });
          sheet.data_validation(0, 1, {
            validate: 'list',
            source: ['a', 'say "b"', 3],
            ignore_blank: 0,
            other_cells: [[5, 5, 6, 6]],
          });
          sheet.data_validation('C1', {
            validate: 'date',
            criteria: '>',
            value: '2001-01-01T',
            input_message: 'A date',
          });
          sheet.data_validation(0, 3, 1, 3, { validate: 'custom', value: '=ISTEXT(D1)' });
          refuses(
            () => sheet.data_validation('A1', { validate: 'decimal', value: 1 }),
            /cell A1: criteria cannot be undefined/,
          );
          refuses(
            () => sheet.data_validation('A1', { validate: 'decimal', criteria: 'between', minimum: 1 }),
            /as its maximum/,
          );
          refuses(() => sheet.data_validation('A1', { validate: 'list', source: ['a,b'] }), /would split it/);
          refuses(
            () => sheet.data_validation('A1', { validate: 'any', input_title: 'x'.repeat(33) }),
            /Excel allows 32/,
          );
          refuses(() => sheet.data_validation('A1', { validate: 'any', title: 'x' }), /no option "title"/);
        },
        { format },
      );
      includes(layout.validations, [
        {
          type: 'whole',
          operator: 'between',
          formulas: ['1', 'C1'],
          errorStyle: 'warning',
          errorTitle: 'No',
          error: 'From 1',
          allowBlank: true,
        },
        {
          type: 'list',
          formulas: ['"a,say ""b"",3"'],
          allowBlank: false,
          showDropdown: true,
          ranges: [{ left: 1 }, { top: 5, right: 6 }],
        },
        { type: 'date', operator: 'greaterThan', formulas: ['36892'], prompt: 'A date' },
        { type: 'custom', formulas: ['ISTEXT(D1)'], ranges: [{ bottom: 1 }] },
      ]);
    });

    it("writes conditional formats with their format's final state, and only what it sets", async () => {
      const { layout } = await written(
        (sheet, book) => {
          const alarm = book.add_format({ bg_color: 'red' });
          sheet.conditional_formatting('A1:A9, C1:C9', { type: 'cell', criteria: '>=', value: 5, format: alarm });
          sheet.conditional_formatting(0, 4, 8, 4, { type: 'formula', criteria: '=$A1>E1', format: alarm });
          alarm.set_bold();
        },
        { format },
      );
      const style = {
        fill: { pattern: 'solid', foreground: { rgb: 'FF0000' } },
        font: { bold: true, name: undefined },
        border: undefined,
      };
      includes(layout.conditionalFormats, [
        { type: 'cellIs', operator: 'greaterThanOrEqual', formulas: ['5'], ranges: [{ left: 0 }, { left: 2 }], style },
        { type: 'expression', formulas: ['$A1>E1'], style },
      ]);
    });
  });
}

describe('the later kinds of conditional format', () => {
  const [yes, percent] = [true, (value) => ({ type: 'percent', value })];
  for (const [options, expected] of [
    [
      { type: 'text', criteria: 'begins with', value: 'a"#' },
      { type: 'beginsWith', text: 'a"#', formulas: ['LEFT(B2,LEN("a""#"))="a""#"'] },
    ],
    [
      { type: 'date', criteria: '<', value: new Date('2001-01-01') },
      { type: 'cellIs', formulas: ['36892'] },
    ],
    [
      { type: 'time_period', criteria: 'yesterday' },
      { timePeriod: 'yesterday', formulas: ['INT(B2)=TODAY()-1'] },
    ],
    [
      { type: 'average', criteria: '2 std dev below' },
      { type: 'aboveAverage', belowAverage: yes, stdDev: 2 },
    ],
    [
      { type: 'bottom', criteria: '%', value: 5, stop_if_true: 1 },
      { type: 'top10', bottom: yes, percent: yes, rank: 5, stopIfTrue: yes },
    ],
    [{ type: 'duplicate' }, { type: 'duplicateValues' }],
    [{ type: 'no_errors' }, { type: 'notContainsErrors', formulas: ['NOT(ISERROR(B2))'] }],
    [
      { type: '3_color_scale', mid_color: 'white' },
      {
        thresholds: [{ type: 'min' }, { type: 'percentile', value: '50' }, { type: 'max' }],
        colors: [{ rgb: 'F8696B' }, { rgb: 'FFFFFF' }, {}],
      },
    ],
    [
      { type: 'data_bar', max_type: 'num', max_value: 9, bar_only: 1 },
      { type: 'dataBar', hideValue: yes, thresholds: [{}, { type: 'num', value: '9' }] },
    ],
    [
      { type: 'icon_set', icon_style: '3_flags', icons: [{ criteria: '>', value: 90 }] },
      { iconSet: '3Flags', thresholds: [percent('0'), percent('33'), { ...percent('90'), exclusive: yes }] },
    ],
  ]) {
    it(`writes ${options.type}`, async () => {
      const { layout } = await written((sheet) => sheet.conditional_formatting('B2:B9', options));
      includes(layout.conditionalFormats, [expected]);
    });
  }

  it('warns of the options of a data bar that it leaves out', async () => {
    const { warnings } = await written((sheet) =>
      sheet.conditional_formatting('A1', { type: 'data_bar', bar_solid: true }),
    );
    assert.deepEqual(warnings, ['OPTION_IGNORED']);
  });
});

describe('tables', () => {
  const sales = (sheet) =>
    sheet.add_table('A1:C4', {
      name: 'Sales',
      style: 'Table Style Light 11',
      total_row: true,
      data: [
        ['007', 2],
        ['=b', 3],
      ],
      columns: [
        { header: 'Item', total_string: 'Total' },
        { header: 'Qty #', total_function: 'sum' },
        { header: 'Twice', formula: "=[@[Qty '#]]*2" },
      ],
    });

  it('writes the header, data, column formulas and totals', async () => {
    const { layout, values, formulas } = await written(sales);
    assert.deepEqual(values, { A1: 'Item', B1: 'Qty #', C1: 'Twice', A2: '007', B2: 2, A3: '=b', B3: 3, A4: 'Total' });
    const twice = "Sales[[#This Row],[Qty '#]]*2";
    assert.deepEqual(formulas, { C2: twice, C3: twice, B4: "SUBTOTAL(109,Sales[Qty '#])" });
    includes(layout.tables, [
      {
        name: 'Sales',
        style: 'TableStyleLight11',
        totalRow: true,
        columns: [{ totalLabel: 'Total' }, { totalFunction: 'sum' }, { formula: twice }],
      },
    ]);
  });

  it('gives xls the cells, and a warning', async () => {
    const { formulas, warnings } = await written(sales, { format: 'xls' });
    assert.deepEqual(
      Object.values(formulas).map((text) => text.replace(/Sheet1!|\$/g, '')),
      ['B2*2', 'B3*2', 'SUBTOTAL(109,B2:B3)'],
    );
    assert.deepEqual(warnings, ['NOT_CARRIED']);
  });

  it('refuses overlaps, taken names and data that does not fit', () =>
    written((sheet, book) => {
      sales(sheet);
      refuses(() => sheet.add_table('C4:D9'), /overlaps the table "Sales"/);
      refuses(() => sheet.merge_range('C2:D2', 'x'), /overlaps the table "Sales"/);
      refuses(() => sheet.autofilter('A1:B2'), /overlaps the table "Sales"/);
      refuses(() => sheet.add_table('F1:G2', { name: 'SALES' }), /is taken/);
      refuses(() => book.define_name('sales', '=1'), /a table is named/);
      refuses(() => sheet.add_table('F1:G1'), /needs a row for data/);
      refuses(() => sheet.add_table('F1:G2', { data: [[1], [2]] }), /fits the table's 1 rows/);
    }));
});
