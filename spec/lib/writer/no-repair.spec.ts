// What makes Excel repair a file, or show the wrong data, though other programs forgive it.
import assert from 'node:assert/strict';
import { Duration } from 'luxon';
import { formula } from '../../../lib/writer/index.js';
import { includes, PNG, refuses, written } from './support.js';

describe('files that Excel opens without repair', () => {
  it('have the parts of a sheet in schema order, whatever the order of the calls', async () => {
    const { part } = await written((sheet) => {
      sheet.add_table('H1:I3');
      sheet.write_comment('A1', 'x');
      sheet.insert_image('A1', PNG);
      sheet.write_url('A2', 'http://a.example/');
      sheet.data_validation('A3', { validate: 'any' });
      sheet.conditional_formatting('A4', { type: 'unique' });
      sheet.merge_range('A5:B5', 'x');
      sheet.autofilter('D1:E3');
      sheet.protect();
    });
    const order =
      'sheetData sheetProtection autoFilter mergeCells conditionalFormatting dataValidations hyperlinks drawing legacyDrawing tableParts';
    const found = (await part()).matchAll(new RegExp(`<(${order.replaceAll(' ', '|')})\\b`, 'g'));
    assert.equal(Array.from(found, (match) => match[1]).join(' '), order);
  });

  it('have no empty list and no calculation chain, and ask for formulas to be calculated', async () => {
    const { part } = await written((sheet) => sheet.write('A1', '=1+1'));
    assert.doesNotMatch(await part(), /<(cols|mergeCells|hyperlinks|dataValidations|tableParts|rowBreaks|v)\b/);
    assert.doesNotMatch(await part('xl/styles.xml'), /<(numFmts|dxfs)\b/);
    assert.doesNotMatch(await part('xl/workbook.xml'), /<definedNames/);
    assert.match(await part('xl/workbook.xml'), /fullCalcOnLoad="1"/);
    assert.equal(await part('xl/calcChain.xml'), undefined);
  });

  it('hold no number that is not finite, not even as a result or an operand', () =>
    written((sheet) => {
      for (const bad of [Number.NaN, Infinity, -Infinity]) {
        refuses(() => sheet.write('A1', bad), /cannot hold/);
        refuses(() => sheet.append([formula('1', bad)]), /cannot hold/);
        refuses(
          () => sheet.conditional_formatting('A1', { type: 'cell', criteria: '>', value: bad }),
          /needs a number/,
        );
        refuses(() => sheet.set_row(0, bad), /a row height/);
      }
      refuses(() => sheet.write('A1', new Date(Number.NaN)), /the date is invalid/);
    }));

  it('escape what XML forbids, and what looks like an escape, and keep spaces', async () => {
    const texts = ['a\u0000\u001b\uffff\ud800b', '_x0041_', ' padded '];
    const { part, values, layout } = await written((sheet) => {
      sheet.append(texts);
      sheet.write_comment('A1', texts[0]);
    });
    assert.match(await part(), /a_x0000__x001B__xFFFF__xD800_b.*_x005F_x0041_.*<t xml:space="preserve"> padded </);
    assert.deepEqual([...Object.values(values), layout.comments[0].text], [...texts, texts[0]]);
  });

  it('hold no text, formula or string in a formula that is too long', async () => {
    const { values } = await written((sheet) => {
      sheet.write('A1', 'x'.repeat(32_767));
      refuses(() => sheet.write('A1', 'x'.repeat(32_768)), /a cell holds 32767/, 'FORMAT_LIMIT');
      refuses(() => sheet.write_rich_string('A1', 'x'.repeat(32_767), 'x'), /a cell holds 32767/, 'FORMAT_LIMIT');
      refuses(() => sheet.write('A1', `=${'1+'.repeat(4096)}1`), /8192 characters/, 'FORMAT_LIMIT');
      sheet.write('A2', `="${'1'.repeat(255)}"`);
      refuses(() => sheet.write('A2', `="${'1'.repeat(256)}"`), /255 characters/, 'FORMAT_LIMIT');
    });
    assert.equal(values.A1.length, 32_767);
  });

  it('call no function with too few or too many arguments', () =>
    written((sheet) => {
      sheet.write('A1', `=PI( )+SUM(${Array(255).fill(1)})+ROUND(SUM({1,2,3},(B1,B2)),)`);
      for (const call of ['SIN(1,2)', '1+ROUND(1)', 'PI(1)', 'IF()', `SUM(${Array(256).fill(1)})`]) {
        refuses(() => sheet.write('A1', `=${call}`), /takes .* arguments?, and the formula/, 'INVALID_FORMULA');
      }
    }));

  it('have only sheet names that Excel takes, escaped', async () => {
    const { part } = await written((_, book) => {
      for (const name of ['', 'x'.repeat(32), 'SHEET1', "'a", "a'", ...'\\/?*:[]'])
        refuses(() => book.add_worksheet(name), /sheet name/);
      book.add_worksheet('R&D <"1">').print_area('A1');
    });
    assert.match(await part('xl/workbook.xml'), /name="R&amp;D &lt;&quot;1&quot;&gt;".*'R&amp;D &lt;"1"&gt;'!\$A\$1/);
  });

  it('have a visible sheet', () =>
    assert.rejects(
      written((sheet) => sheet.hide()),
      /every sheet is hidden/,
    ));

  it('have no merged ranges that overlap', async () => {
    const { layout, values } = await written((sheet) => {
      sheet.merge_range('B2:C3', 'kept');
      sheet.merge_range('F:H');
      for (const range of ['B2:C3', 'A1:B2', 'C3:C9', 'A1:D9', 'H9000:I9000'])
        refuses(() => sheet.merge_range(range, 'lost'), /overlaps/);
      sheet.merge_range('D2:E3', 'beside');
    });
    assert.equal(layout.merges.length, 3);
    assert.deepEqual(values, { B2: 'kept', D2: 'beside' });
  });

  it("name a table's columns after header cells that are distinct texts", async () => {
    const { layout, values, warnings } = await written((sheet) => {
      sheet.add_table('A1:D3');
      sheet.write_row('A1', ['Name', 'NAME', null, 2024]);
      refuses(() => sheet.add_table('F1:G3', { columns: [{ header: 'a' }, { header: 'A' }] }), /two columns are named/);
      refuses(() => sheet.add_table('F1:F3', { columns: [{}, {}] }), /at most 1/);
    });
    const names = ['Name', 'NAME2', 'Column3', '2024'];
    assert.deepEqual([layout.tables[0].columns.map(({ name }) => name), Object.values(values)], [names, names]);
    assert.deepEqual(warnings, ['TABLE_HEADER', 'TABLE_HEADER']);
  });

  it('have at most 65,530 hyperlinks on a sheet, and formulas for the rest', async () => {
    const { layout, formulas, warnings } = await written((sheet) => {
      for (let i = 0; i < 65_532; i++) sheet.write_url(i >> 6, i & 63, 'internal:A1', 'top');
    });
    assert.equal(layout.hyperlinks.length, 65_530);
    assert.deepEqual(Object.values(formulas), Array(2).fill('HYPERLINK("#A1","top")'));
    assert.deepEqual(warnings, ['TOO_MANY_LINKS']);
  });

  it('have only links that are URIs of a length that Excel takes', async () => {
    const long = `http://a.example/${'x'.repeat(2079)}`;
    const { layout, values, warnings } = await written((sheet) =>
      sheet.write('A1', ['http://a.example/a b"100%', long]),
    );
    includes(layout.hyperlinks, [{ target: 'http://a.example/a%20b%22100%25' }]);
    assert.deepEqual([values.B1, warnings], [long, ['LINK_TOO_LONG']]);
  });

  it('have no inline list of over 255 characters, and no more page breaks than Excel keeps', async () => {
    const { layout, warnings } = await written((sheet) => {
      sheet.data_validation('A1', { validate: 'list', source: Array(128).fill('x') });
      for (const source of [Array(129).fill('x'), `"${'x,'.repeat(128)}x"`]) {
        refuses(() => sheet.data_validation('A1', { validate: 'list', source }), /255/, 'FORMAT_LIMIT');
      }
      sheet.set_h_pagebreaks(Array.from({ length: 2000 }, (_, i) => i));
    });
    assert.deepEqual(
      [layout.validations.length, layout.page.rowBreaks.length, warnings],
      [1, 1023, ['TOO_MANY_BREAKS']],
    );
  });

  it('share one record among equal formats', async () => {
    const { book, cells } = await written((sheet, own) => {
      own.add_format({ italic: true });
      for (let i = 0; i < 3000; i++) sheet.append([i], own.add_format({ bold: i % 2 }));
    });
    assert.equal(book.styles.length, 2);
    assert.deepEqual([cells.A2999.style.font.bold, cells.A3000.style.font.bold], [false, true]);
  });

  it('have only number formats that parse', async () => {
    const { cells, warnings } = await written((sheet, book) => {
      for (const code of ['"open', '0;0;0;0;0', '[Nope]0'])
        refuses(() => book.add_format({ num_format: code }), /cannot parse/);
      sheet.write('A1', 1, book.add_format({ num_format: '0.00 EUR' }));
    });
    assert.deepEqual([cells.A1.style.numberFormat, warnings], ['0.00 "EUR"', ['NUMBER_FORMAT']]);
  });
});

