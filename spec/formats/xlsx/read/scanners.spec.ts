import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DEFAULT_LIMITS } from '../../../../formats/model/limits.js';
import { RowCollector } from '../../../../formats/xlsx/read/row-collector.js';
import { RowScanner } from '../../../../formats/xlsx/read/row-scanner.js';
import { sheetParser } from '../../../../formats/xlsx/read/rows.js';
import { SharedStrings } from '../../../../formats/xlsx/read/shared-strings.js';
import { PADDING, windowOf } from '../../../../formats/xml/bytes.js';
import { chunkSizes, cut, prefixed, prefixes, rowItems, STRINGS, STYLES, stringItems } from './spellings.js';

const RUNS = { seed: 20_261_220, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) };
const fonts = ({ children }) => ({ bold: children.length > 0 });

function sharedStrings(chunks, saxOnly = false, stringBudget = 1 << 20) {
  return new SharedStrings({ part: 'strings', chunks, fonts, saxOnly }, { limits: DEFAULT_LIMITS, stringBudget });
}

function stringsPart(items) {
  return Buffer.from(`<sst>${items.join('')}</sst>`);
}

function rowContext(warnings = []) {
  const items = Array.from({ length: STRINGS }, (_, i) =>
    i === 2 ? '<si><r><rPr><b/></rPr><t>rich</t></r></si>' : `<si><t>s${i}</t></si>`,
  );
  return {
    strings: sharedStrings([stringsPart(items)]),
    fonts,
    date1904: false,
    styleCount: STYLES,
    dateStyle: (style) => style + 100,
    warn: (code, _, { cell }) => warnings.push(`${code} ${cell}`),
  };
}

const sheetXml = (items) => `<worksheet><sheetData>${items.join('')}</sheetData><after/></worksheet>`;

async function readRows(chunks, { options = {}, saxOnly = false, context = rowContext() } = {}) {
  const out = new RowCollector(context, options);
  const { parser } = sheetParser(out, { part: 'sheet', limits: DEFAULT_LIMITS, saxOnly });
  const rows = [];
  for (const chunk of chunks) {
    parser.write(chunk);
    rows.push(...(await out.take(false)));
  }
  parser.end();
  return [...rows, ...(await out.take(true))];
}

async function readStrings(chunks, saxOnly) {
  const strings = sharedStrings(chunks, saxOnly);
  await strings.load(Infinity);
  return Array.from({ length: strings.table.length }, (_, i) => [strings.table.get(i), strings.runs(i)]);
}

/** Whether the scanner takes this row by itself. */
function scans(item, prefix = '') {
  const bytes = prefixed(item, prefix);
  const scanner = new RowScanner(prefix, new RowCollector(rowContext(), {}), DEFAULT_LIMITS.token_length);
  return scanner.scan(windowOf(Buffer.concat([bytes, Buffer.alloc(PADDING)])), 0) === bytes.length;
}

const valuesOf = async (items, settings) =>
  (await readRows([Buffer.from(sheetXml(items))], settings)).map((row) => row.values);

