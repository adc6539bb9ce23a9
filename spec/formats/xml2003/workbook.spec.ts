import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { bufferSource } from '../../../formats/io/byte-source.js';
import { rangeName } from '../../../formats/model/address.js';
import { CellError } from '../../../formats/model/cell.js';
import { SheetError } from '../../../formats/model/errors.js';
import { resolveLimits } from '../../../formats/model/limits.js';
import { openXml2003 } from '../../../formats/xml2003/workbook.js';
import { allRows, collect, testContext } from '../../support/memory-book.js';
import { openDescriptors } from '../../support/scratch.js';

const NS = 'urn:schemas-microsoft-com:office:spreadsheet';
const workbook = (body: string) => `<?xml version="1.0"?>\n<Workbook xmlns="${NS}" xmlns:ss="${NS}">${body}</Workbook>`;
const sheet = (rows: string, rest = '', name = 'S') =>
  `<Worksheet ss:Name="${name}"><Table>${rows}</Table>${rest}</Worksheet>`;
const cell = (text, type = 'String', attributes = '') =>
  `<Cell${attributes}><Data ss:Type="${type}">${text}</Data></Cell>`;
const row = (...cells: string[]) => `<Row>${cells.join('')}</Row>`;
const open = (xml: string | Buffer, context = testContext()) => openXml2003(bufferSource(Buffer.from(xml)), context);

async function values(xml: string | Buffer, context = testContext()) {
  const book = await open(xml, context);
  const all = await Promise.all(book.sheets.map(allRows)).finally(() => book.close());
  return all.map((rows) => rows.map((item) => item.values));
}

