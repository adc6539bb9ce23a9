import assert from 'node:assert/strict';
import { EOF, EOR } from '../../../lib/reader/index.js';
import { collect } from '../../support/memory-book.js';
import { assertAnswers, eachFormat } from '../../support/reading.js';

const _ = undefined;
const RAW = { group_return_type: 'unformatted' };
const times = (count, call) => Promise.all(Array.from({ length: count }, call));

eachFormat("a worksheet's cursor", ({ open, sheet }) => {
  it('gives any cell, a gap, EOR and EOF, in any order', async () => {
    const orders = await sheet('Orders', RAW);
    const steps = [
      [6, 1, 'Washer'],
      [3, 2, 3],
      [4, 4, _],
      [5, 0, _],
      [5, 6, EOR],
      [6, 6, EOR],
      [7, 0, EOF],
      [0, 1, 'Orders of March'],
    ];
    for (const [row, col, expected] of steps) assert.equal(await orders.get_cell(row, col), expected);
  });

  it('follows empty_is_end, file_boundary_flags and count_from_zero', async () => {
    const ragged = await sheet('Orders', { ...RAW, empty_is_end: true, count_from_zero: false });
    assert.deepEqual(
      [await ragged.get_cell(5, 3), await ragged.get_cell(5, 4), await ragged.get_cell(6, 4)],
      [5, EOR, _],
    );
    const bare = await sheet('Orders', { file_boundary_flags: false });
    assert.deepEqual([await bare.get_cell(0, 9), await bare.get_cell(9, 0), await bare.fetchrow_array(9)], [_, _, []]);
  });

  it('records a missing position, and throws for a wrong one', async () => {
    const book = await open();
    assert.equal(await book.worksheet(0).get_cell(1), undefined);
    assert.equal(book.error(), 'No column provided');
    for (const row of [-1, 0.5, 'A'])
      await assert.rejects(book.worksheet(0).get_cell(row, 0), { code: 'INVALID_ARGUMENT' });
    assert.equal((await book.worksheet(0).get_cell(0, 0)).value(), 'Kind');
  });

  it('serves overlapping calls in order, and rewinds after EOF', async () => {
    const orders = await sheet('Orders', RAW);
    const [cell, ...values] = await Promise.all([
      orders.get_cell(4, 1),
      ...Array.from({ length: 6 }, () => orders.get_next_value()),
    ]);
    assert.deepEqual([cell, ...values], ['Nut', 5, 'Washer', 7, 70, EOF, 'Orders of March']);
  });

  it('gives rows up to their last stored cell', async () => {
    const orders = await sheet('Orders', { group_return_type: 'value' });
    assert.deepEqual(await times(8, () => orders.fetchrow_arrayref()), [
      [_, 'Orders of March'],
      [],
      [_, 'Item name', 'Count', 'Count', _, 'Due'],
      [_, 'Bolt', '3', '30', 'spare', '2024-03-01'],
      [_, 'Nut', '5'],
      [],
      [_, 'Washer', '7', '70'],
      EOF,
    ]);
    assert.deepEqual([await orders.fetchrow_array(4), await orders.fetchrow_array(7)], [[_, 'Nut', '5'], [EOF]]);
    assert.equal(await (await sheet('Empty')).fetchrow_arrayref(), EOF);
  });

  it('gives a blank as the options say', async () => {
    const blankRow = async (options) => (await sheet('Types', { ...RAW, ...options })).fetchrow_arrayref(10);
    assert.deepEqual(await blankRow({}), ['blank', '']);
    assert.deepEqual(await blankRow({ empty_return_type: 'undef_string' }), ['blank', _]);
    assert.deepEqual(await blankRow({ values_only: true }), ['blank']);
    assert.equal(await (await sheet('Types', { group_return_type: 'xml_value' })).get_cell(2, 1), '1234.5');
  });

  it('empties spaces, skips hidden cells and spreads merges, for the iterators too', async () => {
    const options = { ...RAW, spaces_are_empty: true, skip_hidden: true, spread_merged_values: true };
    const layout = await sheet('Layout', options);
    assert.deepEqual(await collect(layout.rows()), [
      [],
      [null, 'across', 'across'],
      [],
      [null, null, 'down'],
      [null, null, 'down', null, 'styled'],
    ]);
    assert.deepEqual(await layout.fetchrow_arrayref(3), [_, '', 'down']);
    assert.deepEqual(await (await sheet('Layout', RAW)).fetchrow_arrayref(3), [_, '  ', 'down', 'in a hidden column']);
  });

  it('gives rows as hashes below the headers', async () => {
    const book = await open();
    const orders = book.worksheet('Orders');
    assert.equal(await orders.fetchrow_hashref(), undefined);
    assert.equal(book.error(), 'Headers must be set prior to calling fetchrow_hashref');
    assert.deepEqual(await orders.set_headers(2), [_, 'Item name', 'Count', 'Count_2', _, 'Due']);
    await assertAnswers(orders, { header_row_set: true, get_last_header_row: 2 });
    assert.deepEqual(await times(5, () => orders.fetchrow_hashref()), [
      { 'Item name': 'Bolt', Count: '3', Count_2: '30', blank_header_1: 'spare', Due: '2024-03-01' },
      { 'Item name': 'Nut', Count: '5' },
      _,
      { 'Item name': 'Washer', Count: '7', Count_2: '70' },
      EOF,
    ]);
    assert.equal(await orders.fetchrow_hashref(1), undefined);
    assert.equal(book.error(), 'The requested row -1- is at or above the bottom of the header rows ( 2 )');
  });

  it('collates several header rows through a scrubber, within a window of columns', async () => {
    const orders = await sheet('Orders', RAW);
    const headers = await orders.set_headers(0, 2, (text) => text?.replaceAll(' ', '_') ?? 'none');
    assert.deepEqual(headers, ['none', 'Orders_of_March', 'Count', 'Count_2', 'none_2', 'Due']);
    orders.set_min_header_col(1);
    orders.set_max_header_col(2);
    await assertAnswers(orders, {
      get_min_header_col: 1,
      get_max_header_col: 2,
      has_min_header_col: true,
      has_max_header_col: true,
    });
    assert.deepEqual(await orders.fetchrow_hashref(), { Orders_of_March: 'Bolt', Count: 3 });
    assert.deepEqual((await collect(orders.records()))[2], { Orders_of_March: 'Washer', Count: 7 });
    orders.clear_min_header_col();
    orders.clear_max_header_col();
    await assertAnswers(orders, { has_min_header_col: false, has_max_header_col: false });
    assert.equal((await orders.fetchrow_hashref(3)).Due, 45352);
  });
});

