import assert from 'node:assert/strict';
import { collect } from '../../support/memory-book.js';
import { eachFormat, fixture, listening, withSheet } from '../../support/reading.js';

const SHOWN = { group_return_type: 'value' };

eachFormat('custom formats', ({ open, sheet }) => {
  it('go by cell, then column, then row, and let text pass', async () => {
    const orders = await sheet('Orders', SHOWN);
    orders.set_custom_formats({ 4: '0.0', C: (raw) => raw * 2 });
    orders.set_custom_formats({ c5: { assert_coerce: (raw) => `<${raw}>`, display_name: () => 'Angles' } });
    assert.deepEqual(await orders.fetchrow_arrayref(3), [undefined, 'Bolt', 6, '30.0', 'spare', '45352.0']);
    assert.equal(await orders.get_cell(4, 2), '<5>');
    assert.deepEqual(Object.keys(orders.get_custom_formats()), ['4', 'C', 'C5']);
    assert.deepEqual([orders.has_custom_format(4), orders.has_custom_format('D')], [true, false]);
    assert.equal(orders.get_custom_format(4).assert_coerce(1), '1.0');
  });

  it('apply to the iterators, which may add their own, but not to raw values', async () => {
    const orders = await sheet('Orders', { group_return_type: 'unformatted' });
    orders.set_custom_formats({ C: '0.0', D: '0.0' });
    const [first] = await collect(orders.records({ formats: { D: '000', F: 'd mmm' } }));
    assert.deepEqual(first, {
      'Item name': 'Bolt',
      Count: '3.0',
      Count_2: '030',
      blank_header_0: 'spare',
      Due: '1 Mar',
    });
    assert.equal(await orders.get_cell(3, 2), 3);
  });

  it('that throw give the raw value to a cursor, and fail an iterator', async () => {
    const book = await open(SHOWN);
    const orders = book.worksheet('Orders');
    orders.set_custom_formats({ C4: () => assert.fail('no') });
    assert.equal(await orders.get_cell(3, 2), 3);
    assert.equal(book.error(), 'The format of C4 failed: no');
    await assert.rejects(collect(orders.rows()), /sheet "Orders", cell C4: the custom format failed: no/);
    for (const formats of [{ 0: '0' }, { 'A:B': '0' }, { A: 5 }]) {
      assert.throws(() => orders.set_custom_formats(formats), { code: 'INVALID_ARGUMENT' });
    }
  });
});

eachFormat('the formatter', ({ open, sheet }) => {
  const shown = async (row, options) => (await sheet('Types', { ...SHOWN, ...options })).get_cell(row, 1);

  it('follows a locale, and warns of an unknown one', async () => {
    assert.equal(await shown(2, { locale: 'de-DE' }), '1.234,50');
    const { warnings, on_warning } = listening();
    assert.equal(await shown(2, { locale: 'tlh', on_warning }), '1,234.50');
    assert.match(warnings.join(), /^UNKNOWN_LOCALE/);
  });

  it('can be replaced in any part', async () => {
    const parse_excel_format_string = (code) => ({ assert_coerce: (raw) => `${raw} as ${code}`, display_name: code });
    const cases = [
      [2, { parse_excel_format_string }, '1234.5 as #,##0.00'],
      [1, { change_output_encoding: (text) => text.toUpperCase() }, 'ZOË & <CO>'],
      [13, { TextFmt: (text, encoding) => `${encoding}:${text}` }, '2:日本語'],
      [2, { ValFmt: (cell, book) => `${book.sheet_count()}:${cell.value()}` }, '5:1,234.50'],
      [2, { FmtString: () => '0' }, '1235'],
    ];
    for (const [row, formatter_inst, expected] of cases) assert.equal(await shown(row, { formatter_inst }), expected);
    const book = await open();
    book.set_formatter_inst({ ChkType: (numeric) => (numeric ? 'Date' : 'Text') });
    assert.equal((await book.worksheet(0).get_cell(2, 1)).type(), 'Date');
  });

  it('gives date objects if asked', async () => {
    const book = await open(SHOWN);
    book.get_formatter_inst().set_date_behavior(true);
    assert.equal((await book.worksheet(0).get_cell(3, 1)).toISODate(), '2024-02-29');
  });
});

describe('the table of built-in formats', () => {
  it('can be changed while reading, or replaced', () =>
    withSheet(
      fixture('features.xlsx'),
      async (sheet, book) => {
        assert.deepEqual([await sheet.get_cell(3, 1), book.get_defined_excel_format(14)], ['2024-02-29', 'yyyy-mm-dd']);
        book.set_defined_excel_formats({ '0x0E': 'dd/mm/yyyy' });
        assert.equal(await sheet.get_cell(3, 1), '29/02/2024');
        assert.equal(book.get_formatter_inst().get_defined_conversion(14).assert_coerce(45352), '01/03/2024');
        book.set_formatter_inst({ get_defined_excel_format: (id) => (id === 14 ? 'mmm yy' : undefined) });
        assert.deepEqual([await sheet.get_cell(3, 1), await sheet.get_cell(2, 1)], ['Feb 24', '1,234.50']);
      },
      SHOWN,
    ));
});
