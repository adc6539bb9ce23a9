import type { Font } from '../model/style.js';

/** A built-in family and the DejaVu one that backs it. Faces are in the order regular, bold, italic, bold italic. */
export interface Family {
  standard: readonly string[];
  dejaVu: readonly string[];
  /** Makes DejaVu's text about as wide as the built-in family's. */
  dejaVuStretch: number;
}

function faces(family: string, slant: string, regular = family): string[] {
  return [regular, `${family}-Bold`, `${family}-${slant}`, `${family}-Bold${slant}`];
}

export const SANS: Family = {
  standard: faces('Helvetica', 'Oblique'),
  dejaVu: faces('DejaVuSans', 'Oblique'),
  dejaVuStretch: 0.875,
};
const SERIF: Family = {
  standard: faces('Times', 'Italic', 'Times-Roman'),
  dejaVu: faces('DejaVuSerif', 'Italic'),
  dejaVuStretch: 0.786,
};
const MONO: Family = {
  standard: faces('Courier', 'Oblique'),
  dejaVu: faces('DejaVuSansMono', 'Oblique'),
  dejaVuStretch: 1,
};

/** What stands in for a font, stretched to about its width. The first match counts. */
const SUBSTITUTES: readonly [name: RegExp, family: Family, stretch: number][] = [
  [/calibri|carlito|aptos narrow|candara|corbel|gill sans/i, SANS, 0.905],
  [/narrow|condensed/i, SANS, 0.82],
  [/consolas/i, MONO, 0.916],
  [/courier|\bmono\b|console|menlo|monaco/i, MONO, 1],
  [/verdana|dejavu sans/i, SANS, 1.13],
  [/arial|helvetica|sans|tahoma/i, SANS, 1],
  [/aptos|segoe|trebuchet/i, SANS, 0.96],
  [/cambria|georgia|bookman|century(?! gothic)|palatino|antiqua/i, SERIF, 1.09],
  [/times|serif|garamond|roman/i, SERIF, 1],
  [/^[mＭ][sＳ] .*(gothic|mincho|ゴシック|明朝)|simsun|宋体|mingliu|細明體/i, SANS, 0.9],
];

/** By a font's `family` number (ECMA-376 Part 1, 18.18.94). */
const GENERIC: Readonly<Record<number, Family>> = { 1: SERIF, 3: MONO };

export function substituteFor({ name, family = 0 }: Font): { family: Family; stretch: number } {
  const match = SUBSTITUTES.find(([pattern]) => pattern.test(name));
  return match ? { family: match[1], stretch: match[2] } : { family: GENERIC[family] ?? SANS, stretch: 1 };
}

/** Fonts that put pictures or Greek where others have Latin letters. */
export function isSymbolFont({ name }: Font): boolean {
  return /^(wingdings|webdings|symbol$|marlett|zapf ?dingbats)/i.test(name);
}
