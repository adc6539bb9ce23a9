import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { makeBook, ok } from '../lib/cli/harness.js';
import { useScratch } from '../support/scratch.js';
import { assertValidOoxml, libreOffice, python } from './tools.js';

const CELLS = `
import json, openpyxl, sys
rows = openpyxl.load_workbook(sys.argv[1]).active.iter_rows()
print(json.dumps([[f'{cell.data_type}:{cell.value}' for cell in row] for row in rows]))`;
const cellsOf = async (path: string) => JSON.parse(await python(CELLS, path));

describe('what convert writes, in other programs', () => {
  const at = useScratch();

  it("is CSV and TSV that Python's csv module reads back", async () => {
    const grid = [['a,b', 'say "hi"', 'two\nlines', ' lead', 'tab\there', '東京;😀']];
    await makeBook(at('a.xlsx'), { S: grid });
    for (const [name, dialect] of Object.entries({ 'a.csv': 'excel', 'a.tsv': 'excel-tab' })) {
      await ok(['convert', at('a.xlsx'), at(name)]);
      const source = `import csv, json, sys
print(json.dumps(list(csv.reader(open(sys.argv[1], newline='', encoding='utf-8'), sys.argv[2], strict=True))))`;
      assert.deepEqual(JSON.parse(await python(source, at(name), dialect)), grid);
    }
  });

  it('is CSV in which LibreOffice finds a formula only without the guard', async () => {
    await makeBook(at('a.xlsx'), { S: [['=1+1', -5]] });
    await ok(['convert', at('a.xlsx'), at('guarded.csv'), '-q']);
    await ok(['convert', at('a.xlsx'), at('bare.csv'), '--no-guard']);
    const [guarded, bare] = await libreOffice([at('guarded.csv'), at('bare.csv')], 'xlsx', at());
    assert.deepEqual([await cellsOf(guarded), await cellsOf(bare)], [[["s:'=1+1", 'n:-5']], [['f:=1+1', 'n:-5']]]);
  });

  it('is a valid workbook with the types that the text implied', async () => {
    writeFileSync(at('a.csv'), 'Title\n\nZip;Day;Sum;Note\n01067;25.03.2024;1.234,50;=A1\n');
    await ok(['convert', at('a.csv'), at('a.xlsx'), '--header-row', 'auto']);
    await assertValidOoxml(at('a.xlsx'));
    assert.deepEqual(await cellsOf(at('a.xlsx')), [
      ['s:Zip', 's:Day', 's:Sum', 's:Note'],
      ['s:01067', 'd:2024-03-25 00:00:00', 'n:1234.5', 's:=A1'],
    ]);
  });
});
