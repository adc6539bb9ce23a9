import assert from 'node:assert/strict';
import { createTyper } from '../../../formats/csv/typing.js';
import { compileDisplay } from '../../../formats/number/display.js';

function typed(text: string, options = {}) {
  const value = createTyper(options)(text);
  return typeof value === 'object' ? compileDisplay(value.format)(value.serial) : value;
}

describe('typing text', () => {
  const german = { locale: 'de-DE' };
  for (const [text, expected, options] of [
    ['10', 10],
    [' -2.5 ', -2.5],
    ['-0', 0],
    ['.0525', 0.0525],
    ['+5', 5],
    ['－１２３４．５', -1234.5],
    ['２０２４／２／３', '2024-02-03'],
    ['1e3', 1000],
    ['1.5E-10', 1.5e-10],
    ['1,234', 1234],
    ['1,23,456.5', 123456.5],
    ["1'234.50", 1234.5],
    ['8.2%', 0.082],
    ['-$1,234.50', -1234.5],
    ['(1,234.50)', -1234.5],
    ['12.50-', -12.5],
    ['123456789012345', 123456789012345],
    ['0.30000000000000004', 0.1 + 0.2],
    ['1.234', 1234, german],
    ['1.234,5 €', 1234.5, german],
    ['1 234,5', 1234.5, { decimal: ',' }],
    ['1,5', 1.5, { locale: 'en-US', decimal: ',' }],
    ['2024-02-29', '2024-02-29'],
    ['2024/2/3', '2024-02-03'],
    ['2024-02-03T04:05:06.789Z', '2024-02-03 04:05:06.789'],
    ['1/12/2009', '2009-01-12'],
    ['1/12/09 12:05 AM', '2009-01-12 00:05'],
    ['20-Jan-2009 13:05:09', '2009-01-20 13:05:09'],
    ['January 5, 2024', '2024-01-05'],
    ['01.02.2024', '2024-02-01'],
    ['1:30 pm', '13:30'],
    ['1/12/2009', '2009-12-01', { locale: 'en-GB' }],
    ['01.02.24', '2024-02-01', german],
    ['3. März 2024', '2024-03-03', german],
    ['24/01/02', '2024-01-02', { locale: 'ja-JP' }],
    ['20240203', '2024-02-03', { date_format: 'yyyyMMdd' }],
    ['01/02/2024', '2024-02-01', { date_format: 'dd/mm/yyyy' }],
    ['01/02/2024 03:04', '2024-02-01 03:04:00', { date_format: 'dd/mm/yyyy HH:mm' }],
    ['1/2/2024 10:00', '2024-02-01 10:00', { date_format: 'DD/MM/YYYY' }],
  ] as const) {
    it(`reads "${text}" as ${expected}${options ? ` under ${JSON.stringify(options)}` : ''}`, () => {
      assert.equal(typed(text, options), expected);
    });
  }

  for (const text of [
    ...[
      '',
      '007',
      '００７',
      '-01',
      '00.5',
      '1234567890123456',
      '0.12345678901234567891',
      '1e999',
      '1e-999',
      '2310009E13',
    ],
    ...['1-2', '1/2', 'MARCH1', 'SEPT2', '1-Mar', '1.2.3', '10.11.12', '20-12-34', '2024.1.2', '1.', '.', '-', '(1)'],
    ...['+4930123456', '123 456 789', '1,2', '12,34.5', 'NaN', 'Infinity', '10d', '0x1F', '=1+1', '--1', 'TRUE'],
    ...['13/13/2024', '2/30/2024', '2023-02-29', '31-Apr-2024', '1899-12-31', '25:00', '1:2', '1/2/2024 x'],
    '2024-02-03T04:05:06+02:00',
  ]) {
    it(`leaves "${text}" as text`, () => assert.equal(typed(text), undefined));
  }

  it('leaves an IP address and an impossible date as text under any options', () => {
    assert.equal(typed('192.168.100.200', german), undefined);
    assert.equal(typed('31/02/2024', { date_format: 'dd/MM/yyyy' }), undefined);
  });

  it('refuses options that mean nothing', () => {
    for (const options of [{ locale: 'not a tag' }, { locale: 'xx' }, { decimal: ';' }, { date_format: 'dd' }]) {
      assert.throws(() => createTyper(options as never), { code: 'INVALID_ARGUMENT' });
    }
  });
});
