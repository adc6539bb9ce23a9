import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { writePdf } from '../../../lib/pdf/index.js';
import { loadTemplate } from '../../../lib/template/index.js';
import { createWorkbook, formula } from '../../../lib/writer/index.js';
import { memoryOutput, readPdf } from '../../support/pdf.js';
import { openDescriptors, useScratch } from '../../support/scratch.js';
import { PRICE_LIST, writeTemplate } from '../../support/templates.js';

const wordsOf = (path: string): string[] => readPdf(readFileSync(path)).flatMap(({ words }) => words);

describe('writePdf', () => {
  const scratch = useScratch();

  /** A workbook with a formula in each row and a total, none with a result. */
  async function report(name: string, rows: number): Promise<string> {
    const book = createWorkbook(scratch(name));
    const sheet = book.add_worksheet();
    for (let n = 1; n <= rows; n++) sheet.append([n, formula(`A${n}*2`)]);
    sheet.append(['Total', formula(`SUM(B1:B${rows})`)]);
    await book.close();
    return scratch(name);
  }

  for (const name of ['in.xlsx', 'in.xls']) {
    it(`prints ${name} with its formulas worked out, and reports progress`, async () => {
      const progress = [];
      const summary = await writePdf(await report(name, 60), scratch('out.pdf'), {
        on_progress: (step) => progress.push(step),
      });
      assert.deepEqual(summary, { pages: 2, bytes: readFileSync(scratch('out.pdf')).length });
      assert.deepEqual(wordsOf(scratch('out.pdf')).slice(-4), ['60', '120', 'Total', '3660']);
      assert.deepEqual(progress, [
        { pages: 1, fraction: 0.5 },
        { pages: 2, fraction: 1 },
      ]);
    });
  }

  it('uses a stored result, names the file in a footer, and shows an unknown function as an error', async () => {
    const book = createWorkbook(scratch('in.xlsx'));
    const sheet = book.add_worksheet();
    sheet.write_formula('A1', '=1+1', undefined, 7);
    sheet.write('A2', '=MYSTERY(1)');
    sheet.set_footer('&F');
    await book.close();
    const warnings = [];
    await writePdf(scratch('in.xlsx'), scratch('out.pdf'), { on_warning: (warning) => warnings.push(warning) });
    assert.deepEqual(wordsOf(scratch('out.pdf')), ['7', '#NAME?', 'in.xlsx']);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['UNKNOWN_FUNCTION'],
    );
    assert.match(warnings[0].message, /in\.xlsx, sheet "Sheet1", cell A2/);
  });

  it('fits the columns of delimited text to their values', async () => {
    const output = memoryOutput();
    await writePdf(Buffer.from('Name,When\nA name wider than any usual column,2024-03-01 12:30:00\n'), output);
    const [page] = readPdf(output.bytes());
    assert.match(page.words[3], /^2024-03-01 12:30/);
    assert.ok(page.find('When').x - page.find('Name').x > 160);
  });

  it('is what a template does for an output that ends in .pdf', async () => {
    const template = await loadTemplate(await writeTemplate(scratch('template.xlsx'), { List: PRICE_LIST }));
    await template.process(
      [['#sheet', 'List'], ['header'], ['item', 'Tea', 4], ['item', 'Jam', 8], ['footer']],
      scratch('out.pdf'),
    );
    assert.equal(wordsOf(scratch('out.pdf')).join(' '), 'Name Price Gross Tea 4.00 5 Jam 8.00 10 Total 15');
  });

  it('makes pages no faster than the output takes them', async () => {
    let [made, madeAtFirstWrite] = [0, 0];
    const slow = new Writable({
      highWaterMark: 1,
      write(_chunk, _, done) {
        setTimeout(
          () => {
            madeAtFirstWrite ||= made;
            done();
          },
          madeAtFirstWrite ? 0 : 200,
        );
      },
    });
    await writePdf(await report('in.xlsx', 3000), slow, { on_progress: () => made++ });
    assert.ok(made >= 60 && madeAtFirstWrite <= 24, `${madeAtFirstWrite} of ${made}`);
  });

  it('leaves the output as it was, and nothing open, when it fails or is aborted', async () => {
    const [input, output] = [await report('in.xlsx', 200), scratch('out.pdf')];
    writeFileSync(output, 'old');
    const before = openDescriptors();
    const stop = new AbortController();
    for (const [source, options, code] of [
      [input, { signal: stop.signal, on_progress: () => stop.abort() }, 'ABORTED'],
      [input, { signal: AbortSignal.abort() }, 'ABORTED'],
      [scratch('none.xlsx'), {}, 'FILE_NOT_FOUND'],
      [readFileSync(input).subarray(0, 900), {}, 'DAMAGED_FILE'],
      [input, { paper: 'a9' }, 'INVALID_ARGUMENT'],
      [input, { sheets: 'Sheet1' }, 'INVALID_ARGUMENT'],
      [input, { landscape: 'yes' }, 'INVALID_ARGUMENT'],
      [input, { sheets: [3] }, 'UNKNOWN_SHEET'],
    ] as const) {
      await assert.rejects(writePdf(source, output, options as object), { name: 'SheetError', code });
    }
    assert.equal(readFileSync(output, 'utf8'), 'old');
    assert.deepEqual([readdirSync(scratch()).sort(), openDescriptors()], [['in.xlsx', 'out.pdf'], before]);
  });

  it('loads pdfkit only when called, and a font only when a text needs it', () => {
    const args = ['--import', 'tsx/esm', 'spec/lib/pdf/loading-child.ts', scratch('log'), scratch('out.pdf')];
    const [imported, latin, cyrillic] = execFileSync(process.execPath, args, { encoding: 'utf8' }).split('\n');
    assert.equal(imported, 'none');
    assert.match(latin, /^pdfkit(,fontkit)?$/);
    assert.equal(cyrillic, 'pdfkit,fontkit,dejavu');
  });
});
