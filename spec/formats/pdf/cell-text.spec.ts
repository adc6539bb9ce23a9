import assert from 'node:assert/strict';
import { assertNear, print } from '../../support/pdf.js';

/** In Arial 10: a digit, and a column of the usual width. */
const [DIGIT, COLUMN] = [5.56, 50.82];
const LONG = 'A text that is much longer than its own column';

describe('text in a PDF', () => {
  it('follows the number format, with its colour', async () => {
    const { page, warnings } = await print((sheet, format) => {
      sheet.set_column('A:A', 20);
      const money = format({ num_format: '#,##0.00;[Red]-#,##0.00' });
      sheet.write_col('A1', [1234.5, -2], money);
      sheet.write('A3', 45292, format({ num_format: 'd mmm yyyy' }));
      sheet.write('A4', 0.125, format({ num_format: '[Color 5]0.0%' }));
      sheet.write_col('A5', [true, '=1/0', '(a\\b)']);
      sheet.write('A8', 7, format({ num_format: ';;;' }));
    });
    assert.deepEqual(page.words, ['1,234.50', '-2.00', '1 Jan 2024', '12.5%', 'TRUE', '#DIV/0!', '(a\\b)']);
    assert.deepEqual(
      page.texts.slice(0, 4).map(({ color }) => color),
      ['000000', 'ff0000', '000000', '0000ff'],
    );
    assert.deepEqual(warnings, []);
  });

  it('lines up accounting formats: the sign at the left, and digits under digits', async () => {
    const { page } = await print((sheet, format) => {
      sheet.set_column('A:A', 20);
      sheet.write_col('A1', [12.5, -12.5], format({ num_format: '_($* 0.00_);_($* (0.00)' }));
    });
    assertNear(page.find('$').x, 72 + 1.6 + 3.33);
    assertNear(page.find('12.50').x, page.find('(12.50)').x + 3.33, 0.05);
    assert.ok(page.find('12.50').x > 140);
  });

  it('is aligned across and down, and indented', async () => {
    const { page } = await print((sheet, format) => {
      sheet.set_row(0, 60);
      sheet.write('A1', 'top', format({ valign: 'top' }));
      sheet.write('B1', 11, format({ align: 'center', valign: 'vcenter' }));
      sheet.write('C1', 22);
      sheet.write('A2', 'in', format({ indent: 2 }));
    });
    const [top, middle, bottom, indented] = page.texts;
    assertNear(top.x, 73.6);
    assertNear(middle.x, 72 + 1.5 * COLUMN - DIGIT);
    assertNear(bottom.x, 72 + 3 * COLUMN - 2 * DIGIT - 1.6);
    assertNear(top.y, 82);
    assertNear(bottom.y, 129);
    assertNear(middle.y, (top.y + bottom.y) / 2);
    assertNear(indented.x, 73.6 + 6 * 2.78);
  });

  it('keeps the runs of rich text', async () => {
    const { page } = await print((sheet, format) => {
      sheet.write_rich_string('A1', '1', format({ bold: 1, color: 'red' }), '2', format({ font_script: 1 }), '3');
    });
    const [plain, bold, raised] = page.texts;
    assert.deepEqual([plain.font, bold.font, bold.color], ['Helvetica', 'Helvetica-Bold', 'ff0000']);
    assertNear(bold.x - plain.x, DIGIT, 0.05);
    assert.ok(raised.y < plain.y - 2 && raised.size < 7);
  });

  it('runs on over empty neighbours, and is cut at a value', async () => {
    const { page } = await print((sheet) => {
      sheet.write('A1', LONG);
      sheet.write_row('A2', [LONG, undefined, 1]);
    });
    assert.ok(page.texts[0].clip.width > 200);
    assertNear(page.texts[1].clip.width, 2 * COLUMN);
  });

  it('is narrowed a little rather than cut, or broken within a word', async () => {
    const { page } = await print((sheet, format) => {
      sheet.append(['x000000000 y'], [format({ text_wrap: 1 })]);
      sheet.append(['x000000001', 1]);
      sheet.append(['x000000000002', 1]);
      sheet.set_column('A:A', 8.8);
    });
    assert.deepEqual(page.words.slice(0, 2), ['x000000000', 'y']);
    assert.ok(page.find('x000000001').clip.width > 100);
    assert.ok(page.find('x000000000002').clip.width < 60);
  });

  it('runs on for a few pages at most, with a warning', async () => {
    const { pages, warnings } = await print((sheet) => sheet.write('A2', 'x'.repeat(32_767)));
    assert.equal(pages.length, 5);
    assert.match(warnings.join(), /^NOT_PRINTED: .*cell A2: .*set the cell to wrap$/);
  });

  it('wraps, and makes its row taller unless the height was chosen', async () => {
    const { page } = await print((sheet, format) => {
      const wrap = format({ text_wrap: 1, valign: 'top' });
      sheet.write_col('A1', ['alpha gamma\nz', 'next', 'hidden below', 'last'], wrap);
      sheet.set_row(2, 13);
    });
    assert.deepEqual(page.words.slice(0, 5), ['alpha', 'gamma', 'z', 'next', 'hidden']);
    assertNear(page.find('next').y - page.find('alpha').y, 3 * 12.75);
    assertNear(page.find('last').y - page.find('hidden').y, 13);
    assertNear(page.find('hidden').clip.height, 13);
  });

  it('is turned, stacked, shrunk and repeated', async () => {
    const { page } = await print((sheet, format) => {
      sheet.write('A1', 'up', format({ rotation: 90 }));
      sheet.write('B1', 'down', format({ rotation: -45 }));
      sheet.write('C1', 'xy', format({ rotation: 270 }));
      sheet.write_string('A2', '0'.repeat(17), format({ shrink: 1 }));
      sheet.write('B2', 'ab', format({ align: 'fill' }));
    });
    assert.deepEqual([page.find('up').angle, page.find('down').angle], [90, -45]);
    assertNear(page.find('y').y - page.find('x').y, 12);
    assert.equal(page.words.filter((word) => word === 'ab').length, 4);
    assertNear(page.find('0'.repeat(17)).size, 5, 0.1);
  });

  it('never cuts a number: General loses decimals, and others turn into hashes with a warning', async () => {
    const { page, warnings } = await print((sheet, format) => {
      sheet.write_col('A1', [1 / 3, 123456789012]);
      sheet.write_col('A3', [1e12, 1e13], format({ num_format: '0.00' }));
    });
    assert.deepEqual(page.words, ['0.3333333', '1.23E+11', '########', '########']);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^NOT_PRINTED: .*cell A3: .*widen the column/);
  });
});