describe('the row scanner', () => {
  const options = fc.record({ formulas: fc.boolean(), richText: fc.boolean(), rawText: fc.boolean() });

  it('equals sax, however rows are spelled and cut into chunks', async () => {
    const property = fc.asyncProperty(
      rowItems,
      prefixes,
      chunkSizes,
      options,
      async (items, prefix, sizes, options) => {
        const bytes = prefixed(sheetXml(items), prefix);
        assert.deepEqual(
          await readRows(cut(bytes, sizes), { options }),
          await readRows([bytes], { options, saxOnly: true }),
        );
      },
    );
    await fc.assert(property, RUNS);
  });

  it('takes many of those rows and declines many, so that the comparison means something', () => {
    const items = fc.sample(rowItems, { ...RUNS, numRuns: 100 }).flat();
    const share = items.filter((item) => scans(item)).length / items.length;
    assert.ok(share > 0.3 && share < 0.9, `it took ${share}`);
  });

  const WRITERS = {
    Excel:
      '<row r="2" spans="1:3" x14ac:dyDescent="0.25"><c r="A2" s="1"><f t="shared" si="0"/><v>1.5</v></c><c r="C2" t="s"><v>0</v></c></row>',
    LibreOffice:
      '<row r="2" customFormat="false" ht="12.8" hidden="false"><c r="A2" s="0" t="n"><f aca="false">1+1</f><v>2</v></c></row>',
    'an old LibreOffice':
      '<row collapsed="false" ht="15" outlineLevel="0" r="2"><c r="A2" s="0" t="b"><v>1</v></c></row>',
    openpyxl: '<row r="2"><c r="A2"><f>1+1</f><v /></c><c r="B2" t="inlineStr"><is><t>a &amp; b</t></is></c></row>',
    'a writer without references': '<row>\n <c t="str">\n  <v>a</v>\n </c>\n <c/>\n</row>',
    'Japanese Excel':
      '<row><c t="inlineStr"><is><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh><phoneticPr fontId="1"/></is></c></row>',
  };
  for (const [writer, item] of Object.entries(WRITERS)) {
    it(`needs no sax for the rows of ${writer}`, () => assert.ok(scans(item) && scans(item, 'x:')));
  }

  it('refuses what sax refuses', async () => {
    const cells = [
      '<c><v>1</c>',
      '<c t="str"><v>&nbsp;</v></c>',
      '<c t="str"><v>a & b</v></c>',
      '<c r="XFE1"/>',
      '<c t="s"><v>6</v></c>',
    ];
    for (const cell of cells) {
      for (const saxOnly of [false, true])
        await assert.rejects(valuesOf([`<row>${cell}</row>`], { saxOnly }), { code: 'DAMAGED_FILE' }, cell);
    }
  });

  for (const saxOnly of [false, true]) {
    it(`reads an inline-string cell that has only a value as blank, and warns once (${saxOnly ? 'sax' : 'bytes'})`, async () => {
      const warnings = [];
      const cells =
        '<c t="str"><v>kept</v></c><c t="inlineStr"><v>stray</v></c><c t="inlineStr"><f>A1</f><v t="inlineStr">too</v></c>';
      const items = [`<row>${cells}</row>`, '<row><c t="inlineStr"><v>1</v></c></row>'];
      assert.deepEqual(await valuesOf(items, { saxOnly, context: rowContext(warnings) }), [
        ['kept', null, null],
        [null],
      ]);
      assert.deepEqual(warnings, ['VALUE_IGNORED B1']);
    });
  }

  const formulasOf = async (items, sizes) =>
    (await readRows(cut(Buffer.from(sheetXml(items)), sizes), { options: { formulas: true } })).map((row) =>
      row.details.map((detail) => detail.formula),
    );
  const master = (id, range, text) => `<c><f t="shared" si="${id}" ref="${range}">${text}</f></c>`;
  const follower = (id) => `<c><f t="shared" si="${id}"/></c>`;

  it('reads a row anew without the shared formulas that its first reading set', async () => {
    const items = [`<row>${master(0, 'A1:A2', 'C1')}</row>`, `<row>${follower(0)}${master(0, 'B2', 'X9')}</row>`];
    assert.deepEqual(await formulasOf(items, [1]), [['C1'], ['C2', 'X9']]);
  });

  it('keeps a long shared formula among thousands of short ones', async () => {
    const short = Array.from(
      { length: 17_000 },
      (_, i) => `<row>${follower(0)}${master(i + 1, `B${i + 2}`, '1')}</row>`,
    );
    const formulas = await formulasOf([`<row>${master(0, 'A1:A17001', 'C1')}</row>`, ...short], [1 << 16]);
    assert.deepEqual(formulas.at(-1), ['C17001', '1']);
  });

  it('refuses a shared formula far longer than Excel allows', async () => {
    const items = [`<row>${master(0, 'A1:A9', 'B1+'.repeat(20_000))}</row>`];
    await assert.rejects(formulasOf(items, [1 << 20]), { code: 'DAMAGED_FILE', place: { cell: 'A1' } });
  });

  it('lets the last of two cells with one address win, though the first waits for its string', async () => {
    const shared = (col, index) => `<c r="${col}1" t="s"><v>${index}</v></c>`;
    const row = `<row>${shared('A', 3)}<c r="A1"><v>3</v></c>${shared('B', 1)}${shared('B', 4)}</row>`;
    assert.deepEqual(await valuesOf([row]), [[3, 's4']]);
  });
});

describe('the shared string scanner', () => {
  it('equals sax, however strings are spelled and cut into chunks', async () => {
    const property = fc.asyncProperty(stringItems, prefixes, chunkSizes, async (items, prefix, sizes) => {
      const bytes = prefixed(stringsPart(items).toString(), prefix);
      const found = await readStrings(cut(bytes, sizes), false);
      assert.equal(found.length, items.length);
      assert.deepEqual(found, await readStrings([bytes], true));
    });
    await fc.assert(property, RUNS);
  });

  it('parses no further than it is asked to', async () => {
    const strings = sharedStrings(cut(stringsPart(Array(1000).fill('<si><t>text</t></si>')), [400]));
    await strings.load(30);
    assert.ok(strings.table.length > 30 && strings.table.length < 100);
  });
});
