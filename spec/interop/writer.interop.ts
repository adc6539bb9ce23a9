import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { createWorkbook } from '../../lib/writer/index.js';
import { PNG } from '../lib/writer/support.js';
import { assertValidOoxml, libreOffice, perl, python, run } from './tools.js';
import { BOOK_CALLS, type Call, commonSheets, EXTRAS } from './writer-calls.js';

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

async function replay(path: string, sheets: [string, Call[]][]) {
  const warnings = new Set<string>();
  const book = createWorkbook(path, { on_warning: ({ code }) => warnings.add(code) });
  const make = (target, calls: Call[]) => {
    const revive = (_, value) =>
      value?.$format ? book.add_format(value.$format) : value?.$stored ? target.store_formula(value.$stored) : value;
    for (const [method, ...args] of JSON.parse(JSON.stringify(calls), revive)) target[method](...args);
  };
  for (const [name] of sheets) book.add_worksheet(name);
  make(book, BOOK_CALLS);
  for (const [i, [, calls]] of sheets.entries()) make(book.sheets(i), calls);
  await book.close();
  return [...warnings].sort();
}

/** The facts that match `about` and differ, as lines. */
function differences(ours: object, theirs: object, about: (key: string) => boolean): string[] {
  const keys = [...new Set([...Object.keys(ours), ...Object.keys(theirs)])].filter(about);
  assert.ok(keys.length > 20, 'there is nothing to compare');
  const differing = keys.filter((key) => !isDeepStrictEqual(ours[key], theirs[key]));
  return differing.map((key) => `${key}: ${JSON.stringify(ours[key])}, not ${JSON.stringify(theirs[key])}`);
}

