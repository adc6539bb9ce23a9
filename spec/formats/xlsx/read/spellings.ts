// Arbitrary XML for rows and strings: mostly as writers spell it, with every oddity we know of mixed in.
import fc from 'fast-check';

/** Mostly `usual`, so that the scanner takes many whole items and declines some. */
const mostly = (usual, ...odd) =>
  fc.oneof({ weight: 30, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...odd) });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const fixed = fc.constant;
const some = (item, maxLength) => fc.array(item, { maxLength }).map((texts) => texts.join(''));
const gap = mostly(fixed(''), ' ', '\n\t', '\r\n  ', '<!-- </row></si> -->', '<?pi a>b?>');

const characters = some(
  fc.oneof(
    {
      weight: 8,
      arbitrary: fc.constantFrom('a', 'Order 7', ' ', '1', 'é', '東京', '😀', '>', '"', "'", '_', 'x', '\n', '\t'),
    },
    { weight: 2, arbitrary: fc.constantFrom('&amp;', '&lt;', '&quot;', '&#10;', '&#13;', '&#x1F600;', '\r\n', '\r') },
    { weight: 1, arbitrary: fc.constantFrom('_x000D_', '_x005F_x0041_', '&#95;x0041_', '\ufeff', 'long '.repeat(20)) },
    { weight: 1, arbitrary: mostly(fixed(''), '<![CDATA[<v>&]]>', '<!-- c -->', '&#X41;', '&#0000000065;') },
  ),
  4,
);

const textElement = fc.oneof(
  {
    weight: 9,
    arbitrary: joined(
      mostly(fc.constantFrom('<t>', '<t xml:space="preserve">'), '<t >', "<t xml:space='preserve'>"),
      characters,
      fixed('</t>'),
    ),
  },
  { weight: 1, arbitrary: fc.constantFrom('<t/>', '<t></t>', '<t />') },
);
const run = joined(fc.constantFrom('<r>', '<r><rPr><b/></rPr>'), textElement, fixed('</r>'));
const reading = joined(fixed('<rPh sb="0" eb="1">'), textElement, gap, fixed('</rPh>'));

/** The inside of an `si` or `is`. */
const richText = joined(
  gap,
  fc.oneof({ weight: 12, arbitrary: textElement }, { weight: 1, arbitrary: some(run, 2) }),
  fc.oneof({ weight: 4, arbitrary: fixed('') }, { weight: 1, arbitrary: some(reading, 2) }),
  mostly(fc.constantFrom('', '', '<phoneticPr fontId="1"/>'), '<phoneticPr fontId="1"></phoneticPr>', '<t>more</t>'),
  gap,
);

export const stringItems = fc.array(
  joined(fc.oneof({ weight: 20, arbitrary: joined(fixed('<si>'), richText, fixed('</si>')) }, fixed('<si/>')), gap),
  { maxLength: 12, size: 'max' },
);

/** How many shared strings and styles the rows may use. */
export const STRINGS = 6;
export const STYLES = 4;

const number = mostly(
  fc.oneof(
    fc.integer().map(String),
    fc.double({ min: -1e6, max: 1e6, noNaN: true }).map(String),
    fixed('45292.520833333336'),
  ),
  ...[
    '',
    ' 1 ',
    '+1',
    '1.',
    '.5',
    '-0',
    '1E+30',
    '5.3999999999999999E-2',
    '1E-12',
    '1E-',
    '1e999',
    '0x10',
    'NaN',
    '-',
    '1.2.3',
    '1,5',
    '&#49;2',
    '007',
  ],
);
const value = (text) => joined(mostly(fixed('<v>'), '<v >', '<v xml:space="preserve">'), text, fixed('</v>'));
const typed = (types, body) => fc.tuple(fc.constantFrom(...types), body);
const content = fc.oneof(
  { weight: 5, arbitrary: typed(['', '', 'n'], value(number)) },
  { weight: 4, arbitrary: typed(['s'], value(mostly(fc.nat(STRINGS - 1).map(String), ' 1', '', '02'))) },
  {
    weight: 2,
    arbitrary: typed(['inlineStr', 'inlineStr', '', 'str'], joined(fixed('<is>'), richText, fixed('</is>'))),
  },
  typed(['b'], value(fc.constantFrom('0', '1', 'true', 'FALSE', '2', ''))),
  typed(['str', 'str', 'inlineStr', 'n'], value(characters)),
  typed(['e'], value(fc.constantFrom('#N/A', '#DIV/0!'))),
  typed(['d'], value(fc.constantFrom('2024-02-29T12:30:00', '2024-01-01', '12:30', 'soon'))),
  typed(['', 's', 'str', 'inlineStr'], fc.constantFrom(undefined, '', '<v/>', '<v />', '<is/>')),
);
const formula = fc.oneof(
  { weight: 4, arbitrary: fixed('') },
  mostly(
    fc.constantFrom(
      '<f>A1&amp;"_x000A_"</f>',
      '<f aca="false">SUM(A1:B2)&gt;0</f>',
      '<f t="shared" ref="A1:Z99" si="0">C9+$A$1</f>',
      '<f t="shared" si="0"/>',
      '<f t="array" ref="A1:B2">A1:B2*2</f>',
      '<f/>',
    ),
    "<f t='shared' si='0'></f>",
    '<f note="a>b">1</f>',
    '<f\n>1</f>',
    '<foo>1</foo>',
  ),
);

