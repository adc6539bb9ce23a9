// Checks our xls files with programs that share no code with us: xlrd, LibreOffice and the Perl modules.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseRange as range } from '../../formats/model/address.js';
import { emptyLayout } from '../../formats/model/layout.js';
import type { WorkbookSource } from '../../formats/model/source.js';
import { png, sampleBook, validation } from '../formats/xls/write/sample.js';
import { recordsOf, roundTrip, workbookStream } from '../formats/xls/write/support.js';
import { memoryBook, memorySheet } from '../support/memory-book.js';
import { libreOffice, perl, python } from './tools.js';

/** Formulas over `Data!A1:B3`, which holds 1 to 6 by rows, with what they come to. */
const CALCULATED = {
  '-2^2+50%': '4.5',
  'SUM(Data!A:A)*Half': '4.5',
  'SUM(Data:More!A1)': '11',
  'SUMPRODUCT((Data!A1:A3>1)*Data!B1:B3)': '10',
  'IF(Data!A1>1,1/0,CHOOSE(2,"a","b","c"))&"é"': 'bé',
  'SUM(Data!A1:B2 Data!B2:B3)': '4',
  'SUM(Data!A1:INDEX(Data!B1:B3,2))': '10',
  'VLOOKUP("y",{"x",1;"y",-2.5},2,FALSE)': '-2.5',
  'DAY(EOMONTH(DATE(2024,2,1),0))': '29',
  'IFERROR(1/0,7)+SUMIFS(Data!B1:B3,Data!A1:A3,">1")': '17',
  '_xlfn.CONCAT("a",Data!B1)': 'a2',
};

const WRITE_EXCEL = `
  use Spreadsheet::WriteExcel;
  my ($path, $image) = @ARGV;
  my $book = Spreadsheet::WriteExcel->new($path);
  my $sheet = $book->add_worksheet('S');
  $sheet->write_col(0, 0, [1, 4, 9]);
  $sheet->write_formula(0, 1, '=A1*2+$A$3');
  $sheet->write_url(3, 0, 'http://example.com/');
  $sheet->write_url(4, 0, 'internal:S!A1');
  $sheet->insert_image(6, 3, $image);
  $sheet->autofilter(0, 0, 2, 0);
  $sheet->data_validation('C1', { validate => 'list', value => ['a', 'b'] });
  $sheet->data_validation('C2', { validate => 'list', value => '=$A$1:$A$3' });
  $sheet->freeze_panes(1, 1);
  $sheet->set_tab_color('red');
  $sheet->protect('x');
  $sheet->print_area(0, 0, 5, 5);
  $sheet->set_h_pagebreaks(3);
  $sheet->set_v_pagebreaks(2);
  $sheet->set_zoom(120);
  $book->add_chart(type => 'column')->add_series(values => '=S!$A$1:$A$3');
  $book->close;`;

/** What the Perl program writes. */
function perlTwin(chartRecords: Uint8Array): WorkbookSource {
  const { view, page } = emptyLayout();
  const panes = { frozen: true, x: 1, y: 1, topRow: 1, leftCol: 1 };
  const sheet = memorySheet('S', [[1, { formula: 'A1*2+$A$3' }], [4], [9]], {
    hyperlinks: [
      { range: range('A4'), target: 'http://example.com/' },
      { range: range('A5'), location: 'S!A1' },
    ],
    images: [{ data: png(20), type: 'png', from: { row: 6, col: 3, x: 0, y: 0 }, extent: { width: 20, height: 20 } }],
    autofilter: range('A1:A3'),
    validations: [validation('C1', { formulas: ['"a,b"'] }), validation('C2', { formulas: ['$A$1:$A$3'] })],
    view: { ...view, panes, zoom: 120, tabColor: { rgb: 'FF0000', index: 10 } },
    protection: { passwordHash: 0xceba, attributes: { objects: '1' } },
    page: { ...page, gridlines: true, areas: [range('A1:F6')], rowBreaks: [3], columnBreaks: [2] },
  });
  return memoryBook([sheet, { ...memorySheet('Chart1', []), kind: 'chartsheet', chartRecords }]);
}

function calculatedBook(): WorkbookSource {
  const array = { formula: 'Data!A1:A2*10', arrayRange: range('A12:A13') };
  const rows = [...Object.keys(CALCULATED).map((formula) => [{ formula }]), [array]];
  const data = [1, 3, 5].map((first) => [first, first + 1]);
  const sheets = [memorySheet('Results', rows), memorySheet('Data', data), memorySheet('More', [[10]])];
  return memoryBook(sheets, { names: [{ name: 'Half', formula: '1/2' }] });
}

/** Over 7 MB, with strings that cross records at every offset. */
function largeBook(): WorkbookSource {
  const rows = Array.from({ length: 3000 }, (_, i) => [i / 4, `${i}${i % 2 ? 'ж' : 'x'}`.padEnd(1000 + i, '.')]);
  return memoryBook([memorySheet('Large', rows)]);
}