describe('a workbook that uses every feature of the writer', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sheetpipe-interop-'));
  const file = (who: string, format: string) => join(folder, `${who}-${format}.${format}`);
  const facts: Record<string, object> = {};
  const warnings: Record<string, string[]> = {};

  before(async () => {
    writeFileSync(join(folder, 'image.png'), PNG);
    const common = Object.entries(commonSheets(join(folder, 'image.png')));
    const all: typeof common = [...common, ['Extras', EXTRAS]];
    for (const format of ['xlsx', 'xls']) {
      warnings[format] = await replay(file('ours', format), all);
      writeFileSync(
        join(folder, 'calls.json'),
        JSON.stringify({ sheets: format === 'xls' ? common : all, book: BOOK_CALLS }),
      );
      await run('perl', [beside('writer-replay.pl'), join(folder, 'calls.json'), file('perl', format)]);
    }
    const names = ['ours-xlsx', 'perl-xlsx', 'ours-xls', 'perl-xls'];
    const converted = await libreOffice(
      names.map((name) => file(...(name.split('-') as [string, string]))),
      'fods',
    );
    for (const [i, name] of names.entries()) {
      facts[name] = JSON.parse(
        await python(
          'import runpy, sys; del sys.argv[0]; runpy.run_path(sys.argv[0])',
          beside('writer-facts.py'),
          converted[i],
        ),
      );
    }
  });
  after(() => rmSync(folder, { recursive: true }));

  it('is valid OOXML, and warns only of what xls lacks', async () => {
    await assertValidOoxml(file('ours', 'xlsx'));
    assert.deepEqual(warnings, { xlsx: [], xls: ['NEWER_FEATURE', 'NOT_CARRIED'] });
  });

  it('shows in LibreOffice as that of Excel::Writer::XLSX does', () => {
    // That module stores 0 as the result of every formula, and LibreOffice believes it.
    const isResult = (key: string) =>
      / (text|value|value-type|string-value)$/.test(key) && facts['ours-xlsx'][key.replace(/\S+$/, 'formula')];
    const found = differences(facts['ours-xlsx'], facts['perl-xlsx'], (key) => !isResult(key));
    // LibreOffice turns a column's name into a range only when it calculates the cell.
    const total = 'Extras!B14 formula: "of:=SUBTOTAL(109;[$Extras.$B$12:.$B$13])", not "of:=SUBTOTAL(109;[count])"';
    assert.deepEqual(found, [total]);
  });

  it('has formulas that LibreOffice calculates', () => {
    const cells = [
      'Values!A6',
      'Values!D1',
      'Values!D2',
      'Values!D5',
      'Values!D6',
      'Extras!A9',
      'Extras!H3',
      'Extras!C13',
      'Extras!B14',
    ];
    const results = cells.map((cell) => facts['ours-xlsx'][`${cell} text`]);
    assert.deepEqual(results, ['25', 'YesDOWN', '10.125', '9', '87.5', '124', '9', '12', '10']);
  });

  it('shows in LibreOffice as that of Spreadsheet::WriteExcel does', () => {
    const found = differences(facts['ours-xls'], facts['perl-xls'], (key) => !/Extras/.test(key));
    // Both files ask for printed row and column headers, but LibreOffice misses that in the module's.
    const printed = (headers: string) => `"charts drawings grid ${headers}objects zero-values"`;
    assert.deepEqual(found, [`Page two page-layout-properties print: ${printed('headers ')}, not ${printed('')}`]);
  });

  it('has the same cells in xls as in xlsx, where Spreadsheet::WriteExcel lacks the feature', () => {
    const found = differences(facts['ours-xls'], facts['ours-xlsx'], (key) => /^Extras!\w+ (text|value)$/.test(key));
    // LibreOffice shows the booleans of any xls file as numbers, Excel's own included.
    assert.deepEqual(found, ['Extras!A8 text: "1", not "TRUE"']);
  });

  const expected = ['Text <&> "é" 東京', 12.5, '007', -3.25, 'Merged', 'plain bold red'];
  const cells = [
    ['Values', 0, 0],
    ['Values', 1, 0],
    ['Values', 0, 1],
    ['Values', 4, 1],
    ['Values', 9, 0],
    ['Extras', 7, 1],
  ];

  it('is read by openpyxl', async () => {
    const source = `
import json, sys, openpyxl
book = openpyxl.load_workbook(sys.argv[1])
sheet = book['Values']
print(json.dumps([[book[s].cell(r + 1, c + 1).value for s, r, c in json.loads(sys.argv[2])], str(sheet['B7'].value),
  sheet['A1'].comment.text, sheet['A7'].hyperlink.target, book['Extras'].tables['Stock'].ref, book['Page two'].print_title_rows]))`;
    const found = JSON.parse(await python(source, file('ours', 'xlsx'), JSON.stringify(cells)));
    assert.deepEqual(found, [
      expected,
      '2004-05-13 23:20:05',
      'A note\nof two lines',
      'http://www.example.com/a?b=1',
      'A11:C14',
      '$1:$1',
    ]);
  });

  it('is read by xlrd', async () => {
    const source = `
import json, sys, xlrd
book = xlrd.open_workbook(sys.argv[1], formatting_info=True)
sheet = book.sheet_by_name('Values')
print(json.dumps([[book.sheet_by_name(s).cell_value(r, c) for s, r, c in json.loads(sys.argv[2])],
  str(xlrd.xldate_as_datetime(sheet.cell_value(6, 1), book.datemode)), sheet.cell_note_map[0, 0].text, sheet.merged_cells]))`;
    const found = JSON.parse(await python(source, file('ours', 'xls'), JSON.stringify(cells)));
    assert.deepEqual(found, [expected, '2004-05-13 23:20:05', 'A note\nof two lines', [[9, 11, 0, 2]]]);
  });

  it('is read by Spreadsheet::ParseExcel', async () => {
    const source = `
      use JSON::PP; use Spreadsheet::ParseExcel;
      my $book = Spreadsheet::ParseExcel->new->parse($ARGV[0]);
      print encode_json([map { '' . $book->worksheet($$_[0])->get_cell($$_[1], $$_[2])->value } @{decode_json($ARGV[1])}]);`;
    assert.deepEqual(JSON.parse(await perl(source, file('ours', 'xls'), JSON.stringify(cells))), expected.map(String));
  });
});
