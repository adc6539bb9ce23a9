import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { openWorkbook } from '../../../lib/reader/index.js';
import { record } from '../../support/biff.js';
import { compound, join, u16, zip } from '../../support/containers.js';
import { fixture, fixtureBytes, rowsOf } from '../../support/reading.js';
import { relationships } from '../../support/xlsx-parts.js';

const office = (part) => zip({ '_rels/.rels': relationships({ a: ['officeDocument', part] }), [part]: '<document/>' });

describe('formats that are not read', () => {
  const inputs = {
    xlsb: office('xl/workbook.bin'),
    docx: office('word/document.xml'),
    pptx: office('ppt/presentation.xml'),
    ods: zip({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet', 'content.xml': '<a/>' }),
    fods: '<?xml version="1.0"?><office:document xmlns:office="o"/>',
    Numbers: zip({ 'Index/Document.iwa': '' }),
    BIFF2: record(0x009, u16(0, 0x10)),
    BIFF3: record(0x209, u16(0, 0x10, 0)),
    BIFF4: compound({ Book: record(0x409, u16(0, 0x10, 0)) }),
    'Word document': compound({ WordDocument: Buffer.alloc(9) }),
    PDF: '%PDF-1.7\n',
    HTML: '\ufeff\n<html xmlns:x="urn:schemas-microsoft-com:office:excel"><x:ExcelWorkbook/><table>',
    'HTML page': '<table><tr><td>1</td></tr></table>',
    mht: 'MIME-Version: 1.0\r\n',
    'XML of another kind': '<?xml version="1.0"?><orders/>',
    JSON: '[{"a": 1}]',
    'JSON other': '{\n  "a": 1\n}',
    gzip: gzipSync('a,b'),
  };
  for (const [name, input] of Object.entries(inputs)) {
    it(`are refused by name: ${name}`, () =>
      assert.rejects(openWorkbook(Buffer.from(input)), {
        code: 'UNSUPPORTED_FORMAT',
        message: new RegExp(`this is .*${name}`),
      }));
  }

  it('are told from what is no document at all', async () => {
    for (const input of [
      Buffer.alloc(0),
      Buffer.alloc(600),
      zip({ 'a.txt': 'a' }),
      compound({ Other: Buffer.alloc(9) }),
    ]) {
      await assert.rejects(openWorkbook(input), { code: 'NOT_A_WORKBOOK' });
    }
  });
});

describe('an xlsx file', () => {
  it('is found behind what a web server printed first', async () => {
    const input = join(Buffer.from('\ufeff\r\n'), fixtureBytes('small.xlsx'));
    assert.deepEqual(await rowsOf(input), await rowsOf(fixture('small.xlsx')));
  });
});
