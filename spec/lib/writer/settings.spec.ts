import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { createWorkbook } from '../../../lib/writer/index.js';
import { FORMATS, includes, refuses, written } from './support.js';

describe('the further settings of a workbook', () => {
  for (const format of FORMATS) {
    it(`reach the view and the page in ${format}`, async () => {
      const { layout, sheets, cells } = await written(
        (sheet, book) => {
          sheet.right_to_left();
          sheet.hide_zero();
          sheet.hide_row_col_headers();
          sheet.print_across();
          sheet.print_black_and_white();
          sheet.set_start_page(7);
          sheet.write('A1', 'x', book.add_format().set_merge().set_valign('top').set_reading_order(2));
          book.add_worksheet().very_hidden();
        },
        { format },
      );
      includes(layout, {
        view: { rightToLeft: true, zeros: false, headings: false },
        page: { acrossFirst: true, blackAndWhite: true, firstPageNumber: 7 },
      });
      includes(cells.A1.style.alignment, { horizontal: 'centerContinuous', vertical: 'top', readingOrder: 2 });
      assert.equal(sheets[1].visibility, 'veryHidden');
    });

    it(`lock objects and allow what protect() is told to in ${format}`, async () => {
      const options = { sort: 1, autofilter: true, select_locked_cells: 0 };
      const { layout } = await written((sheet) => sheet.protect('', options), { format });
      includes(layout.protection.attributes, { objects: '1', sort: '0', autoFilter: '0', selectLockedCells: '1' });
    });

    it(`let write_url cover a range in ${format}`, async () => {
      const { layout, values } = await written(
        (sheet) => {
          sheet.write_url(0, 0, 0, 3, 'ftp://example.org/', 'files');
          sheet.write_url('A3:D3', 'internal:Sheet1!A1');
        },
        { format },
      );
      includes(layout.hyperlinks, [{ range: { top: 0, right: 3 } }, { range: { top: 2, right: 3 } }]);
      assert.equal(values.A1, 'files');
    });
  }

  it('say how to get delimited text', () => {
    refuses(() => createWorkbook('out.csv'), /for csv, write xlsx and run `sheetpipe convert`/, 'UNSUPPORTED_FORMAT');
  });

  it('refuse a bad PDF option before any row is written', () => {
    refuses(() => createWorkbook(new PassThrough(), { format: 'pdf', pdf: { paper: 'a44' } }), /paper must be one of/);
  });
});
