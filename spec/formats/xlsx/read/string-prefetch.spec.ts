import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { DEFAULT_LIMITS } from '../../../../formats/model/limits.js';
import { RowCollector } from '../../../../formats/xlsx/read/row-collector.js';
import { sheetParser } from '../../../../formats/xlsx/read/rows.js';
import { SharedStrings } from '../../../../formats/xlsx/read/shared-strings.js';
import { cut } from './spellings.js';

describe('strings that are scattered over the disk', () => {
  const COUNT = 20_000;
  const text = (index) => `é${index}`.padEnd(500, '.');
  const part = Buffer.from(
    `<sst>${Array.from({ length: COUNT }, (_, i) => `<si><t>${text(i)}</t></si>`).join('')}</sst>`,
  );
  /** Each string twice, which is more than one round of fetching takes. */
  const shuffled = Array.from({ length: 2 * COUNT }, (_, i) => (i * 7919) % COUNT);
  const plainCell = (index) => `<c t="s"><v>${index}</v></c>`;

  /** Reads four cells a row, and counts the lookups that had not been fetched ahead. */
  async function read(cells) {
    const strings = new SharedStrings({ part: 'strings', chunks: [part] }, { limits: DEFAULT_LIMITS, stringBudget: 1 });
    const getMany = strings.table.getMany.bind(strings.table);
    let late = 0;
    strings.table.getMany = (indexes) => {
      late += indexes.length;
      return getMany(indexes);
    };
    const rows = cells.map((cell, i) => (i % 4 === 0 ? '<row>' : '') + cell + (i % 4 === 3 ? '</row>' : ''));
    const sheet = Buffer.from(`<worksheet><sheetData>${rows.join('')}</sheetData></worksheet>`);
    const out = new RowCollector({ strings, styleCount: 1 }, {});
    const { parser } = sheetParser(out, { part: 'sheet', limits: DEFAULT_LIMITS });
    const found = [];
    try {
      for await (const chunk of out.prefetching(Readable.from(cut(sheet, [30_011])))) {
        parser.write(chunk);
        found.push(...(await out.take(false)));
      }
      found.push(...(await out.take(true)));
    } finally {
      await strings.close();
    }
    return { values: found.flatMap((row) => row.values), late };
  }

  const assertRight = (values) => {
    assert.equal(values.length, shuffled.length);
    assert.equal(
      shuffled.findIndex((index, i) => values[i] !== text(index)),
      -1,
    );
  };

  it('are fetched ahead of the rows that use them', async () => {
    const { values, late } = await read(shuffled.map(plainCell));
    assertRight(values);
    assert.ok(late < shuffled.length / 20, `${late} were late`);
  });

  it('come out right where the guesses are wrong', async () => {
    const odd = {
      101: (index) => `<c t='s'><v>${index}</v></c>`,
      202: (index) => `<c t="s"><f>A1</f><v>${index}</v></c>`,
      303: (index) => `<!-- ${plainCell(5)}${plainCell(999_999_999)} -->${plainCell(index)}`,
    };
    const { values } = await read(shuffled.map((index, i) => (odd[i % 1000] ?? plainCell)(index)));
    assertRight(values);
  });

  it('still name the cell that asks for a string the table lacks', async () => {
    const cells = shuffled.with(30_001, COUNT).map(plainCell);
    await assert.rejects(read(cells), { code: 'DAMAGED_FILE', place: { cell: 'B7501' } });
  });
});