describe('xls files in other programs', () => {
  let folder = '';
  const path = (name: string) => join(folder, name);
  let [ours, theirs] = [[], []];
  let [sample, calculated, twin] = ['', '', ''];

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'sheetpipe-xls-'));
    writeFileSync(path('image.png'), png(20));
    await perl(WRITE_EXCEL, path('perl.xls'), path('image.png'));
    const { stream } = await workbookStream(readFileSync(path('perl.xls')));
    theirs = recordsOf(stream);
    const [start, end] = ['BOF', 'EOF'].map((wanted) => theirs.findLast(({ name }) => name === wanted).at);
    const books = { sample: sampleBook(), calculated: calculatedBook(), large: largeBook() };
    for (const [name, book] of Object.entries({ ...books, twin: perlTwin(stream.subarray(start, end + 4)) })) {
      const { file, records } = await roundTrip(book);
      writeFileSync(path(`${name}.xls`), file);
      if (name === 'twin') ours = records;
    }
    const converted = await libreOffice(['sample.xls', 'calculated.xls', 'twin.xls'].map(path), 'fods');
    [sample, calculated, twin] = converted.map((file) => readFileSync(file, 'utf8'));
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  for (const kind of `Formula HLink Dv DVal Pane Scl SheetExt Password ObjProtect AutoFilterInfo HorizontalPageBreaks
    VerticalPageBreaks LeftMargin TopMargin PrintGrid WsBool ExternSheet SupBook Lbl Obj MsoDrawing`.split(/\s+/)) {
    it(`writes the same ${kind} records as Spreadsheet::WriteExcel`, () => {
      // We also write some of these for the workbook itself, as zeros.
      const of = (records) =>
        records.filter(({ name, data }) => name === kind && data.some(Boolean)).map(({ data }) => data.toString('hex'));
      assert.notDeepEqual(of(theirs), []);
      assert.deepEqual(of(ours), of(theirs));
    });
  }

  it('is read by xlrd', async () => {
    const script = `
import json, sys, xlrd
book = xlrd.open_workbook(sys.argv[1], formatting_info=True, logfile=sys.stdout)
sheet = book.sheet_by_index(0)
xf = book.xf_list[sheet.cell_xf_index(0, 0)]
large = xlrd.open_workbook(sys.argv[2], logfile=sys.stdout).sheet_by_index(0)
print(json.dumps([
    [sheet.row_values(row, 0, 3) for row in range(1, 5)],
    [book.font_list[xf.font_index].name, book.colour_map[xf.background.pattern_colour_index]],
    [sheet.merged_cells, sheet.colinfo_map[0].width, sheet.rowinfo_map[0].height, book.sheet_by_index(2).visibility],
    [link.url_or_path for link in sheet.hyperlink_list if link.type in ('url', 'unc')],
    [sheet.cell_note_map[1, 0].text, sheet.rich_text_runlist_map[5, 0][0][0], book.name_map['amounts'][0].area2d()[1:]],
    all(large.row_values(i) == [i / 4, (str(i) + 'xж'[i % 2]).ljust(1000 + i, '.')] for i in range(3000)),
]))`;
    assert.ok(readFileSync(path('large.xls')).length > 1e7);
    assert.deepEqual(JSON.parse(await python(script, path('sample.xls'), path('large.xls'))), [
      [
        ['North', 1234.5, 45_351],
        ['南', -7.125, 1],
        ['West', 500, 0x2a],
        ['Total', 1727.375, 'North!'],
      ],
      ['Verdana', [0x1f, 0x4e, 0x79]],
      [[[7, 8, 0, 3]], 20.5 * 256, 600, 1],
      ['https://example.com/a?b=é', '\\\\server\\share\\book.xls'],
      ['Проверено\non two lines', 6, [1, 4, 1, 2]],
      true,
    ]);
  });

  it('is read by Spreadsheet::ParseExcel', async () => {
    const script = `
      use Spreadsheet::ParseExcel;
      binmode STDOUT, ':utf8';
      my ($sheet, $large) = map { Spreadsheet::ParseExcel->new->parse($_)->worksheet(0) } @ARGV;
      print join '|', $sheet->get_cell(1, 1)->unformatted, (map { $sheet->get_cell(@$_)->value } [2, 0], [4, 2], [1, 2]),
        $sheet->get_header, $sheet->get_paper, scalar grep { length $large->get_cell($_, 1)->value == 1000 + $_ } 0 .. 2999;`;
    const printed = await perl(script, path('sample.xls'), path('large.xls'));
    assert.equal(printed, '1234.5|南|North!|2024-02-29|&CSales – &A|9|3000');
  });

  it('is calculated by LibreOffice where it has no results', () => {
    const results = calculated.slice(calculated.indexOf('table:name="Results"'), calculated.indexOf('</table:table>'));
    const shown = [...results.matchAll(/<text:p>(.*?)<\/text:p>/g)].map(([, text]) => text);
    assert.deepEqual(shown, [...Object.values(CALCULATED), '10', '30']);
  });

  it('shows its features in LibreOffice', () => {
    const wanted = [
      '<dc:title>Sales – 2024</dc:title>',
      'fo:background-color="#1f4e79"',
      'fo:background-color="#ffc7ce"',
      'table:formula="of:=SUM(Amounts)"',
      'calcext:value="formula-is([.$B2]&lt;0)"',
      'calcext:value="between(-10,0)"',
      'cell-content-is-between(0,[.C2]*[.$G$1])',
      'cell-content-is-in-list(&quot;North&quot;;&quot;South&quot;;&quot;Ærø&quot;)',
      'table:print-ranges="Sales.A1:Sales.H20 Sales.A30:Sales.B31"',
      'table:protected="true"',
      'table:display-filter-buttons="true"',
      'table:tab-color="#c55a11"',
      'xlink:href="https://example.com/a?b=',
      'Always shown',
    ];
    assert.deepEqual(
      wanted.filter((text) => !sample.includes(text)),
      [],
    );
    assert.equal(sample.match(/<draw:image/g).length, 2);
    assert.match(twin, /chart:values-cell-range-address="S.A1:S.A3"/);
  });
});
