import assert from 'node:assert/strict';
import { assertAnswers, eachFormat, withSheet } from '../../support/reading.js';
import { SHEET, worksheet, xlsx } from '../../support/xlsx-parts.js';
import { xml2003 } from '../../support/xml2003.js';

eachFormat("a worksheet's facts", ({ open, sheet }) => {
  it('tell which sheet it is', async () => {
    await assertAnswers(await sheet('Hidden'), {
      ...{ get_name: 'Hidden', get_sheet_type: 'worksheet', position: 4, sheet_num: 4, sheet_id: 5 },
      ...{ is_sheet_hidden: true, get_visibility: 'hidden' },
    });
    await assertAnswers(await sheet('Types'), { is_sheet_hidden: false, get_visibility: 'visible' });
  });

  it('give ranges from A1 or from the first cell, counted from 0 or 1', async () => {
    await assertAnswers(await sheet('Orders'), { row_range: [0, 6], col_range: [0, 5], max_row: 6, has_max_col: true });
    await assertAnswers(await sheet('Layout', { from_the_edge: false }), { min_row: 1, min_col: 1, max_col: 4 });
    await assertAnswers(await sheet('Orders', { count_from_zero: false }), { row_range: [1, 7], col_range: [1, 6] });
    await assertAnswers(await sheet('Empty'), {
      row_range: [0, -1],
      max_row: undefined,
      has_max_row: false,
      has_min_row: true,
    });
  });

  it('give merges by their top-left cell', async () => {
    await assertAnswers(await sheet('Layout'), {
      get_merged_areas: [
        [1, 1, 1, 2],
        [3, 2, 4, 2],
      ],
    });
    assert.deepEqual((await (await sheet('Layout', { count_from_zero: false })).get_merged_areas())[0], [2, 2, 2, 3]);
    await assertAnswers(await sheet('Layout', { merge_data: false }), { get_merged_areas: undefined });
    await assertAnswers(await sheet('Types'), { get_merged_areas: undefined });
  });

  it('tell hidden rows and columns, one or several at a time', async () => {
    const layout = await sheet('Layout');
    assert.equal(await layout.is_row_hidden(2), true);
    assert.deepEqual(await layout.is_row_hidden(1, 2, 99), [false, true, undefined]);
    assert.equal(await layout.is_column_hidden('D'), true);
    assert.deepEqual(await layout.is_column_hidden(2, 3, 'e', 'Z'), [false, true, false, undefined]);
    assert.deepEqual([await layout.is_col_hidden(3), await layout.is_col_hidden(99)], [true, false]);
    assert.equal(await (await sheet('Layout', { count_from_zero: false })).is_row_hidden(3), true);
    assert.equal(await (await sheet('Layout', { column_formats: false })).is_column_hidden(3), false);
  });

  it('give sizes and the colour of the tab', async () => {
    const book = await open();
    const layout = book.worksheet('Layout');
    assert.equal((await layout.get_row_heights())[1], 30);
    assert.equal(Math.round((await layout.get_col_widths())[1]), 20);
    assert.equal(await layout.get_default_row_height(), 15);
    assert.equal(Math.round(await layout.get_default_col_width()), 8);
    assert.equal(book.color_idx_to_rgb(await layout.get_tab_color()), '008000');
  });

  it('give print settings', async () => {
    await assertAnswers(await sheet('Layout'), {
      ...{ is_portrait: false, get_paper: 9, get_print_scale: 80, get_start_page: 3, get_print_order: 1 },
      ...{
        get_header: '&CTop',
        get_footer: '&R&P',
        get_h_pagebreaks: [3],
        get_v_pagebreaks: [2],
        get_fit_to_pages: [0, 0],
      },
      ...{ get_margin_left: 0.5, get_margin_right: 0.25, get_margin_header: 0.25, get_margin_footer: 0.5 },
      ...{ get_margin_top: 1, get_margin_bottom: 1.25, is_centered_horizontally: true, is_centered_vertically: false },
      ...{ is_print_gridlines: true, is_print_row_col_headers: true, is_print_black_and_white: false },
      ...{ is_print_draft: false, is_print_comments: false },
    });
    await assertAnswers(await sheet('Empty'), {
      ...{ get_fit_to_pages: [1, 2], is_portrait: true, get_header: undefined, get_h_pagebreaks: undefined },
      ...{ get_tab_color: undefined, get_print_order: 0, is_print_gridlines: false },
    });
  });
});

describe('a column that is wider than Excel allows', () => {
  const inputs = {
    xlsx: xlsx('', { [SHEET]: worksheet('', '', '<cols><col min="1" max="1" width="1e308"/></cols>') }),
    xml: xml2003('<Column ss:Width="1e308"/>'),
  };
  for (const [format, input] of Object.entries(inputs)) {
    it(`is as wide as it allows (${format})`, () =>
      withSheet(input, async (sheet) => assert.deepEqual((await sheet.get_col_widths()).map(Math.round), [255])));
  }
});

describe("a worksheet's range", () => {
  for (const dimension of ['A1', 'A1:B2', 'A1:Z999', 'nonsense']) {
    it(`corrects the dimension ${dimension}`, () => {
      const part = worksheet(
        '<row r="4"><c r="C4"><v>1</v></c></row><row r="9" ht="5"/>',
        '',
        `<dimension ref="${dimension}"/>`,
      );
      return withSheet(xlsx('', { [SHEET]: part }), (sheet) =>
        assertAnswers(sheet, { row_range: [0, 3], col_range: [0, 2] }),
      );
    });
  }
});
