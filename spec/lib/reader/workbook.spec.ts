import assert from 'node:assert/strict';
import { createReadStream, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { openWorkbook } from '../../../lib/reader/index.js';
import { collect } from '../../support/memory-book.js';
import { eachFormat, fixture, fixtureBytes, listening, rowsOf, withSheet } from '../../support/reading.js';
import { useScratch } from '../../support/scratch.js';

const NAMES = ['Types', 'Orders', 'Layout', 'Empty', 'Hidden'];

eachFormat('a workbook', ({ format, path, open }) => {
  const scratch = useScratch();

  it('is told by content, from a path, a URL, bytes or a stream', async () => {
    const bytes = fixtureBytes(`features.${format}`);
    writeFileSync(scratch('misnamed.csv'), bytes);
    const shifted = new Uint8Array([0, ...bytes]).subarray(1);
    const streams = [createReadStream(path, { highWaterMark: 100 }), Readable.toWeb(createReadStream(path))];
    for (const input of [scratch('misnamed.csv'), pathToFileURL(path), shifted, ...streams]) {
      const book = await open({}, input);
      assert.equal(book.get_file_format(), format);
      assert.equal((await book.worksheet(0).get_cell(1, 1)).value(), 'Zoë & <co>');
    }
  });

  it('names its file, if it has one', async () => {
    const [named, nameless] = [await open(), await open({}, createReadStream(path))];
    assert.deepEqual([named.file_name(), named.get_filename(), named.has_file_name()], [path, path, true]);
    assert.deepEqual([nameless.file_name(), nameless.has_file_name()], [undefined, false]);
  });

  it('lists its sheets, hidden ones included', async () => {
    const book = await open();
    assert.deepEqual(
      book.worksheets().map((sheet) => sheet.get_name()),
      NAMES,
    );
    assert.deepEqual(
      [book.get_sheet_names(), book.get_worksheet_names(), book.get_chartsheet_names()],
      [NAMES, NAMES, []],
    );
    assert.deepEqual([book.sheet_count(), book.number_of_sheets(), book.worksheet_count()], [5, 5, 5]);
    assert.deepEqual(
      [book.get_sheet_name(1), book.worksheet_name(4), book.get_id_info(3)],
      ['Orders', 'Hidden', 'Layout'],
    );
    assert.deepEqual(book.get_sheet_info('Hidden'), {
      sheet_name: 'Hidden',
      sheet_id: 5,
      sheet_rel_id: format === 'xlsx' ? 'rId5' : undefined,
      sheet_position: 4,
      sheet_type: 'worksheet',
      is_hidden: true,
    });
    assert.equal(book.get_active_sheet(), 1);
  });

  it('finds a sheet by name in any letter case, or by position', async () => {
    const book = await open();
    for (const which of ['Orders', 'ORDERS', 1, '1']) assert.equal(book.worksheet(which).get_name(), 'Orders');
    assert.equal(book.has_error(), false);
    for (const which of ['Nope', 5, -1]) assert.equal(book.worksheet(which), undefined);
    assert.match(book.error(), /no worksheet at position -1; the worksheets are "Types", "Orders"/);
  });

  it('steps through its sheets without wrapping', async () => {
    const book = await open();
    assert.equal(book.in_the_list(), false);
    assert.deepEqual(
      Array.from({ length: 7 }, () => book.worksheet()?.get_name()),
      [...NAMES, undefined, undefined],
    );
    assert.equal(book.in_the_list(), true);
    book.start_at_the_beginning();
    assert.equal(book.worksheet().get_name(), 'Types');
  });

  it('gives its properties, epoch, names and print ranges', async () => {
    const book = await open();
    assert.deepEqual(
      [book.get_properties().title, book.creator(), book.modified_by()],
      ['Features', 'sheetpipe', 'sheetpipe'],
    );
    assert.deepEqual([book.date_created(), book.date_modified()], ['2024-01-02T03:04:05Z', '2024-01-02T03:04:05Z']);
    assert.deepEqual([book.get_epoch_year(), book.using_1904_date(), book.has_epoch_year()], [1900, false, true]);
    assert.deepEqual(book.get_defined_names(), [{ name: 'Price', formula: 'Types!$B$3', sheet: undefined }]);
    assert.deepEqual(await book.get_print_areas(), [undefined, undefined, [[1, 1, 4, 4]], undefined, undefined]);
    assert.deepEqual((await book.get_print_titles())[2], { Row: [0, 1], Column: [0, 0] });
  });

  it('refuses to read once it is closed', async () => {
    const book = await open();
    const sheet = book.worksheet(0);
    await sheet.get_cell(0, 0);
    assert.equal(book.file_opened(), true);
    await book[Symbol.asyncDispose]();
    assert.equal(book.file_opened(), false);
    for (const call of [() => sheet.get_cell(0, 0), () => collect(sheet.rows()), () => sheet.get_merged_areas()]) {
      await assert.rejects(call, { code: 'CLOSED' });
    }
  });
});

describe('a workbook with a chartsheet, in the 1904 date system', () => {
  it('lists the chartsheet apart', () =>
    withSheet(fixture('epoch1904.xlsx'), (sheet, book) => {
      assert.deepEqual(
        [book.get_sheet_names(), book.get_worksheet_names()],
        [
          ['Chart', 'Data', 'Buried'],
          ['Data', 'Buried'],
        ],
      );
      assert.deepEqual([book.chartsheet_count(), book.chartsheet_name(0)], [1, 'Chart']);
      assert.deepEqual([sheet.position(), sheet.sheet_num(), book.get_rel_info(sheet.rel_id())], [1, 0, 'Data']);
      assert.equal(book.worksheet('Buried').get_visibility(), 'veryHidden');
      assert.equal(book.worksheet('Chart'), undefined);
      assert.match(book.error(), /only a chartsheet/);
    }));

  it('keeps wall clocks that São Paulo and Auckland skipped', async () => {
    const path = fixture('epoch1904.xlsx');
    assert.deepEqual(await rowsOf(path), [['2018-11-04T00:30:00', '2024-09-29T02:30:00', 7]]);
    await withSheet(path, async (sheet, book) => {
      assert.equal(book.get_epoch_year(), 1904);
      assert.equal((await sheet.get_cell(0, 0)).value(), '2018-11-04 0:30:00');
      assert.equal((await collect(sheet.rows()))[0][1].toISO(), '2024-09-29T02:30:00.000Z');
    });
  });
});

describe("a workbook's options", () => {
  const path = fixture('small.xlsx');
  const GETTERS = {
    count_from_zero: 'counting_from_zero',
    file_boundary_flags: 'boundary_flag_setting',
    empty_is_end: 'is_empty_the_end',
    values_only: 'get_values_only',
    from_the_edge: 'starts_at_the_edge',
    group_return_type: 'get_group_return_type',
    empty_return_type: 'get_empty_return_type',
    spaces_are_empty: 'are_spaces_empty',
    spread_merged_values: 'spreading_merged_values',
    skip_hidden: 'should_skip_hidden',
    merge_data: 'collecting_merge_data',
    column_formats: 'collecting_column_formats',
  };
  const DEFAULTS = {
    ...{
      count_from_zero: true,
      file_boundary_flags: true,
      empty_is_end: false,
      values_only: false,
      from_the_edge: true,
    },
    ...{ group_return_type: 'instance', empty_return_type: 'empty_string', spaces_are_empty: false },
    ...{ spread_merged_values: false, skip_hidden: false, merge_data: true, column_formats: true },
  };
  const settingsOf = (book) => Object.fromEntries(Object.entries(GETTERS).map(([name, get]) => [name, book[get]()]));
  const settingsFor = (options) => withSheet(path, (_, book) => settingsOf(book), options);

  it('have defaults, presets that stack, and flags as 0 and 1', async () => {
    const alt = { ...DEFAULTS, values_only: true, count_from_zero: false, empty_is_end: true };
    const data = {
      ...{ ...alt, group_return_type: 'value', empty_return_type: 'undef_string', from_the_edge: false },
      ...{ spaces_are_empty: true, merge_data: false, column_formats: false },
    };
    assert.deepEqual(await settingsFor({}), DEFAULTS);
    assert.deepEqual(await settingsFor({ preset: ':alt_default' }), alt);
    assert.deepEqual(await settingsFor({ preset: ['just_the_data'] }), data);
    assert.deepEqual(await settingsFor({ preset: ['just_raw_data'] }), { ...data, group_return_type: 'unformatted' });
    assert.deepEqual(await settingsFor({ preset: ['just_the_data', 'like_ParseExcel'], merge_data: 1 }), {
      ...{ ...data, count_from_zero: true, group_return_type: 'instance', merge_data: true },
    });
  });

  it('have setters that apply at once', () =>
    withSheet(path, async (sheet, book) => {
      await sheet.get_cell(0, 0);
      const changes = [
        ['count_from_zero', false],
        ['file_boundary_flags', false, 'change_boundary_flag'],
        ['empty_is_end', true],
        ['values_only', true],
        ['from_the_edge', false],
        ['group_return_type', 'unformatted'],
        ['empty_return_type', 'undef_string'],
      ];
      for (const [name, value, setter = `set_${name}`] of changes) book[setter](value);
      assert.deepEqual(settingsOf(book), { ...DEFAULTS, ...Object.fromEntries(changes) });
      assert.equal(await sheet.get_cell(2, 2), 1.5);
    }));

  it('set memory budgets', () =>
    withSheet(
      path,
      (_, book) => {
        assert.deepEqual(book.cache_positions(), {
          shared_strings_interface: 10240,
          worksheet_interface: 5,
          styles_interface: 10240,
        });
        assert.deepEqual([book.get_cache_size('worksheet_interface'), book.has_cache_size('toString')], [5, false]);
      },
      { preset: 'less_ram', cache_positions: { worksheet_interface: 5 } },
    ));

  it('are checked', async () => {
    const wrong = [{ preset: 'fast' }, { group_return_type: 'text' }, { password: 1 }, { limits: { depth: 1 } }];
    for (const options of wrong) await assert.rejects(openWorkbook(path, options), { code: 'INVALID_ARGUMENT' });
    for (const input of [undefined, 5, new URL('data:,x')])
      await assert.rejects(openWorkbook(input), { code: 'INVALID_ARGUMENT' });
  });

  it('keep the last error, and warn of it if asked', async () => {
    const { warnings, on_warning } = listening();
    const use = (_, book) => {
      book.set_error('quiet');
      book.set_warnings(true);
      book.set_error('loud');
      assert.deepEqual([book.error(), book.if_warn(), book.get_error_inst().error()], ['loud', true, 'loud']);
      book.clear_error();
      assert.equal(book.has_error(), false);
    };
    await withSheet(path, use, { on_warning });
    assert.deepEqual(warnings, [`READER_ERROR: ${path}: loud`]);
  });

  it('replace the holder of errors', async () => {
    const seen = [];
    await withSheet(path, (sheet) => sheet.fetchrow_hashref(), {
      error_inst: { set_error: (text) => seen.push(text) },
    });
    assert.deepEqual(seen, ['Headers must be set prior to calling fetchrow_hashref']);
  });
});
