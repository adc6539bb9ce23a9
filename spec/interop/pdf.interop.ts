// Poppler reads our PDFs, and LibreOffice prints the same workbook to compare with.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { writeReportTemplate } from '../../fixtures/sample/template.mjs';
import { createWorkbook, loadTemplate, writePdf } from '../../lib/index.js';
import { assertNear, plainPng } from '../support/pdf.js';
import { useScratch } from '../support/scratch.js';
import { libreOffice, run } from './tools.js';

/** Each page's words, with the middle of each in points. */
async function wordsOf(pdf: string) {
  const pages = (await run('pdftotext', ['-bbox', pdf, '-'])).split('<page ').slice(1);
  return pages.map((page) =>
    Array.from(page.matchAll(/xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</g), ([, ...parts]) => {
      const [left, top, right, bottom] = parts.map(Number);
      return { text: parts[4], x: (left + right) / 2, y: (top + bottom) / 2 };
    }),
  );
}

describe('PDF output, to other programs', () => {
  const scratch = useScratch();

  it("has the words of LibreOffice's print of a report, on the same pages and in the same places", async () => {
    await writeReportTemplate(scratch('template.xlsx'));
    const template = await loadTemplate(scratch('template.xlsx'));
    const cities = ['Zürich', 'Łódź', 'Αθήνα', 'Москва'];
    const items = Array.from({ length: 70 }, (_, n) => [
      'item',
      n + 1,
      45292 + n,
      `C${n}`,
      cities[n % 4],
      'bolt',
      n,
      12.5,
      0.1,
    ]);
    const commands = [['#sheet', 'Report'], ['header'], ...items, ['footer']];
    for (const name of ['report.xlsx', 'direct.pdf']) await template.process(commands, scratch(name));
    await writePdf(scratch('report.xlsx'), scratch('converted.pdf'));
    const [theirs, ours] = await Promise.all(
      [(await libreOffice([scratch('report.xlsx')], 'pdf'))[0], scratch('direct.pdf')].map(wordsOf),
    );

    assert.deepEqual(await wordsOf(scratch('converted.pdf')), ours);
    const texts = (pages) => pages.map((page) => page.map(({ text }) => text).sort());
    assert.deepEqual(texts(ours), texts(theirs));
    assert.ok(texts(ours)[2].includes('27,168.75'));
    for (const [nth, page] of ours.entries()) {
      for (const { text, x, y } of page) {
        const distances = theirs[nth].flatMap((word) => (word.text === text ? Math.hypot(word.x - x, word.y - y) : []));
        assertNear(Math.min(...distances), 0, 12);
      }
    }
  });

  it('shows its fills, pictures, links and properties', async () => {
    const pdf = scratch('looks.pdf');
    const book = createWorkbook(pdf);
    book.set_properties({ title: 'Отчёт', author: 'Accounts' });
    const sheet = book.add_worksheet();
    sheet.set_margins(1);
    sheet.merge_range('A1:A3', '', book.add_format({ bg_color: '#00FF00' }));
    sheet.insert_image('B1', plainPng(40, 40, [255, 0, 0]));
    sheet.insert_image('C1', plainPng(40, 40, [0, 0, 255, 0]));
    sheet.insert_image('D1', plainPng(40, 40, [0, 0, 255, 255]));
    sheet.write_url('A5', 'https://example.com/');
    await book.close();

    await run('pdftoppm', ['-r', '72', '-y', '85', '-H', '1', '-singlefile', pdf, scratch('line')]);
    const pixels = readFileSync(scratch('line.ppm')).subarray(-612 * 3);
    const colors = [60, 85, 136, 187, 238].map((x) => pixels.toString('hex', x * 3, x * 3 + 3));
    assert.deepEqual(colors, ['ffffff', '00ff00', 'ff0000', 'ffffff', '0000ff']);
    assert.match(await run('pdfinfo', ['-url', pdf]), /1\s+Annotation\s+https:\/\/example\.com\//);
    assert.match(await run('pdfinfo', [pdf]), /Title:\s+Отчёт\nAuthor:\s+Accounts/);
  });
});
