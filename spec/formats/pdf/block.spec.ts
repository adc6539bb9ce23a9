import assert from 'node:assert/strict';
import { assertNear, plainPng, print, printGrid } from '../../support/pdf.js';

const [COLUMN, ROW] = [50.82, 12.75];

describe('cells in a PDF', () => {
  it('have their fills and borders, and the heavier of two borders on a shared edge', async () => {
    const { page } = await print((sheet, format) => {
      sheet.write('A1', 1, format({ bg_color: '#112233', right: 1 }));
      sheet.write('B1', 2, format({ left: 5, left_color: 'red', bottom: 6 }));
    });
    const [fill] = page.fills;
    assert.deepEqual([page.fills.length, fill.color], [1, '112233']);
    assertNear(fill.width, COLUMN);
    assertNear(fill.height, ROW);
    assert.deepEqual(
      page.lines.map(({ pen, color }) => `${pen} ${color}`),
      ['2.25 ff0000', '0.6 000000', '0.6 000000'],
    );
    assertNear(page.lines[0].ends[0], 72 + COLUMN);
  });

  it('are left out, with their room, in hidden rows and columns', async () => {
    const { page } = await print((sheet) => {
      for (const row of '123') sheet.append([...'ABC'].map((col) => col + row));
      sheet.set_row(1, undefined, undefined, 1);
      sheet.set_column('B:B', 30, undefined, 1);
    });
    assert.deepEqual(page.words, ['A1', 'C1', 'A3', 'C3']);
    assertNear(page.find('C3').x - page.find('A1').x, COLUMN);
    assertNear(page.find('C3').y - page.find('A1').y, ROW);
  });

  it('merge both ways, with no lines inside', async () => {
    const { page } = await print((sheet, format) => {
      sheet.merge_range('A1:B3', 11, format({ align: 'center', valign: 'vcenter', border: 1 }));
    });
    assertNear(page.find('11').x, 72 + COLUMN - 5.56);
    assertNear(page.find('11').y, 72 + 1.5 * ROW + 3.5);
    assert.equal(page.lines.length, 4);
  });

  it('carry a merge on over a page break', async () => {
    const { pages } = await print((sheet, format) => {
      sheet.merge_range('A1:A4', 'low', format({ bg_color: 'yellow' }));
      sheet.set_h_pagebreaks(2);
    });
    assert.deepEqual(
      pages.map(({ words, fills }) => [words, fills[0].color]),
      [
        [[], 'ffff00'],
        [['low'], 'ffff00'],
      ],
    );
  });

  it('run from the right on a right-to-left sheet, with their text unmirrored', async () => {
    const { page } = await printGrid([['a', 'b']], ({ view }) => Object.assign(view, { rightToLeft: true }));
    assertNear(page.find('a').x, 540 - COLUMN + 1.6);
    assertNear(page.find('b').x, 540 - 2 * COLUMN + 1.6);
    assert.equal(page.find('a').angle, 0);
  });

  it('link to the web and to other pages, but never to a file', async () => {
    const { page, warnings } = await print((sheet, _, book) => {
      sheet.write_url('A1', 'https://example.com/a?b=1');
      sheet.write_url('A2', 'internal:Other!A100');
      sheet.write_url('A3', 'external:c:\\run.exe');
      book.add_worksheet('Other').write_col('A1', Array(100).fill(1));
    });
    assert.deepEqual(page.links, ['https://example.com/a?b=1', 'page3']);
    assert.match(warnings.join(), /^NOT_PRINTED: .*cell A3: the link/);
  });

  it('lie under pictures, each of which is stored once', async () => {
    const { pages, bytes } = await print((sheet) => {
      sheet.insert_image('B2', plainPng(40, 80, [255, 0, 0]));
      sheet.insert_image('D1', plainPng(4, 4, [0, 0, 255, 128]));
      sheet.set_h_pagebreaks(3);
    });
    assert.deepEqual(
      pages.map(({ images }) => images.length),
      [2, 1],
    );
    const { x, y, width, height } = pages[0].images[0];
    for (const [actual, expected] of [
      [x, 72 + COLUMN],
      [y, 72 + ROW],
      [height, 60],
    ])
      assertNear(actual, expected);
    assertNear(width, 30, 2);
    assert.equal(bytes.toString('latin1').match(/\/Width 40\n/g).length, 1);
  });

  it('are printed even where a chart or a damaged picture is not', async () => {
    const picture = (data, type) => ({
      data,
      type,
      from: { row: 0, col: 0, x: 0, y: 0 },
      extent: { width: 9, height: 9 },
    });
    const images = [picture(plainPng(9, 9, [1, 2, 3]).subarray(0, 45), 'png'), picture(Buffer.from('GIF89a'), 'gif')];
    const unmodelled = ['charts', 'pivot tables'];
    const { page, warnings } = await printGrid([['kept']], (layout) => Object.assign(layout, { images, unmodelled }));
    assert.deepEqual([page.words, page.images], [['kept'], []]);
    assert.deepEqual(warnings, [
      'NOT_PRINTED: the PDF leaves out its charts',
      'NOT_PRINTED: a picture is left out: it is damaged',
      'NOT_PRINTED: a picture is left out: it is a GIF; use PNG or JPEG',
    ]);
  });
});
