import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DateTime, Duration } from 'luxon';
import { CellError } from '../../../../formats/model/cell.js';
import { bytesOf, dataOf, read, withCells } from './support.js';

const rowOf = async (cells, vars = {}, options = {}) =>
  (await dataOf(withCells(cells), vars, options)).worksheets[0].cells[0];
const text = (contents) => ({ contents, type: 'string' });

describe('Liquid in JSON templates', () => {
  const vars = {
    n: 3,
    s: 'a"b',
    list: [1, 2],
    day: new Date('2024-03-01T14:30:00Z'),
    zoned: DateTime.fromISO('2024-03-01T14:30', { zone: 'Asia/Tokyo' }),
    span: Duration.fromObject({ hours: 36 }),
    big: 12_345_678_901_234_567n,
    error: new CellError('#N/A'),
    nothing: null,
    look: { bold: true },
    pair: ['formula', '1+1'],
  };
  const DATE = { contents: '2024-03-01T14:30:00', type: 'date_time' };

  for (const [cells, ...expected] of [
    ['{"contents": {{ n }}}', { contents: 3 }],
    ['{"contents": -{{ n }}.5}', { contents: -3.5 }],
    ['{"contents": "{{ n }}"}', { contents: '3' }],
    ['{"contents": {{ s }}}', text('a"b')],
    ['{"contents": {{ s | json }}}', text('a"b')],
    ['{"contents": "{{ list | json }}"}', text('[1,2]')],
    ['{"contents": "<{{ s | upcase }}\\n>"}', text('<A"B\n>')],
    ['{"type": "number", "contents": {{ "7" }}}', { type: 'number', contents: '7' }],
    ['{"contents": {{ s }}, "type": null}', text('a"b')],
    ['{"contents": {{ day }}}, {"contents": "{{ zoned }}"}', DATE, DATE],
    ['{"contents": "{{ day }}!"}', text('2024-03-01T14:30:00!')],
    ['{"contents": "{{ zoned | date: "%d %b %H:%M" }}"}', text('01 Mar 14:30')],
    ['{"contents": "{{ "2024-03-01T14:30" | date: "%H:%M" }}"}', text('14:30')],
    ['{{ span | c }}, {{ big | c }}', { contents: 1.5 }, text('12345678901234567')],
    ['{{ error | c }}, {{ nothing | c }}', { contents: '#N/A', type: 'error' }, {}],
    ['{% for i in list %}{"contents": {{ i }}},{% endfor %}', { contents: 1 }, { contents: 2 }],
    ['{% for i in list %}{{ forloop.rindex | c }},{% endfor %}', { contents: 2 }, { contents: 1 }],
    ['{% raw %}{"contents": "{{ n }}"}{% endraw %}', { contents: '{{ n }}' }],
    ['{"format": {{ look }}}', { format: { bold: true } }],
    ["{{ '7' | c: nil, 'number' }}", { contents: '7', type: 'number' }],
    ["{{ n | c: look, size: 9, formula: 'A2' }}", { contents: 3, formula: 'A2', format: { bold: true, size: 9 } }],
    ["{% format 'f', italic: true, size: n %}{{ s | c: 'f' }}", { ...text('a"b'), format: { italic: true, size: 3 } }],
    ["{% format 'f', size: 8 %}{\"format\": {{ 'f' | format: top: 'thin' }}}", { format: { size: 8, top: 'thin' } }],
  ]) {
    it(`reads ${cells}`, async () => assert.deepEqual(await rowOf(cells, vars), expected));
  }

  it('gives merges', async () => {
    const { worksheets } = await dataOf(`{"worksheets": [{"merge": [{{ 'A1:B1' | merge: s, look }}]}]}`, vars);
    assert.deepEqual(worksheets[0].merge, [{ range: 'A1:B1', ...text('a"b'), format: { bold: true } }]);
  });

  it('keeps any variable inside its string, however it is printed', async () => {
    const ways = [
      '"{{ v }}"',
      '{{ v }}',
      '{{ v | json }}',
      '"{{ v | raw }}"',
      '"{% echo v %}"',
      '"{% cycle v %}"',
      '"{% liquid echo v %}"',
      '{% capture x %}{{ v }}{% endcapture %}"{{ x }}"',
    ];
    const cells = [...ways.map((way) => `{"contents": ${way}}`), '{{ v | c }}'];
    const hostile = fc.array(
      fc.constantFrom('"', '\\', '\n', '\0', '\ud800', '}', ',"formula":"1', '{{ v }}', '\\u0022', '=', ' '),
      { minLength: 1 },
    );
    const property = fc.asyncProperty(hostile, async (parts) => {
      const v = parts.join('');
      assert.deepEqual(
        await rowOf(cells.join(), { v }),
        cells.map(() => text(v)),
      );
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });

  it('never takes the text of a variable for a formula, a link or a number', async () => {
    const values = ['=1+1', 'https://example.com/', '007'];
    const template =
      '{"worksheets": [{"cells": [[{% for v in values %}{"contents": "{{ v }}"},{% endfor %}], {{ row }}]}]}';
    const [{ rows, layout }] = (
      await read(await bytesOf(template, { values, row: values.map((contents) => ({ contents })) }))
    ).sheets;
    assert.deepEqual([rows[0].values, rows[1].values, layout.hyperlinks], [values, values, []]);
  });

  it('warns of a missing variable once, with its line', async () => {
    const warnings = [];
    const cells =
      '{% for i in list %}\n{"contents": "{{ i.typo }}{{ x | default: 1 }}{{ nothing }}"},{% endfor %}\n{% for i in gone %}{% endfor %}';
    await rowOf(cells, vars, {
      on_warning: ({ code, message }) => warnings.push(`${code} ${message.split(' has')[0]}`),
    });
    assert.deepEqual(warnings, ['MISSING_VARIABLE line 2: "i.typo"', 'MISSING_VARIABLE line 3: "gone"']);
  });

  const loop = { self: {} };
  loop.self = loop;
  const unfit = { ...vars, loop, stream: (async function* () {})(), invalid: new Date(Number.NaN), nan: Number.NaN };
  for (const [cells, message] of [
    ['\n\n{% if n %}', /^line 3: .*not closed/],
    ['\n{{ n | nosuch }}', /^line 2: undefined filter: nosuch$/],
    ['{% for i in (1..9) %}\n{},\n{% endfor %}\n{} {}', /^line 4: the JSON is invalid/],
    ['{%- if n -%}\n\n\n ]]]] {% endif %}', /^line 4: the JSON is invalid/],
    ['{}\n{{ s }}', /^line 2: the JSON is invalid/],
    ['{"contents": "C:\\{{ s }}"}', /backslash/],
    ['{"contents": {{ nan }}}', /found "NaN"/],
    ["\n{{ n | c: 'nosuch' }}", /^line 2: there is no format "nosuch"/],
    ['{{ n | c: pair }}', /there is no format/],
    ["{% format 'f', { bold: true } %}", /write a format as/],
    ["\n{% include 'package.json' %}", /^line 2: a template cannot read files/],
    ["{% liquid render 'package.json' %}", /cannot read files/],
    ["{% layout 'package.json' %}", /cannot read files/],
    ['{% for i in stream %}{% endfor %}', /"stream" is a promise, a generator or a stream/],
    ['{{ invalid | c }}', /invalid date/],
    ['{{ loop }}', /nested over 64/],
  ] as const) {
    it(`refuses ${JSON.stringify(cells)}`, () =>
      assert.rejects(rowOf(cells, unfit), { code: 'INVALID_TEMPLATE', message }));
  }

  const list = Array(1000).fill(0);
  const endless = (body) =>
    `{% for a in list %}{% for b in list %}{% for c in list %}${body}{% endfor %}{% endfor %}{% endfor %}`;
  for (const [title, cells, options, message] of [
    ['a huge range', '{% for i in (1..100000000) %}{% endfor %}', {}, /memory_limit/],
    ['endless cells', endless('{},'), { memory_limit: 1e5 }, /memory_limit/],
    ['an endless string', `"${endless('text')}"`, { memory_limit: 1e5 }, /memory_limit/],
    [
      'a doubling capture',
      `{% assign x = 1 %}${endless('{% capture x %}{{ x }}{{ x }}{% endcapture %}')}`,
      {},
      /memory_limit/,
    ],
    ['an endless loop', endless(''), { time_limit: 20 }, /time_limit/],
  ] as const) {
    it(`stops ${title}`, () => assert.rejects(rowOf(cells, { list }, options), { code: 'LIMIT_EXCEEDED', message }));
  }

  it('stops at the signal', () =>
    assert.rejects(rowOf(endless(''), { list }, { signal: AbortSignal.timeout(20) }), { code: 'ABORTED' }));
});
