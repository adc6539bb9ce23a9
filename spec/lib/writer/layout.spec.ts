import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { spanAt } from '../../../formats/model/layout.js';
import { widthToCharacters } from '../../../formats/model/units.js';
import { changeColumns } from '../../../lib/writer/columns.js';
import * as writer from '../../../lib/writer/index.js';
import { useScratch } from '../../support/scratch.js';
import { FORMATS, includes, PNG, refuses, written } from './support.js';

const widths = ({ columns }, count) =>
  Array.from({ length: count }, (_, col) => widthToCharacters(spanAt(columns, col)?.width ?? 0));

for (const format of FORMATS) {
  const write = (build, options = {}) => written(build, { format, ...options });

  describe(`sheet settings in ${format}`, () => {
    const scratch = useScratch();

    it('names, finds, activates, selects and hides sheets', async () => {
      const { sheets, book } = await write((first, own) => {
        const [data, , last] = ['Données ☺', undefined, undefined].map((name) => own.add_worksheet(name));
        assert.ok(own.sheets(0) === first && own.sheets(1, -1)[1] === last && own.sheets().length === 4);
        assert.equal(own.get_worksheet_by_name('DONNÉES ☺'), data);
        assert.equal(own.get_worksheet_by_name('none'), undefined);
        refuses(() => own.sheets(4), /no sheet at 4/, 'UNKNOWN_SHEET');
        first.hide();
        data.select();
        data.set_first_sheet();
        last.activate();
      });
      assert.deepEqual(
        sheets.map(({ name, visibility, layout }) => [name, visibility, layout.view.selected]),
        [
          ['Sheet1', 'hidden', false],
          ['Données ☺', 'visible', true],
          ['Sheet3', 'visible', false],
          ['Sheet4', 'visible', true],
        ],
      );
      includes(book, { activeSheet: 3, firstSheet: 1 });
    });

    it('sets up the view', async () => {
      const { sheets } = await write((sheet, book) => {
        sheet.freeze_panes('C2');
        sheet.set_selection('G7:D4');
        sheet.set_zoom(75);
        sheet.set_tab_color('red');
        sheet.protect('password');
        sheet.outline_settings(1, 0, 0, 1);
        sheet.autofilter('A1:C9');
        book.add_worksheet().freeze_panes(1, 0, 20, 0);
        book.add_worksheet().thaw_panes(12.75, 8.43, 1, 1);
        refuses(() => sheet.set_zoom(401), /sheet "Sheet1": the zoom must be a number from 10 to 400/);
      });
      includes(sheets[0].layout, {
        view: {
          panes: { frozen: true, y: 1, x: 2, topRow: 1, leftCol: 2 },
          selection: { active: { row: 6, col: 6 }, range: { top: 3, left: 3, bottom: 6, right: 6 } },
          zoom: 75,
          tabColor: { rgb: 'FF0000' },
        },
        protection: { passwordHash: 0x83af },
        outline: { summaryBelow: false, summaryRight: false, autoStyle: true },
        autofilter: { top: 0, left: 0, bottom: 8, right: 2 },
      });
      includes(sheets[1].layout.view.panes, { y: 1, x: 0, topRow: 20 });
      includes(sheets[2].layout.view.panes, { frozen: false, y: 510, x: 1349, topRow: 1, leftCol: 1 });
    });

    it('keeps the row and column settings that a later call leaves out', async () => {
      const { rows, layout } = await write((sheet) => {
        sheet.set_row(0, 30);
        sheet.append(['flushed']);
        sheet.set_row(0, undefined, undefined, 1, 2);
        sheet.set_row(3, 0);
        sheet.set_column('A:D', 20);
        sheet.set_column(1, 1, 5);
        sheet.set_column('C:C', undefined, undefined, true, 1);
        refuses(() => sheet.set_row(0, 10, undefined, 0, 8), /from 0 to 7/);
      });
      includes(rows, { 0: { height: 30, hidden: true, level: 2 }, 3: { hidden: true } });
      assert.deepEqual(widths(layout, 4), [20, 5, 20, 20]);
      includes(spanAt(layout.columns, 2), { hidden: true, level: 1 });
    });

    it('sets up the page', async () => {
      const { sheets, warnings } = await write((sheet, book) => {
        sheet.set_landscape();
        sheet.set_paper(9);
        sheet.center_horizontally();
        sheet.center_vertically();
        sheet.set_margins(2);
        sheet.set_margins_LR(0.25);
        sheet.set_margin_top(1.5);
        sheet.set_header('&LA && B&CPage &P', 0.3);
        sheet.set_footer('&A');
        sheet.set_footer('x'.repeat(255));
        sheet.repeat_rows(0, 1);
        sheet.repeat_columns('A:B');
        sheet.hide_gridlines(0);
        sheet.print_row_col_headers();
        sheet.print_area('A:H');
        sheet.fit_to_pages(1);
        sheet.set_h_pagebreaks(40, 20);
        sheet.set_h_pagebreaks([20, 0, 60]);
        sheet.set_v_pagebreaks(3);
        const other = book.add_worksheet();
        other.set_landscape();
        other.set_portrait();
        other.fit_to_pages(2, 2);
        other.set_print_scale(75);
        other.hide_gridlines(2);
        other.set_margins_TB(0.5);
        other.set_margin_left(0.1);
        other.set_margin_right(0.2);
        other.set_margin_bottom(0.4);
        other.repeat_columns(2);
        other.print_area(0, 0, 19, 7);
      });
      includes(sheets[0].layout.page, {
        landscape: true,
        paper: 9,
        centerHorizontally: true,
        centerVertically: true,
        margins: { left: 0.25, right: 0.25, top: 1.5, bottom: 2, header: 0.3, footer: 0.5 },
        header: '&LA && B&CPage &P',
        footer: '&A',
        titleRows: [0, 1],
        titleColumns: [0, 1],
        gridlines: true,
        headings: true,
        areas: [{ top: 0, left: 0, bottom: 1048575, right: 7 }],
        fit: { wide: 1, high: 0 },
        rowBreaks: [20, 40, 60],
        columnBreaks: [3],
      });
      includes(sheets[1].layout, {
        view: { gridlines: false },
        page: {
          landscape: false,
          fit: undefined,
          scale: 75,
          gridlines: false,
          margins: { left: 0.1, right: 0.2, top: 0.5, bottom: 0.4 },
          titleColumns: [2, 2],
          areas: [{ bottom: 19, right: 7 }],
        },
      });
      assert.deepEqual(warnings, ['HEADER_TOO_LONG']);
    });

    it('merges a range and gives all of it the format', async () => {
      const { cells, layout } = await write((sheet, book) => {
        refuses(() => sheet.merge_range('B2:C3', '=1+'), /cannot be parsed/, 'INVALID_FORMULA');
        sheet.merge_range(2, 2, 1, 1, '12', book.add_format({ border: 1 }));
      });
      assert.deepEqual([...layout.merges], [{ top: 1, left: 1, bottom: 2, right: 2 }]);
      const found = Object.values(cells).map(({ value, style }) => [value, style.border.top.style]);
      assert.deepEqual(found, [
        [12, 'thin'],
        [null, 'thin'],
        [null, 'thin'],
        [null, 'thin'],
      ]);
    });

    it('keeps the last comment on a cell', async () => {
      const { layout, part } = await write((sheet) => {
        sheet.write_comment('B2', 'first');
        sheet.write_comment(1, 1, 'line 1\nline <2>', { author: 'Accounts', visible: true });
        refuses(() => sheet.write_comment('A1', 'x', { colour: 1 }), /no option "colour"/);
      });
      includes(layout.comments, [{ row: 1, col: 1, text: 'line 1\nline <2>', author: 'Accounts' }]);
      if (format === 'xls') assert.equal(layout.comments[0].visible, true);
      else assert.match(await part('xl/drawings/vmlDrawing1.vml'), /<x:Visible\/>/);
    });

    it('places an image in the row that its offset reaches', async () => {
      writeFileSync(scratch('a.png'), PNG);
      const { layout } = await write((sheet) => {
        sheet.insert_bitmap('B2', scratch('a.png'), 0, 40, 10, 10);
        sheet.insert_image(5, 0, PNG, { x_scale: 2 });
        sheet.set_row(1, 30);
        refuses(() => sheet.insert_image('A1', scratch('none.png')), /none.png.*no such file/, 'FILE_NOT_FOUND');
        refuses(() => sheet.insert_image('A1', Buffer.from('text')), /not a PNG, JPEG, BMP or GIF/);
      });
      includes(layout.images, [{ type: 'png', from: { row: 2, col: 1, y: 0 } }, { from: { row: 5, col: 0 } }]);
      assert.deepEqual(Buffer.from(layout.images[0].data), PNG);
    });

    it('defines names and document properties', async () => {
      const { book } = await write((_, own) => {
        own.add_worksheet('My data');
        own.define_name('Rate', 0.1);
        own.define_name('rate', '=0.2');
        own.define_name("'My data'!Sales", "='My data'!$A$1:$A$9");
        own.set_properties({ title: 'Q1 <é>', company: 'Example', created: new Date('2024-01-02T03:04:05Z') });
        for (const name of ['A1', 'R1C1', 'two words', '1st', '_xlnm.Print_Area'])
          refuses(() => own.define_name(name, '=1'), /the name/);
        refuses(() => own.define_name('None!x', '=1'), /no sheet "None"/, 'UNKNOWN_SHEET');
        refuses(() => own.set_properties({ created: 'soon' }), /created is not a valid date/);
      });
      includes(book.names, [
        { name: 'rate', formula: '0.2' },
        { name: 'Sales', sheet: 1, formula: "'My data'!$A$1:$A$9" },
      ]);
      includes(book.properties, { title: 'Q1 <é>', company: 'Example' });
      assert.equal(Date.parse(book.properties.created), Date.parse('2024-01-02T03:04:05Z'));
    });

    it('fits columns the same whether asked before or after writing', async () => {
      const fill = (sheet, book) => {
        sheet.merge_range('A1:C1', 'A title that is far too long for any one of the columns');
        sheet.append(
          ['iii', '00000000000000000000', 1234567.891, new Date(0), 'kept as it was set'],
          [null, null, book.add_format({ num_format: '#,##0.00' })],
        );
        sheet.set_column('E:E', 3);
      };
      const before = await write((sheet, book) => [sheet.autofit(), fill(sheet, book)]);
      const after = await write((sheet, book) => [fill(sheet, book), sheet.autofit()]);
      assert.deepEqual(widths(before.layout, 5).map(Math.round), [2, 21, 11, 10, 3]);
      assert.deepEqual(widths(after.layout, 5), widths(before.layout, 5));
    });
  });
}

