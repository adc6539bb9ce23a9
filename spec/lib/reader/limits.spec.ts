import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { DEFAULT_LIMITS } from '../../../formats/model/limits.js';
import { RecordId as Id } from '../../../formats/xls/records.js';
import { number, record, xls } from '../../support/biff.js';
import { u16, u32, zip } from '../../support/containers.js';
import { agileWith, fixture, PASSWORD, rowsOf, withSheet } from '../../support/reading.js';
import { useScratch } from '../../support/scratch.js';
import { SHEET, sharedStrings, styleSheet, workbook, worksheet, xlsx, xlsxParts } from '../../support/xlsx-parts.js';
import { xml2003 } from '../../support/xml2003.js';

const TEXT = '<row><c t="s"><v>0</v></c></row>';
const STRINGS = 'xl/sharedStrings.xml';
const FAR_CELL = '<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>';
const WHOLE_SHEET = worksheet(
  FAR_CELL,
  '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells><hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>',
  '<dimension ref="A1:XFD1048576"/><cols><col min="1" max="4294967295" width="9"/></cols>',
);
const tooLong = () => 'x'.repeat(DEFAULT_LIMITS.token_length + 2 ** 20);

function manyEntries(): Buffer {
  const bytes = zip(xlsxParts(''), { zip64: true });
  const counts = bytes.lastIndexOf('PK\x06\x06') + 24;
  bytes.set(u32(1e9, 0, 1e9, 0), counts);
  return bytes;
}

describe('in a process with little memory and time', function () {
  this.timeout(120_000);
  const scratch = useScratch();

  async function outcomesOf(inputs: Buffer[]): Promise<string[]> {
    const paths = inputs.map((_, i) => scratch(String(i)));
    for (const [i, input] of inputs.entries()) writeFileSync(paths[i], input);
    const child = fileURLToPath(new URL('./capped-child.ts', import.meta.url));
    const flags = ['--import=tsx/esm', '--max-old-space-size=256'];
    const { stdout } = await promisify(execFile)(process.execPath, [...flags, child, ...paths], { timeout: 100_000 });
    const { outcomes, peakMb } = JSON.parse(stdout);
    assert.ok(peakMb < 600, `the reader took ${peakMb} MB`);
    return outcomes;
  }

  it('a file past any default limit is refused', async () => {
    const bombs = [
      ['inflation_ratio', xlsx('', { [SHEET]: { data: worksheet(' '.repeat(1e6)), size: 4e9 } })],
      ['entries', manyEntries()],
      ['xml_depth', xlsx('<a>'.repeat(1e6))],
      ['xml_depth', xml2003('<a>'.repeat(1e6))],
      ['xml_elements', xlsx('', { 'xl/workbook.xml': workbook('<a/>'.repeat(4e6)) })],
      ['token_length', xlsx(TEXT, { [STRINGS]: sharedStrings(`<si><t>${tooLong()}</t></si>`) })],
      ['token_length', xlsx(`<row spans="${tooLong()}"/>`)],
      ['styles', xlsx('', { 'xl/styles.xml': styleSheet(`<cellXfs>${'<xf/>'.repeat(2e6)}</cellXfs>`) })],
      ['password_spins', await agileWith('spinCount="100"', 'spinCount="4000000000"')],
    ];
    const outcomes = await outcomesOf(bombs.map(([, input]) => input));
    assert.deepEqual(
      outcomes.map((outcome) => /^LIMIT_EXCEEDED: .*raise limits\.(\w+)/.exec(outcome)?.[1] ?? outcome),
      bombs.map(([limit]) => limit),
    );
  });

  it('the far corner, a merge over the whole sheet and huge stated counts are read', async () => {
    const corner = '<Row ss:Index="1048576"><Cell ss:Index="16384"><Data ss:Type="Number">2</Data></Cell></Row>';
    const inputs = [
      xlsx('', { [SHEET]: WHOLE_SHEET }),
      xlsx(TEXT, { [STRINGS]: '<sst count="4000000000" uniqueCount="4000000000"><si><t>a</t></si></sst>' }),
      xml2003(`<Row><Cell ss:MergeAcross="16383" ss:MergeDown="1048575"/></Row>${corner}`),
      xls([number(65535, 255, 1), record(Id.MergeCells, u16(1, 0, 65535, 0, 255))], {
        globals: [record(Id.SST, u32(-1, -1))],
      }),
    ];
    assert.deepEqual(await outcomesOf(inputs), Array(4).fill('read'));
  });
});

describe('the far corner of a sheet', () => {
  it('is the next value after A1, and in its merge', () =>
    withSheet(xlsx('', { [SHEET]: WHOLE_SHEET }), async (sheet) => {
      await sheet.get_next_value();
      const cell = await sheet.get_next_value();
      assert.deepEqual([cell.cell_id(), await cell.merge_range()], ['XFD1048576', 'A1:XFD1048576']);
    }));
});

describe('a lowered limit', () => {
  const cases = [
    ['features.xlsx', { inflated_bytes: 500 }, { entries: 3 }, { xml_depth: 3 }, { xml_elements: 9 }, { styles: 2 }],
    ['features.xls', { entries: 3 }, { styles: 2 }],
    ['features.xml', { xml_depth: 3 }, { xml_elements: 9 }, { styles: 2 }, { token_length: 9 }],
    ['agile.xlsx', { password_spins: 99 }],
  ];
  for (const [name, ...lowered] of cases) {
    it(`refuses ${name}`, async () => {
      for (const limits of lowered) {
        const message = new RegExp(`raise limits.${Object.keys(limits)}`);
        await assert.rejects(rowsOf(fixture(name), { limits, password: PASSWORD }), {
          code: 'LIMIT_EXCEEDED',
          message,
        });
      }
    });
  }
});