describe('Excel 2003 XML: cells', () => {
  it('reads every type, and keeps a mistyped value as text with a warning', async () => {
    const context = testContext();
    const cells = [cell(' a&#10;&lt;b '), cell('-1.5E3', 'Number'), cell(1, 'Boolean'), cell('#N/A', 'Error')];
    const odd = [cell('', 'Number'), '<Cell/>', cell('0x10', 'Number'), cell('2023-02-30T00:00:00', 'DateTime')];
    assert.deepEqual(await values(workbook(sheet(row(...cells, ...odd))), context), [
      [[' a\n<b ', -1500, true, new CellError('#N/A'), null, null, '0x10', '2023-02-30T00:00:00']],
    ]);
    assert.match(context.warnings.join(), /^VALUE_AS_TEXT: "0x10"/);
  });

  it('reads dates and times in both epochs, with their ISO text', async () => {
    const body = sheet(row(cell('2017-02-14T06:00:00.000', 'DateTime'), cell('1899-12-31T12:00:00.000', 'DateTime')));
    assert.deepEqual(await values(workbook(body)), [[[42780.25, 0.5]]]);
    const book = await open(workbook(`<ExcelWorkbook><Date1904/></ExcelWorkbook>${body}`));
    const [[first]] = await collect(book.sheets[0].batches({ rawText: true }));
    assert.deepEqual([book.date1904, first.values], [true, [41318.25, 0.5]]);
    assert.equal(first.details?.[0]?.rawText, '2017-02-14T06:00:00.000');
    assert.deepEqual(
      first.styles.map((at) => book.styles[at].numberFormat),
      ['yyyy-mm-dd hh:mm:ss', 'hh:mm:ss'],
    );
  });

  it('places cells by Index, Span and merges', async () => {
    const merged = cell('a', 'String', ' ss:MergeAcross="2" ss:MergeDown="1"');
    const rows = `${row(merged, cell('b'), cell('c', 'String', ' ss:Index="9"'))}
      <Row ss:Index="4" ss:Span="1" ss:Hidden="1"/><Row ss:Span="2"/>${row(cell('d'))}`;
    const [first] = (await open(workbook(sheet(rows)))).sheets;
    const shape = (await allRows(first)).map(({ index, cols, props }) => `${index}:${cols}${props?.hidden ? 'h' : ''}`);
    assert.deepEqual(shape, ['0:0,3,8', '3:h', '4:h', '8:0']);
    assert.deepEqual([...(await first.layout()).merges].map(rangeName), ['A1:C2']);
  });

  it('gives formulas in A1 notation', async () => {
    const formulas = [
      '"=SUM(R1C1:R[-1]C)&amp;&quot;RC&quot;"',
      `"='My data'!RC[-1]*R2" ss:ArrayRange="RC:R[1]C"`,
      `"of:=IF([.A1]&gt;1;SUM([$'My data'.$A$1:.B2]);&quot;;&quot;)"`,
    ];
    const rows = `<Row ss:Index="3">${formulas.map((formula) => `<Cell ss:Formula=${formula}/>`).join('')}</Row>`;
    const [{ details }] = await allRows((await open(workbook(sheet(rows)))).sheets[0]);
    assert.deepEqual(details, [
      { formula: 'SUM($A$1:A2)&"RC"' },
      { formula: "'My data'!A3*$2:$2", arrayRange: { top: 2, left: 1, bottom: 3, right: 1 } },
      { formula: `IF(A1>1,SUM('My data'!$A$1:B2),";")` },
    ]);
  });

  it('reads rich text, and keeps comments and phonetic text out of the value', async () => {
    const rich = `<Cell ss:HRef="https://example.com/a#top"><ss:Data ss:Type="String">a<B><Font html:Color="#FF0000">b</Font></B>
c</ss:Data><PhoneticText>x</PhoneticText><Comment ss:Author="QA"><ss:Data><B>QA:</B> note</ss:Data></Comment></Cell>`;
    const [first] = (await open(workbook(sheet(row(rich))))).sheets;
    const [{ values, details }] = await allRows(first);
    const runs = details?.[0]?.runs?.map(({ text, font }) => [text, font?.bold, font?.color?.rgb]);
    assert.deepEqual(values, ['ab\nc']);
    assert.deepEqual(runs, [
      ['a', undefined, undefined],
      ['b', true, 'FF0000'],
      ['\nc', undefined, undefined],
    ]);
    const { comments, hyperlinks } = await first.layout();
    assert.deepEqual(comments, [{ row: 0, col: 0, text: 'QA: note', author: 'QA', visible: false }]);
    assert.deepEqual([hyperlinks[0].target, hyperlinks[0].location], ['https://example.com/a', 'top']);
  });

  it('resolves styles through parents, and through the row and column', async () => {
    const styles = `<Styles><Style ss:ID="child" ss:Parent="base"><NumberFormat ss:Format="Percent"/></Style>
      <Style ss:ID="Default"><Font ss:FontName="Calibri" ss:Size="11"/></Style>
      <Style ss:ID="base" ss:Name="Base"><Interior ss:Color="#ffcc00" ss:Pattern="Solid"/>
        <Alignment ss:Horizontal="CenterAcrossSelection" ss:Rotate="-45"/>
        <Borders><Border ss:Position="Top" ss:LineStyle="Dash" ss:Weight="2"/></Borders></Style>
      <Style ss:ID="loop" ss:Parent="loop"><NumberFormat ss:Format="[ENG][$-409]d\\-mmm"/></Style></Styles>`;
    const rows = `<Column ss:Index="2" ss:Width="48" ss:StyleID="loop"/>${row('<Cell ss:StyleID="child"/><Cell/>')}
      <Row ss:StyleID="base"><Cell ss:Index="2"/></Row>`;
    const book = await open(workbook(styles + sheet(rows)));
    const [own, ofColumn, ofRow] = (await allRows(book.sheets[0])).flatMap((item) =>
      item.styles.map((at) => book.styles[at]),
    );
    assert.deepEqual(
      [
        own.numberFormat,
        own.font.name,
        own.fill.foreground?.rgb,
        own.border.top.style,
        own.alignment.horizontal,
        own.name,
      ],
      ['0.00%', 'Calibri', 'FFCC00', 'mediumDashed', 'centerContinuous', 'Base'],
    );
    assert.deepEqual([ofColumn.numberFormat, ofRow.alignment.rotation], ['[$-409]d\\-mmm', -45]);
    assert.deepEqual(
      (await book.sheets[0].columns()).map(({ first, width }) => [first, width]),
      [[1, 9.140625]],
    );
  });
});

