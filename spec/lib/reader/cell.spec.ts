import assert from 'node:assert/strict';
import { assertAnswers, eachFormat } from '../../support/reading.js';

eachFormat('a cell', ({ format, open, sheet }) => {
  const typed = async (row, options = {}) => (await sheet('Types', options)).get_cell(row, 1);

  it('has a type, a typed value and displayed text', async () => {
    const types = await sheet('Types');
    const expected = [
      ['Text', 'Zoë & <co>', 'Zoë & <co>'],
      ['Numeric', 1234.5, '1,234.50'],
      ['Date', 45351, format === 'xls' ? '2/29/2024' : '2024-02-29'],
      ['Date', 0.5625, '13:30'],
      ['Date', 1.5, '36:00'],
      ['Boolean', true, 'TRUE'],
      ['Error', '#N/A', '#N/A'],
      ['Numeric', 2472, '2472'],
      ['Text', 'text!', 'text!'],
      ['Text', '', ''],
      ['Text', 'plain bold', 'plain bold'],
    ];
    for (const [i, answers] of expected.entries()) {
      const cell = await types.get_cell(i + 1, 1);
      assert.deepEqual([cell.type(), cell.unformatted(), cell.value()], answers);
    }
  });

  it('has its text in the file', async () => {
    await assertAnswers(await typed(2), { xml_value: '1234.5', has_xml_value: true, has_unformatted: true });
    await assertAnswers(await typed(3), { xml_value: format === 'xml' ? '2024-02-29T00:00:00.000' : '45351' });
    await assertAnswers(await typed(6), { xml_value: '1' });
    const blank = await typed(10, { empty_return_type: 'undef_string' });
    await assertAnswers(blank, { value: undefined, has_xml_value: false, has_unformatted: false });
  });

  it('knows its place', async () => {
    await assertAnswers(await typed(2), {
      row: 2,
      col: 1,
      cell_id: 'B3',
      has_row: true,
      has_col: true,
      has_cell_id: true,
    });
    await assertAnswers(await typed(3, { count_from_zero: false }), { row: 3, col: 1, cell_id: 'A3' });
  });

  it('gives its formula in A1 notation', async () => {
    await assertAnswers(await typed(8), { formula: '$B$3*2+Orders!C4', has_formula: true });
    await assertAnswers(await typed(9), { formula: 'A2&"!"' });
    await assertAnswers(await typed(14), { formula: 'SUM(B5:B6*2)', unformatted: 4.125 });
    await assertAnswers(await typed(2), { formula: undefined, has_formula: false });
  });

  it('gives rich text as offsets and fonts', async () => {
    const runs = (await typed(11)).get_rich_text();
    // LibreOffice, which wrote the xls, names the first run's font too.
    assert.deepEqual(
      runs.map(([offset, font]) => [offset, font.Bold]),
      [...(format === 'xls' ? [[0, false]] : []), [6, true]],
    );
    await assertAnswers(await typed(1), { get_rich_text: undefined, has_rich_text: false });
  });

  it('gives its link and comment', async () => {
    await assertAnswers(await typed(12), {
      get_hyperlink: ['site', 'https://example.com/a', undefined],
      has_comment: false,
    });
    await assertAnswers(await typed(13), { get_comment: 'A note', has_hyperlink: false, value: '日本語', encoding: 2 });
    await assertAnswers(await typed(1), { encoding: 1, has_encoding: true, has_type: true });
  });

  it('knows its merge, and why it is hidden', async () => {
    const layout = await sheet('Layout');
    await assertAnswers(await layout.get_cell(1, 1), { is_merged: true, merge_range: 'B2:C2', is_hidden: false });
    await assertAnswers(await layout.get_cell(2, 1), { is_merged: false, merge_range: undefined, is_hidden: 'row' });
    await assertAnswers(await layout.get_cell(3, 3), { is_hidden: 'column' });
    await assertAnswers(await (await sheet('Hidden')).get_cell(0, 0), { is_hidden: 'sheet' });
  });

  it('gives its format and font in one shape', async () => {
    const book = await open();
    const cell = await book.worksheet('Layout').get_cell(4, 4);
    const { Font, BdrColor, Fill, BdrDiag, NumberFormat, FmtIdx, ...rest } = cell.get_format();
    assert.deepEqual(rest, {
      ...{ AlignH: 3, AlignV: 0, Indent: 2, Wrap: true, Shrink: false, Rotate: 0, JustLast: false, ReadDir: 0 },
      ...{ BdrStyle: [1, 0, 0, 2], Lock: false, Hidden: true, Style: false },
    });
    assert.deepEqual(cell.get_font(), {
      ...{ Name: 'Courier New', Height: 14, Bold: false, Italic: true, Underline: true, UnderlineStyle: 2 },
      ...{ Strikeout: true, Super: 1, Color: Font.Color },
    });
    const colors = [Font.Color, Fill[1], BdrColor[3]].map((index) => book.color_idx_to_rgb(index));
    assert.deepEqual([NumberFormat, Fill[0], BdrDiag[0], ...colors], ['General', 1, 0, 'FF0000', 'FFFF00', '0000FF']);
    assert.deepEqual(
      [cell.get_fill().foreground.rgb, cell.get_border().bottom.style, cell.get_alignment().horizontal],
      ['FFFF00', 'medium', 'right'],
    );
    await assertAnswers(cell, { has_fill: true, has_border: true, has_alignment: true, has_font: true });
    await assertAnswers(await typed(1), {
      has_fill: false,
      has_border: false,
      has_alignment: false,
      get_style: 'Normal',
      has_style: true,
    });
  });

  it('takes a coercion of its own, or none', async () => {
    const cell = await typed(2);
    assert.match(cell.coercion_name(), /^Excel_number_/);
    assert.equal(cell.get_coercion().assert_coerce(2), '2.00');
    cell.set_coercion('0');
    await assertAnswers(cell, { value: '1235', type: 'Custom', has_coercion: true });
    cell.clear_coercion();
    await assertAnswers(cell, { value: 1234.5, type: 'Numeric', has_coercion: false });
  });
});
