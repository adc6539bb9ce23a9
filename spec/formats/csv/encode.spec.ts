import assert from 'node:assert/strict';
import fc from 'fast-check';
import { encodeDelimited } from '../../../formats/csv/encode.js';
import { readFields } from '../../../formats/csv/fields.js';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { collect, type GridCell, memorySheet, testContext } from '../../support/memory-book.js';

const stored = ({ values }, at) => values[at];

function chunks(grid: GridCell[][], options = {}, spell = stored) {
  const table = { batches: memorySheet('S', grid).batches(), spell };
  return collect(encodeDelimited(table, { delimiter: ',', width: 0, ...options }));
}
const encode = async (...args: Parameters<typeof chunks>) => Buffer.concat(await chunks(...args)).toString();

describe('writing delimited text', () => {
  it('quotes only the fields that need it', async () => {
    const grid = [['a b', 'c,d', 'e"f', 'g\nh', ' i', 'j;k', 'l\tm']];
    assert.equal(await encode(grid), 'a b,"c,d","e""f","g\nh"," i","j;k","l\tm"\n');
    assert.equal(await encode(grid, { delimiter: '\t' }), 'a b\tc,d\t"e""f"\t"g\nh"\t i\tj;k\t"l\tm"\n');
    assert.equal(await encode([[1.5, 'a]b']], { delimiter: '.' }), '"1.5".a]b\n');
  });

  it('keeps gaps and empty rows in place, and pads short records', async () => {
    const grid = [[undefined, 1], [], [1, null, undefined, 4, null]];
    assert.equal(await encode(grid, { width: 3 }), ',1,\n\n1,,,4\n');
  });

  it('guards text, even behind a tab, and tells where', async () => {
    const cells: number[][] = [];
    const onGuard = (...cell) => cells.push(cell);
    assert.equal(await encode([[-1, '-1', '\t=A1', "'=A1"]], { onGuard }), `-1,'-1,"'\t=A1",'=A1\n`);
    assert.deepEqual(cells, [
      [0, 1],
      [0, 2],
    ]);
  });

  it('guards a displayed number only where its format spells a formula', async () => {
    const shown = ['-$5.00', '+5%', '-', '=5', '-5+SUM(A1)', '+x|y!5'];
    const text = await encode([shown.map(() => 5)], { onGuard: () => {} }, (_, at) => shown[at]);
    assert.equal(text, "-$5.00,+5%,-,'=5,'-5+SUM(A1),'+x|y!5\n");
  });

  it('cuts a batch of wide rows into small chunks', async () => {
    const sizes = (await chunks(new Array(100).fill([1]), { width: 16_384 })).map(({ length }) => length);
    assert.ok(sizes.length > 10 && Math.max(...sizes) < 100_000);
  });

  it('writes any table so that it reads back the same', async () => {
    const text = fc.string({ unit: fc.constantFrom('a', ',', ';', '|', '\t', '"', '\n', ' ', '😀'), minLength: 1 });
    const table = fc.array(fc.array(text, { minLength: 2 }), { minLength: 1 });
    const property = fc.asyncProperty(table, fc.constantFrom(',', ';', '\t'), async (grid, delimiter) => {
      const source = bufferSource(Buffer.concat(await chunks(grid, { delimiter, crlf: true, bom: true })));
      const records = await collect((await readFields(source, { delimiter }, testContext())).batches);
      assert.deepEqual(
        records.flat().map(({ fields }) => fields),
        grid,
      );
    });
    await fc.assert(property, { seed: 7, numRuns: 500 });
  });
});
