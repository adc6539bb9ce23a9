import assert from 'node:assert/strict';
import { includes, refuses, written } from './support.js';

describe('links, tables, formulas and rules that Excel would repair', () => {
  it('leaves out a link without a valid host, and spells a foreign host in ASCII', async () => {
    const bad = [
      'https:// example.com',
      'http://',
      'http://a b.com/x',
      'http://a.com%20',
      'http://a.com:x/',
      'http://[x/',
    ];
    const good = [
      'http://münchen.example/ü?q=a b',
      'http://example.com ',
      'ftp://me:pw@[::1]:21/a',
      'http://Intra_Net',
    ];
    const { layout, warnings, values } = await written((sheet) => sheet.write_col('A1', [...bad, ...good]));
    assert.deepEqual(warnings, Array(bad.length).fill('INVALID_LINK'));
    assert.deepEqual(Object.values(values), [...bad, ...good]);
    assert.deepEqual(
      layout.hyperlinks.map(({ target }) => target),
      ['http://xn--mnchen-3ya.example/ü?q=a%20b', 'http://example.com', good[2], good[3]],
    );
  });

  it('measures a link as the file spells it', async () => {
    const { layout, warnings } = await written((sheet) => sheet.write_url('A1', `http://a.com/${' x'.repeat(600)}`));
    assert.deepEqual([layout.hyperlinks, warnings], [[], ['LINK_TOO_LONG']]);
  });

  it("keeps a table's columns true to its header and totals cells", async () => {
    const { part } = await written((sheet) => {
      const columns = [
        { header: 'Two\nlines', total_string: 'Total' },
        { total_function: 'sum' },
        { total_function: 'max' },
      ];
      sheet.add_table('A1:C3', { total_row: true, columns });
      sheet.write_row('A3', ['All', 5]);
    });
    assert.deepEqual((await part('xl/tables/table1.xml')).match(/(?<=<tableColumn id="\d" )[^>]*/g), [
      'name="Two_x000a_lines" totalsRowLabel="All"',
      'name="Column2"',
      'name="Column3" totalsRowFunction="max"',
    ]);
  });

  it('warns of a reference to a table that is not there', async () => {
    const reasons = [];
    await written(
      (sheet) => {
        sheet.write('E1', '=SUM(sales[Column1],Gone[[#Data],[a b]])&"x[1]"&[1]!Far[a]');
        sheet.add_table('A1:B2', { name: 'Sales' });
      },
      { on_warning: ({ message }) => reasons.push(message) },
    );
    assert.equal(reasons.length, 1);
    assert.match(reasons[0], /the table "Gone"/);
  });

  it('keeps array formulas clear of each other, merges and tables', async () => {
    const { formulas } = await written((sheet) => {
      sheet.write_array_formula('A1:A3', '=B1:B3');
      sheet.merge_range('C1:D1', 'm');
      sheet.add_table('F1:G3');
      refuses(() => sheet.write_array_formula('A3:A4', '=1'), /overlaps another/);
      refuses(() => sheet.write_array_formula('D1:D2', '=1'), /overlaps a merged range/);
      refuses(() => sheet.write_array_formula('G2:G3', '=1'), /overlaps the table/);
      refuses(() => sheet.merge_range('A2:B2', 'm'), /overlaps an array formula/);
      refuses(() => sheet.add_table('A3:B5'), /overlaps an array formula/);
      sheet.write_array_formula('A1:A3', '=B1:B3*2');
      sheet.write_array_formula('G2', '=SUM(B1:B3*2)');
    });
    includes(formulas, { A1: 'B1:B3*2', G2: 'SUM(B1:B3*2)' });
  });

  it('refuses ragged arrays, deep calls and newer functions with the wrong arguments', () =>
    written((sheet) => {
      const write = (text) => () => sheet.write('A1', text);
      const nested = (depth) => `=${'ABS(('.repeat(depth)}1${'))'.repeat(depth)}`;
      refuses(write('={1,2;3}'), /differ in length/, 'INVALID_FORMULA');
      refuses(write('=IFERROR(A2/A3)'), /IFERROR takes 2 arguments/, 'INVALID_FORMULA');
      refuses(write('=xlookup(1,B:B)'), /XLOOKUP takes 3 to 6/, 'INVALID_FORMULA');
      refuses(write(nested(66)), /over 64 deep/, 'FORMAT_LIMIT');
      for (const text of [nested(65), '=SUM({1,-2;",",4},{5})', '=SORT(B1:B9,,-1)']) write(text)();
    }));

  it('stores a trimmed range as a call', async () => {
    const { part } = await written((sheet) => sheet.write('A1', '=SUM(B1:.B9,Sheet1!C.:C,D1.:.D9)'));
    assert.match(
      await part(),
      /SUM\(_xlfn._TRO_TRAILING\(B1:B9\),_xlfn._TRO_LEADING\(Sheet1!C:C\),_xlfn._TRO_ALL\(D1:D9\)\)/,
    );
  });

  it('refuses what no rule may hold', () =>
    written((sheet) => {
      const list = (source) => () => sheet.data_validation('A1', { validate: 'list', source });
      refuses(list('yes,no'), /as an array/, 'INVALID_FORMULA');
      refuses(list('=Stock[Part]'), /table reference/, 'INVALID_FORMULA');
      const criteria = '=OR(A1={1,2})';
      refuses(
        () => sheet.conditional_formatting('A1', { type: 'formula', criteria }),
        /array constant/,
        'INVALID_FORMULA',
      );
      list('=OFFSET(B1,0,0,3)')();
      list('"{a,b}"')();
    }));

  it('keeps the last validation of a range', async () => {
    const { layout } = await written((sheet) => {
      for (const source of [['a'], ['b']]) sheet.data_validation('A1:A9', { validate: 'list', source });
    });
    includes(layout.validations, [{ formulas: ['"b"'] }]);
  });
});
