import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { parseRange as range } from '../../../../formats/model/address.js';
import { CellError } from '../../../../formats/model/cell.js';
import { emptyLayout } from '../../../../formats/model/layout.js';
import { RangeList } from '../../../../formats/model/range-list.js';
import { DEFAULT_STYLE, withNumberFormat } from '../../../../formats/model/style.js';
import { encodeXls } from '../../../../formats/xls/write/encode.js';
import { allRows, collect, memoryBook, memorySheet, testContext } from '../../../support/memory-book.js';
import { openDescriptors, useScratch } from '../../../support/scratch.js';
import { BMP, LAYOUT, NAMES, PROPERTIES, png, STYLES, sampleBook } from './sample.js';
import { plain, roundTrip } from './support.js';

const sheetOf = (grid, layout = {}, rest = {}) => memoryBook([memorySheet('S', grid, layout)], rest);
const valuesOf = async ({ book }) => (await allRows(book.sheets[0])).map(({ values }) => values);
/** Without palette indexes, which the writer chooses. */
const looks = (value) => JSON.parse(JSON.stringify(value, (key, item) => (key === 'index' ? undefined : item)));
const styled = (styles) =>
  sheetOf(
    styles.map((_, i) => [{ value: 1, style: i + 1 }]),
    {},
    { styles: [DEFAULT_STYLE, ...styles] },
  );
const filled = (foreground) => ({ ...DEFAULT_STYLE, fill: { pattern: 'solid', foreground } });
const times = (length, make) => Array.from({ length }, (_, i) => make(i));

async function stylesRead({ book }) {
  return (await allRows(book.sheets[0])).map(({ styles }) => book.styles[styles[0]]);
}

