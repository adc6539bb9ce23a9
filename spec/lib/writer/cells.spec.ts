import assert from 'node:assert/strict';
import { DateTime, Duration } from 'luxon';
import { CellError, formula } from '../../../lib/writer/index.js';
import { FORMATS, includes, refuses, written } from './support.js';

for (const format of FORMATS) {
  const write = (build, options = {}) => written(build, { format, ...options });

  describe(`writing cells to ${format}`, () => {
    it('guesses numbers, formulas and links from the look of a string', async () => {
      const texts = [
        '12',
        '-1.5e3',
        '.5',
        '5.',
        '007',
        ' 1',
        '1,000',
        '0x1F',
        '1e999',
        '=1+2',
        'ftp://a.example/',
        'www.a.example',
      ];
      const { values, formulas, layout } = await write((sheet) => sheet.write_col('A1', texts));
      const expected = [12, -1500, 0.5, 5, 7, ' 1', '1,000', '0x1F', '1e999', 'ftp://a.example/', 'www.a.example'];
      assert.deepEqual(Object.values(values), expected);
      assert.deepEqual(formulas, { A10: '1+2' });
      includes(layout.hyperlinks, [{ target: 'ftp://a.example/', range: { top: 10 } }]);
    });

    it('keeps text as text in append, and everywhere with guess_types off', async () => {
      const texts = ['12', '=1+2', 'http://a.example/'];
      const appended = await write((sheet) => sheet.append(texts));
      const unguessed = await write((sheet) => sheet.write_row(0, 0, texts), { guess_types: false });
      for (const { values, layout } of [appended, unguessed]) {
        assert.deepEqual(Object.values(values), texts);
        assert.deepEqual(layout.hyperlinks, []);
      }
    });

    it('keeps leading zeros while asked to', async () => {
      const { values } = await write((sheet) => {
        sheet.keep_leading_zeros();
        sheet.write('A1', ['01209', '0', '0.5']);
        sheet.keep_leading_zeros(0);
        sheet.write('D1', '01209');
      });
      assert.deepEqual(values, { A1: '01209', B1: 0, C1: 0.5, D1: 1209 });
    });

    it('ignores an empty value unless it has a format', async () => {
      const { values } = await write((sheet, book) => {
        const boxed = book.add_format({ border: 1 });
        sheet.write('A1', 1);
        sheet.write('A1', undefined);
        sheet.write('B1', '');
        sheet.write_blank('C1');
        sheet.write('D1', null, boxed);
        sheet.write_blank(0, 4, boxed);
        sheet.append([null, undefined, 2], [undefined, boxed]);
      });
      assert.deepEqual(values, { A1: 1, D1: null, E1: null, B2: null, C2: 2 });
    });

    it('turns nested arrays the other way', async () => {
      const grid = [['a', 'b'], ['c']];
      const { values } = await write((sheet) => {
        sheet.write_row('A1', grid);
        sheet.write_col('D1', grid);
        sheet.write('G1', [['e', 'f']]);
      });
      assert.deepEqual(values, { A1: 'a', A2: 'b', B1: 'c', D1: 'a', E1: 'b', D2: 'c', G1: 'e', G2: 'f' });
    });

    it('writes each kind of value by its own method', async () => {
      const { values } = await write((sheet) => {
        sheet.write_number('A1', '2.5');
        sheet.write_string('B1', '=1');
        sheet.write_string('C1', 12);
        sheet.write_boolean('D1', 0);
        sheet.write_unicode('E1', Uint8Array.of(0x26, 0x3a, 0xd8, 0x3d, 0xde, 0x00));
        sheet.write_unicode_le('F1', Uint8Array.of(0x3a, 0x26));
        sheet.write('G1', new CellError('#N/A'));
        refuses(() => sheet.write_number('H1', 'two'), /cell H1: expected a number, not "two"/);
        refuses(() => sheet.write_unicode('H1', Uint8Array.of(1)), /two bytes for each character/);
        refuses(() => sheet.write('H1', {}), /cell H1: a cell cannot hold an object/);
      });
      assert.deepEqual(values, {
        A1: 2.5,
        B1: '=1',
        C1: '12',
        D1: false,
        E1: '☺😀',
        F1: '☺',
        G1: new CellError('#N/A'),
      });
    });

    it('calls write handlers in order, until one takes the value', async () => {
      const calls = [];
      const { values } = await write((sheet) => {
        sheet.add_write_handler(/^\d{7}$/g, (own, row, col, token, style) => {
          calls.push([own === sheet, row, col, token]);
          return col === 0 ? own.write_string(row, col, token, style) : undefined;
        });
        sheet.add_write_handler(/^1/, (own, row, col) => own.write_string(row, col, 'second'));
        sheet.write_row('A1', ['0000012', '0000012', 1234567]);
      });
      assert.deepEqual(values, { A1: '0000012', B1: 12, C1: 'second' });
      assert.deepEqual(calls, [
        [true, 0, 0, '0000012'],
        [true, 0, 1, '0000012'],
        [true, 0, 2, '1234567'],
      ]);
    });

    it('writes dates by their wall clock, with a format that suits them', async () => {
      const { cells } = await write((sheet, book) => {
        const tokyo = DateTime.fromISO('2001-01-01T18:00', { zone: 'Asia/Tokyo' });
        sheet.append([new Date('2001-01-01'), tokyo, Duration.fromObject({ hours: 36 })]);
        sheet.write('D1', new Date('2001-01-01'), book.add_format({ bold: true }));
        sheet.write('E1', new Date('2001-01-01'), book.add_format({ num_format: 'd mmm' }));
      });
      assert.deepEqual(
        Object.values(cells).map(({ value, style }) => [value, style.numberFormat, style.font.bold]),
        [
          [36892, 'yyyy-mm-dd', false],
          [36892.75, 'yyyy-mm-dd hh:mm:ss', false],
          [1.5, '[h]:mm:ss', false],
          [36892, 'yyyy-mm-dd', true],
          [36892, 'd mmm', false],
        ],
      );
    });

    for (const [text, serial1900, serial1904] of [
      ['2004-05-13T18:00', 38120.75, 36658.75],
      ['2004-05-13T', 38120, 36658],
      ['2004-05-13T06:00:00.000Z', 38120.25, 36658.25],
      ['T12:00:00', 0.5, 0.5],
      ['1900-02-28T', 59, undefined],
      ['1900-03-01T', 61, undefined],
      ['1904-01-01T', 1462, 0],
      ['9999-12-31T', 2958465, 2957003],
      ['1850-01-01T', undefined, undefined],
      ['2023-02-29T', undefined, undefined],
      ['2004-05-13', undefined, undefined],
    ]) {
      it(`reads the date ${text} in both epochs`, async () => {
        for (const [epoch, serial] of [serial1900, serial1904].entries()) {
          const { values, warnings, book } = await write((sheet, own) => {
            own.set_1904(epoch);
            assert.equal(own.get_1904(), epoch);
            sheet.write_date_time('A1', text);
          });
          assert.deepEqual([values.A1, book.date1904], [serial ?? text, epoch === 1]);
          assert.deepEqual(warnings, serial === undefined ? ['DATE_AS_TEXT'] : []);
        }
      });
    }

    it('writes web, internal and external links', async () => {
      const { layout, values, cells } = await write((sheet, book) => {
        const bold = book.add_format({ bold: true });
        sheet.write_url('A1', 'https://a.example/x?y=1&z=2#top', 'label', bold);
        sheet.write_url('A2', 'mailto:sales@a.example', bold, 'mail', 'tip');
        sheet.write('A3', "internal:'Sheet1'!B2");
        sheet.write_url('A4', 'external:../data/old.xls#Sheet2!A1');
        sheet.write_url_range('A5:C5', 'http://replaced.example/');
        sheet.write_url_range(4, 0, 4, 2, 'http://b.example/');
      });
      const labels = ['label', 'mail', "'Sheet1'!B2", '..\\data\\old.xls#Sheet2!A1', 'http://b.example/'];
      assert.deepEqual(Object.values(values), labels);
      includes(layout.hyperlinks, [
        { target: 'https://a.example/x?y=1&z=2', location: 'top' },
        { target: 'mailto:sales@a.example', tooltip: 'tip' },
        { target: undefined, location: "'Sheet1'!B2" },
        { target: '..\\data\\old.xls', location: 'Sheet2!A1' },
        { target: 'http://b.example/', range: { top: 4, left: 0, bottom: 4, right: 2 } },
      ]);
      includes(
        [cells.A2.style.font, cells.A3.style.font],
        [{ bold: true }, { underline: 'single', color: { rgb: '0000FF' } }],
      );
    });

    it('writes formulas with their results', async () => {
      const { cells } = await write((sheet) => {
        sheet.write('A1', '=2+2', undefined, 4);
        sheet.write_formula('B1', 'IF(A1>1,"y","n")', null, 'y');
        sheet.append([formula('=A1=4', true), formula('1/0', new CellError('#DIV/0!'))]);
        sheet.write_array_formula('A3:A4', '{=A1:A2*2}', undefined, 8);
        sheet.write_formula('B3', '{=SUM(A1:A2*A1:A2)}');
        refuses(() => sheet.write('C1', '=SUM(1;2'), /cell C1: .*SUM\(1;2/, 'INVALID_FORMULA');
      });
      includes(cells, {
        A1: { formula: '2+2', value: 4 },
        B1: { formula: 'IF(A1>1,"y","n")', value: 'y' },
        A2: { formula: 'A1=4', value: true },
        B2: { formula: '1/0', value: { code: '#DIV/0!' } },
        A3: { formula: 'A1:A2*2', value: 8, arrayRange: { top: 2, bottom: 3 } },
        B3: { formula: 'SUM(A1:A2*A1:A2)', arrayRange: { top: 2, bottom: 2 } },
        C1: undefined,
      });
    });

    it('repeats a stored formula, replacing each pattern once and in turn', async () => {
      const { formulas, cells } = await write((sheet) => {
        const twice = sheet.store_formula('=A1+SIN(A1)');
        sheet.repeat_formula('B1', twice);
        sheet.repeat_formula('B2', twice, undefined, 'A1', 'A2');
        sheet.repeat_formula('B3', twice, undefined, /^A1$/, 'A10', '^A1$', 'A10');
        sheet.repeat_formula('B4', twice, undefined, 'A1', 'A10', 'A1', 'A10');
        sheet.repeat_formula(4, 1, sheet.store_formula('=$A$1*2'), null, '$A$1', '$C$1', 'result', 6);
        refuses(() => sheet.repeat_formula('B6', twice, undefined, 'A1'), /a replacement for each pattern/);
        refuses(() => sheet.store_formula('=1+'), /cannot be parsed/, 'INVALID_FORMULA');
      });
      assert.deepEqual(Object.values(formulas), ['A1+SIN(A1)', 'A2+SIN(A1)', 'A10+SIN(A10)', 'A100+SIN(A1)', '$C$1*2']);
      assert.equal(cells.B5.value, 6);
    });

    it("writes rich text, with the cell's font where a fragment has none", async () => {
      const { cells } = await write((sheet, book) => {
        const [bold, large] = [book.add_format({ bold: true }), book.add_format({ size: 14 })];
        sheet.write_rich_string('A1', 'a ', bold, 'b', '', ' c', large);
        refuses(() => sheet.write_rich_string('A2', bold, bold, 'x'), /two formats follow each other/);
      });
      includes(cells.A1, {
        value: 'a b c',
        style: { font: { size: 14 } },
        runs: [
          { text: 'a ' },
          { text: 'b', font: { bold: true, size: 10 } },
          { text: ' c', font: { bold: false, size: 14 } },
        ],
      });
    });

    it('appends below the lowest row, and leaves no trace of a row that fails', async () => {
      const { values, summary } = await write((sheet) => {
        sheet.write('B2', 'x');
        assert.equal(sheet.append([1]), 2);
        assert.equal(sheet.append([]), 3);
        refuses(() => sheet.append([2, Number.NaN]), /cell B5: a cell cannot hold NaN/);
        refuses(() => sheet.append({ a: 1 }), /takes an array/);
        sheet.merge_range('A5:A6', 'merged');
        assert.equal(sheet.append([3]), 6);
      });
      assert.deepEqual(values, { B2: 'x', A3: 1, A5: 'merged', A7: 3 });
      assert.equal(summary.rows, 4);
    });

    it('refuses a place that is not on the grid, and names the limit', () =>
      write((sheet) => {
        const [rows, cols] = format === 'xls' ? [65536, 256] : [1048576, 16384];
        refuses(() => sheet.write(rows, 0, 1), new RegExp(`past the ${rows} rows`), 'FORMAT_LIMIT');
        refuses(() => sheet.write_row(0, cols - 1, [1, 2]), new RegExp(`past the ${cols} columns`), 'FORMAT_LIMIT');
        refuses(() => sheet.write(-1, 0, 1), /whole numbers from 0/);
        refuses(() => sheet.write(0.5, 0), /whole numbers from 0/);
        refuses(() => sheet.write('1A', 1), /"1A" is not a cell/);
        refuses(() => sheet.print_area('A1:'), /not a cell or range/);
      }));
  });
}
