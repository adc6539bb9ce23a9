import type { TextRun } from '../../../formats/model/cell.js';
import { invalid } from '../../../formats/model/errors.js';
import type { Font } from '../../../formats/model/style.js';
import type { BookBuilder } from '../book-builder.js';
import { Format } from '../format.js';

/** The runs of fragments, each in the font of the format before it, or else in `cellFont`. */
export function toRuns(parts: readonly unknown[], cellFont: Font, book: BookBuilder): TextRun[] {
  const runs: TextRun[] = [];
  let font: Font | undefined;
  for (const part of parts) {
    if (typeof part === 'string' || typeof part === 'number') {
      // Excel repairs an empty run, and gives the cell's font to none but the first.
      if (part !== '') runs.push({ text: String(part), font: font ?? (runs.length > 0 ? cellFont : undefined) });
      font = undefined;
    } else if (font) throw invalid('two formats follow each other in the rich string; put text after each');
    else font = Format.checked(part, book).style.font;
  }
  if (font) throw invalid("a rich string may end with one format, the cell's, but not with two");
  return runs;
}
