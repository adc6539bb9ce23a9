import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { RecordId as Id } from '../../../formats/xls/records.js';
import { openWorkbook, SheetError } from '../../../lib/reader/index.js';
import { biff, cell, number, record, xls } from '../../support/biff.js';
import { compound, u16, u32 } from '../../support/containers.js';
import { collect } from '../../support/memory-book.js';
import { cellsOf, fixture, fixtureBytes, PASSWORD, rowsOf, withSheet } from '../../support/reading.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';
import { numberedRows, SHEET, sharedStrings, workbook, worksheet, xlsx } from '../../support/xlsx-parts.js';
import { xml2003 } from '../../support/xml2003.js';

const TEXT = '<row><c t="s"><v>1</v></c><c s="1"><v>2</v></c></row>';
const STRINGS = 'xl/sharedStrings.xml';
const LONG = worksheet(numberedRows(5000, 5));
const MANY_NUMBERS = Array.from({ length: 500 }, (_, row) => number(row, 0, row));

function loopingChain(): Buffer {
  const bytes = xls(MANY_NUMBERS);
  bytes.writeUInt32LE(2, (bytes.readUInt32LE(76) + 1) * 512 + 4 * 4);
  return bytes;
}

const LAUGHS = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;"><!ENTITY file SYSTEM "small.pl">]>';
const withEntity = (name) => LAUGHS + sharedStrings(`<si><t/></si><si><t>&${name};</t></si>`);

