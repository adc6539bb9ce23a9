import assert from 'node:assert/strict';
import { Bytes } from '../../../../formats/xls/write/bytes.js';
import { memoryBook, memorySheet } from '../../../support/memory-book.js';
import { roundTrip } from './support.js';

/** The records of a chart that point into its workbook: a font, a series on the sheet of `link`, and its window. */
function chart(link: number): Uint8Array {
  const out = new Bytes()
    .record(0x809, 0x600, 0x20, 0, 0, 0, 0, 0, 0)
    .record(0x1060, 1, 1, 200, 0, 40)
    .record(0x1026, 40);
  out.open(0x1051).words(0x0201, 0, 170, 11).u8(0x3b).words(link, 0, 9, 0, 0).end();
  return out.record(0x23e, 0x602, 0, 0, 0, 0).record(0x0a).view();
}

function bookWith(chartRecords: Uint8Array | undefined, ...worksheets: string[]) {
  const sheets = worksheets.map((name) => memorySheet(name, [[{ formula: `${worksheets[0]}!B1` }]]));
  return memoryBook([{ ...memorySheet('Chart', []), kind: 'chartsheet', chartRecords }, ...sheets], { activeSheet: 1 });
}

describe('chart sheets in xls', () => {
  it("points a chart at this workbook's sheets and fonts", async () => {
    const given = chart(1);
    const { book, named, warnings } = await roundTrip(bookWith(given, 'One', 'Two'));
    assert.deepEqual([book.sheets[0].kind, given], ['chartsheet', chart(1)]);
    const [series] = named('1051');
    const link = named('ExternSheet')[0].subarray(2 + series.readUInt16LE(9) * 6);
    assert.deepEqual([link.readUInt16LE(2), series.readUInt16LE(4)], [2, 0]);
    assert.deepEqual([named('Font').length, named('1026')[0][0], named('1060')[0][8]], [5, 5, 5]);
    assert.equal(named('Window2')[0].readUInt16LE(), 2);
    assert.match(
      warnings.join(),
      /^NOT_CARRIED: .*fonts.*NOT_CARRIED: .*number formats.*CHART_SHEETS_GUESSED: .*"Two"$/,
    );
  });

  it('has nothing to guess with one worksheet', async () => {
    assert.doesNotMatch((await roundTrip(bookWith(chart(0), 'One'))).warnings.join(), /CHART_SHEETS_GUESSED/);
  });

  it('refuses a chart that lacks a sheet, or is cut short anywhere', async () => {
    await assert.rejects(roundTrip(bookWith(chart(1), 'One')), { message: /sheet "Chart".*2 or more worksheets/ });
    for (let length = 0; length < chart(0).length; length++) {
      await assert.rejects(roundTrip(bookWith(chart(0).subarray(0, length), 'One')), { code: 'INVALID_ARGUMENT' });
    }
  });

  it('leaves an empty worksheet for a chart without records, so that the others keep their places', async () => {
    const { book, warnings } = await roundTrip(bookWith(undefined, 'One'));
    assert.deepEqual([book.sheets.length, book.sheets[0].kind], [2, 'worksheet']);
    assert.match(warnings.join(), /^NOT_CARRIED: this chart/);
  });
});
