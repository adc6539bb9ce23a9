import assert from 'node:assert/strict';
import { CellError } from '../../../formats/model/cell.js';
import { encodeNdjson, type Keys } from '../../../formats/ndjson/encode.js';
import { collect, type GridCell, memorySheet } from '../../support/memory-book.js';

async function encode(grid: GridCell[][], keys?: Keys) {
  const table = { batches: memorySheet('S', grid).batches(), spell: ({ values }, at) => values[at] };
  return Buffer.concat(await collect(encodeNdjson(table, keys))).toString();
}

describe('writing NDJSON', () => {
  it('writes arrays that end at their last value', async () => {
    const grid = [[undefined, 'a"\n', '', undefined, 1e21, false, new CellError('#N/A'), null]];
    assert.equal(await encode(grid), '[null,"a\\"\\n",null,null,1e+21,false,"#N/A"]\n');
  });

  it('gives every object the same keys, and others only where they have a value', async () => {
    const keys = { columns: [1, 3], nameAt: (col) => `"${col}` };
    const lines = (
      await encode(
        [
          [null, 1],
          [0, undefined, 2, 3, 4],
        ],
        keys,
      )
    )
      .trimEnd()
      .split('\n');
    assert.deepEqual(
      lines.map((line) => JSON.parse(line)),
      [
        { '"1': 1, '"3': null },
        { '"0': 0, '"1': null, '"2': 2, '"3': 3, '"4': 4 },
      ],
    );
    assert.equal(await encode([[7]], { ...keys, columns: [] }), '{"\\"0":7}\n');
  });
});