describe('Excel 2003 XML: the rest of a workbook', () => {
  it('reads properties, names, options, page set-up and rules', async () => {
    const rest = `<Names><NamedRange ss:Name="Print_Area" ss:RefersTo="='a,b'!R1C1:R5C3"/>
        <NamedRange ss:Name="Print_Titles" ss:RefersTo="='a,b'!C1,'a,b'!R1:R2"/><NamedRange ss:Name="Local" ss:RefersTo="=1"/></Names>
      <WorksheetOptions><PageSetup><Layout x:Orientation="Landscape"/><Header x:Margin="0.3" x:Data="&amp;P"/></PageSetup>
        <FitToPage/><Print><FitHeight>0</FitHeight><PaperSizeIndex>9</PaperSizeIndex></Print><Visible>SheetVeryHidden</Visible>
        <FreezePanes/><SplitHorizontal>1</SplitHorizontal><DoNotDisplayGridlines/><TabColorIndex>10</TabColorIndex></WorksheetOptions>
      <AutoFilter x:Range="R1C1:R9C2"/><PageBreaks><RowBreaks><RowBreak><Row>4</Row></RowBreak></RowBreaks></PageBreaks>
      <DataValidation><Range>R2C2:R9C2</Range><Type>Whole</Type><Min>1</Min><Max>RC[-1]</Max></DataValidation>
      <ConditionalFormatting><Range>C3</Range><Condition><Qualifier>Less</Qualifier><Value1>0</Value1>
        <Format Style='color:red;font-weight:700'/></Condition></ConditionalFormatting><PivotTable/>`;
    const head = `<DocumentProperties><Title>Plan</Title></DocumentProperties>
      <Names><NamedRange ss:Name="Rate" ss:RefersTo="=S!R1C2"/></Names>`;
    const book = await open(workbook(head + sheet('') + sheet('', rest, 'a,b')));
    assert.deepEqual(book.properties, { title: 'Plan' });
    assert.deepEqual(
      book.names.map(({ name, formula, sheet }) => [name, formula, sheet]),
      [
        ['Rate', 'S!$B$1', undefined],
        ['Local', '1', 1],
      ],
    );
    assert.deepEqual(
      book.sheets.map(({ visibility }) => visibility),
      ['visible', 'veryHidden'],
    );
    const { page, view, autofilter, validations, conditionalFormats, unmodelled } = await book.sheets[1].layout();
    assert.deepEqual(
      [
        page.areas.map(rangeName),
        page.titleRows,
        page.titleColumns,
        page.fit,
        page.margins,
        page.header,
        page.rowBreaks,
      ],
      [['A1:C5'], [0, 1], [0, 0], { wide: 1, high: 0 }, { header: 0.3 }, '&P', [4]],
    );
    assert.deepEqual([page.landscape, page.paper, view.gridlines, view.tabColor?.rgb], [true, 9, false, 'FF0000']);
    assert.deepEqual(view.panes, { frozen: true, y: 1, x: 0, topRow: 1, leftCol: 0 });
    assert.deepEqual([autofilter && rangeName(autofilter), validations[0].formulas], ['A1:B9', ['1', 'A2']]);
    const [{ operator, ranges, style }] = conditionalFormats;
    assert.deepEqual([operator, rangeName(ranges[0])], ['lessThan', 'C1:C1048576']);
    assert.deepEqual([style, unmodelled], [{ font: { color: { rgb: 'FF0000' }, bold: true } }, ['pivot tables']]);
  });
});

