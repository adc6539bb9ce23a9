import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { BookContext } from '../../../lib/reader/book-context.js';
import { openWorkbook } from '../../../lib/reader/index.js';
import { openSource } from '../../../lib/reader/open-source.js';
import { resolveSettings } from '../../../lib/reader/options.js';
import { Workbook } from '../../../lib/reader/workbook.js';
import { number, xls } from '../../support/biff.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';
import { numberedRows, xlsx } from '../../support/xlsx-parts.js';
import { xml2003 } from '../../support/xml2003.js';

const [HEIGHT, WIDTH] = [4000, 5];
const grid = (cell) =>
  Array.from({ length: HEIGHT }, (_, row) => Array.from({ length: WIDTH }, (_, col) => cell(row, col)));
const BOOKS = {
  xlsx: () => xlsx(numberedRows(HEIGHT, WIDTH)),
  xls: () => xls(grid((row, col) => number(row, col, row * WIDTH + col)).flat()),
  xml: () =>
    xml2003(
      grid((row, col) => `<Cell><Data ss:Type="Number">${row * WIDTH + col}</Data></Cell>`)
        .map((cells) => `<Row>${cells.join('')}</Row>`)
        .join(''),
    ),
};

for (const [format, make] of Object.entries(BOOKS)) {
  describe(`reading a long sheet (${format})`, () => {
    const scratch = useScratch();
    let bytes: Buffer;
    before(() => {
      bytes = make();
    });

    /** Gives `use` the sheet, and returns how many passes over it were started. */
    async function passesOf(use, options = {}): Promise<number> {
      const source = await openSource(bytes);
      const { batches } = source.sheets[0];
      let passes = 0;
      source.sheets[0].batches = (given) => {
        passes++;
        return batches(given);
      };
      const book = new Workbook(new BookContext(source, resolveSettings(options), options, undefined));
      await use(book.worksheet(0)).finally(() => book.close());
      return passes;
    }

    async function check(sheet, row, col) {
      const cell = await sheet.get_cell(row, col);
      if (cell.unformatted() !== row * WIDTH + col) assert.fail(`${cell.cell_id()} is ${cell.unformatted()}`);
    }

    it('takes one pass for the ranges and one for a nested loop', async () => {
      const passes = await passesOf(async (sheet) => {
        for (let row = 0; row <= (await sheet.row_range())[1]; row++) {
          for (let col = 0; col <= (await sheet.col_range())[1]; col++) await check(sheet, row, col);
        }
      });
      assert.equal(passes, 2);
    });

    it('takes two passes column by column, even when the rows spill', async () => {
      const before = openDescriptors();
      const loop = async (sheet) => {
        for (let col = 0; col < WIDTH; col++) for (let row = 0; row < HEIGHT; row++) await check(sheet, row, col);
        assert.equal(openDescriptors(), before && before + 1);
      };
      assert.equal(await passesOf(loop, { preset: 'less_ram', temp_dir: scratch() }), 2);
      assert.deepEqual([openDescriptors(), readdirSync(scratch())], [before, []]);
    });

    it('takes two passes from the bottom up, with a look at the top for each row', async () => {
      const loop = async (sheet) => {
        for (let row = HEIGHT - 1; row >= 0; row--) await Promise.all([check(sheet, row, 1), check(sheet, 0, 1)]);
      };
      assert.equal(await passesOf(loop, { preset: 'less_ram' }), 2);
    });

    it('runs two iterators and the cursor at once', () =>
      passesOf(async (sheet) => {
        const [ahead, behind] = [sheet.rows(), sheet.records({ headers: ['first'] })];
        for (let row = 0; row < HEIGHT / 2; row++) {
          const steps = await Promise.all([ahead.next(), ahead.next(), behind.next(), check(sheet, row, 0)]);
          assert.deepEqual(
            [steps[0].value[0], steps[1].value[0], steps[2].value.first],
            [2 * row, 2 * row + 1, row].map((at) => at * WIDTH),
          );
        }
      }));

    it('leaves nothing open when it is closed midway', async () => {
      writeFileSync(scratch('book'), bytes);
      const before = openDescriptors();
      const book = await openWorkbook(scratch('book'));
      const batches = book.worksheet(0).batches();
      await Promise.all([batches.next(), book.worksheet(0).get_next_value()]);
      await book.close();
      assert.equal(openDescriptors(), before);
      await assert.rejects(
        async () => {
          for await (const _ of batches);
        },
        { code: 'CLOSED' },
      );
    });
  });
}
