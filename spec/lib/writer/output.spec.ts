import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { createWorkbook } from '../../../lib/writer/index.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';
import { FORMATS, readBack, refuses, written } from './support.js';

const NOISE = Array.from({ length: 150 }, () => randomBytes(22_000).toString('base64'));

/** Writes more than the spool keeps in memory. */
function filled(output, options = {}) {
  const book = createWorkbook(output, options);
  const sheet = book.add_worksheet();
  for (const text of [...NOISE, ...NOISE]) sheet.append([text]);
  return book;
}

describe('the output of a workbook', () => {
  const scratch = useScratch();

  for (const format of FORMATS) {
    it(`appears as ${format} only on closing, and leaves nothing else behind`, async () => {
      const [path, descriptors] = [scratch(`out.${format}`), openDescriptors()];
      const book = filled(pathToFileURL(path), { temp_dir: scratch() });
      await book.drain();
      assert.deepEqual(readdirSync(scratch()), []);
      const summary = await book.close();
      assert.deepEqual(summary, { rows: 300, sheets: 1, bytes: statSync(path).size });
      assert.equal(await book.close(), summary);
      await book.abort();
      assert.deepEqual([readdirSync(scratch()), openDescriptors()], [[`out.${format}`], descriptors]);
      const { values, book: read } = await readBack(readFileSync(path));
      assert.deepEqual([read.format, Object.values(values)], [format, [...NOISE, ...NOISE]]);
    });

    for (const [when, stop] of Object.entries({
      'before closing': (book) => book.abort().then(() => book.close()),
      'while closing': (book) => Promise.all([book.close(), book.abort()]),
      'by its signal': (book, controller) =>
        Promise.all([book.close(), controller.abort()]).finally(() => book.abort()),
    })) {
      it(`stays as it was if ${format} is aborted ${when}`, async () => {
        const [path, descriptors, controller] = [scratch(`out.${format}`), openDescriptors(), new AbortController()];
        writeFileSync(path, 'old');
        const book = filled(path, { temp_dir: scratch(), signal: controller.signal });
        await assert.rejects(stop(book, controller), { code: 'ABORTED' });
        await book.abort();
        refuses(() => book.sheets(0).write('A1', 1), /aborted/, 'ABORTED');
        assert.deepEqual([readdirSync(scratch()), readFileSync(path, 'utf8')], [[`out.${format}`], 'old']);
        assert.equal(openDescriptors(), descriptors);
      });
    }

    it(`rejects when the stream fails in the midst of ${format}`, async () => {
      const [descriptors, cause] = [openDescriptors(), new Error('the line dropped')];
      let chunks = 0;
      const stream = new Writable({ write: (_chunk, _encoding, done) => done(++chunks > 1 ? cause : null) });
      await assert.rejects(filled(stream, { format }).close(), { code: 'WRITE_FAILED', cause });
      assert.equal(openDescriptors(), descriptors);
    });
  }

  it('keeps the old file if the workbook cannot be finished', async () => {
    writeFileSync(scratch('out.xls'), 'old');
    const book = createWorkbook(scratch('out.xls'));
    book.add_worksheet().write('A1', '=Missing!A1');
    await assert.rejects(book.close(), { code: 'UNKNOWN_SHEET' });
    assert.deepEqual([readdirSync(scratch()), readFileSync(scratch('out.xls'), 'utf8')], [['out.xls'], 'old']);
  });

  it('writes through a link, and keeps the permissions of the file it replaces', async () => {
    writeFileSync(scratch('real.xlsx'), 'old');
    chmodSync(scratch('real.xlsx'), 0o640);
    symlinkSync('real.xlsx', scratch('link.xlsx'));
    await createWorkbook(scratch('link.xlsx')).close();
    assert.ok(lstatSync(scratch('link.xlsx')).isSymbolicLink());
    assert.equal(statSync(scratch('real.xlsx')).mode & 0o777, 0o640);
    assert.equal((await readBack(readFileSync(scratch('real.xlsx')))).name, 'Sheet1');
  });

  it('is checked at once', () => {
    refuses(
      () => createWorkbook(scratch('none/out.xlsx')),
      /out.xlsx: cannot write it: its folder does not exist/,
      'WRITE_FAILED',
    );
    refuses(() => createWorkbook(scratch(), { format: 'xlsx' }), /it is a folder/, 'WRITE_FAILED');
    refuses(() => createWorkbook(scratch('out.ods')), /cannot be written as "ods".*"xlsx"/, 'UNSUPPORTED_FORMAT');
    refuses(() => createWorkbook(undefined), /must be a path/);
    refuses(() => createWorkbook(new PassThrough(), { compression: 10 }), /from 0 .* to 9/);
  });

  it('rejects if its folder has gone', async () => {
    mkdirSync(scratch('gone'));
    const book = createWorkbook(scratch('gone/out.xlsx'));
    rmSync(scratch('gone'), { recursive: true });
    await assert.rejects(book.close(), {
      code: 'WRITE_FAILED',
      message: /out.xlsx: cannot write it: its folder does not exist/,
    });
  });

  it('tells drain of a stream that has closed', async () => {
    const stream = new PassThrough();
    const book = createWorkbook(stream);
    stream.destroy();
    await assert.rejects(book.drain(), { code: 'WRITE_FAILED', message: /closed before the file was complete/ });
    await assert.rejects(book.close(), { code: 'WRITE_FAILED' });
  });

  it('waits for a slow stream, and is aborted even if that never goes on', async () => {
    let reached: (value?: unknown) => void;
    const stalled = new Promise((resolve) => {
      reached = resolve;
    });
    const stream = new Writable({ highWaterMark: 1, write: () => reached() });
    const book = filled(stream);
    const closing = assert.rejects(book.close(), { code: 'ABORTED' });
    await stalled;
    assert.ok(stream.writableLength < 1000);
    await Promise.all([book.abort(), closing]);
    assert.ok(stream.destroyed);
  });

  it('spills into the folder of set_tempdir', async () => {
    const book = createWorkbook(scratch('out.xlsx'), { compression: 0 });
    const sheet = book.add_worksheet();
    refuses(() => book.set_tempdir(scratch('none')), /none: its folder does not exist/, 'WRITE_FAILED');
    mkdirSync(scratch('temp'));
    book.set_tempdir(scratch('temp'));
    rmSync(scratch('temp'), { recursive: true });
    for (const text of NOISE) sheet.append([text]);
    await assert.rejects(book.close(), { code: 'WRITE_FAILED', message: /temporary file in .*temp/ });
    assert.deepEqual(readdirSync(scratch()), []);
  });

  it('takes no changes once it is closed', async () => {
    const book = createWorkbook(scratch('out.xlsx'));
    const [sheet, format] = [book.add_worksheet(), book.add_format()];
    await book.close();
    const changes = [
      () => sheet.append([1]),
      () => sheet.set_zoom(50),
      () => format.set_bold(),
      () => book.add_worksheet(),
    ];
    for (const change of changes) refuses(change, /is closed/, 'CLOSED');
  });

  it('gets smaller with more compression, and warns of an option it does not have', async () => {
    const build = (sheet) => Array.from({ length: 500 }, (_, row) => sheet.append([row, `item ${row}`]));
    const sizes = [];
    for (const compression of [0, 1, 9]) sizes.push((await written(build, { compression })).bytes.length);
    assert.ok(sizes[0] > sizes[1] && sizes[1] > sizes[2], String(sizes));
    const warnings = [];
    await createWorkbook(scratch('out.xlsx'), {
      password: 'x',
      on_warning: ({ message }) => warnings.push(message),
    }).close();
    assert.match(warnings.join(), /has no option "password"/);
  });

  it('takes a chart sheet only as xls', async () => {
    const chart = Buffer.from(`0908100000062000${'00'.repeat(12)}0a000000`, 'hex');
    await written((_, book) => refuses(() => book.add_chart_ext(chart), /is for xls, not xlsx/, 'FORMAT_LIMIT'));
    const { sheets } = await written(
      (_, book) => {
        refuses(() => book.add_chart_ext(Buffer.from('not a chart')), /does not hold the BIFF8 records/);
        refuses(() => book.add_chart_ext(chart, 'Trend').write('A1', 1), /only a worksheet has cells/);
      },
      { format: 'xls' },
    );
    assert.deepEqual([sheets[1].name, sheets[1].kind], ['Trend', 'chartsheet']);
  });
});
