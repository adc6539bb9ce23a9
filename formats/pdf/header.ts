import { basename, dirname, resolve, sep } from 'node:path';
import type { TextRun } from '../model/cell.js';
import type { Font } from '../model/style.js';
import { BLACK, type Canvas } from './canvas.js';
import type { FontBook, Piece } from './fonts.js';
import { heightOf, LINE_PITCH, lineOf, paintLine, scaled, wrap } from './lines.js';
import type { Paper } from './pagination.js';

/** What the codes of a header stand for. */
export interface Fields {
  page: number;
  pages: number;
  sheet: string;
  file: string | undefined;
  now: Date;
}

type Sections = Record<'L' | 'C' | 'R', Required<TextRun>[]>;

/** ECMA-376 Part 1, 18.3.1.39 and its siblings. */
const CODES = /&("[^"]*"?|\d{1,3}|K[\da-fA-F]{6}|K\d\d[+-]\d{3}|P[+-]\d+|.|$)/s;
const SHARES = { L: 0, C: 0.5, R: 1 };

function fieldText(code: string, { page, pages, sheet, file, now }: Fields): string | undefined {
  const two = (value: number): string => String(value).padStart(2, '0');
  switch (code[0]) {
    case '&':
      return '&';
    case 'P':
      return String(page + Number(code.slice(1)));
    case 'N':
      return String(pages);
    case 'A':
      return sheet;
    case 'F':
      return basename(file ?? '');
    case 'Z':
      return file === undefined ? '' : dirname(resolve(file)) + sep;
    case 'D':
      return `${now.getFullYear()}-${two(now.getMonth() + 1)}-${two(now.getDate())}`;
    case 'T':
      return `${two(now.getHours())}:${two(now.getMinutes())}`;
    default:
      return undefined;
  }
}

function fontChange(code: string, font: Font, normal: Font): Partial<Font> {
  if (/^\d/.test(code)) return { size: Number(code) };
  switch (code[0]) {
    case '"': {
      const [name, style = ''] = code.replaceAll('"', '').split(',');
      // The style is in the language of the Excel that wrote it.
      const bold = /bold|fett|gras|negrit|grassetto|vet|fet|полужирный|太字/i.test(style);
      const italic = /itali|itáli|oblique|kursiv|cursi|corsivo|курсив|斜体/i.test(style);
      return { name: name === '-' || name === '+' ? normal.name : name, family: undefined, bold, italic };
    }
    case 'K':
      return { color: /^K[\da-f]{6}$/i.test(code) ? { rgb: code.slice(1).toUpperCase() } : undefined };
    case 'B':
      return { bold: !font.bold };
    case 'I':
      return { italic: !font.italic };
    case 'S':
      return { strike: !font.strike };
    case 'U':
      return { underline: font.underline === 'single' ? 'none' : 'single' };
    case 'E':
      return { underline: font.underline === 'double' ? 'none' : 'double' };
    case 'X':
      return { script: font.script === 'superscript' ? 'baseline' : 'superscript' };
    case 'Y':
      return { script: font.script === 'subscript' ? 'baseline' : 'subscript' };
    default:
      return {};
  }
}

/** The left, centre and right parts of a header or footer, with its codes worked out. */
export function parseHeader(text: string, normal: Font, fields: Fields): Sections {
  const sections: Sections = { L: [], C: [], R: [] };
  let runs = sections.C;
  let font = normal;
  for (const [nth, part] of text.split(CODES).entries()) {
    const code = part.length === 1 ? part.toUpperCase() : part;
    const shown = nth % 2 === 0 ? part : fieldText(code, fields);
    if (shown !== undefined) {
      const last = runs.at(-1);
      if (last?.font === font) last.text += shown;
      else if (shown !== '') runs.push({ text: shown, font });
    } else if (code === 'L' || code === 'C' || code === 'R') [runs, font] = [sections[code], normal];
    else font = { ...font, ...fontChange(code, font, normal) };
  }
  return sections;
}

/** Whether a header asks for a picture. */
export function hasPicture(text: string | undefined): boolean {
  return text?.split(CODES).some((part, nth) => nth % 2 === 1 && part === 'G') ?? false;
}

export interface HeaderPlace {
  paper: Paper;
  scale: number;
  edge: 'header' | 'footer';
  monochrome: boolean;
}

/** Paints a header or footer, and returns the first text in it that no font has. */
export function paintHeader(
  canvas: Canvas,
  fonts: FontBook,
  sections: Sections,
  place: HeaderPlace,
): string | undefined {
  const { body, margins, height } = place.paper;
  let missing: string | undefined;
  for (const [name, share] of Object.entries(SHARES) as [keyof Sections, number][]) {
    const runs = sections[name];
    if (runs.length === 0) continue;
    const paragraphs: Piece[][] = [[]];
    for (const { text, font } of runs) {
      for (const [nth, part] of text.split(/\r\n?|\n/).entries()) {
        if (nth > 0) paragraphs.push([]);
        const pieces = fonts.shape(part, font, place.monochrome ? BLACK : (font.color?.rgb ?? BLACK));
        paragraphs[paragraphs.length - 1].push(...pieces);
        missing ??= pieces.find((piece) => piece.missing)?.missing;
      }
    }
    const lines = paragraphs
      .flatMap((pieces) => wrap(lineOf(pieces, runs[0].font.size), body.width / place.scale))
      .map((line) => scaled(line, place.scale, true));
    let y = place.edge === 'header' ? margins.header : height - margins.footer - heightOf(lines);
    for (const line of lines) {
      paintLine(canvas, line, body.x + (body.width - line.width) * share, y);
      y += line.size * LINE_PITCH;
    }
  }
  return missing;
}
