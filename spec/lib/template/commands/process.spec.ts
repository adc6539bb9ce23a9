import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { DateTime } from 'luxon';
import { from } from 'rxjs';
import { rangeName } from '../../../../formats/model/address.js';
import { loadTemplate } from '../../../../lib/template/index.js';
import { formula } from '../../../../lib/writer/index.js';
import { useScratch } from '../../../support/scratch.js';
import { PRICE_LIST, readBack, writeTemplate } from '../../../support/templates.js';

const ITEMS = [
  ['#sheet', 'S'],
  ['header'],
  ['item', 'Bolt', 2],
  ['item', { price: 4, name: 'Nut', other: 1 }],
  ['footer'],
];
const LIST = [
  ['Name', 'Price', 'Gross'],
  ['Bolt', 2, '=B2*1.25'],
  ['Nut', 4, '=B3*1.25'],
  ['Total', null, '=SUM(C$2:C3)'],
];

describe('Template.process', () => {
  const file = useScratch();
  let warnings: string[];
  async function run(cells, commands, { more = undefined, others = {}, to = 'xlsx', ...options } = {}) {
    warnings = [];
    const template = await loadTemplate(await writeTemplate(file('t.xlsx'), { S: cells, ...others }, more));
    const on_warning = ({ code }) => warnings.push(code);
    await template.process(commands, file(`out.${to}`), { on_warning, ...options });
    return readBack(file(`out.${to}`));
  }
  const grid = async (cells, commands, options?) => (await run(cells, commands, options)).sheets.S.grid;

  for (const [source, target] of [
    ['xlsx', 'xlsx'],
    ['xlsx', 'xls'],
    ['xls', 'xlsx'],
    ['xls', 'xls'],
  ]) {
    it(`fills an ${source} template into an ${target} file`, async () => {
      const template = await loadTemplate(await writeTemplate(file(`t.${source}`), { S: PRICE_LIST }));
      const summary = await template.process(ITEMS, file(`out.${target}`));
      assert.deepEqual(summary, { rows: 4, sheets: 1, bytes: readFileSync(file(`out.${target}`)).length });
      const { grid, styles, layout } = (await readBack(file(`out.${target}`))).sheets.S;
      assert.deepEqual(grid, LIST);
      assert.deepEqual([styles.A1.font.bold, styles.B3.numberFormat, layout.comments], [true, '0.00', []]);
    });
  }

  it('takes an iterable, an async iterable or an Observable, several at once', async () => {
    const template = await loadTemplate(await writeTemplate(file('t.xlsx'), { S: PRICE_LIST }));
    async function* slowly() {
      yield* ITEMS;
    }
    const sources = [new Set(ITEMS), slowly(), from(ITEMS)];
    await Promise.all(sources.map((commands, i) => template.process(commands, file(`${i}.xlsx`))));
    for (const i of sources.keys()) assert.deepEqual((await readBack(file(`${i}.xlsx`))).sheets.S.grid, LIST);
  });

  it('writes typed values as they are, and text as text', async () => {
    const values = [
      '=1+1',
      '007',
      '12',
      true,
      null,
      formula('1+1'),
      DateTime.utc(2024, 1, 2),
      new Date('2024-01-02T12:00Z'),
    ];
    const { sheets } = await run({ A1: ['', '@tbegin(t) #1 @tend'] }, [
      ['#sheet', 'S'],
      ...values.map((value) => ['t', value]),
    ]);
    assert.deepEqual(sheets.S.grid, [['=1+1'], ['007'], ['12'], [true], [], ['=1+1'], [45293], [45293.5]]);
    assert.deepEqual([sheets.S.rows[0].values, sheets.S.rows[0].details], [['=1+1'], undefined]);
    assert.equal(sheets.S.styles.A7.numberFormat, 'yyyy-mm-dd');
  });

  it('leaves missing values empty, warns of extra ones, and takes values as one array', async () => {
    const commands = [['#sheet', 'S'], ['item', 'a'], ['item', 'b', 1, 2], [], ['## note'], ['item', ['c', 3]]];
    const values = (await grid(PRICE_LIST, commands)).map((row) => row.slice(0, 2));
    assert.deepEqual(values, [
      ['a', null],
      ['b', 1],
      ['c', 3],
    ]);
    assert.deepEqual(warnings, ['EXTRA_VALUES']);
  });

  it('makes many sheets of one source', async () => {
    const commands = [
      ['#sheet', 's', 'One'],
      ['item', 'a', 1],
      ['#end'],
      ['#sheet', 'S', 'Two'],
      ['header'],
      ['item', 'b', 2],
    ];
    const { sheets } = await run(PRICE_LIST, commands);
    assert.deepEqual(Object.keys(sheets), ['One', 'Two']);
    assert.deepEqual([sheets.One.grid, sheets.Two.grid[1]], [[['a', 1, '=B1*1.25']], ['b', 2, '=B2*1.25']]);
  });

  it('moves absolute references with a sheet whose templates start right of column A', async () => {
    const cells = { C1: [1, '@tbegin(t) #1'], D1: '=$C$1+S!C1', E1: ['=SUM($A1:D1)&$A$1', '@tend'] };
    assert.deepEqual(
      (
        await grid(cells, [
          ['#sheet', 'S'],
          ['t', 5],
          ['t', 6],
        ])
      )[1],
      [6, '=$A$1+A2', '=SUM($A2:B2)&#REF!'],
    );
    assert.deepEqual(warnings, ['BROKEN_REFERENCE']);
  });

  it('makes no circular total of a report without items', async () => {
    assert.deepEqual((await grid(PRICE_LIST, [['#sheet', 'S'], ['header'], ['footer']]))[1][2], '=SUM(C1:C1)');
  });

  const TWO_ROWS = { A1: ['', '@tbegin(t) #1'], B1: [0, '#2'], C1: '=B1*2', B2: [0, '#3'], C2: ['=B2*3', '@tend'] };
  it('selects and repeats columns, each repeat with a value of its own, and restores them', async () => {
    const commands = [
      ['#sheet', 'S'],
      ['#select', 't', 1, 2, 3, 2, 3],
      ['t', 'a', 1, 2, 3, 4],
      ['#select', 't'],
      ['t', 'b', 5, 6],
    ];
    const more = (book, sheet) => sheet.merge_range('A1:A2', '', book.add_format());
    const { grid, layout } = (await run(TWO_ROWS, commands, { more })).sheets.S;
    assert.deepEqual(grid, [
      ['a', 1, '=B1*2', 2, '=D1*2'],
      [null, 3, '=B2*3', 4, '=D2*3'],
      ['b', 5, '=B3*2'],
      [null, 6, '=B4*3'],
    ]);
    assert.deepEqual([...layout.merges].map(rangeName), ['A1:A2', 'A3:A4']);
  });

  it('builds templates of styles, each row as tall as its tallest', async () => {
    const cells = { A1: [0, '@style(A,true)', { italic: true }], A2: ['and', '@style(B)'], C3: ['=A3+1', '@style(C)'] };
    const commands = [
      ['#sheet', 'S'],
      ['#template', 'T', 2, 'A', 'B', 'C', 'A', 'A', 'C'],
      ['T', 100, 200, 300],
    ];
    const { grid, styles, rows } = (await run(cells, commands, { more: (_, sheet) => sheet.set_row(1, 30) })).sheets.S;
    assert.deepEqual(grid, [
      [100, 'and', '=A1+1'],
      [200, 300, '=A2+1'],
    ]);
    assert.deepEqual([styles.B2.font.italic, rows[0].props.height, rows[1].props], [true, 30, undefined]);
  });

  describe('with other sheets', () => {
    const cells = { A1: ['=Rates!A1*Tax', '@tbegin(t) @tend'] };
    const commands = [['#sheet', 'S'], ['t'], ['t']];
    const options = { others: { Rates: { A1: 3, A2: 0.2 } }, more: (book) => book.define_name('Tax', '=Rates!$A$2') };

    it('keeps those asked for, and references to them stay put', async () => {
      const { sheets, names } = await run(cells, commands, { ...options, keep_sheets: ['rates'] });
      assert.deepEqual(Object.keys(sheets), ['Rates', 'S']);
      assert.deepEqual(
        [sheets.Rates.grid, sheets.S.grid],
        [
          [[3], [0.2]],
          [['=Rates!A1*Tax'], ['=Rates!A1*Tax']],
        ],
      );
      assert.deepEqual([names.map(({ formula }) => formula), warnings], [['Rates!$A$2'], []]);
    });

    it('drops the rest, and says what that breaks', async () => {
      const { sheets, names } = await run(cells, commands, options);
      assert.deepEqual([Object.keys(sheets), sheets.S.grid[0], names], [['S'], ['=#REF!*Tax'], []]);
      assert.deepEqual(warnings, ['BROKEN_REFERENCE', 'BROKEN_REFERENCE']);
    });

    it('forgets the results that a kept sheet worked out from placeholders', async () => {
      const others = { Sum: { A1: formula('SUM(S!B:B)', 1) } };
      const { sheets } = await run(PRICE_LIST, ITEMS, { others, keep_sheets: ['Sum'] });
      assert.deepEqual(sheets.Sum.rows[0].values, [null]);
      const renamed = run(PRICE_LIST, [['#sheet', 'S', 'Other']], { others, keep_sheets: ['Sum'] });
      await assert.rejects(renamed, { message: /"Sum" refers to "S", which the output lacks/ });
    });

    it('points a reference to a template sheet at the output made from it', async () => {
      const others = { T: { A1: ['=SUM(S!B:B)', '@tbegin(t) @tend'] } };
      const { sheets } = await run(PRICE_LIST, [['#sheet', 'S', 'May 1'], ['#sheet', 'T'], ['t']], { others });
      assert.deepEqual(sheets.T.grid, [["=SUM('May 1'!B:B)"]]);
    });
  });

  it('goes on in a new sheet under the same header, or names the limit', async () => {
    const commands = [
      ['#sheet', 'S'],
      ['header'],
      ...Array.from({ length: 65_537 }, (_, i) => ['item', 'x', i]),
      ['footer'],
    ];
    await assert.rejects(run(PRICE_LIST, commands, { to: 'xls' }), {
      code: 'FORMAT_LIMIT',
      message: /65536 rows.*overflow/,
    });
    const { sheets } = await run(PRICE_LIST, commands, { to: 'xls', overflow: 'new_sheet' });
    assert.equal(sheets.S.grid.length, 65_536);
    assert.deepEqual(sheets['S (2)'].grid, [LIST[0], ['x', 65_535, '=B2*1.25'], ['x', 65_536, '=B3*1.25'], LIST[3]]);
    assert.deepEqual(warnings, ['SHEET_CONTINUED']);
  });

  const faults = [
    [[['item']], 'INVALID_COMMAND', /line 1: "item" comes before any #sheet.*"S"/],
    [[], 'INVALID_COMMAND', /nothing to write/],
    [[['#sheet', 'X']], 'UNKNOWN_SHEET', /line 1: #sheet names "X".*"S"/],
    [[['#sheet', 'S'], ['Item']], 'UNKNOWN_TEMPLATE', /line 2: .*"Item".*"header", "item", "footer"/],
    [[['#sheet', 'S'], ['#stop']], 'INVALID_COMMAND', /line 2: .*"#stop".*"#end"/],
    [[['#sheet', 'S'], { name: 'a' }], 'INVALID_COMMAND', /line 2: a command is an array/],
    [
      [
        ['#sheet', 'S'],
        ['item', { name: 'a', Price: 1 }],
      ],
      'MISSING_PARAMETER',
      /line 2: .*"price".*"name", "Price"/,
    ],
    [
      [
        ['#sheet', 'S'],
        ['item', 'a', Number.NaN],
      ],
      'INVALID_ARGUMENT',
      /cell B1, line 2: .*NaN/,
    ],
    [
      [
        ['#sheet', 'S'],
        ['#sheet', 'S'],
      ],
      'INVALID_ARGUMENT',
      /line 2: .*already a sheet/,
    ],
    [
      [
        ['#sheet', 'S'],
        ['#select', 'item', 4],
      ],
      'INVALID_COMMAND',
      /columns 1 to 3/,
    ],
    [
      [
        ['#sheet', 'S'],
        ['#template', 'T', 1, 'bold'],
      ],
      'UNKNOWN_TEMPLATE',
      /no style "bold"/,
    ],
    ['commands.tsv', 'INVALID_ARGUMENT', /readCommands/],
  ] as const;
  for (const [commands, code, message] of faults) {
    it(`refuses ${JSON.stringify(commands)} and leaves the output as it was`, async () => {
      writeFileSync(file('out.xlsx'), 'before');
      await assert.rejects(run(PRICE_LIST, commands), { name: 'SheetError', code, message });
      assert.deepEqual(
        [readFileSync(file('out.xlsx'), 'utf8'), readdirSync(file())],
        ['before', ['out.xlsx', 't.xlsx']],
      );
    });
  }

  it('stops on a signal, even while its source has stalled', async () => {
    const stop = new AbortController();
    async function* stalled() {
      yield ['#sheet', 'S'];
      stop.abort();
      await new Promise(() => {});
    }
    await assert.rejects(run(PRICE_LIST, stalled(), { signal: stop.signal }), { code: 'ABORTED' });
    assert.deepEqual(readdirSync(file()), ['t.xlsx']);
  });

  it('traces parsing and commands under NODE_DEBUG', async () => {
    const program = `const { loadTemplate } = await import('sheetpipe/template');
      await (await loadTemplate(process.argv[1])).process([['#sheet', 'S'], ['header']], process.argv[2]);`;
    const args = [
      '--input-type=module',
      '-e',
      program,
      await writeTemplate(file('t.xlsx'), { S: PRICE_LIST }),
      file('o.xlsx'),
    ];
    const { stderr } = spawnSync(process.execPath, args, {
      env: { ...process.env, NODE_DEBUG: 'sheetpipe' },
      encoding: 'utf8',
    });
    assert.match(stderr, /template "item" at A2:C2 takes \["name","price"\][\s\S]*line 2: \["header"\]/);
  });
});