/** Attributes by name, spelled and ordered in some way. Undefined ones are left out. */
const spelling = fc
  .tuple(mostly(fixed(' N="V"'), " N='V'", '  N="V"', '\nN="V"', ' N = "V"', ' N="V" '), fc.nat(5))
  .map(([pattern, order]) => (attributes) => {
    const list = Object.entries(attributes).filter(([, text]) => text !== undefined && text !== '');
    return (order === 0 ? list.reverse() : list)
      .map(([name, text]) => pattern.replace(/[NV]/g, (part) => (part === 'N' ? name : text)))
      .join('');
  });
const often = fc.nat(5).map((n) => n > 0);

const cell = fc.record({
  step: mostly(fc.constantFrom(1, 1, 1, 2, 30, 700), 0, -1),
  named: often,
  style: mostly(fc.constantFrom('', '', '0', '1', '3'), '99', '-1', ' 2'),
  extra: mostly(fixed({}), { cm: '1' }, { ph: '1' }),
  spelling,
  content,
  formula,
  gaps: fc.tuple(gap, gap, gap, gap),
});
const row = fc.record({
  step: mostly(fc.constantFrom(1, 1, 1, 2, 1000), 0),
  named: often,
  spans: mostly(fc.constantFrom('', '1:12', '3:400'), '1:2 5:6'),
  settings: mostly(
    fc.constantFrom(
      {},
      {},
      { 'x14ac:dyDescent': '0.25' },
      { ht: '30', customHeight: '1' },
      { hidden: 'true', s: '2', customFormat: '1' },
    ),
    { note: 'a>b' },
    { note: 'é', outlineLevel: '2' },
  ),
  spelling,
  cells: fc.array(cell, { maxLength: 5 }),
  short: fc.boolean(),
  gap,
});

function cellXml({ named, style, extra, spelling, content: [type, body], formula, gaps }, reference) {
  const start = `<c${spelling({ r: named ? reference : '', s: style, t: type, ...extra })}`;
  return body === undefined
    ? `${start}/>${gaps[3]}`
    : `${start}>${gaps[0]}${formula}${gaps[1]}${body}${gaps[2]}</c>${gaps[3]}`;
}

const letters = (col) => (col >= 26 ? letters(Math.floor(col / 26) - 1) : '') + String.fromCharCode(65 + (col % 26));

export const rowItems = fc.array(row, { maxLength: 8, size: 'max' }).map((rows) => {
  let number = 0;
  return rows.map(({ step, named, spans, settings, spelling, cells, short, gap }) => {
    number = Math.max(1, number + (named ? step : 1));
    const start = `<row${spelling({ r: named ? number : '', spans, ...settings })}`;
    let col = -1;
    const inside = cells.map((item) => {
      col = Math.max(0, col + (item.named ? item.step : 1));
      return cellXml(item, `${letters(col)}${number}`);
    });
    return `${cells.length === 0 && short ? `${start}/>` : `${start}>${inside.join('')}</row>`}${gap}`;
  });
});

export const prefixes = fc.constantFrom('', '', 'x:', 'spreadsheet:');

export function prefixed(xml, prefix) {
  return Buffer.from(xml.replace(/<(\/?)(?=\w)/g, `<$1${prefix}`));
}

/** Chunk sizes, used in turn. */
export const chunkSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 3000 })), {
  minLength: 1,
  maxLength: 5,
});

export function cut(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  return chunks;
}
