import assert from 'node:assert/strict';
import {
  createReadStream,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import {
  endWith,
  filter,
  from,
  lastValueFrom,
  map,
  merge,
  mergeMap,
  NEVER,
  Observable,
  of,
  range,
  Subject,
  startWith,
  take,
  tap,
  toArray,
} from 'rxjs';
import { cleanupsDone } from '../../../lib/pipeline/cleanups.js';
import { fromCells, fromRecords, fromRows, mapAsync, toTemplate, toWorkbook } from '../../../lib/pipeline/index.js';
import { openWorkbook } from '../../../lib/reader/index.js';
import { loadTemplate } from '../../../lib/template/index.js';
import { createWorkbook, formula } from '../../../lib/writer/index.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';
import { PRICE_LIST, readBack, writeTemplate } from '../../support/templates.js';

const ROWS = 60_000;
const all = (source) => lastValueFrom(source.pipe(toArray()));
const asCommands = (source) =>
  source.pipe(
    map((record) => ['item', record]),
    startWith(['#sheet', 'S'], ['header']),
    endWith(['footer']),
  );

/** Waits until a count has stopped growing. */
async function settled(count: () => number): Promise<number> {
  for (let before = -1; before !== count() || before === 0; await sleep(150)) before = count();
  return count();
}

describe('the pipeline', () => {
  const file = useScratch();
  let folder: string, data: string, template: string, descriptors: number;

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'sheetpipe-spec-'));
    template = await writeTemplate(join(folder, 't.xlsx'), { S: PRICE_LIST });
    data = join(folder, 'data.xlsx');
    const book = createWorkbook(data);
    const sheet = book.add_worksheet('Data');
    sheet.append(['name', 'price']);
    for (let i = 1; i <= ROWS; i++) sheet.append([`item ${i}`, i]);
    await book.close();
  });
  after(() => rmSync(folder, { recursive: true }));
  beforeEach(async () => {
    await cleanupsDone();
    descriptors = openDescriptors();
  });
  /** What an earlier test was still closing may bring the count below the baseline. */
  const leaked = () => Math.max(0, openDescriptors() - descriptors);

  describe('sources', () => {
    it('are Observables of rows, records and cells', async () => {
      assert.ok(fromRows(data) instanceof Observable);
      assert.deepEqual(await all(fromRows(data).pipe(take(2))), [
        ['name', 'price'],
        ['item 1', 1],
      ]);
      const records = fromRecords(data, { sheet: 'data', formats: { B: '0.0' } });
      assert.deepEqual(await all(records.pipe(take(1))), [{ name: 'item 1', price: '1.0' }]);
      const cells = await all(fromCells(data).pipe(take(3)));
      assert.deepEqual(
        cells.map((cell) => cell.value()),
        ['name', 'price', 'item 1'],
      );
      await cleanupsDone();
      assert.equal(leaked(), 0);
    });

    it('close their input before they complete or fail', async () => {
      assert.equal((await all(fromRecords(data))).length, ROWS);
      await assert.rejects(all(fromRows(data, { sheet: 'Nope' })), {
        code: 'UNKNOWN_SHEET',
        message: /"Nope".*"Data"/,
      });
      await assert.rejects(all(fromRows(file('none.xlsx'))), { code: 'FILE_NOT_FOUND' });
      assert.equal(leaked(), 0);
    });

    it('leave open a worksheet that they are given', async () => {
      await using book = await openWorkbook(data);
      const sheet = book.worksheet(0);
      assert.equal((await all(fromRecords(sheet).pipe(take(5)))).length, 5);
      assert.equal((await sheet.get_cell(0, 0)).value(), 'name');
    });

    it('let go of a stalled stream when their subscriber leaves', async () => {
      const stalled = new PassThrough();
      const subscription = fromRows(stalled).subscribe();
      await turn();
      subscription.unsubscribe();
      await cleanupsDone();
      assert.deepEqual([stalled.destroyed, leaked()], [true, 0]);
    });
  });

  describe('mapAsync', () => {
    it('keeps order, and runs as many calls at once as it is told', async () => {
      let [running, most] = [0, 0];
      const double = async (n, index) => {
        most = Math.max(most, ++running);
        await sleep(n % 3);
        running--;
        return n * 2 + index;
      };
      const numbers = Array.from({ length: 50 }, (_, i) => i);
      assert.deepEqual(
        await all(from(numbers).pipe(mapAsync(double, { concurrency: 4 }))),
        numbers.map((n) => n * 3),
      );
      assert.equal(most, 4);
    });

    it('holds every source back, through synchronous operators and other stages', async () => {
      let [read, done, lead] = [0, 0, 0];
      const counted = () =>
        fromRows(data).pipe(
          take(1500),
          tap(() => (lead = Math.max(lead, ++read - done))),
        );
      const piped = merge(counted(), counted()).pipe(
        filter(Boolean),
        mergeMap((row) => of(row)),
        mapAsync((row) => row, { concurrency: 2 }),
        mapAsync(() => turn().then(() => done++), { concurrency: 3 }),
      );
      assert.equal((await all(piped)).length, 3000);
      assert.ok(lead <= 25, `the readers ran ${lead} rows ahead`);
    });

    it('does not run ahead without end behind one slow call', async () => {
      let started = 0;
      const subscription = fromRows(data)
        .pipe(mapAsync(() => (started++ === 0 ? new Promise(() => {}) : 1), { concurrency: 8 }))
        .subscribe();
      assert.equal(await settled(() => started), 32);
      subscription.unsubscribe();
      await cleanupsDone();
      assert.equal(leaked(), 0);
    });

    it('fails with the first error, starts nothing after it, and closes the input', async () => {
      let calls = 0;
      const failing = mapAsync(async () => assert.ok(++calls < 5, 'fifth'));
      await assert.rejects(all(fromRows(data).pipe(failing)), /fifth/);
      assert.deepEqual([calls, leaked()], [5, 0]);
      assert.throws(() => mapAsync(String, { concurrency: 0 }), { code: 'INVALID_ARGUMENT' });
    });
  });

  it('reports a stream that fails before it is used', async () => {
    const output = createWriteStream(file('no/such.xlsx'));
    await assert.rejects(all(asCommands(fromRecords(data)).pipe(toTemplate(template, output))), {
      code: 'WRITE_FAILED',
    });
    const input = createReadStream(file('missing.xlsx'));
    const rows = fromRows(input);
    await new Promise((resolve) => input.once('close', resolve));
    await assert.rejects(all(rows), { code: 'READ_FAILED' });
  });

  it('destroys the output stream when the template cannot be loaded', async () => {
    const output = new PassThrough();
    await assert.rejects(all(NEVER.pipe(toTemplate(file('missing.xlsx'), output))), { code: 'FILE_NOT_FOUND' });
    assert.equal(output.destroyed, true);
  });

  it('writes the items of a synchronous source as they come, and stops it on a failure', async () => {
    const sinks = [toWorkbook(file('out.xlsx')), toTemplate(await loadTemplate(template), file('out.xlsx'))];
    for (const stage of [...sinks, mapAsync(() => assert.fail('refused'))]) {
      let emitted = 0;
      await assert.rejects(
        all(
          range(0, 1000).pipe(
            map(() => [Number.NaN]),
            tap(() => emitted++),
            stage,
          ),
        ),
      );
      assert.equal(emitted, 1);
    }
  });

  it('runs the main job', async () => {
    const records = fromRecords(data).pipe(
      filter(({ price }) => price % 1000 === 0),
      mapAsync(async (record) => record, { concurrency: 8 }),
    );
    const summaries = await all(asCommands(records).pipe(toTemplate(template, file('out.xlsx'))));
    assert.deepEqual(summaries, [{ rows: 62, sheets: 1, bytes: readFileSync(file('out.xlsx')).length }]);
    const { grid } = (await readBack(file('out.xlsx'))).sheets.S;
    assert.deepEqual(grid.slice(-2), [
      ['item 60000', 60_000, '=B61*1.25'],
      ['Total', null, '=SUM(C$2:C61)'],
    ]);
  });

  it('loses nothing that a hot source emits while the template loads', async () => {
    const commands = new Subject();
    const written = lastValueFrom(commands.pipe(toTemplate(template, file('out.xlsx'))));
    for (const command of [['#sheet', 'S'], ['header'], ['item', 'a', 1]]) commands.next(command);
    commands.complete();
    assert.equal((await written).rows, 2);
  });

  it('reports a missing template, even while the source is silent', async () => {
    await assert.rejects(all(NEVER.pipe(toTemplate(file('none.xlsx'), file('out.xlsx')))), { code: 'FILE_NOT_FOUND' });
  });

  const sinks = {
    toTemplate: (source, output, options?) => asCommands(source).pipe(toTemplate(template, output, options)),
    toWorkbook: (source, output, options?) => source.pipe(toWorkbook(output, options)),
  };
  for (const [name, sink] of Object.entries(sinks)) {
    describe(name, () => {
      const nearTheEnd = (action) => map((record) => (record.price === ROWS - 100 ? (action() ?? record) : record));
      const boom = () => assert.fail('boom');
      let options = {};
      beforeEach(() => {
        writeFileSync(file('out.xlsx'), 'before');
        mkdirSync(file('temp'));
        options = { temp_dir: file('temp'), compression: 0 };
      });
      const assertUntouched = () => {
        assert.deepEqual(readdirSync(file(), { recursive: true }), ['out.xlsx', 'temp']);
        assert.deepEqual([readFileSync(file('out.xlsx'), 'utf8'), leaked()], ['before', 0]);
      };

      const failures = {
        'an operator throws': [() => nearTheEnd(boom), /boom/],
        'an async stage rejects': [
          () => mapAsync(async ({ price }) => (price < 50 ? { name: 'a', price } : boom())),
          /boom/,
        ],
        'a value cannot be written': [() => nearTheEnd(() => ({ name: Symbol(), price: 1 })), /cannot hold a symbol/],
      };
      for (const [what, [stage, message]] of Object.entries(failures)) {
        it(`leaves nothing behind when ${what}`, async () => {
          await assert.rejects(all(sink(fromRecords(data).pipe(stage()), file('out.xlsx'), options)), message);
          assertUntouched();
        });
      }

      it('leaves nothing behind when the input is damaged', async () => {
        const bytes = readFileSync(data);
        bytes[bytes.length >> 1] ^= 0xff;
        await assert.rejects(all(sink(fromRecords(bytes), file('out.xlsx'), options)), { code: 'DAMAGED_FILE' });
        assertUntouched();
      });

      it('leaves nothing behind when the signal fires', async () => {
        const stop = new AbortController();
        const source = fromRecords(data).pipe(nearTheEnd(() => stop.abort()));
        await assert.rejects(all(sink(source, file('out.xlsx'), { ...options, signal: stop.signal })), {
          code: 'ABORTED',
        });
        assertUntouched();
      });

      for (const when of ['at once', 'midway', 'while it closes']) {
        it(`leaves nothing behind when its subscriber leaves ${when}`, async () => {
          await new Promise((resolve) => {
            const leave = () => resolve(subscription.unsubscribe());
            const stage = when === 'midway' ? nearTheEnd(leave) : tap({ complete: () => setImmediate(leave) });
            const subscription = sink(fromRecords(data).pipe(stage), file('out.xlsx'), options).subscribe();
            if (when === 'at once') leave();
          });
          await sleep(100);
          while (leaked() > 0 || readdirSync(file()).length > 2) await sleep(20);
          assertUntouched();
        });
      }

      it('holds the reader back behind a slow stream', async () => {
        const chunks = [];
        let [read, release] = [0, undefined];
        const blocked = new Promise((resolve) => (release = resolve));
        const write = (chunk, _, done) => void blocked.then(() => chunks.push(chunk)).then(() => done());
        const wide = map((record) => ({ ...record, name: record.name.padEnd(200, '.') }));
        const written = all(
          sink(
            fromRecords(data).pipe(
              tap(() => read++),
              wide,
            ),
            new Writable({ write }),
          ),
        );
        const waitedAt = await settled(() => read);
        release();
        await written;
        assert.ok(waitedAt < ROWS / 2, `the reader went on to row ${waitedAt}`);
        const [{ grid }] = Object.values((await readBack(Buffer.concat(chunks))).sheets);
        assert.deepEqual(
          grid.slice(1, ROWS + 1).map((row) => row[1]),
          Array.from({ length: ROWS }, (_, i) => i + 1),
        );
      });

      it('stops reading when the stream fails', async () => {
        const stream = new Writable({ write: (_, __, done) => done() });
        let read = 0;
        const source = fromRecords(data).pipe(tap(() => ++read === 10 && stream.destroy(new Error('gone'))));
        await assert.rejects(all(sink(source, stream)), { code: 'WRITE_FAILED', message: /gone/ });
        assert.ok(read < ROWS);
        assert.equal(leaked(), 0);
      });
    });
  }

  describe("toWorkbook's table", () => {
    async function table(items, options = {}, name = 'out.xlsx') {
      await all(from(items).pipe(toWorkbook(file(name), options)));
      return (await readBack(file(name))).sheets;
    }

    it('refuses what would be an empty row, and warns of a format for no column', async () => {
      await assert.rejects(all(of(Promise.resolve([1])).pipe(toWorkbook(file('out.xlsx')))), /Promise; use mapAsync/);
      await assert.rejects(all(fromCells(template).pipe(toWorkbook(file('out.xlsx')))), /instance of Cell/);
      const messages = [];
      const options = {
        formats: { Totl: '0.0', Total: '0', B: '0' },
        on_warning: ({ message }) => messages.push(message),
      };
      await all(of({ Total: 1 }, {}).pipe(toWorkbook(file('out.xlsx'), options)));
      assert.match(messages.join(), /formats names "Totl", but/);
    });

    it('has arrays as they come', async () => {
      const rows = [['=A1', 1], [], [null, true]];
      const { Data } = await table(rows, { sheet: 'Data' });
      assert.deepEqual([Data.grid, Data.rows[0].details], [rows, undefined]);
    });

    it('has a column for every key, in whatever order records list them', async () => {
      const records = [{ a: 1, b: 2 }, { b: 3, a: 4 }, JSON.parse('{"__proto__": 5}'), { a: 6 }];
      const { grid, styles } = (await table(records)).Sheet1;
      assert.deepEqual(grid, [['a', 'b', '__proto__'], [1, 2], [4, 3], [null, null, 5], [6]]);
      assert.equal(styles.C1.font.bold, true);
    });

    it('takes headers and number formats, and is wide enough for dates', async () => {
      const records = [{ skipped: 1, price: 2, at: new Date('2024-01-02T12:00Z') }];
      const { grid, styles, layout } = (await table(records, { headers: ['at', 'price'], formats: { price: '0.00' } }))
        .Sheet1;
      assert.deepEqual(
        [grid, styles.B2.numberFormat],
        [
          [
            ['at', 'price'],
            [45293.5, 2],
          ],
          '0.00',
        ],
      );
      assert.ok(layout.columns[0].width > styles.A2.numberFormat.length);
    });

    it('has a heading for a late key, unless a stream has had the header row', async () => {
      for (const [at, headings, expected] of [
        [10, ['name', 'price', 'late'], []],
        [ROWS, ['name', 'price'], ['HEADER_SENT']],
      ]) {
        const [stream, warnings] = [new PassThrough(), []];
        const records = fromRecords(data).pipe(
          map((record) => (record.price === at ? { ...record, late: 1 } : record)),
        );
        const written = all(records.pipe(toWorkbook(stream, { on_warning: ({ code }) => warnings.push(code) })));
        const bytes = Buffer.concat(await stream.toArray());
        const { grid } = (await readBack(bytes)).sheets.Sheet1;
        assert.deepEqual(
          [grid[0], grid[at][2], warnings, (await written)[0].bytes],
          [headings, 1, expected, bytes.length],
        );
      }
    });

    it('warns of a formula that names a sheet the workbook lacks', async () => {
      const messages = [];
      const cells = ['Sheet1!A1&"x!"', "'Q 1'!A1", 'IFERROR(#REF!,#DIV/0!)+Gone2!A1'].map((text) => formula(text));
      await table([cells], { on_warning: ({ message }) => messages.push(/sheet "(.*)"/.exec(message)[1]) });
      assert.deepEqual(messages, ['Q 1', 'Gone2']);
    });

    it('repeats the header on a further sheet', async () => {
      const numbers = Array.from({ length: 65_536 }, (_, n) => n);
      for (const items of [numbers.map((n) => ({ n })), [['n'], ...numbers.map((n) => [n])]]) {
        assert.deepEqual((await table(items, { overflow: 'new_sheet' }, 'out.xls'))['Sheet1 (2)'].grid, [
          ['n'],
          [65_535],
        ]);
      }
    });
  });
});
