import type { TextRun } from '../../model/cell.js';
import type { Font } from '../../model/style.js';
import { child, type XmlElement } from '../../xml/tree.js';

/** Resolves the `_xHHHH_` escapes of ST_Xstring (ECMA-376 Part 1, 22.9.2.19). */
export function unescapeXstring(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Like `unescapeXstring`, but undefined for text that is missing or empty. */
export function optionalText(text: string | undefined): string | undefined {
  return text ? unescapeXstring(text) : undefined;
}

export interface RichString {
  text: string;
  runs?: TextRun[];
}

/** Makes a font from an `rPr` element. */
export type RunFonts = (properties: XmlElement) => Font;

/** Reads an `si`, `is` or comment's `text` element. Phonetic runs are not part of the text. */
export function readRichString(element: XmlElement | undefined, fonts: RunFonts): RichString {
  const runs: TextRun[] = [];
  for (const item of element?.children ?? []) {
    if (item.name === 't') runs.push({ text: unescapeXstring(item.text) });
    if (item.name !== 'r') continue;
    const text = unescapeXstring(child(item, 't')?.text ?? '');
    const properties = child(item, 'rPr');
    runs.push(properties ? { text, font: fonts(properties) } : { text });
  }
  const text = runs.map((run) => run.text).join('');
  return runs.some((run) => run.font) ? { text, runs } : { text };
}
