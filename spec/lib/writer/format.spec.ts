import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { createWorkbook } from '../../../lib/writer/index.js';
import { FORMATS, includes, refuses, written } from './support.js';

const red = { rgb: 'FF0000' };
const sides = (side) => ({ left: side, right: side, top: side, bottom: side });
const CASES = [
  [{ font: 'Courier New', size: 12.5 }, { font: { name: 'Courier New', size: 12.5 } }],
  [{ color: 'Red', bold: 1, italic: true }, { font: { color: red, bold: true, italic: true } }],
  [{ color: 12, bold: 400 }, { font: { color: { rgb: '0000FF' }, bold: false } }],
  [{ color: '#12ab34', bold: 700 }, { font: { color: { rgb: '12AB34' }, bold: true } }],
  [
    { underline: 34, font_strikeout: 1, font_script: 2 },
    { font: { underline: 'doubleAccounting', strike: true, script: 'subscript' } },
  ],
  [{ font_outline: 1, font_shadow: 1 }, { font: { outline: true, shadow: true } }],
  [{ num_format: '[Green]0.0%;[Red]-0.0%' }, { numberFormat: '[Green]0.0%;[Red]-0.0%' }],
  [{ num_format: 0x0f }, { numberFormatId: 15 }],
  [
    { locked: 0, hidden: 1 },
    { locked: false, hidden: true },
  ],
  [
    { align: 'right', valign: 'vcenter', indent: 2 },
    { alignment: { horizontal: 'right', vertical: 'center', indent: 2 } },
  ],
  [{ align: 'center', indent: 1 }, { alignment: { horizontal: 'left', indent: 1 } }],
  [{ align: 'top', center_across: 1 }, { alignment: { horizontal: 'centerContinuous', vertical: 'top' } }],
  [{ text_wrap: 1, rotation: -30 }, { alignment: { wrap: true, rotation: -30 } }],
  [{ shrink: 1, rotation: 270 }, { alignment: { shrink: true, rotation: 255 } }],
  [{ align: 'distributed', text_justlast: 1 }, { alignment: { horizontal: 'distributed', justifyLast: true } }],
  [{ bg_color: 'red' }, { fill: { pattern: 'solid', foreground: red } }],
  [{ fg_color: 'red', pattern: 1 }, { fill: { pattern: 'solid', foreground: red } }],
  [
    { fg_color: 'red', bg_color: 'white', pattern: 9 },
    { fill: { pattern: 'darkGrid', foreground: red, background: { rgb: 'FFFFFF' } } },
  ],
  [{ border: 2, border_color: 'red' }, { border: sides({ style: 'medium', color: red }) }],
  [
    { top: 6, bottom: 1, bottom_color: 'red' },
    { border: { top: { style: 'double' }, bottom: { style: 'thin', color: red }, left: { style: 'none' } } },
  ],
  [
    { left: 3, left_color: 10, right: 4, right_color: 10, top: 5, top_color: 10 },
    {
      border: {
        left: { style: 'dashed', color: red },
        right: { style: 'dotted', color: red },
        top: { style: 'thick', color: red },
      },
    },
  ],
  [
    { diag_type: 1, diag_border: 7, diag_color: 'red' },
    { border: { diagonal: { style: 'hair', color: red }, diagonalUp: true, diagonalDown: false } },
  ],
];

for (const format of FORMATS) {
  const write = (build) => written(build, { format });

  describe(`formats in ${format}`, () => {
    it('writes every property, given in an object or through its method', async () => {
      const { cells } = await write((sheet, book) => {
        for (const [properties] of CASES) {
          const byMethods = book.add_format();
          for (const [name, value] of Object.entries(properties))
            byMethods[name === 'valign' ? 'set_align' : `set_${name}`](value);
          sheet.append([1, 1], [book.add_format(properties), byMethods]);
        }
      });
      for (const [row, [, expected]] of CASES.entries()) {
        includes(cells[`A${row + 1}`].style, expected);
        assert.equal(cells[`B${row + 1}`].style, cells[`A${row + 1}`].style);
      }
    });

    it('turns a property on when its method gets no argument', async () => {
      const { cells } = await write((sheet, book) =>
        sheet.write(
          'A1',
          1,
          book.add_format().set_bold().set_underline().set_font_script().set_border().set_indent().set_num_format(),
        ),
      );
      includes(cells.A1.style, {
        numberFormat: '0',
        font: { name: 'Arial', size: 10, bold: true, underline: 'single', script: 'superscript' },
        border: sides({ style: 'thin' }),
        alignment: { indent: 1 },
      });
    });

    it('applies a format in its final state, and a copy as it was when copied', async () => {
      const { cells } = await write((sheet, book) => {
        const first = book.add_format({ bold: true }, { '-color': 'red' });
        sheet.append(['text', new Date(0)], first);
        sheet.write('C1', 'copy', book.add_format({ italic: true }).copy(first));
        first.set_properties({ color: 'green', num_format: 'yyyy' });
      });
      const final = { numberFormat: 'yyyy', font: { bold: true, color: { rgb: '008000' } } };
      includes(cells, {
        A1: { style: final },
        B1: { style: final },
        C1: { style: { font: { bold: true, italic: false, color: red } } },
      });
    });

    it('lets a custom colour change its index and its name, whenever it is set', async () => {
      const { cells } = await write((sheet, book) => {
        const index = book.set_custom_color(40, 216, 12, 12);
        sheet.append([1, 2], [book.add_format({ color: index }), book.add_format({ color: 'red' })]);
        book.set_custom_color(10, '#ff6600');
        refuses(() => book.set_custom_color(7, 0, 0, 0), /from 8 to 63/);
        refuses(() => book.set_custom_color(8, 256, 0, 0), /from 0 to 255/);
      });
      assert.deepEqual([cells.A1.style.font.color.rgb, cells.B1.style.font.color.rgb], ['D80C0C', 'FF6600']);
    });

    it("gives a cell without a format that of its row, or else its column's", async () => {
      const { cells } = await write((sheet, book) => {
        const sized = (size) => book.add_format({ size });
        sheet.set_column('A:A', undefined, sized(11));
        sheet.set_row(0, undefined, sized(12));
        sheet.write('A1', 'row');
        sheet.write('B1', 'own', sized(13));
        sheet.append(['column', 'none']);
        sheet.append([null, 'row, set later']);
        sheet.set_row(2, undefined, sized(14));
      });
      const sizes = Object.values(cells).map(({ style }) => style.font.size);
      assert.deepEqual(sizes, [12, 13, 11, 10, 14]);
    });
  });
}

describe('formats', () => {
  it('refuses what is not a property, a value for it or a format', () =>
    written((sheet, book) => {
      refuses(() => book.add_format({ colour: 'red' }), /no property "colour"; it has "font", "size", "color"/);
      refuses(() => book.add_format({ color: 'reddish' }), /"reddish" is not a colour/);
      refuses(() => book.add_format({ color: 64 }), /64 is not a colour/);
      refuses(() => book.add_format({ align: 'middle' }), /align cannot be "middle"; choose one of "left"/);
      refuses(() => book.add_format({ rotation: 91 }), /from -90 to 90/);
      refuses(() => book.add_format({ border: 14 }), /from 0 to 13/);
      refuses(() => book.add_format({ size: 0 }), /from 1 to 409/);
      refuses(() => sheet.write('A1', 1, { bold: true }), /must come from this workbook's add_format/);
      refuses(() => sheet.write('A1', 1, createWorkbook(new PassThrough()).add_format()), /another workbook's/);
    }));
});
