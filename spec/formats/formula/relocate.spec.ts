import assert from 'node:assert/strict';
import { relocator, renameColumns } from '../../../formats/formula/relocate.js';

describe('relocator', () => {
  const relocation = {
    sheets: new Map([
      ['data', 'Data(1)'],
      ['same', 'Same'],
      ['gone', undefined],
    ]),
    tables: new Map([['sales', 'Sales_2']]),
    lostNames: new Set(['old']),
    keepsLinks: false,
  };
  for (const [formula, expected] of [
    ['data!A1+Same!B2', "'Data(1)'!A1+Same!B2"],
    ['SUM(Sales[Sales],sales)&"Sales Gone!A1 old"', 'SUM(Sales_2[Sales],Sales_2)&"Sales Gone!A1 old"'],
    ['Gone!A1', undefined],
    ['SUM(Same:Gone!A1)', undefined],
    ['1+Old', undefined],
    ['[1]Data!A1', undefined],
    ["'C:\\[a.xls]Data'!A1", undefined],
    ['#REF!+1', '#REF!+1'],
  ]) {
    it(`gives ${expected} for ${formula}`, () => assert.equal(relocator(relocation)(formula), expected));
  }

  it('keeps references to other workbooks where their links are kept', () => {
    assert.equal(relocator({ ...relocation, keepsLinks: true })('[1]Gone!A1'), '[1]Gone!A1');
  });
});

describe('renameColumns', () => {
  it('renames the columns of one table, with their escapes', () => {
    const columns = new Map([['sales', new Map([['no #', 'Net [EUR]']])]]);
    assert.equal(
      renameColumns("Sales[[#This Row],[No '#]]+Other[No '#]", columns),
      "Sales[[#This Row],[Net '[EUR']]]+Other[No '#]",
    );
  });
});
