import type { Box, Canvas } from './canvas.js';
import { type Piece, sizeOf, withText } from './fonts.js';

export interface Line {
  /** In reading order. */
  pieces: Piece[];
  width: number;
  /** Of its largest font. */
  size: number;
  /** It was broken to fit, so justified text spreads it. */
  broken?: boolean;
  /** It stands for a number that does not fit. */
  hashed?: boolean;
}

/** In units of a line's size. */
export const LINE_PITCH = 1.2;
const ASCENT = 0.95;
const RISE = { baseline: 0, superscript: 0.35, subscript: -0.14 };

export function lineOf(pieces: Piece[], emptySize: number): Line {
  let width = 0;
  let size = 0;
  for (const piece of pieces) {
    width += piece.width;
    size = Math.max(size, sizeOf(piece.font));
  }
  return { pieces, width, size: size || emptySize };
}

export function widthOf(lines: readonly Line[]): number {
  return lines.reduce((widest, line) => Math.max(widest, line.width), 0);
}

export function heightOf(lines: readonly Line[]): number {
  return lines.reduce((sum, line) => sum + line.size * LINE_PITCH, 0);
}

/** The line made narrower, and with `both` lower too. */
export function scaled(line: Line, factor: number, both = false): Line {
  const pieces = line.pieces.map((piece) => ({
    ...piece,
    width: piece.width * factor,
    ...(both ? { size: piece.size * factor } : { stretch: piece.stretch * factor }),
  }));
  return { ...line, pieces, width: line.width * factor, size: both ? line.size * factor : line.size };
}

/** After spaces, after a hyphen within a word, and on either side of an ideograph. */
const BREAKS = /(?<= )(?! )|(?<=[^ ]-)(?! )|(?<=[\u3000-\u9fff])(?! )|(?=[\u3040-\u9fff])/;
const ENDS_AT_BREAK = /[ \-\u3000-\u9fff]$/;

/** A word may run over several pieces, where its font changes. */
function wordsOf(pieces: readonly Piece[]): Piece[][] {
  const words: Piece[][] = [];
  let open = false;
  for (const piece of pieces) {
    for (const [nth, text] of piece.text.split(BREAKS).entries()) {
      if (nth > 0 || !open) words.push([]);
      words[words.length - 1].push(withText(piece, text));
      open = !ENDS_AT_BREAK.test(text);
    }
  }
  return words;
}

function trimEnd(pieces: readonly Piece[]): Piece[] {
  const last = pieces.at(-1);
  return last?.text.endsWith(' ') ? pieces.with(-1, withText(last, last.text.trimEnd())) : [...pieces];
}

function append(pieces: Piece[], piece: Piece): void {
  const last = pieces.at(-1);
  // Text of two directions stays in separate pieces, which are put in order when painted.
  const joins = last?.face === piece.face && last.font === piece.font && !last.role && !piece.role && !piece.missing;
  if (joins && !piece.rightToLeft) pieces[pieces.length - 1] = withText(last, last.text + piece.text);
  else pieces.push(piece);
}

/** Breaks a paragraph into lines no wider than `room`. A word wider than `longest` is broken anywhere. */
export function wrap(paragraph: Line, room: number, longest = room): Line[] {
  if (paragraph.width <= room) return [paragraph];
  const lines: Line[] = [];
  let pieces: Piece[] = [];
  let used = 0;
  const finish = (broken: boolean): void => {
    lines.push({ ...lineOf(trimEnd(pieces), paragraph.size), broken });
    pieces = [];
    used = 0;
  };
  const place = (parts: Piece[], width: number): void => {
    if (used > 0 && used + width > room) finish(true);
    for (const part of parts) {
      append(pieces, part);
      used += part.width;
    }
  };
  for (const word of wordsOf(paragraph.pieces)) {
    const { width } = lineOf(trimEnd(word), 0);
    if (width <= longest) place(word, width);
    else {
      if (used > 0) finish(true);
      for (const letter of lettersOf(word)) place([letter], letter.text === ' ' ? -Infinity : letter.width);
    }
  }
  finish(false);
  return lines;
}

export function lettersOf(pieces: readonly Piece[]): Piece[] {
  return pieces.flatMap((piece) => (piece.text.match(/\P{M}\p{M}*/gu) ?? []).map((text) => withText(piece, text)));
}

/** The line with its words moved apart to fill `room`. */
export function spread(line: Line, room: number): Line {
  const words = wordsOf(line.pieces);
  const gap = (room - line.width) / (words.length - 1);
  if (words.length < 2 || gap <= 0) return line;
  for (const word of words.slice(0, -1)) word[word.length - 1].width += gap;
  return { ...line, pieces: words.flat(), width: room };
}

/** Paints a line from its top-left corner. */
export function paintLine(canvas: Canvas, line: Line, left: number, top: number): void {
  const baseline = top + line.size * ASCENT;
  let x = left;
  for (const piece of line.pieces[0]?.rightToLeft ? line.pieces.toReversed() : line.pieces) {
    const { font, size, width, color } = piece;
    const y = baseline - RISE[font.script] * line.size;
    if (piece.role !== 'skip' && piece.text !== '') canvas.text(piece, x, y);
    if (font.strike || font.underline !== 'none') {
      const rule = (drop: number): Box => ({ x, y: y + drop * size, width, height: size * 0.055 });
      const drop = font.underline.endsWith('Accounting') ? 0.14 : 0.09;
      if (font.strike) canvas.fill(rule(-0.3), color);
      if (font.underline !== 'none') canvas.fill(rule(drop), color);
      if (font.underline.startsWith('double')) canvas.fill(rule(drop + 0.11), color);
    }
    x += width;
  }
}
