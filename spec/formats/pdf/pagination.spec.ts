import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cellName } from '../../../formats/model/address.js';
import { assertNear, print, printGrid } from '../../support/pdf.js';

/** Writes each cell's name into it. A page holds 50 rows and 9 columns. */
function names(sheet, rows: number, cols: number): void {
  for (let row = 0; row < rows; row++) sheet.append(Array.from({ length: cols }, (_, col) => cellName(row, col)));
}

async function firstWords(build, pdf = {}): Promise<string[]> {
  return (await print(build, pdf)).pages.map(({ words }) => words[0]);
}

describe('pages of a PDF', () => {
  it('take the paper and orientation of the sheet, or of the options', async () => {
    const size = async (build, pdf = {}) => {
      const { page } = await print((sheet) => [sheet.write('A1', 1), build(sheet)], pdf);
      return [page.width, page.height];
    };
    const a4Landscape = (sheet) => [sheet.set_paper(9), sheet.set_landscape()];
    assert.deepEqual(await size(() => {}), [612, 792]);
    assert.deepEqual(await size(a4Landscape), [842, 595]);
    assert.deepEqual(await size(a4Landscape, { paper: 'legal', landscape: false }), [612, 1008]);
  });

  it('run down and then across, or the other way', async () => {
    assert.deepEqual(await firstWords((sheet) => names(sheet, 60, 12)), ['A1', 'A51', 'J1', 'J51']);
    const setup = { acrossFirst: true, rowBreaks: [1], columnBreaks: [1] };
    const { pages } = await printGrid(
      ['ab', 'cd'].map((row) => [...row]),
      ({ page }) => Object.assign(page, setup),
    );
    assert.equal(pages.flatMap(({ words }) => words).join(''), 'abcd');
  });

  it('break where the sheet says', async () => {
    const build = (sheet) => [names(sheet, 4, 3), sheet.set_h_pagebreaks(3), sheet.set_v_pagebreaks(1)];
    assert.deepEqual(await firstWords(build), ['A1', 'A4', 'B1', 'B4']);
  });

  it('keep to the print area', async () => {
    const { pages } = await print((sheet) => [names(sheet, 60, 12), sheet.print_area('B2:C3')]);
    assert.deepEqual(
      pages.map(({ words }) => words),
      [['B2', 'C2', 'B3', 'C3']],
    );
  });

  it('repeat title rows and columns', async () => {
    const { pages } = await print((sheet) => [names(sheet, 51, 10), sheet.repeat_rows(1), sheet.repeat_columns(0)]);
    assert.deepEqual(pages[3].words, ['A2', 'J2', 'A51', 'J51']);
  });

  it('are scaled, or fitted to a number of pages', async () => {
    const measure = async (setup, pdf = {}) => {
      const { pages, page } = await print((sheet) => [names(sheet, 120, 12), setup(sheet)], pdf);
      return [pages.length, page.texts[0].size];
    };
    assert.deepEqual(await measure((sheet) => sheet.set_print_scale(50)), [2, 5]);
    assert.deepEqual(await measure((sheet) => sheet.fit_to_pages(1, 1)), [1, 4.2]);
    assert.deepEqual(await measure(() => {}, { fit_width: true }), [2, 7.6]);
  });

  it('can be centred, and show gridlines and headings', async () => {
    const centred = await print((sheet) => [
      sheet.write('A1', 'x'),
      sheet.center_horizontally(),
      sheet.center_vertically(),
    ]);
    assertNear(centred.page.find('x').x, 306 - 25.4 + 1.6);
    assertNear(centred.page.find('x').y, 399.5);
    assert.deepEqual(centred.page.lines, []);
    assert.equal((await print((sheet) => [names(sheet, 2, 2), sheet.hide_gridlines(0)])).page.lines.length, 6);
    const { page } = await print((sheet) => [sheet.write('B1', 'x'), sheet.print_row_col_headers()]);
    assert.deepEqual(page.words, ['A', 'B', '1', 'x']);
  });

  it('are not made for the emptiness between far cells', async () => {
    assert.deepEqual(await firstWords((sheet) => [sheet.write('A1', 'a'), sheet.write('XFD1048576', 'z')]), ['a', 'z']);
  });

  it('are one blank page, with a warning, if nothing prints', async () => {
    const { pages, warnings } = await print(() => {});
    assert.deepEqual(
      pages.map(({ words }) => words),
      [[]],
    );
    assert.match(warnings.join(), /nothing to print/);
  });

  it('come from the visible sheets, or from those asked for', async () => {
    const build = (sheet, _, book) => {
      sheet.write('A1', 'first');
      for (const name of ['Hidden', 'Last']) book.add_worksheet(name).write('A1', name);
      book.sheets()[1].hide();
    };
    assert.deepEqual(await firstWords(build), ['first', 'Last']);
    assert.deepEqual(await firstWords(build, { sheets: ['hidden', 0] }), ['Hidden', 'first']);
    await assert.rejects(print(build, { sheets: ['Other'] }), { code: 'UNKNOWN_SHEET', message: /"Data", "Hidden"/ });
  });

  it('have headers and footers, with pages counted through all sheets', async () => {
    const { pages } = await print((sheet, _, book) => {
      names(sheet, 51, 1);
      sheet.set_header('&L&A&C&B&14R && D&R&KFF0000&P+10');
      const other = book.add_worksheet();
      other.write('A1', 'x');
      other.set_footer('&P of &N\n&D');
    });
    const [left, centre, right] = pages[1].texts;
    assert.deepEqual([left.text, left.x], ['Data', 72]);
    assert.deepEqual([centre.text, centre.font, centre.size], ['R & D', 'Helvetica-Bold', 14]);
    assert.deepEqual([right.text, right.color], ['12', 'ff0000']);
    assertNear(right.x, 540 - 2 * 5.56);
    assert.match(pages[2].words.join('|'), /^x\|3 of 3\|\d{4}-\d\d-\d\d$/);
    assert.ok(pages[2].find('3 of 3').y > 720);
  });

  it('have their own headers when first or even, and start at the number given', async () => {
    const texts = { header: 'odd &P', firstPage: { header: 'first &P' }, evenPages: { header: 'even &P' } };
    const setup = { ...texts, firstPageNumber: 6, rowBreaks: [1, 2] };
    const { pages } = await printGrid([[1], [2], [3]], ({ page }) => Object.assign(page, setup));
    assert.deepEqual(
      pages.map(({ words }) => words[0]),
      ['first 6', 'odd 7', 'even 8'],
    );
  });

  it('fall back on Letter and the usual margins, with warnings', async () => {
    const { page, warnings } = await printGrid([['a']], ({ page }) =>
      Object.assign(page, { paper: 999, margins: { left: 20 } }),
    );
    assert.equal(page.width, 612);
    assertNear(page.find('a').x, 54 + 1.6);
    assert.match(warnings.join(), /^UNKNOWN_PAPER: .*NOT_PRINTED: the margins/);
  });

  it('are refused if one would hold millions of tiny cells', async () => {
    const printing = printGrid([['a']], (layout) => {
      Object.assign(layout, { defaultRowHeight: 1, defaultColumnWidth: 0.01 });
      Object.assign(layout.page, { scale: 10, areas: [{ top: 0, left: 0, bottom: 9999, right: 9999 }] });
    });
    await assert.rejects(printing, { code: 'FORMAT_LIMIT', message: /sheet "Data"/ });
  });

  it('show each cell once, within the margins, whatever the sizes', async () => {
    const sizes = (least: number, most: number) =>
      fc.array(fc.integer({ min: least, max: most }), { minLength: 1, maxLength: 12 });
    const property = fc.asyncProperty(
      sizes(14, 300),
      sizes(6, 40),
      fc.integer({ min: 40, max: 150 }),
      async (heights, widths, scale) => {
        const { pages } = await print((sheet) => {
          for (const [row, height] of heights.entries()) sheet.set_row(row, height);
          for (const [col, width] of widths.entries()) sheet.set_column(col, col, width);
          sheet.set_print_scale(scale);
          names(sheet, heights.length, widths.length);
        });
        const texts = pages.flatMap((page) => page.texts);
        const expected = heights.flatMap((_, row) => widths.map((_, col) => cellName(row, col)));
        assert.deepEqual(texts.map(({ text }) => text).sort(), expected.sort());
        assert.ok(texts.every(({ x, y }) => x > 72 && x < 540 && y > 72 && y < 720));
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 20 });
  });
});
