import assert from 'node:assert/strict';
import { openSource } from '../../../../lib/reader/open-source.js';
import { zip } from '../../../support/containers.js';
import { cellsOf, listening, rowsOf, withSheet } from '../../../support/reading.js';
import {
  MAIN,
  relationships,
  SHEET,
  sharedStrings,
  styleSheet,
  workbook,
  worksheet,
  xlsx,
  xlsxParts,
} from '../../../support/xlsx-parts.js';

const ROW = '<row r="1"><c r="A1" t="s"><v>1</v></c><c r="B1" s="1"><v>45351</v></c></row>';
const READ = [['one', '2024-02-29']];
const STRINGS = 'xl/sharedStrings.xml';
const LINKS = 'xl/_rels/workbook.xml.rels';
const respelled = (change) =>
  zip(Object.fromEntries(Object.entries(xlsxParts(ROW)).map(([name, xml]) => [name, change(xml)])));
const oneRow = async (cells, parts = {}) => (await rowsOf(xlsx(`<row>${cells}</row>`, parts)))[0];

describe('xlsx spellings', () => {
  const spellings = {
    'prefixed elements': (xml) => xml.replace(/<(\/?)/g, '<$1x:').replace('xmlns=', 'xmlns:x='),
    'strict namespaces': (xml) =>
      xml.replace(/schemas.openxmlformats.org\/(spreadsheetml|officeDocument)\/2006/g, 'purl.oclc.org/ooxml/$1'),
    'indents and single quotes': (xml) => xml.replaceAll('"', "'").replace(/(\/?>)</g, '\r\n$1\r\n  <'),
    'comments and instructions': (xml) => xml.replaceAll('><', '><!-- <row> --><?note ?><'),
    CDATA: (xml) => xml.replace(/>(\w+)</g, '><![CDATA[$1]]><'),
    'a byte-order mark': (xml) => `\ufeff${xml}`,
    'UTF-16': (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le'),
    'no cell references': (xml) => xml.replace(/ r="\w+"/g, ''),
    'absolute targets in another letter case': (xml) => xml.replace(/Target="(xl\/)?/g, 'Target="/XL/'),
  };
  for (const [spelling, change] of Object.entries(spellings)) {
    it(`reads ${spelling}`, async () => assert.deepEqual(await rowsOf(respelled(change)), READ));
  }

  it('follows relationships to parts of any name', async () => {
    const parts = xlsxParts(ROW);
    const moved = zip({
      'data/my sheet': parts[SHEET],
      'text.xml': parts[STRINGS],
      'book/look.xml': parts['xl/styles.xml'],
      'book/main.xml': workbook('<sheets><sheet name="Data" sheetId="7" r:id="x"/></sheets>'),
      'book/_rels/main.xml.rels': relationships({
        x: ['worksheet', '../data/my%20sheet'],
        y: ['sharedStrings', '..\\text.xml'],
        z: ['styles', './look.xml'],
      }),
      '_rels/.rels': relationships({ a: ['officeDocument', '/book/main.xml'] }),
    });
    assert.deepEqual(await rowsOf(moved), READ);
  });

  it('finds parts in their usual places when no relationship names them', async () => {
    const parts = {
      '_rels/.rels': undefined,
      [LINKS]: relationships({ rId1: ['worksheet', 'worksheets/sheet1.xml'] }),
    };
    assert.deepEqual(await rowsOf(xlsx(ROW, parts)), READ);
  });

  it('needs no styles or strings that no cell uses', async () => {
    assert.deepEqual(
      await oneRow('<c s="0"><v>1</v></c><c t="d"><v>2024-02-29</v></c>', {
        'xl/styles.xml': undefined,
        [STRINGS]: undefined,
      }),
      [1, '2024-02-29'],
    );
  });

  it('names what the package holds that a copy would lose', async () => {
    const links = relationships({
      a: ['officeDocument', 'xl/workbook.xml'],
      b: ['custom-properties', 'custom.xml'],
      c: ['digital-signature/origin', 'origin.sigs'],
    });
    const book = await openSource(xlsx('', { '_rels/.rels': links }));
    await book.close();
    assert.deepEqual(book.unmodelled, ['custom properties', 'digital signatures']);
  });

  it('lists a tab of VBA code apart', () => {
    const sheets =
      '<sheet name="Data" r:id="rId1"/><sheet name="A" state="veryHidden" r:id=""/><sheet name="B" state="hidden" r:id=""/>';
    return withSheet(xlsx('', { 'xl/workbook.xml': workbook(`<sheets>${sheets}</sheets>`) }), (_, book) => {
      assert.deepEqual([book.get_worksheet_names(), book.sheet_count()], [['Data'], 3]);
    });
  });
});

describe('xlsx values', () => {
  it('never makes 0 or string 0 of an empty cell', async () => {
    const cells =
      '<c/><c><v/></c><c t="s"><v></v></c><c t="s"/><c t="b"><v/></c><c t="inlineStr"><is/></c><c><f>A1</f></c><c><v>0</v></c>';
    assert.deepEqual(await oneRow(cells), [...Array(7).fill(null), 0]);
  });

  it('resolves escapes, joins runs and leaves out phonetic text, inline or shared', async () => {
    const item =
      '<r><t>a_x000D_</t></r><r><rPr><b/></rPr><t xml:space="preserve"> _x005F_x0041_&amp;lt;</t></r><rPh><t>no</t></rPh>';
    const row = await oneRow(`<c t="inlineStr"><is>${item}</is></c><c t="s"><v>0</v></c>`, {
      [STRINGS]: sharedStrings(`<si>${item}</si>`),
    });
    assert.deepEqual(row, Array(2).fill('a\r _x0041_&lt;'));
  });

  it('tells dates by their format, East Asian ids included, and not by look-alike letters', async () => {
    const formats =
      '<numFmts><numFmt numFmtId="164" formatCode="0 &quot;days&quot;"/><numFmt numFmtId="165" formatCode="[Red]0\\m"/></numFmts>';
    const styles = styleSheet(
      `${formats}<cellXfs>${[0, 164, 165, 31, 57].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`,
    );
    const cells = [1, 2, 3, 4].map((style) => `<c s="${style}"><v>45351</v></c>`).join('');
    assert.deepEqual(await oneRow(cells, { 'xl/styles.xml': styles }), [45351, 45351, '2024-02-29', '2024-02-29']);
  });

  it('keeps the 1904 flag through a later extension of the same name', async () => {
    const inside =
      '<workbookPr date1904="true"/><sheets><sheet name="Data" r:id="rId1"/></sheets><extLst><ext><workbookPr/></ext></extLst>';
    const cells = '<c s="1"><v>1</v></c><c t="d"><v>2024-02-29T10:30:00Z</v></c>';
    assert.deepEqual(await oneRow(cells, { 'xl/workbook.xml': workbook(inside) }), [
      '1904-01-02',
      '2024-02-29T10:30:00',
    ]);
  });

  it('expands shared formulas', async () => {
    const rows =
      '<row><c><f t="shared" si="0" ref="A1:B2">C1+$C1&amp;"C1"</f></c></row><row><c r="B2"><f t="shared" si="0"/></c></row>';
    assert.deepEqual(await cellsOf(xlsx(rows), (cell) => cell.formula()), { A1: 'C1+$C1&"C1"', B2: 'D2+$C2&"C1"' });
  });

  it('gives a threaded comment in place of its note, and a link within the workbook', async () => {
    const parts = {
      [SHEET]: worksheet(ROW, '<hyperlinks><hyperlink ref="A1:B1" location="Data!C3" display="Jump"/></hyperlinks>'),
      'xl/worksheets/_rels/sheet1.xml.rels': relationships({
        a: ['comments', 'notes.xml'],
        b: ['threadedComment', 'threads.xml'],
      }),
      'xl/worksheets/notes.xml': `<comments xmlns="${MAIN}"><commentList><comment ref="B1"><text><t>notice</t></text></comment></commentList></comments>`,
      'xl/worksheets/threads.xml':
        '<list><threadedComment ref="B1"><text>Why?</text></threadedComment><threadedComment ref="B1" parentId="1"><text>So.</text></threadedComment></list>',
    };
    const { B1 } = await cellsOf(xlsx('', parts), async (cell) => [
      await cell.get_comment(),
      await cell.get_hyperlink(),
    ]);
    assert.deepEqual(B1, ['Why?\nSo.', ['Jump', '#Data!C3', undefined]]);
  });

  it('warns of a damaged part that no value depends on, and reads the rest', async () => {
    const { warnings, on_warning } = listening();
    const parts = {
      '_rels/.rels': relationships({ a: ['officeDocument', 'xl/workbook.xml'], b: ['extended-properties', 'bad.xml'] }),
      'xl/worksheets/_rels/sheet1.xml.rels': relationships({ a: ['comments', '/bad.xml'], b: ['drawing', '/bad.xml'] }),
      [SHEET]: worksheet(ROW, '<mergeCells><mergeCell ref="A1:A2"/></mergeCells>'),
      'bad.xml': '<a>&</a>',
    };
    assert.deepEqual(await cellsOf(xlsx('', parts), (cell) => cell.is_merged(), { on_warning }), {
      A1: true,
      B1: false,
    });
    assert.deepEqual(
      warnings.map((warning) => warning.replace(' cannot be read and is left out', '')),
      [
        'DAMAGED_PART: the part bad.xml',
        'DAMAGED_PART: sheet "Data": the list of comments',
        'DAMAGED_PART: sheet "Data": the drawing',
      ],
    );
  });
});
