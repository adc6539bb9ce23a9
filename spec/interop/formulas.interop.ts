import assert from 'node:assert/strict';
import { openWorkbook } from '../../lib/reader/index.js';
import { useScratch } from '../support/scratch.js';
import { perl, python } from './tools.js';

describe('calculate: true on files that libraries wrote without results', () => {
  const scratch = useScratch();
  const inPerl = (module) => (file) =>
    perl(
      `use ${module}; my $b = ${module}->new($ARGV[0]); $b->add_worksheet->write(0, 0, [3, 4.5, '=A1*B1', '=SUM(A1:C1)']); $b->close`,
      file,
    );
  const inPython = (file) =>
    python(
      "import sys, openpyxl; b = openpyxl.Workbook(); b.active.append([3, 4.5, '=A1*B1', '=SUM(A1:C1)']); b.save(sys.argv[1])",
      file,
    );

  for (const [library, name, write] of [
    ['openpyxl', 'in.xlsx', inPython],
    ['Excel::Writer::XLSX', 'in.xlsx', inPerl('Excel::Writer::XLSX')],
    ['Spreadsheet::WriteExcel', 'in.xls', inPerl('Spreadsheet::WriteExcel')],
  ] as const) {
    it(`gives the totals of ${library}`, async () => {
      await write(scratch(name));
      const book = await openWorkbook(scratch(name), { calculate: true });
      const rows = [];
      for await (const row of book.worksheet(0).rows()) rows.push(row);
      await book.close();
      assert.deepEqual(rows, [[3, 4.5, 13.5, 21]]);
    });
  }
});