describe('encodeXls', () => {
  const scratch = useScratch();

  describe('a workbook with every feature', () => {
    let result: Awaited<ReturnType<typeof roundTrip>>;
    before(async () => {
      result = await roundTrip(sampleBook());
    });

    it('gives no warning', () => assert.deepEqual(result.warnings, []));

    it('keeps values, formulas, rich text and row settings', async () => {
      const [rows, wanted] = await Promise.all([result.book, sampleBook()].map(({ sheets }) => allRows(sheets[0])));
      const contents = (all) =>
        all.map(({ index, values, details }) => [index, values, details?.map((d) => d?.formula)[1]]);
      assert.deepEqual(contents(rows), contents(wanted));
      assert.deepEqual(
        rows[5].details[0].runs.map(({ text, font }) => [text, font?.bold ?? false]),
        [
          ['plain ', false],
          ['bold', true],
          [' again', false],
        ],
      );
      assert.deepEqual(
        [0, 1, 3].map((row) => rows[row].props),
        [{ height: 30, customHeight: true }, undefined, { level: 2 }],
      );
      assert.equal(rows[6].props.hidden, true);
      assert.equal(result.book.styles[rows[6].props.style].numberFormat, 'yyyy-mm-dd');
    });

    it('keeps every property of a style', async () => {
      const rows = await allRows(result.book.sheets[0]);
      const found = [rows[1].styles[0], rows[0].styles[0], rows[1].styles[1], rows[1].styles[2], rows[5].styles[1]];
      assert.deepEqual(looks(found.map((style) => ({ ...result.book.styles[style], name: undefined }))), looks(STYLES));
    });

    for (const key of Object.keys(LAYOUT).filter((name) => !/columns|merges|images/.test(name))) {
      it(`keeps ${key}`, async () => {
        assert.deepEqual(looks((await result.book.sheets[0].layout())[key]), looks(LAYOUT[key]));
      });
    }

    it('keeps columns, merges and images', async () => {
      const { columns, merges, images } = await result.book.sheets[0].layout();
      const unstyled = (spans) => plain(spans.map((span) => ({ ...span, style: undefined })));
      assert.deepEqual(unstyled(columns), unstyled(LAYOUT.columns));
      assert.equal(result.book.styles[columns[1].style].numberFormat, STYLES[2].numberFormat);
      assert.deepEqual([...merges], [...LAYOUT.merges]);
      assert.deepEqual(images, [
        { ...LAYOUT.images[0], extent: { to: { row: 12, col: 4, x: 24, y: 16 } } },
        { ...LAYOUT.images[1], description: undefined },
      ]);
    });

    it('keeps names, properties and hidden sheets', () => {
      const { names, properties, sheets } = result.book;
      assert.deepEqual([names, properties], [NAMES, PROPERTIES]);
      assert.deepEqual(
        sheets.map(({ visibility }) => visibility),
        ['visible', 'visible', 'hidden'],
      );
    });

    it('orders the records of a sheet as MS-XLS 2.1.7.20.5 does', () => {
      const names = result.records.map(({ name }) => name);
      const sheet = names.slice(names.indexOf('Index'), names.indexOf('EOF', names.indexOf('Index')));
      const order = `Index CalcMode CalcCount CalcRefMode CalcIter CalcDelta CalcSaveRecalc PrintRowCol PrintGrid GridSet
        Guts DefaultRowHeight WsBool HorizontalPageBreaks VerticalPageBreaks Header Footer HCenter VCenter LeftMargin
        RightMargin TopMargin BottomMargin Setup HeaderFooter Protect ObjProtect Password DefColWidth ColInfo
        AutoFilterInfo Dimensions Row LabelSst RK Number BoolErr Formula String DBCell MsoDrawing Obj TxO Continue Note
        Window2 Scl Pane Selection MergeCells CondFmt CF CFEx HLink HLinkTooltip DVal Dv SheetExt FeatHdr`;
      assert.deepEqual([...new Set(sheet)], order.split(/\s+/));
    });
  });

  describe('cells', () => {
    it('keeps every number exactly', async () => {
      const number = fc.oneof(
        fc.double({ noNaN: true, noDefaultInfinity: true }),
        fc.integer().map((n) => n / 100),
        fc.integer(),
      );
      const numbers = [2 ** 29, 2 ** 29 - 1, -(2 ** 29), 0.1 + 0.2, ...fc.sample(number, { seed: 4, numRuns: 3000 })];
      const grid = numbers.map((value) => [value + 0]);
      assert.deepEqual(await valuesOf(await roundTrip(sheetOf(grid))), grid);
    });

    it('writes what is no number as #NUM!, and an error newer than xls as #VALUE!', async () => {
      const result = await roundTrip(sheetOf([[Number.NaN, Infinity, new CellError('#SPILL!')]]));
      assert.deepEqual((await valuesOf(result))[0].map(String), ['#NUM!', '#NUM!', '#VALUE!']);
      assert.deepEqual(result.warnings, ['ERROR_CHANGED: xls lacks #SPILL!, so it is #VALUE!']);
    });

    it('keeps strings and their fonts wherever a record ends', async () => {
      const bold = { ...DEFAULT_STYLE.font, bold: true };
      for (let length = 8190; length < 8216; length++) {
        const runs = [{ text: '😀' }, { text: 'b', font: bold }, { text: 'c', font: DEFAULT_STYLE.font }];
        const long = `a${'😀'.repeat(16_383)}`;
        const row = ['x'.repeat(length), { value: '😀bc', runs }, '', long, { value: long, formula: 'D1' }];
        const [{ values, details }] = await allRows((await roundTrip(sheetOf([row]))).book.sheets[0]);
        assert.deepEqual(values, [row[0], '😀bc', '', long, long]);
        assert.deepEqual(looks(details[1].runs), looks(runs));
      }
    });

    it('stores a repeated string once, and indexes the table', async () => {
      const { stream, named } = await roundTrip(sheetOf(times(3000, (i) => [`text ${i % 2000}`])));
      const [[table], [index]] = [named('SST'), named('ExtSST')];
      assert.deepEqual([table.readUInt32LE(0), table.readUInt32LE(4), index.readUInt16LE(0)], [3000, 2000, 16]);
      const last = index.readUInt32LE(index.length - 8);
      assert.equal(stream.toString('latin1', last + 3, last + 12), 'text 1984');
    });

    it('passes 7 MB, and forgets strings rather than hold them all', async () => {
      const text = (i) => `${i % 400} `.padEnd(20_000, '.');
      const grid = times(401, (i) => [text(i)]);
      const result = await roundTrip(sheetOf(grid));
      assert.ok(result.file.length > 8e6);
      assert.equal(result.named('SST')[0].readUInt32LE(4), 401);
      assert.deepEqual(await valuesOf(result), grid);
    });

    it('ends a block at a row too long for its offsets', async () => {
      const row = times(256, () => ({ formula: `"${'x'.repeat(250)}"`, value: 1 }));
      assert.equal((await roundTrip(sheetOf([row, row, [1]]))).named('DBCell').length, 3);
    });

    it('reaches IV65536, leaves out formats beyond it, and refuses values there', async () => {
      const at = (row, col, cell) => {
        const cols = [col];
        const rows = [{ index: row, cols, values: [cell], styles: [0] }];
        return memoryBook([{ ...memorySheet('S', []), batches: () => [rows] as never }]);
      };
      const [last] = await allRows((await roundTrip(at(65_535, 255, 7))).book.sheets[0]);
      assert.deepEqual([last.index, last.cols, last.values], [65_535, [255], [7]]);
      for (const book of [at(65_536, 0, null), at(0, 256, null)]) {
        assert.match((await roundTrip(book)).warnings.join(), /^NOT_CARRIED: the formats of empty rows and cells past/);
      }
      await assert.rejects(roundTrip(at(65_536, 0, 1)), { code: 'FORMAT_LIMIT', message: /sheet "S".*65536 rows/ });
      await assert.rejects(roundTrip(at(0, 256, 1)), { code: 'FORMAT_LIMIT', message: /cell IW1.*256 columns/ });
      await assert.rejects(roundTrip(at(0, 0, 'x'.repeat(32_768))), { message: /cell A1.*32767 characters/ });
    });
  });

  describe('styles', () => {
    it('writes only the styles in use, and equal ones once', async () => {
      const styles = [DEFAULT_STYLE, STYLES[1], structuredClone(STYLES[1]), STYLES[2]];
      const { named } = await roundTrip(sheetOf([[1, 2].map((style) => ({ value: 1, style }))], {}, { styles }));
      assert.deepEqual([named('XF').length, named('Font').length, named('Format').length], [17, 5, 0]);
    });

    it('gives new colours the entries that nothing uses, by index or in a number format', async () => {
      const colors = [{ rgb: '0000FF', index: 39 }, ...times(52, (i) => ({ rgb: `1234${10 + i}` }))];
      const result = await roundTrip(styled([...colors.map(filled), withNumberFormat(DEFAULT_STYLE, '[Red]0')]));
      const found = (await stylesRead(result)).slice(0, -1).map(({ fill }) => fill.foreground);
      assert.deepEqual([found[0], looks(found), result.warnings], [colors[0], looks(colors), []]);
      assert.deepEqual(result.book.palette.slice(8, 11), ['000000', 'FFFFFF', 'FF0000']);
    });

    it('takes the nearest colour once the palette is full, and says so', async () => {
      const result = await roundTrip(styled(times(56, (i) => filled({ rgb: `1234${10 + i}` }))));
      assert.equal((await stylesRead(result))[55].fill.foreground.rgb, '123463');
      assert.match(result.warnings.join(), /^COLOR_CHANGED: .* so 2 more/);
    });

    for (const [limit, things, make] of [
      [218, 'custom number formats', (i) => withNumberFormat(DEFAULT_STYLE, `0 "${i}"`)],
      [510 - 4, 'different fonts', (i) => ({ ...DEFAULT_STYLE, font: { ...DEFAULT_STYLE.font, name: `F${i}` } })],
      [4035 - 1, 'different cell formats', (i) => filled({ rgb: String(100_000 + i) })],
    ] as const) {
      it(`refuses more ${things} than Excel loads`, async () => {
        await roundTrip(styled(times(limit, make)));
        await assert.rejects(roundTrip(styled(times(limit + 1, make))), {
          code: 'FORMAT_LIMIT',
          message: RegExp(things),
        });
      });
    }
  });

  describe('layout', () => {
    const layoutAfter = async (layout) => {
      const result = await roundTrip(sheetOf([], layout));
      return { ...result, layout: await result.book.sheets[0].layout() };
    };

    it('keeps thousands of merges and comments, and a comment of many records', async () => {
      const merges = times(2100, (row) => ({ top: row, bottom: row, left: 0, right: 1 }));
      const comments = times(2100, (row) => ({ row, col: 255, text: row === 9 ? 'я'.repeat(20_000) : `${row || ''}` }));
      const { layout } = await layoutAfter({ merges: new RangeList(merges), comments });
      assert.deepEqual([[...layout.merges], layout.comments], [merges, comments]);
    });

    it('stores an image once for all sheets', async () => {
      const image = () => ({ ...LAYOUT.images[0], data: png(200) });
      const sheets = ['A', 'B'].map((name) => memorySheet(name, [], { images: [image(), image()] }));
      const { file, book } = await roundTrip(memoryBook(sheets));
      assert.ok(file.length < png(200).length * 1.1);
      assert.deepEqual((await book.sheets[1].layout()).images[1].data, png(200));
    });

    it('sizes an image across rows and columns of any size', async () => {
      const images = [
        { data: BMP, type: 'bmp', from: { row: 0, col: 0, x: 70, y: 0 }, extent: { width: 74, height: 60 } },
      ];
      const columns = [{ first: 1, last: 1, hidden: true }];
      const sheet = memorySheet('S', [[], []], { images, columns } as never, {
        0: { height: 30 },
        1: { hidden: true },
      });
      const [{ from, extent }] = (await (await roundTrip(memoryBook([sheet]))).book.sheets[0].layout()).images;
      assert.deepEqual([from, extent], [{ row: 0, col: 2, x: 6, y: 0 }, { to: { row: 3, col: 3, x: 16, y: 3 } }]);
    });

    it('keeps split panes, default sizes and the 1904 epoch', async () => {
      const panes = { frozen: false, y: 1500, x: 0, topRow: 5, leftCol: 0 };
      const settings = { view: { ...emptyLayout().view, panes }, defaultColumnWidth: 15.5, defaultRowHeight: 24 };
      const { book, named } = await roundTrip(sheetOf([[1]], settings, { date1904: true }));
      const { view, defaultColumnWidth, defaultRowHeight } = await book.sheets[0].layout();
      assert.deepEqual([view.panes, defaultColumnWidth, defaultRowHeight, book.date1904], [panes, 15.5, 24, true]);
      assert.equal(named('Pane')[0][8], 2);
    });

    const far = { row: 70_000, col: 0 };
    const linked = (rest) => ({ hyperlinks: [{ range: range('A1'), target: 'https://example.com/', ...rest }] });
    for (const [layout, warning] of [
      [{ merges: new RangeList([range('A70000:B70000')]) }, /NOT_CARRIED: merged cells past/],
      [{ comments: [{ ...far, text: 'a' }] }, /NOT_CARRIED: comments past/],
      [{ images: [{ ...LAYOUT.images[0], type: 'gif' }] }, /NOT_CARRIED: .*GIF/],
      [{ columns: [{ first: 300, last: 300, width: 5 }] }, /NOT_CARRIED: .*columns past IV/],
      [{ page: { ...emptyLayout().page, rowBreaks: [70_000] } }, /NOT_CARRIED: page breaks/],
      [{ page: { ...emptyLayout().page, header: 'x'.repeat(256) } }, /TEXT_CUT: a header/],
      [{ protection: { attributes: { hashValue: 'AA==' } } }, /NOT_CARRIED: .*password/],
      [{ unmodelled: ['charts'] }, /NOT_CARRIED: charts/],
      [linked({ location: 'x'.repeat(5000) }), /NOT_CARRIED: a hyperlink is too long/],
      [linked({ tooltip: 'x'.repeat(256) }), /TEXT_CUT: a tooltip/],
    ] as const) {
      it(`warns ${warning.source}`, async () => {
        const { warnings } = await layoutAfter(layout);
        assert.equal(warnings.length, 1);
        assert.match(warnings[0], warning);
      });
    }

    it('opens on a visible sheet, and refuses a workbook without one', async () => {
      const hidden = { ...memorySheet('A', []), visibility: 'veryHidden' as const };
      assert.equal((await roundTrip(memoryBook([hidden, memorySheet('B', [])]))).book.activeSheet, 1);
      await assert.rejects(roundTrip(memoryBook([hidden])), { code: 'INVALID_ARGUMENT' });
    });
  });

  describe('temporary files', () => {
    const large = () => sheetOf(times(40, (i) => [`${i}`.padEnd(20_000)]));

    it('are not made for a small workbook', async () => {
      const context = testContext({ tempDir: scratch('missing') });
      await collect(encodeXls(sampleBook(), context));
      await assert.rejects(collect(encodeXls(large(), context)), { code: 'WRITE_FAILED' });
    });

    it('are freed when the consumer leaves, and on aborting', async () => {
      const before = openDescriptors();
      for await (const _ of encodeXls(large(), testContext({ tempDir: scratch() }))) break;
      const controller = new AbortController();
      const chunks = encodeXls(large(), testContext({ tempDir: scratch(), signal: controller.signal }));
      await chunks.next();
      controller.abort();
      await assert.rejects(chunks.next(), { code: 'ABORTED' });
      assert.deepEqual([openDescriptors(), readdirSync(scratch())], [before, []]);
    });
  });
});
