import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { print } from '../../support/pdf.js';

const fontFile = (name: string) => createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);
/** A mathematical script letter, which only the Math font has. */
const SCRIPT_A = '𝒜';

describe('fonts in a PDF', () => {
  it('show Latin, Greek and Cyrillic as they come', async () => {
    const words = ['Zürich €5 “x”', 'Łódź', 'Καλημέρα', 'Привет'];
    const { page, warnings } = await print((sheet) => sheet.write_col('A1', words));
    assert.deepEqual([page.words, warnings], [words, []]);
  });

  it('stand in by kind, weight and slant', async () => {
    const { page } = await print((sheet, format) => {
      sheet.write('A1', 'a', format({ font: 'Calibri', italic: 1 }));
      sheet.write('A2', 'a', format({ font: 'Times New Roman', bold: 1 }));
      sheet.write('A3', 'a', format({ font: 'Consolas' }));
      sheet.write('A4', 'я', format({ font: 'Georgia', bold: 1 }));
    });
    assert.deepEqual(
      page.texts.map(({ font }) => font),
      ['Helvetica-Oblique', 'Times-Bold', 'Courier', 'DejaVuSerif-Bold'],
    );
  });

  it('set Hebrew from right to left, with its brackets the right way round', async () => {
    const { page } = await print((sheet) => sheet.write('C1', 'אב (12)'));
    assert.equal(
      page.texts
        .toSorted((a, b) => a.x - b.x)
        .map(({ text }) => text)
        .join(''),
      '(12) בא',
    );
  });

  it('show a box for a missing glyph, and warn once a sheet', async () => {
    const { page, warnings } = await print((sheet) => sheet.write_col('B2', ['a東京', '大阪']));
    assert.deepEqual(page.words, ['a', '□□', '□□']);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^MISSING_GLYPH: sheet "Data", cell B2: .*"東京".*fonts option/);
  });

  it('can be added, for missing glyphs and for cells that name them', async () => {
    const build = (sheet, format) => {
      sheet.write('A1', SCRIPT_A);
      sheet.write('A2', 'named', format({ font: 'DejaVu Sans Mono' }));
      sheet.write('A3', 'other');
    };
    assert.match((await print(build)).warnings[0], /^MISSING_GLYPH/);
    const fonts = [fontFile('DejaVuMathTeXGyre'), readFileSync(fontFile('DejaVuSansMono'))];
    const { page, warnings } = await print(build, { fonts });
    assert.deepEqual([page.words, warnings], [[SCRIPT_A, 'named', 'other'], []]);
    assert.deepEqual(
      page.texts.slice(1).map(({ font }) => font),
      ['DejaVuSansMono', 'Helvetica'],
    );
  });

  it('are refused if they are missing or no fonts', async () => {
    for (const [font, code] of [
      ['no-such.ttf', 'FILE_NOT_FOUND'],
      [Buffer.from('no font'), 'INVALID_ARGUMENT'],
      [7, 'INVALID_ARGUMENT'],
    ]) {
      await assert.rejects(
        print(() => {}, { fonts: [font] }),
        { name: 'SheetError', code },
      );
    }
  });
});