const DAMAGE: Record<string, [() => Buffer, RegExp]> = {
  'a wrong CRC on a sheet': [() => xlsx('', { [SHEET]: { data: LONG, crc: 1 } }), /sheet "Data".*fails its CRC check/],
  'a wrong CRC past the strings in use': [
    () => xlsx(TEXT, { [STRINGS]: { data: sharedStrings('<si><t>a</t></si>'.repeat(60_000)), crc: 1 } }),
    /sharedStrings.xml fails its CRC check/,
  ],
  'a missing sheet part': [() => xlsx('', { [SHEET]: undefined }), /sheet1.xml is missing/],
  'a missing workbook part': [() => xlsx('', { 'xl/workbook.xml': undefined }), /workbook part is missing/],
  'a workbook part with no sheets': [() => xlsx('', { 'xl/workbook.xml': workbook('') }), /lists no sheets/],
  'missing relationships': [() => xlsx('', { 'xl/_rels/workbook.xml.rels': undefined }), /which part holds this sheet/],
  'missing styles': [() => xlsx(TEXT, { 'xl/styles.xml': undefined }), /styles.xml is missing/],
  'missing strings': [() => xlsx(TEXT, { [STRINGS]: undefined }), /cell A1.*shared string 1 of 0/],
  'a sheet that stops between rows': [
    () => xlsx('', { [SHEET]: LONG.slice(0, LONG.lastIndexOf('<row>')) }),
    /ends early/,
  ],
  'malformed XML': [() => xlsx('<row><c><v>1</c></row>'), /malformed XML/],
  'a string index out of range in xlsx': [
    () => xlsx('<row r="3"><c r="B3" t="s"><v>2</v></c></row>'),
    /cell B3.*string 2 of 2/,
  ],
  'rows out of order': [
    () => xlsx('<row r="2"><c><v>1</v></c></row><row r="1"><c><v>1</v></c></row>'),
    /row 1 comes after row 2/,
  ],
  'a cell outside the grid': [() => xlsx('<row><c r="XFE1"><v>1</v></c></row>'), /outside the sheet/],
  'a tag of endless attributes': [
    () =>
      xlsx('', { 'xl/workbook.xml': workbook(`<a ${Array.from({ length: 2000 }, (_, i) => `a${i}=""`).join(' ')}/>`) }),
    /over 1000 attributes/,
  ],
  'an endless number format': [
    () =>
      xml2003('', {
        head: `<Styles><Style ss:ID="a"><NumberFormat ss:Format="${'['.repeat(5000)}"/></Style></Styles>`,
      }),
    /number format has over/,
  ],
  'an internal entity': [() => xlsx(TEXT, { [STRINGS]: withEntity('b') }), /malformed XML \(Invalid character entity/],
  'an external entity': [
    () => xlsx(TEXT, { [STRINGS]: withEntity('file') }),
    /malformed XML \(Invalid character entity/,
  ],
  'an entity in 2003 XML': [
    () => xml2003('<Row><Cell><Data ss:Type="String">&b;</Data></Cell></Row>', { prolog: LAUGHS }),
    /malformed XML \(Invalid character entity/,
  ],
  'a string index out of range in xls': [
    () => xls([cell(Id.LabelSst, 2, 1, u32(0))]),
    /cell B3.*string 0 is not among/,
  ],
  'a looping sector chain': [loopingChain, /form a loop/],
  'records that stop between rows': [
    () => compound({ Workbook: biff(MANY_NUMBERS).subarray(0, -22) }),
    /before their end mark/,
  ],
  'a cell record that is too short': [() => xls([record(Id.Number, u16(0, 0, 0))]), /too short/],
};

describe('a damaged file', () => {
  const scratch = useScratch();

  for (const [fault, [make, message]] of Object.entries(DAMAGE)) {
    it(`fails in one line that names it, and is closed: ${fault}`, async () => {
      const path = scratch('book');
      writeFileSync(path, make());
      const before = openDescriptors();
      for (const read of [() => rowsOf(path), () => cellsOf(path, () => {})]) {
        const error = await read().then(
          () => assert.fail('it was read'),
          (error) => error,
        );
        assert.ok(error instanceof SheetError, error);
        assert.deepEqual([error.code, error.place.file, error.message.includes('\n')], ['DAMAGED_FILE', path, false]);
        assert.match(error.message, message);
      }
      assert.equal(openDescriptors(), before);
    });
  }

  for (const name of ['features.xlsx', 'features.xls', 'features.xml', 'small.xls', 'rc4.xls', 'agile.xlsx']) {
    it(`never passes as a shorter one: ${name} cut anywhere`, async () => {
      const [bytes, options] = [fixtureBytes(name), { password: PASSWORD, on_warning() {} }];
      const whole = await rowsOf(bytes, options);
      for (let length = 8; length < bytes.length; length += 193) {
        const outcome = await rowsOf(bytes.subarray(0, length), options).catch((error) => error);
        if (!(outcome instanceof SheetError)) assert.deepEqual(outcome, whole);
      }
    });
  }

  it('fails again when the cursor tries again, and leaves other sheets readable', () =>
    withSheet(
      xls([cell(Id.LabelSst, 0, 0, u32(0))], { more: { Good: { records: [number(0, 0, 1)] } } }),
      async (sheet, book) => {
        for (const _ of [1, 2]) await assert.rejects(sheet.fetchrow_arrayref(), { code: 'DAMAGED_FILE' });
        assert.deepEqual(await collect(book.worksheet('Good').rows()), [[1]]);
      },
    ));

  it('cannot hold endless runs in one cell', () => {
    const input = xml2003(`<Row><Cell><Data>${'<B>a</B>'.repeat(40_000)}</Data></Cell></Row>`);
    return assert.rejects(
      cellsOf(input, () => {}),
      { code: 'DAMAGED_FILE', message: /runs of text/ },
    );
  });

  it('cannot put control codes in a message', async () => {
    const name = workbook('<sheets><sheet name="_x001B_[2J" r:id="none"/></sheets>');
    await assert.rejects(rowsOf(xlsx('', { 'xl/workbook.xml': name })), { message: /sheet "\\u001b\[2J"/ });
  });
});

describe('an input that cannot be read', () => {
  const scratch = useScratch();

  it('is a missing file or a folder', async () => {
    await assert.rejects(openWorkbook(scratch('absent.xlsx')), { code: 'FILE_NOT_FOUND', message: /absent\.xlsx/ });
    await assert.rejects(openWorkbook(scratch()), { code: 'READ_FAILED', place: { file: scratch() } });
  });

  it('is a stream that fails, closes early, or stalls until the signal', async () => {
    const before = openDescriptors();
    const started = (end) => {
      const stream = new PassThrough();
      stream.write('a,b\n');
      setTimeout(() => end(stream), 5);
      return stream;
    };
    await assert.rejects(openWorkbook(started((stream) => stream.destroy(new Error('reset')))), {
      code: 'READ_FAILED',
      message: /reset/,
    });
    await assert.rejects(openWorkbook(started((stream) => stream.destroy())), { code: 'READ_FAILED' });
    const controller = new AbortController();
    await assert.rejects(
      openWorkbook(
        started(() => controller.abort()),
        { signal: controller.signal },
      ),
      { code: 'ABORTED' },
    );
    await assert.rejects(openWorkbook(Readable.from([{ row: 1 }])), { code: 'INVALID_ARGUMENT' });
    assert.equal(openDescriptors(), before);
  });

  it('is a stream with no folder to copy it to', () =>
    assert.rejects(openWorkbook(Readable.from(['a,b']), { temp_dir: fixture('absent') }), { code: 'WRITE_FAILED' }));
});
