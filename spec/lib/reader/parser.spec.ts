import assert from 'node:assert/strict';
import { Parser } from '../../../lib/reader/index.js';
import { eachFormat, fixture, PASSWORD } from '../../support/reading.js';
import { openDescriptors } from '../../support/scratch.js';

eachFormat('Parser', ({ path }) => {
  it('opens a workbook with its options and a formatter', async () => {
    const parser = new Parser({ file: path, group_return_type: 'value' });
    const book = await parser.parse(undefined, { TextFmt: (text) => text.toLowerCase() });
    assert.deepEqual([await book.worksheet(0).get_cell(0, 0), parser.error(), parser.error_code()], ['kind', '', 0]);
    await book.close();
  });

  it('calls and awaits a CellHandler for each cell until ParseAbort', async () => {
    const seen = [];
    const CellHandler = async (book, sheet, row, col, cell) => {
      await new Promise(setImmediate);
      seen.push([sheet, row, col, cell.value()]);
      if (sheet === 1) book.ParseAbort(1);
    };
    await (await new Parser({ CellHandler, NotSetCell: 1 }).parse(path)).close();
    assert.deepEqual([seen.length, seen[1], seen.at(-1)], [31, [0, 0, 1, 'Value'], [1, 0, 1, 'Orders of March']]);
  });

  it("passes on a handler's own error, and closes the file", async () => {
    const before = openDescriptors();
    await assert.rejects(new Parser({ CellHandler: () => assert.fail('mine') }).parse(path), /mine/);
    assert.equal(openDescriptors(), before);
  });
});

describe('Parser', () => {
  it('resolves to undefined on failure, and forgets it on success', async () => {
    const parser = new Parser({ Password: 'wrong' });
    const failures = [
      [fixture('absent.xls'), 1, 'File not found', 'FILE_NOT_FOUND'],
      [Buffer.alloc(100), 2, 'No Excel data found in file', 'NOT_A_WORKBOOK'],
      [fixture('rc4.xls'), 3, 'File is encrypted', 'WRONG_PASSWORD'],
    ];
    for (const [input, ...expected] of failures) {
      assert.equal(await parser.parse(input), undefined);
      assert.deepEqual([parser.error_code(), parser.error(), parser.error_detail().code], expected);
    }
    await (await parser.parse(fixture('small.xls'))).close();
    assert.equal(parser.error_code(), 0);
  });

  it('takes a Password', async () => {
    const book = await new Parser({ Password: PASSWORD }).parse(fixture('rc4.xls'));
    assert.deepEqual(book.get_sheet_names(), ['Ledger']);
    await book.close();
  });

  it('throws at once for a wrong option', () => {
    assert.throws(() => new Parser({ preset: 'fast' }), { code: 'INVALID_ARGUMENT' });
  });
});
