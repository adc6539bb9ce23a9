import assert from 'node:assert/strict';
import fc from 'fast-check';
import { format } from 'numfmt';
import { compileDisplay } from '../../../formats/number/display.js';
import { quickDate } from '../../../formats/number/quick-date.js';
import { quickNumber } from '../../../formats/number/quick-number.js';

const RUNS = { seed: 1889, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) };

const QUICK_NUMBERS = [
  'General',
  '0',
  '0.00',
  '#,##0',
  '#,##0.00',
  '0%',
  '0.0%',
  '0.000000',
  '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)',
  '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-',
  '[$€-407]#,##0.00',
  '#,##0;;"none"',
  '0.0 %',
];
const OTHER_NUMBERS = [
  '@',
  '00000',
  '#,##0,',
  '0.0#',
  '#.00',
  '0.00E+00',
  '# ?/?',
  '[>100]0.0;0',
  '0"x"0',
  '#" "###" "##0',
  '"No. 1 "0',
  '0;"minus"',
  '0.',
  '0%%',
  '0.0"0"',
  '0".0"',
];
const QUICK_DATES = [
  'yyyy-mm-dd',
  'yyyy\\-mm\\-dd\\ hh:mm',
  'm/d/yy h:mm',
  'd-mmm-yy',
  'dddd, d mmmm yyyy',
  'h:mm:ss AM/PM',
  'hh:mm:ss',
  'mm:ss',
  'DD.MM.YYYY',
  '[$-407]ddd d. mmmm yyyy;@',
  'yyyy"年"m"月"d"日"',
];
const OTHER_DATES = [
  '[h]:mm:ss',
  'mm:ss.0',
  '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy',
  'h A/P',
  'mmmmm',
  'yyyy;"no"',
  'hh mm dd mm',
];

const scaled = (max, unit) => fc.integer({ min: -max, max }).map((whole) => whole / unit);
const numbers = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.noBias(fc.double({ min: 1e-5, max: 1e13, noNaN: true })),
  fc.integer(),
  ...[2, 7, 1000, 200_000, 1e10].map((unit) => scaled(2e9, unit)),
  scaled(2000, 1000),
  fc.constantFrom(0, -0, 0.999_999_999_96, 999.995, 1.005, 999_999.5, 999_999_999.96, 2 ** 31),
);
const serials = fc.oneof(
  scaled(4e9, 86_400),
  scaled(8e9, 172_800),
  scaled(100 * 1440, 1440),
  scaled(3_000_000, 1),
  fc.constantFrom(0, 60, 0.999_999_9, 45_291.999_995, 2_958_465.999_999, 2_958_466),
);
const settings = fc.constantFrom(
  {},
  {},
  { locale: 'de' },
  { locale: 'fr' },
  { locale: 'sv' },
  { locale: 'ja' },
  { skipChar: '\u0001', fillChar: '\u0002' },
);

function holdsEqual(codes, values) {
  const property = fc.property(
    fc.constantFrom(...codes),
    settings,
    fc.array(values, { minLength: 20 }),
    (code, options, list) => {
      const display = compileDisplay(code, options);
      for (const value of list)
        assert.equal(display(value), format(code, value, { throws: false, ...options }), `${value}`);
    },
  );
  fc.assert(property, RUNS);
}

describe('compileDisplay', () => {
  it('equals numfmt for numbers', () => holdsEqual([...QUICK_NUMBERS, ...OTHER_NUMBERS], numbers));

  it('equals numfmt for dates and times', () => holdsEqual([...QUICK_DATES, ...OTHER_DATES], serials));

  it('does not ask numfmt again for each value of a common format', () => {
    for (const code of [...QUICK_NUMBERS, ...QUICK_DATES]) {
      let calls = 0;
      const showAs = (pattern, value) => {
        calls++;
        return format(pattern, value);
      };
      const quick = QUICK_DATES.includes(code)
        ? quickDate(code, showAs)
        : quickNumber(code, (value) => showAs(code, value));
      for (let day = 45_000; day < 46_000; day++) quick(day + 0.26);
      assert.ok(calls < 30, `${code} made ${calls} calls`);
    }
  });

  const seconds = (count) => count / 86_400;
  const CASES = [
    ['yyyy-mm-dd', 0, '1904-01-01', { date1904: true }],
    ['yyyy-mm-dd hh:mm', 43_889.5, '2024-02-29 12:00', { date1904: true }],
    ['[h]:mm', 1.5, '36:00', { date1904: true }],
    ['h:mm', -0.25, '-6:00', { date1904: true }],
    ['0.00 EUR', 2, '2.00 EUR'],
    ['hh:mm:ss a/p', seconds(52_527), '02:35:27 p'],
    ['h A/P" a/p"', 0.25, '6 A a/p'],
    ['[s]" or "ss" s"', seconds(7384), '7384 or 7384 s'],
    ['"It was "[h]" or "h:mm', 3.125, 'It was 75 or 75:00'],
    ['General', true, 'TRUE'],
    ['0.00', false, 'FALSCH', { locale: 'de' }],
    ['@', 'a  b', 'a  b'],
    ['0;0;0;"<"@">"', 'a', '<a>'],
    ['0', null, ''],
    ['b2yyyy-mm-dd', 60, '######'],
  ];
  for (const [code, value, text, options] of CASES) {
    it(`shows ${value} under ${code} as "${text}"`, () => assert.equal(compileDisplay(code, options)(value), text));
  }
});