eachFormat("a worksheet's iterators", ({ open, sheet }) => {
  const column = async (options, bookOptions = {}) =>
    (await collect((await sheet('Types', bookOptions)).rows(options))).map((row) => row[1]);

  it('give an array for each row, with null for what is empty', async () => {
    assert.deepEqual(await collect((await sheet('Orders')).rows({ dates: 'serial' })), [
      [null, 'Orders of March'],
      [],
      [null, 'Item name', 'Count', 'Count', null, 'Due'],
      [null, 'Bolt', 3, 30, 'spare', 45352],
      [null, 'Nut', 5],
      [],
      [null, 'Washer', 7, 70],
    ]);
    assert.deepEqual(await collect((await sheet('Empty')).rows()), []);
  });

  it('give typed values, and dates in each mode', async () => {
    const [, text, number, date, time, elapsed, boolean, error] = await column({});
    assert.deepEqual([text, number, boolean, error.code, `${error}`], ['Zoë & <co>', 1234.5, true, '#N/A', '#N/A']);
    assert.deepEqual([date.toISO(), time.toISO(), elapsed.as('hours')], ['2024-02-29T00:00:00.000Z', 'PT13H30M', 36]);
    assert.deepEqual((await column({ dates: 'iso' })).slice(3, 6), ['2024-02-29', '13:30:00', 'PT36H']);
    assert.deepEqual((await column({ dates: 'date' }))[3], new Date('2024-02-29T00:00:00Z'));
    assert.deepEqual((await column({ formatted: true })).slice(4, 8), ['13:30', '36:00', 'TRUE', '#N/A']);
    await assert.rejects(column({ dates: 'local' }), { code: 'INVALID_ARGUMENT' });
  });

  it("take the workbook's options where they have none", async () => {
    const reports = [];
    assert.equal((await column({}, { dates: 'iso', on_progress: (report) => reports.push(report) }))[3], '2024-02-29');
    assert.deepEqual(reports.at(-1), { sheet: 'Types', rows: 15, fraction: 1 });
    assert.equal((await column({ dates: 'serial' }, { dates: 'iso' }))[3], 45351);
    assert.equal((await column({}, { formatted: true }))[2], '1,234.50');
  });

  it('give records below a header that is found, numbered or named', async () => {
    const orders = await sheet('Orders');
    const empty = { Count_2: null, blank_header_0: null, Due: null };
    const expected = [
      { 'Item name': 'Bolt', Count: 3, Count_2: 30, blank_header_0: 'spare', Due: '2024-03-01' },
      { ...empty, 'Item name': 'Nut', Count: 5 },
      { ...empty, 'Item name': 'Washer', Count: 7, Count_2: 70 },
    ];
    for (const headers of [undefined, 2, [2]])
      assert.deepEqual(await collect(orders.records({ headers, dates: 'iso' })), expected);
    assert.deepEqual(await collect((await sheet('Hidden')).records({ headers: ['a', 'b'] })), [
      { a: 'unseen', b: null },
    ]);
  });

  it('give batches of a size', async () => {
    const types = await sheet('Types');
    const sizes = async (batches) => (await collect(batches)).map((batch) => batch.length);
    assert.deepEqual(await sizes(types.batches({ size: 6 })), [6, 6, 3]);
    assert.deepEqual(await sizes(types.record_batches({ size: 10 })), [10, 4]);
    await assert.rejects(sizes(types.batches({ size: 0 })), { code: 'INVALID_ARGUMENT' });
  });

  it('stop at their own signal or that of the workbook', async () => {
    await assert.rejects(column({ signal: AbortSignal.abort() }), { code: 'ABORTED' });
    await assert.rejects(open({ signal: AbortSignal.abort() }), { code: 'ABORTED' });
    const controller = new AbortController();
    const types = await sheet('Types', { signal: controller.signal });
    controller.abort();
    await assert.rejects(collect(types.rows()), { code: 'ABORTED' });
  });
});