describe('changeColumns', () => {
  it('agrees with setting each column in turn', () => {
    const change = fc.tuple(
      fc.nat(12),
      fc.nat(6),
      fc.record({ width: fc.nat(9), level: fc.nat(7) }, { requiredKeys: [] }),
    );
    const property = fc.property(fc.array(change), (changes) => {
      const model = [];
      let spans = [];
      for (const [first, more, settings] of changes) {
        spans = changeColumns(spans, first, first + more, settings);
        for (let col = first; col <= first + more; col++) model[col] = { ...model[col], ...settings };
      }
      const found = [];
      for (const { first, last, ...settings } of spans) {
        assert.ok(first >= found.length && last >= first);
        for (let col = first; col <= last; col++) found[col] = settings;
      }
      assert.deepEqual(found, model);
    });
    fc.assert(property, { seed: 4 });
  });
});

describe('address helpers', () => {
  it('convert between the two notations', () => {
    assert.equal(writer.xl_rowcol_to_cell(1999, 29), 'AD2000');
    assert.equal(writer.xl_rowcol_to_cell(0, 0, 1, 0), 'A$1');
    assert.deepEqual(writer.xl_cell_to_rowcol('$C$2'), [1, 2]);
    assert.equal(writer.xl_col_to_name(16383, true), '$XFD');
    assert.equal(writer.xl_range(0, 9, 0, 1), 'A1:B10');
    assert.equal(writer.xl_range_formula('My data', 0, 9, 1, 1), "='My data'!$B$1:$B$10");
    const moves = [writer.xl_inc_row, writer.xl_dec_row, writer.xl_inc_col, writer.xl_dec_col];
    assert.deepEqual(
      moves.map((move) => move('$Z9')),
      ['$Z10', '$Z8', '$AA9', '$Y9'],
    );
    refuses(() => writer.xl_dec_row('A$1'), /a row must be a whole number from 0/);
    refuses(() => writer.xl_cell_to_rowcol('XFE1'), /is not a cell/);
  });
});
