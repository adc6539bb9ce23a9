import assert from 'node:assert/strict';
import { FORMATS, includes, refuses, written } from './support.js';

const vmlOf = async (build) => (await written(build)).part('xl/drawings/vmlDrawing1.vml');
const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);

describe('the comments of a worksheet', () => {
  const boxed = (sheet) => {
    const look = { color: '#CCFFCC', font: 'Verdana', font_size: 12 };
    sheet.write_comment('A1', 'big', {
      start_cell: 'C3',
      x_offset: 0,
      y_offset: 0,
      width: 100,
      x_scale: 2,
      height: 57,
      ...look,
    });
    // Sizes that are set later count: C is 145 pixels wide, and row 3 is 40 high.
    sheet.set_column('C:C', 20);
    sheet.set_row(2, 30);
  };

  it('have the size, place, colour and font asked for in xlsx', async () => {
    const { part } = await written(boxed);
    const vml = await part('xl/drawings/vmlDrawing1.vml');
    assert.match(vml, /width:150pt;height:42.75pt.* fillcolor="#ccffcc"/);
    assert.match(vml, /<x:Anchor>2, 0, 2, 0, 3, 55, 4, 0</);
    assert.match(await part('xl/comments1.xml'), /<sz val="12"\/><rFont val="Verdana"\/>/);
  });

  it('have them in xls', async () => {
    const { bytes } = await written(boxed, { format: 'xls' });
    assert.ok(bytes.includes(words(0xf010, 18, 0, 3, 2, 0, 2, 0, 3, (55 * 1024) / 64, 4, 0)));
    assert.ok(bytes.includes(words(0x0181, 0xffcc, 0x00cc)));
    assert.ok(bytes.includes(Buffer.from('Verdana', 'utf16le')));
  });

  it('follow a palette entry that is redefined later', async () => {
    const vml = await vmlOf((sheet, book) => {
      sheet.write_comment('A1', 'x', { color: 40 });
      book.set_custom_color(40, '#123456');
    });
    assert.match(vml, /fillcolor="#123456"/);
  });

  it('refuse a bad option, naming the cell', () =>
    written((sheet) => {
      refuses(() => sheet.write_comment('B2', 'x', { width: -1 }), /B2.*width must be/);
      refuses(() => sheet.write_comment('B2', 'x', { start_cell: 'nowhere' }), /is not a cell/);
    }));

  for (const format of FORMATS) {
    it(`take the author and visibility of their sheet in ${format}`, async () => {
      const { layout, part } = await written(
        (sheet) => {
          sheet.write_comment('A1', 'a');
          sheet.write_comment('A2', 'b', { author: 'Sales', visible: 0 });
          sheet.set_comments_author('Audit');
          sheet.show_comments();
        },
        { format },
      );
      includes(layout.comments, [{ author: 'Audit' }, { author: 'Sales' }]);
      const shown =
        format === 'xls'
          ? layout.comments.map(({ visible }) => Boolean(visible))
          : (await part('xl/drawings/vmlDrawing1.vml'))
              .match(/visibility:\w+/g)
              .map((text) => text.endsWith(':visible'));
      assert.deepEqual(shown, [true, false]);
    });
  }
});
