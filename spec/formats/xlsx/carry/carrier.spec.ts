import assert from 'node:assert/strict';
import { workbookFromTemplates } from '../../../../lib/template/workbooks/index.js';
import { DASHBOARD, pack, readBack, unpack } from '../../../support/packages.js';
import { useScratch } from '../../../support/scratch.js';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const SUMMARY = 'xl/worksheets/sheet1.xml';

describe("carrying an xlsx template's parts", () => {
  const scratch = useScratch();
  let parts: Record<string, string>;
  let warnings: string[];

  beforeEach(async () => {
    parts = await unpack(DASHBOARD);
    warnings = [];
  });

  function change(name, from, to) {
    const changed = parts[name].replace(from, to);
    assert.notEqual(changed, parts[name]);
    parts[name] = changed;
  }

  function link(type, name, owner = 'xl/_rels/workbook.xml.rels') {
    parts[owner] ??= '<Relationships></Relationships>';
    const id = name.replace(/\W/g, '');
    change(owner, '</Rel', `<Relationship Id="${id}" Type="${LINKS}/${type}" Target="/${name}"/></Rel`);
    return id;
  }

  function add(type, name, content, owner?) {
    parts[name] = content;
    change('[Content_Types].xml', '</Types>', `<Override PartName="/${name}" ContentType="test/${type}"/></Types>`);
    return link(type, name, owner);
  }

  async function copy(write = (_book) => {}, options = {}, name = 'out.xlsx') {
    const on_warning = ({ message }) => warnings.push(message);
    const book = await workbookFromTemplates(scratch(name), [await pack(parts)], { on_warning, ...options });
    write(book);
    await book.close();
    return unpack(scratch(name));
  }

  it('keeps every part, and changes no byte of those it has no business with', async () => {
    add('unheardOf', 'custom/thing.bin', '\x00\xff\x80');
    const out = await copy();
    assert.deepEqual(Object.keys(out).sort(), Object.keys(parts).sort());
    const changed = Object.keys(parts).filter((name) => out[name] !== parts[name] && !/rels$|^\[/.test(name));
    assert.deepEqual(changed.sort(), ['xl/sharedStrings.xml', SUMMARY, 'xl/worksheets/sheet2.xml']);
    const outline = (xml) => xml.slice(xml.indexOf('<dimension')).replace(/<sheetData>.*<\/sheetData>/, '');
    for (const name of [SUMMARY, 'xl/worksheets/sheet2.xml']) assert.equal(outline(out[name]), outline(parts[name]));
    assert.match(out['[Content_Types].xml'], /thing.bin" ContentType="test\/unheardOf"/);
    assert.deepEqual(warnings, []);
  });

  it('drops the calculation chain, and asks for a recalculation', async () => {
    add('calcChain', 'xl/calcChain.xml', `<calcChain xmlns="${MAIN}"><c r="B3" i="1"/></calcChain>`);
    change('xl/workbook.xml', ' fullCalcOnLoad="1"', ' iterate="1"');
    const out = await copy();
    assert.doesNotMatch(Object.entries(out).join(), /calcChain/);
    assert.match(out['xl/workbook.xml'], /iterate="1" fullCalcOnLoad="1"/);
  });

  it('keeps macros in xlsm, and warns of their loss in xlsx', async () => {
    add('vbaProject', 'xl/vbaProject.bin', 'code');
    const kept = await copy(undefined, {}, 'out.xlsm');
    assert.deepEqual([kept['xl/vbaProject.bin'], warnings], ['code', []]);
    assert.match(kept['[Content_Types].xml'], /macroEnabled/);
    assert.doesNotMatch(Object.entries(await copy()).join(), /vbaProject|macroEnabled/);
    assert.match(warnings.join(), /macros cannot be carried over to xlsx/);
  });

  it('changes only the settings that were set', async () => {
    change(SUMMARY, '<pageSetup ', '<pageSetup copies="3" ');
    const out = await copy((book) => {
      book.sheets(0).set_landscape();
      book.sheets(0).set_footer('&CFoot');
      book.sheets(0).set_tab_color('red');
      book.sheets(0).freeze_panes(1, 0);
    });
    assert.match(out[SUMMARY], /<sheetPr codeName="Front"><tabColor rgb="FFFF0000"/);
    assert.match(out[SUMMARY], /<pageSetup copies="3" paperSize="9" orientation="landscape"/);
    assert.match(out[SUMMARY], /<pane ySplit="1".*\{\{client\}\}.*<\/oddHeader><oddFooter>&amp;CFoot/);
  });

  it('adds comments, images, links, rules and tables beside those it has', async () => {
    const out = await copy((book) => {
      const [summary, data] = book.sheets();
      summary.write_comment('A2', 'Replaced', { author: 'Program' });
      summary.write_comment('A5', 'New');
      data.write_comment('A1', 'First here');
      summary.insert_image('G5', Buffer.from(parts['xl/media/image1.png'], 'latin1'));
      summary.write_url('D1', 'https://example.com/new');
      data.data_validation('E1', { validate: 'integer', criteria: '>', value: 0 });
      const format = book.add_format({ bold: true });
      data.conditional_formatting('E1', { type: 'cell', criteria: '>', value: 0, format });
      data.add_table('G1:H3');
    });
    const { layout } = await readBack(scratch('out.xlsx'), 'Summary');
    assert.deepEqual(
      layout.comments.map(({ text, author }) => `${author}: ${text}`),
      ['Designer: Before tax', 'Program: Replaced', 'undefined: New'],
    );
    assert.deepEqual(
      layout.hyperlinks.map(({ target }) => target),
      [undefined, 'https://example.com/new'],
    );
    assert.deepEqual([layout.images.length, layout.unmodelled.includes('charts')], [2, true]);
    const shapes = out['xl/drawings/vmlDrawing1.vml'];
    assert.deepEqual(shapes.match(/(?<=ObjectType=")\w+/g).sort(), ['Button', 'Note', 'Note', 'Note']);
    const ids = (shapes + out['xl/drawings/vmlDrawing2.vml']).match(/_x0000_s\d+/g);
    assert.equal(new Set(ids).size, 5);
    assert.match(out['xl/worksheets/sheet2.xml'], /priority="2".*<dataValidations count="2".*<tableParts count="2"/);
    assert.match(out['xl/tables/table2.xml'], / id="2"/);
  });

  it('adds sheets, and leaves only the active tab selected', async () => {
    change('xl/chartsheets/sheet1.xml', '<sheetView ', '<sheetView tabSelected="1" ');
    const out = await copy((book) => book.add_worksheet('New').activate());
    assert.match(out['xl/workbook.xml'], /activeTab="3".*<sheet name="New" sheetId="4"/);
    assert.deepEqual(
      Object.keys(out).filter((name) => out[name].includes('tabSelected')),
      ['xl/worksheets/sheet3.xml'],
    );
  });

  it('keeps a print area that is a formula, until another is set', async () => {
    const area = '<definedName name="_xlnm.Print_Area" localSheetId="1">OFFSET(Data!$A$1,0,0,9,3)</definedName>';
    change('xl/workbook.xml', '<definedName name="Rate"', `${area}<definedName comment="Tax" name="Rate"`);
    assert.match((await copy())['xl/workbook.xml'], /localSheetId="1">OFFSET.*comment="Tax"/);
    assert.match((await copy(undefined, { sheets: [1] }))['xl/workbook.xml'], /localSheetId="0">OFFSET/);
    const set = (await copy((book) => book.sheets(1).print_area('A1:B2')))['xl/workbook.xml'];
    assert.deepEqual(set.match(/Print_Area[^<]*/g), ['Print_Area" localSheetId="1">Data!$A$1:$B$2']);
  });

  it('refreshes a pivot table whose source changed, and drops its cache with its sheet', async () => {
    const cache = 'xl/pivotCache/pivotCacheDefinition1.xml';
    const source = '<cacheSource type="worksheet"><worksheetSource ref="A1:C3" sheet="Data"/></cacheSource>';
    const id = add('pivotCacheDefinition', cache, `<pivotCacheDefinition>${source}</pivotCacheDefinition>`);
    add('pivotTable', 'xl/pivotTables/one.xml', '<pivotTableDefinition/>', 'xl/worksheets/_rels/sheet1.xml.rels');
    link('pivotCacheDefinition', cache, 'xl/pivotTables/_rels/one.xml.rels');
    change('xl/workbook.xml', '</workbook>', `<pivotCaches><pivotCache r:id="${id}"/></pivotCaches></workbook>`);
    assert.equal((await copy((book) => book.sheets(0).write('B5', 1)))[cache], parts[cache]);
    assert.match((await copy((book) => book.sheets(1).append(['East', 1])))[cache], /refreshOnLoad="1".*ref="A1:C4"/);
    assert.doesNotMatch(Object.entries(await copy(undefined, { sheets: ['Data'] })).join(), /pivotCache/);
  });

  it('copies only records when slicers tie together sheets that are to be parted', async () => {
    add('slicerCache', 'xl/slicerCaches/one.xml', '<slicerCacheDefinition/>');
    assert.ok((await copy())['xl/slicerCaches/one.xml']);
    assert.doesNotMatch(Object.keys(await copy(undefined, { sheets: [0] })).join(), /slicer|chart/);
    assert.match(warnings.join(), /charts.* cannot be carried/);
  });

  it('keeps pictures in cells beside new dynamic arrays', async () => {
    const types = '<metadataTypes count="1"><metadataType name="XLRICHVALUE"/></metadataTypes>';
    add('sheetMetadata', 'xl/metadata.xml', `<metadata xmlns="${MAIN}">${types}<valueMetadata/></metadata>`);
    change(SUMMARY, '<c r="B5"', '<c r="B5" vm="1"');
    const out = await copy((book) => book.sheets(0).write('H1', '=UNIQUE(A2:A6)'));
    assert.match(out[SUMMARY], /r="H1" cm="1".*r="B5" vm="1"/);
    assert.match(out['xl/metadata.xml'], /<metadataTypes count="2">.*<rc t="2" v="0"\/>.*<valueMetadata/);
  });

  it('turns a strict package into a transitional one', async () => {
    for (const name of Object.keys(parts)) {
      parts[name] = parts[name]
        .replace(
          /schemas.openxmlformats.org\/(spreadsheetml|drawingml|officeDocument)\/2006/g,
          'purl.oclc.org/ooxml/$1',
        )
        .replace(/(purl.oclc[^"]*)extended-properties/, '$1extendedProperties');
    }
    change('xl/theme/theme1.xml', /(pos|tint val)="(\d+)000"/g, '$1="$2%"');
    const [out, original] = [await copy(), await unpack(DASHBOARD)];
    assert.doesNotMatch(Object.values(out).join(), /purl.oclc/);
    for (const name of ['xl/charts/chart1.xml', 'xl/theme/theme1.xml', 'docProps/app.xml'])
      assert.equal(out[name], original[name]);
  });

  it('writes into a sheet whose elements have a prefix, and whose rows hold a comment', async () => {
    change(SUMMARY, /<(\/?)(\w+[\s>/])/g, '<$1x:$2');
    change(SUMMARY, ' xmlns=', ' xmlns:x=');
    change(SUMMARY, '<x:row r="3"', '<!-- </x:row></x:sheetData> --><x:row r="3"');
    const out = await copy((book) => book.sheets(0).write('B5', 1));
    assert.ok(out[SUMMARY].includes(` xmlns="${MAIN}"`));
    assert.match(out[SUMMARY], /<\/sheetData><x:hyperlinks>/);
  });
});