describe('Excel 2003 XML: spellings and faults', () => {
  const two = workbook(sheet(row(cell('é€'), cell(1, 'Number'))) + sheet(row(cell('Table')), '', 'T'));
  const expected = [[['é€', 1]], [['Table']]];

  it('reads other encodings, and frees its copy', async () => {
    const before = openDescriptors();
    for (const encoding of ['utf-8', 'utf-16le', 'utf-16be']) {
      assert.deepEqual(await values(iconv.encode(two, encoding, { addBOM: true })), expected);
    }
    assert.deepEqual(await values(iconv.encode(two.replace('?>', ' encoding="windows-1252"?>'), 'cp1252')), expected);
    assert.equal(openDescriptors(), before);
  });

  it('reads any prefixes and quotes', async () => {
    const respelled = two
      .replace(/<(\/?)(?=[A-Z])/g, '<$1w:')
      .replaceAll('ss:', 'q:')
      .replaceAll('"', "'");
    assert.deepEqual(await values(respelled.replaceAll('Table>', 'Table\n>')), expected);
    assert.deepEqual(await values(workbook('<Worksheet><Table/></Worksheet><Worksheet/>')), [[], []]);
  });

  it('is not misled by comments, CDATA and instructions, wherever the chunks fall', async () => {
    const decoy = '</Table></Worksheet><Worksheet><Table>';
    const tricky = `<!--${decoy}-->${row(cell(`<![CDATA[${decoy}]]>`))}<?note ${decoy}?>${row(cell('&#xe9;'))}`;
    const body = `<!--${decoy}-->${sheet(row(cell('é')), '', 'T').replace('<Table>', '<Table a=">">')}`;
    for (let pad = 65_000; pad < 65_540; pad += 3) {
      const xml = workbook(sheet(' '.repeat(pad) + tricky) + body);
      assert.deepEqual(await values(xml), [[[decoy], ['é']], [['é']]], `after ${pad} spaces`);
    }
  });

  it('reads text longer than a chunk', async () => {
    const long = 'é&amp;'.repeat(50_000);
    assert.deepEqual(await values(workbook(sheet(row(cell(long), cell('z'))))), [[['é&'.repeat(50_000), 'z']]]);
  });

  for (const [what, xml] of [
    ['a file cut short', two.slice(0, -60)],
    ['a row left open', workbook(sheet(`<Row>${cell('a')}`))],
    ['a mismatched tag', workbook(sheet('<Row><Cell></Row></Cell>'))],
    ['a DOCTYPE entity', workbook(sheet(row(cell('&big;')))).replace('\n', '<!DOCTYPE a [<!ENTITY big "x">]>')],
    ['rows out of order', workbook(sheet('<Row ss:Index="2"/><Row ss:Index="1"/>'))],
    ['a column outside the grid', workbook(sheet(row('<Cell ss:Index="16385"/>')))],
  ]) {
    it(`refuses ${what}`, () => assert.rejects(values(xml), { code: 'DAMAGED_FILE' }));
  }

  it('refuses other XML, and holds to the limits', async () => {
    await assert.rejects(open('<Order/>'), { code: 'NOT_A_WORKBOOK' });
    const styles = '<Styles><Style ss:ID="a"/><Style ss:ID="b"/></Styles>';
    const xml = workbook(styles + sheet(row(cell(`${'<B>'.repeat(9)}${'x'.repeat(5000)}${'</B>'.repeat(9)}`))));
    for (const limit of [{ styles: 1 }, { xml_depth: 8 }, { token_length: 4000 }]) {
      await assert.rejects(values(xml, testContext({ limits: resolveLimits(limit) })), { code: 'LIMIT_EXCEEDED' });
    }
  });

  it('ends any mutation in values or a SheetError', async () => {
    const xml = workbook(
      sheet(row(cell(1, 'Number', ' ss:Index="2" ss:MergeDown="1" ss:Formula="=R[1]C1"'), cell('<B>a</B>'))),
    );
    const edit = fc.tuple(fc.nat(xml.length), fc.nat(3), fc.constantFrom('', ...'<>/"&[9-!', '<Table>', '</Table>'));
    const property = fc.asyncProperty(fc.array(edit, { maxLength: 3 }), async (edits) => {
      const mutated = edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), xml);
      await values(mutated).catch((error) => assert.ok(error instanceof SheetError, error));
    });
    await fc.assert(property, { seed: 3, numRuns: 1500 });
  });
});
