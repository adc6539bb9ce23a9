import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cellName } from '../../../formats/model/address.js';
import { CellError, formula } from '../../../lib/writer/index.js';
import { FORMATS, includes, refuses, written } from './support.js';

/** So small that nearly every write is to a row that has left memory. */
const TINY = { windowCells: 3, pieceBytes: 200, lateBytes: 150 };
const SIZES = [11, 12, 12];

const value = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  fc.string({ unit: fc.constantFrom(...'a <&"\n\r\t\u0001é東', '😀', '_x0041_'), minLength: 1 }),
  fc.boolean(),
  fc.constant(new CellError('#N/A')),
  fc.nat(99).map((n) => formula(`A${n + 1}+${n}`, n)),
);
const place = { sheet: fc.nat(2), row: fc.nat(24), style: fc.option(fc.nat(2)) };
const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ ...place, col: fc.nat(5), value }) },
  { weight: 2, arbitrary: fc.record({ ...place, values: fc.array(value, { minLength: 1, maxLength: 4 }) }) },
  fc.record({ ...place, height: fc.option(fc.integer({ min: 20, max: 30 })), level: fc.option(fc.nat(7)) }),
  fc.record({ drain: fc.constant(true) }),
);

/** A sheet as plain objects, written to at once. */
class Model {
  cells = {};
  rows = {};
  next = 0;

  put(row, col, given, size) {
    const [text, result] = given.text ? [given.text, given.result] : [undefined, given];
    this.cells[cellName(row, col)] = { row, value: result, formula: text, size: size ?? this.rows[row]?.size };
    this.next = Math.max(this.next, row + 1);
  }

  setRow(row, height, level, size) {
    const old = this.rows[row] ?? {};
    this.rows[row] = { height: height ?? old.height, level: level ?? old.level, size: size ?? old.size };
    for (const cell of Object.values(this.cells)) if (cell.row === row) cell.size ??= size;
  }
}

for (const format of FORMATS) {
  describe(`the order of writes to ${format}`, () => {
    it('does not matter, and the last write to a cell wins', async () => {
      const property = fc.asyncProperty(fc.array(step, { maxLength: 150, size: 'max' }), async (steps) => {
        const models = [new Model(), new Model(), new Model()];
        const build = async (first, book) => {
          const sheets = [first, book.add_worksheet(), book.add_worksheet()];
          const formats = SIZES.map((size) => book.add_format({ size }));
          for (const { sheet, row, col, style, drain, ...what } of steps) {
            const [own, model, size] = [sheets[sheet], models[sheet], SIZES[style]];
            if (drain) await book.drain();
            else if (what.values) {
              const index = model.next;
              assert.equal(own.append(what.values, formats[style]), index);
              for (const [i, item] of what.values.entries()) model.put(index, i, item, size);
            } else if (col !== undefined) {
              own.write(row, col, what.value, formats[style]);
              model.put(row, col, what.value, size);
            } else {
              own.set_row(row, what.height, formats[style], null, what.level);
              model.setRow(row, what.height, what.level, size);
            }
          }
        };
        const { sheets } = await written(build, { format, guess_types: false }, TINY);
        for (const [i, { cells, rows }] of sheets.entries()) {
          const found = Object.entries(cells).map(([name, cell]) => [
            name,
            [cell.value, cell.formula, cell.style.font.size],
          ]);
          const wanted = Object.entries(models[i].cells).map(([name, cell]) => [
            name,
            [cell.value, cell.formula, cell.size ?? 10],
          ]);
          assert.deepEqual(Object.fromEntries(found), Object.fromEntries(wanted));
          for (const [row, { height, level }] of Object.entries(models[i].rows)) {
            if (height) assert.equal(rows[row].height, height);
            assert.equal(rows[row]?.level ?? 0, level ?? 0);
          }
        }
      });
      await fc.assert(property, { seed: 4, numRuns: 40 });
    });

    it('may be column by column, over more than memory holds', async () => {
      const text = (row, col) => `${(row * 2654435761).toString(36)} ${col}`.repeat(4);
      const { values } = await written(
        (sheet) => {
          for (let col = 0; col < 3; col++) for (let row = 0; row < 8000; row++) sheet.write(row, col, text(row, col));
        },
        { format, compression: 0 },
        { lateBytes: 100_000 },
      );
      const expected = Array.from({ length: 24_000 }, (_, i) => text(Math.floor(i / 3), i % 3));
      assert.deepEqual(Object.values(values), expected);
    });
  });

  describe(`appending past the last row of ${format}`, () => {
    const last = format === 'xls' ? 65_535 : 1_048_575;

    it('is an error that names the limit and the way out', () =>
      written(
        (sheet) => {
          sheet.write(last, 0, 'last');
          refuses(
            () => sheet.append([1]),
            new RegExp(`past the ${last + 1} rows.*overflow: 'new_sheet'`),
            'FORMAT_LIMIT',
          );
        },
        { format },
      ));

    it('goes on in a new sheet, under the same header, if asked to', async () => {
      const { sheets, summary } = await written(
        (sheet, book) => {
          sheet.merge_range('A1:B1', 'Title');
          sheet.set_row(1, 30);
          sheet.append(['Name', 'Count'], book.add_format({ bold: true }));
          sheet.freeze_panes(2, 0);
          sheet.set_column('A:A', 25);
          sheet.append(['first', 1]);
          sheet.write(last - 1, 0, 'nearly full');
          for (const count of [2, 3, 4]) sheet.append(['next', count]);
        },
        { format, overflow: 'new_sheet' },
      );
      assert.equal(sheets[0].values[`B${last + 1}`], 2);
      assert.deepEqual(sheets[1].values, {
        A1: 'Title',
        A2: 'Name',
        B2: 'Count',
        A3: 'next',
        B3: 3,
        A4: 'next',
        B4: 4,
      });
      includes(sheets[1], {
        name: 'Sheet1 (2)',
        cells: { B2: { style: { font: { bold: true } } } },
        rows: { 1: { height: 30 } },
        layout: {
          merges: [{ right: 1 }],
          view: { panes: { y: 2 } },
          columns: [{ width: sheets[0].layout.columns[0].width }],
        },
      });
      assert.equal(summary.sheets, 2);
    });
  });
}
