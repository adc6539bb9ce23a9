import { redistribute } from './runs.js';

// The codes of headers and footers: ECMA-376 Part 1, 18.3.1.39.

/** Literal text, or one code. */
const PIECES = /(?:[^&]|&&)+|&(?:"[^"]*"?|\d{1,3}|K[\da-fA-F]{6}|K\d\d[+-]\d{3}|P[+-]\d+|.?)/gs;
/** The codes that only change the font. Text runs on across them. */
const FONT_CODE = /^&["\dKBIUESXYOH]/;

/** A code and the text after it. */
interface Run {
  code: string;
  text: string;
}

function spell({ code, text }: Run): string {
  // A digit straight after a font size would be read as part of it, so Excel puts a space between.
  const gap = /^&\d+$/.test(code) && /^\d/.test(text) ? ' ' : '';
  return code + gap + text.replaceAll('&', '&&');
}

/** Passes the literal text of a header or footer through `edit`. Its codes stay, and what `edit` gives stays text. */
export function editPageText(header: string, edit: (text: string) => string): string {
  let stretch: Run[] = [{ code: '', text: '' }];
  const stretches = [stretch];
  for (const piece of header.match(PIECES) ?? []) {
    if (!/^&(?!&)/.test(piece)) stretch[stretch.length - 1].text = piece.replaceAll('&&', '&');
    else if (FONT_CODE.test(piece)) stretch.push({ code: piece, text: '' });
    else {
      stretch = [{ code: piece, text: '' }];
      stretches.push(stretch);
    }
  }
  const edited = stretches.flatMap((runs) => {
    const texts = runs.map(({ text }) => text);
    if (texts.join('') === '') return runs;
    return redistribute(texts, edit(texts.join(''))).map((text, i) => ({ code: runs[i].code, text }));
  });
  return edited.map(spell).join('');
}
