import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { CellError } from '../../../lib/reader/index.js';
import { formula } from '../../../lib/writer/index.js';
import { useScratch } from '../../support/scratch.js';
import { capture, cli, fails, makeBook, manyRows, ok, readBook, readCell } from './harness.js';

const lines = (...all: string[]) => `${all.join('\n')}\n`;

describe('sheetpipe convert', () => {
  const at = useScratch();

  /** A title, an empty row and an empty column before the table. */
  const sales = () =>
    makeBook(
      at('sales.xlsx'),
      {
        Sales: [
          ['Sales in May'],
          [],
          [null, 'ID', 'Day', 'Amount', 'Paid'],
          [null, '007', new Date('2024-05-01'), null, true],
          [],
          [null, 'b, "c"', new Date('2024-05-02T10:30:00Z'), null, new CellError('#N/A')],
        ],
      },
      (book, sheet) => {
        sheet.set_column('C:D', 20);
        sheet.write_col('D4', [-1234.5, null, 0.25], book.add_format({ num_format: '#,##0.00' }));
      },
    );

  describe('to text', () => {
    it('writes the sheet as it stands, with raw values and ISO dates', async () => {
      assert.equal(
        await ok(['convert', await sales()]),
        lines(
          'Sales in May,,,,',
          '',
          ',ID,Day,Amount,Paid',
          ',007,2024-05-01,-1234.5,TRUE',
          '',
          ',"b, ""c""",2024-05-02T10:30:00,0.25,#N/A',
        ),
      );
    });

    it('reads NDJSON into a workbook, and writes the same lines from that', async () => {
      const input = lines('{"id":"007","2024":1.5,"note":"=A1"}', '{"id":"12","2024":null,"note":true}');
      await ok(['convert', '-', at('lines.xlsx')], { input });
      assert.equal(await ok(['convert', at('lines.xlsx'), '-t', 'ndjson']), input);
    });

    it('writes NDJSON from below the titles and right of the empty columns', async () => {
      assert.equal(
        await ok(['convert', await sales(), '--to', 'ndjson']),
        lines(
          '{"ID":"007","Day":"2024-05-01","Amount":-1234.5,"Paid":true}',
          '{"ID":"b, \\"c\\"","Day":"2024-05-02T10:30:00","Amount":0.25,"Paid":"#N/A"}',
        ),
      );
    });

    for (const [flags, expected] of [
      ['-c amount,B -n 1', ['Amount,ID', '-1234.5,007']],
      ['-c ID -c C:D -n 0', ['ID,Day,Amount']],
      ['-c Amount --formatted', ['Amount', '"-1,234.50"', '0.25']],
      ['-c Amount --formatted --locale de-DE --output-delimiter ;', ['Amount', '-1.234,50', '0,25']],
      ['-c Day --dates serial', ['Day', '45413', '45414.4375']],
      ['-c Day,Amount --format day=d.m.yy', ['Day,Amount', '1.5.24,-1234.5', '2.5.24,0.25']],
      ['-c ID -n 1 --format B="#"@', ['ID', '#007']],
      ['--header-row auto -n 1 -t tsv', ['\tID\tDay\tAmount\tPaid', '\t007\t2024-05-01\t-1234.5\tTRUE']],
      ['--header-row 4 -c 007 -t ndjson', ['{"007":"b, \\"c\\""}']],
      ['--header-row 3,1 -c A:B -n 1 -t ndjson', ['{"Sales in May":null,"ID":"007"}']],
      ['--no-header -n 2 -c A:B -t ndjson', ['["Sales in May"]', '[null,"ID"]']],
      ['--names a,b -c b -n 2', ['b', 'ID', '007']],
    ] as const) {
      it(`takes ${flags}`, async () => {
        assert.equal(await ok(['convert', await sales(), ...flags.split(' ')]), lines(...expected));
      });
    }

    it('takes the format from the extension, unless --to says otherwise', async () => {
      for (const [name, flags, expected] of [
        ['o.TSV', [], 'a\tb\n1\t2\n'],
        ['o.jsonl', [], '{"a":1,"b":2}\n'],
        ['o.txt', ['--to', 'csv', '--bom', '--crlf'], '\ufeffa,b\r\n1,2\r\n'],
      ] as const) {
        await ok(['convert', '-', at(name), ...flags], { input: 'a;b\n1;2' });
        assert.equal(readFileSync(at(name), 'utf8'), expected);
      }
    });

    it('loses no column to a header that is repeated, missing, a number or __proto__', async () => {
      assert.equal(
        await ok(['convert', '-', '-t', 'ndjson', '--header-row', '1'], { input: 'a,a,,2024,__proto__\n1,2,3,4,5' }),
        lines('{"a":1,"a_2":2,"blank_header_0":3,"2024":4,"__proto__":5}'),
      );
    });

    it('keeps a value that turns up in a new column far down', async () => {
      const input = `${manyRows(5000)}last,1,extra\n`;
      assert.match(await ok(['convert', '-', '-t', 'ndjson'], { input }), /"Amount":1,"blank_header_0":"extra"}\n$/);
      assert.match(await ok(['convert', '-'], { input }), /,4999\nlast,1,extra\n$/);
    });

    it('stops reading at the limit', async () => {
      const input = `${manyRows(20_000)}"never closed`;
      assert.equal(await ok(['convert', '-', '-n', '1'], { input }), lines('Name,Amount', 'customer number 0,0'));
    });

    it('works out formulas that have no stored result, unless told not to', async () => {
      const path = await makeBook(at('f.xlsx'), { S: [[2, formula('A1*21')]] });
      assert.deepEqual([await ok(['convert', path]), await ok(['convert', path, '--no-calculate'])], ['2,42\n', '2\n']);
    });

    it('spends next to nothing on a cell at XFD1048576', async () => {
      const path = await makeBook(at('far.xlsx'), { S: [['a'], ['b']] }, (_, sheet) => sheet.write('XFD1048576', 1));
      assert.equal(await ok(['convert', path]), `a\nb${'\n'.repeat(1_048_574)}${','.repeat(16_383)}1\n`);
    });

    it('takes the first visible sheet with a warning, or any by name or number', async () => {
      const grids = { Hidden: [['h']], First: [['f']], 2: [['two']] };
      const path = await makeBook(at('s.xlsx'), grids, (_, two, hidden, first) => {
        first.activate();
        two.hide();
        hidden.hide();
      });
      const { out, err } = await cli(['convert', path]);
      assert.equal(out, 'f\n');
      assert.match(err, /only the sheet "First" .*"2", "Hidden" \[SHEETS_LEFT_OUT\]\n$/);
      const picked = await Promise.all(['HIDDEN', '3', '2'].map((sheet) => ok(['convert', path, '-s', sheet])));
      assert.deepEqual(picked, ['h\n', 'f\n', 'two\n']);
      await fails(1, ['convert', path, '-s', 'Last'], /no worksheet "Last"; .*"Hidden", "First" \[UNKNOWN_SHEET/);
    });

    it('names the headers for an unknown column, and refuses an empty header row', async () => {
      await fails(1, ['convert', await sales(), '-c', 'Qty'], /no column "Qty".*A to E.*"ID", "Day"/);
      await fails(1, ['convert', await sales(), '--header-row', '2'], /row 2 is empty/);
    });
  });

  describe('text that looks like a formula', () => {
    const texts = ['=1+1', '+A1', '-B2', '@SUM(1)'];
    const risky = () => makeBook(at('r.xlsx'), { S: [[...texts, -5, 'a=b']] });

    it('gets an apostrophe in CSV and TSV, with a count', async () => {
      for (const [format, delimiter] of Object.entries({ csv: ',', tsv: '\t' })) {
        const { status, out, err } = await cli(['convert', await risky(), '-t', format]);
        assert.deepEqual([status, out], [0, lines([...texts.map((text) => `'${text}`), -5, 'a=b'].join(delimiter))]);
        assert.match(err, /^sheetpipe: warning: 4 cells .* first at A1; --no-guard .*\[TEXT_GUARDED\]\n$/);
      }
    });

    it('is guarded under --quiet, and left alone under --no-guard and in NDJSON', async () => {
      assert.match(await ok(['convert', await risky(), '-q']), /^'=1\+1,/);
      assert.equal(await ok(['convert', await risky(), '--no-guard']), lines(`${texts},-5,a=b`));
      assert.deepEqual(JSON.parse(await ok(['convert', await risky(), '-t', 'ndjson', '--no-header'])), [
        ...texts,
        -5,
        'a=b',
      ]);
    });

    for (const format of ['xlsx', 'xls']) {
      it(`stays text in ${format}`, async () => {
        await ok(['convert', '-', at(`o.${format}`)], { input: texts.join() });
        assert.deepEqual(await readBook(at(`o.${format}`)), { Sheet1: [texts] });
        assert.equal((await readCell(at(`o.${format}`), 0, 0)).formula, undefined);
      });
    }
  });

  describe('to workbooks', () => {
    const linked = () =>
      makeBook(at('l.xlsx'), { Sums: [], Data: [[20], [22]] }, (book, sums) => {
        book.define_name('Both', '=Data!$A$1:$A$2');
        sums.write('A1', formula('SUM(Data!A1:A2)'), book.add_format({ num_format: '0.0' }));
        sums.write_row('B1', [formula('A1*2'), formula('MAX(Both)')]);
      });

    it('keeps all sheets, styles and formulas, to xls and back through standard input', async () => {
      await ok(['convert', await linked(), at('l.xls')]);
      await ok(['convert', '-', at('back.xlsx')], { input: readFileSync(at('l.xls')) });
      assert.deepEqual(await readBook(at('back.xlsx')), { Sums: [[42, 84, 22]], Data: [[20], [22]] });
      assert.equal((await readCell(at('back.xlsx'), 0, 0)).formula, 'SUM(Data!A1:A2)');
      assert.equal(await ok(['convert', at('back.xlsx'), '-s', 'Sums', '--formatted']), '42.0,84,22\n');
    });

    it('copies one sheet, with values for the formulas that need the others', async () => {
      const { status, err } = await cli(['convert', await linked(), at('one.xlsx'), '-s', 'sums']);
      assert.match(err, /sheets that are left out.*\[NOT_CARRIED\]/);
      assert.deepEqual([status, await readBook(at('one.xlsx'))], [0, { Sums: [[42, 84, 22]] }]);
      const cells = await Promise.all([0, 1, 2].map((col) => readCell(at('one.xlsx'), 0, col)));
      assert.deepEqual(
        cells.map((cell) => cell.formula),
        [undefined, 'A1*2', undefined],
      );
    });

    it('writes a selection as a plain table whose values keep their types and formats', async () => {
      await ok(['convert', await sales(), at('t.xlsx'), '-c', 'Amount,Day', '--format', 'Day=d.m.yy']);
      assert.deepEqual((await readBook(at('t.xlsx'))).Sales.slice(0, 2), [
        ['Amount', 'Day'],
        [-1234.5, '2024-05-01'],
      ]);
      assert.match(await ok(['convert', at('t.xlsx'), '--formatted']), /\n"-1,234.50",1.5.24\n/);
      await ok(['convert', await sales(), at('t.xlsx'), '-c', 'Amount', '--formatted']);
      assert.deepEqual((await readBook(at('t.xlsx'))).Sales, [['Amount'], ['-1,234.50'], ['0.25']]);
    });

    it('writes to standard output, but not to a terminal', async () => {
      const { bytes } = await cli(['convert', '-', '--to', 'xlsx'], { input: 'a,1' });
      assert.deepEqual(await readBook(bytes), { Sheet1: [['a', 1]] });
      await fails(2, ['convert', '-', '--to', 'xlsx'], /terminal cannot show xlsx/, { stdout: capture(true) });
    });

    it('goes on in a new sheet past the last row only when asked', async () => {
      writeFileSync(at('n.csv'), `n\n${'1\n'.repeat(65_540)}`);
      await fails(1, ['convert', at('n.csv'), at('n.xls')], /65536 rows.*--overflow new-sheet.*\[FORMAT_LIMIT\]/);
      await ok(['convert', at('n.csv'), at('n.xls'), '--overflow', 'new-sheet']);
      assert.equal(await ok(['convert', at('n.xls'), '-s', '2']), `n\n${'1\n'.repeat(5)}`);
    });

    it('compresses as much as asked', async () => {
      const size = async (level) =>
        (await cli(['convert', '-', '-t', 'xlsx', '--compression', level], { input: manyRows(500) })).bytes.length;
      assert.ok((await size('0')) > 4 * (await size('9')));
    });

    it('prints a workbook or a table as a PDF on the paper asked for', async () => {
      for (const flags of [[], ['-c', 'ID']]) {
        await ok(['convert', await sales(), at('o.pdf'), '--paper', 'legal', '--landscape', ...flags]);
        assert.match(readFileSync(at('o.pdf'), 'latin1'), /^%PDF-.*\/MediaBox \[0 0 1008 612\]/s);
      }
    });
  });
});