describe('files that show the right data', () => {
  it('keep whole numbers of more than 15 digits as text', async () => {
    const { values } = await written((sheet) =>
      sheet.write('A1', ['4111111111111111', -(10n ** 15n), '999999999999999', 5n]),
    );
    assert.deepEqual(Object.values(values), ['4111111111111111', '-1000000000000000', 999999999999999, 5]);
  });

  it("do not depend on the machine's time zone", async () => {
    const zone = process.env.TZ;
    process.env.TZ = 'Pacific/Auckland';
    try {
      const { values } = await written((sheet) => [
        sheet.write('A1', new Date('2001-01-01T18:00Z')),
        sheet.write_date_time('B1', '2001-01-01T18:00'),
      ]);
      assert.deepEqual(values, { A1: 36892.75, B1: 36892.75 });
    } finally {
      if (zone === undefined) delete process.env.TZ;
      else process.env.TZ = zone;
    }
  });

  it('count dates from one epoch, and durations from neither', async () => {
    const { values, book } = await written((sheet, own) => {
      own.set_1904();
      sheet.append([new Date('1904-01-02'), Duration.fromObject({ days: 59 }), Duration.fromObject({ days: 61 })]);
      refuses(() => own.set_1904(false), /would move the dates/);
    });
    assert.deepEqual([values, book.date1904], [{ A1: 1, B1: 59, C1: 61 }, true]);
  });

  it('take merges and widths that come after their rows', async () => {
    const { cells, layout } = await written((sheet, book) => {
      for (let row = 0; row < 3; row++) sheet.append([row]);
      sheet.merge_range('B1:B3', 'tall', book.add_format({ border: 1 }));
      sheet.set_column(0, 0, 30);
    });
    includes(cells, {
      A3: { value: 2 },
      B1: { value: 'tall' },
      B3: { style: { border: { bottom: { style: 'thin' } } } },
    });
    includes(layout.columns, [{ width: 30.7109375 }]);
  });

  it('spell newer functions as files do, and mark those that spill', async () => {
    const typed = [
      '=xlookup(1,A:A,B:B)&"XLOOKUP("',
      '=CONCAT(A1,10)',
      '=CONCAT(A22,7)',
      '=LET(x_1,2,x_1)',
      '=LET(x_1,2,x_2)',
      '=SORT(A1:A9)',
    ];
    const { formulas, part } = await written((sheet) => sheet.write_col('C1', typed));
    assert.deepEqual(Object.values(formulas), [
      '_xlfn.XLOOKUP(1,A:A,B:B)&"XLOOKUP("',
      '_xlfn.CONCAT(A1,10)',
      '_xlfn.CONCAT(A22,7)',
      '_xlfn.LET(_xlpm.x_1,2,_xlpm.x_1)',
      '_xlfn.LET(_xlpm.x_1,2,x_2)',
      '_xlfn._xlws.SORT(A1:A9)',
    ]);
    assert.match(await part(), /<c r="C6" cm="1"><f t="array" ref="C6">/);
    assert.match(await part('xl/metadata.xml'), /fDynamic="1"/);
  });

  it('hold no formula that xls cannot', () =>
    written(
      (sheet) => {
        sheet.write('A1', '=A65536');
        refuses(() => sheet.write('A1', '=A65537'), /cell A1/, 'FORMAT_LIMIT');
        refuses(() => sheet.write('A1', '=NOSUCH(1)'), /NOSUCH/, 'INVALID_FORMULA');
      },
      { format: 'xls' },
    ));
});
