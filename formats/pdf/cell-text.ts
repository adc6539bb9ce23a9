import { CellError, type StoredValue, type TextRun } from '../model/cell.js';
import { DEFAULT_PALETTE } from '../model/palette.js';
import type { WorkbookSource } from '../model/source.js';
import { type Font, STACKED, type Style } from '../model/style.js';
import { compileDisplay, type Display, displayColor } from '../number/display.js';
import { BLACK } from './canvas.js';
import { type FontBook, type Piece, readsRightToLeft, sizeOf, withText } from './fonts.js';
import { heightOf, type Line, lettersOf, lineOf, scaled, widthOf, wrap } from './lines.js';

/** What a cell shows. */
export interface Content {
  value: Exclude<StoredValue, null>;
  runs: readonly TextRun[] | undefined;
  style: Style;
}

export type Side = 'left' | 'center' | 'right';

/** Between a cell's edge and its text, in points. */
export const PADDING = 1.6;
/** How far text is narrowed before it is cut, hashed or broken, since our fonts only come near the real ones' widths. */
const LEAST_SQUEEZE = 0.88;
/** Excel shows the built-in dates in the system's spelling, which may be as short as 1/2/25. */
const SYSTEM_DATE_IDS = [14, 22];
const SYSTEM_DATE_SQUEEZE = 0.6;
const MOST_REPEATS = 2000;

// Unicode keeps these for a program's own use, so no text holds them.
const SKIP = '\ufdd0';
const FILL = '\ufdd1';
const MARKS = /([\ufdd0\ufdd1].)/u;

/** The colours that a number format can name, in palette order. */
const COLOR_NAMES = ['black', 'white', 'red', 'green', 'blue', 'yellow', 'magenta', 'cyan'];
const HAS_COLOR = /\[[a-z]{3}/i;
const SPREADING = new Set(['justify', 'distributed']);

/** Numbers never wrap. */
export function wraps({ value, style: { alignment } }: Content): boolean {
  if (typeof value !== 'string') return false;
  return alignment.wrap || SPREADING.has(alignment.horizontal) || SPREADING.has(alignment.vertical);
}

export function sideOf({ value, style: { alignment, numberFormat } }: Content): Side {
  const { horizontal, rotation, readingOrder } = alignment;
  if (horizontal === 'left' || horizontal === 'right') return horizontal;
  if (horizontal === 'fill' || horizontal === 'justify') return 'left';
  if (horizontal !== 'general' || rotation === STACKED) return 'center';
  if (rotation !== 0) return rotation < 0 === (Math.abs(rotation) === 90) ? 'left' : 'right';
  if (typeof value === 'number') return numberFormat === '@' ? 'left' : 'right';
  if (typeof value !== 'string') return 'center';
  return readingOrder === 2 || (readingOrder === 0 && readsRightToLeft(value)) ? 'right' : 'left';
}

/** The width and height that lines take up when turned. */
export function extentOf(lines: readonly Line[], rotation: number): [number, number] {
  const [width, height] = [widthOf(lines), heightOf(lines)];
  if (rotation === 0 || rotation === STACKED) return [width, height];
  const radians = (Math.abs(rotation) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return [width * cos + height * sin, width * sin + height * cos];
}

/** Ever shorter spellings of a General number: with fewer decimals, then with an exponent. */
function* shorterSpellings(value: number): Generator<string> {
  const size = Math.abs(value);
  const fewest = size >= 1 ? 0 : Math.ceil(-Math.log10(size));
  for (let places = 9; places >= fewest && size < 1e11 && size >= 1e-4; places--) {
    yield String(Number(value.toFixed(places)));
  }
  for (let places = 5; places >= 0; places--) {
    const [digits, power] = value.toExponential(places).split('e');
    yield `${Number(digits)}E${power[0]}${power.slice(1).padStart(2, '0')}`;
  }
  if (size < 1) yield String(Math.round(size) * Math.sign(value));
}

/** Turns values into lines of text that suit their cells. */
export class Typesetter {
  readonly #fonts: FontBook;
  readonly #book: WorkbookSource;
  readonly #monochrome: boolean;
  readonly #indentStep: number;
  readonly #displays = new Map<string, Display>();

  constructor(fonts: FontBook, book: WorkbookSource, monochrome: boolean) {
    this.#fonts = fonts;
    this.#book = book;
    this.#monochrome = monochrome;
    this.#indentStep = fonts.width('   ', book.styles[0].font);
  }

  indentOf({ alignment: { indent, horizontal } }: Style): number {
    return horizontal === 'center' || horizontal === 'centerContinuous' ? 0 : indent * this.#indentStep;
  }

  /** The lines for a cell of this size. Text that neither wraps nor shrinks may come out wider than the cell. */
  lines(content: Content, width: number, height = Infinity): Line[] {
    const { value, style } = content;
    const { rotation, shrink, horizontal } = style.alignment;
    const room = this.#roomIn(width, style);
    const wrapping = wraps(content);
    const paragraphs = this.#paragraphs(content, wrapping);
    const line = paragraphs[0];
    if (rotation === STACKED) {
      return lettersOf(paragraphs.flatMap(({ pieces }) => pieces)).map((letter) => lineOf([letter], 0));
    }
    if (rotation !== 0) {
      const length = (height - PADDING) / Math.sin((Math.abs(rotation) * Math.PI) / 180) / LEAST_SQUEEZE ** 0.5;
      return wrapping ? paragraphs.flatMap((paragraph) => wrap(paragraph, length)) : paragraphs;
    }
    if (wrapping) return wrapWithin(paragraphs, room, height);
    if (line.width <= room) return [filled(line, room, horizontal === 'fill')];
    if (shrink) return [scaled(line, room / line.width, true)];
    return typeof value === 'string' ? paragraphs : [this.#narrowed(content, line, room)];
  }

  /** Narrows a line that has nowhere to run on, if that is enough to show it all. */
  confined(line: Line, style: Style, width: number): Line {
    const factor = this.#roomIn(width, style) / line.width;
    return factor < 1 && factor >= LEAST_SQUEEZE ? scaled(line, factor) : line;
  }

  #roomIn(width: number, style: Style): number {
    return Math.max(1, width - 2 * PADDING - this.indentOf(style));
  }

  #paragraphs({ value, runs, style }: Content, breaking: boolean): Line[] {
    const shown = this.#display(style.numberFormat)(value);
    const formatColor = this.#formatColor(style.numberFormat, value);
    if (!runs && !breaking) {
      return [lineOf(this.#pieces(shown, style.font, this.#colorOf(style.font, formatColor)), sizeOf(style.font))];
    }
    const paragraphs: Piece[][] = [[]];
    for (const { text, font = style.font } of runs && shown === value ? runs : [{ text: shown }]) {
      const color = this.#colorOf(font, formatColor);
      if (!breaking) paragraphs[0] = paragraphs[0].concat(this.#pieces(text, font, color));
      else {
        for (const [nth, part] of text.split(/\r\n?|\n/).entries()) {
          paragraphs.push((nth === 0 ? (paragraphs.pop() as Piece[]) : []).concat(this.#pieces(part, font, color)));
        }
      }
    }
    return paragraphs.map((pieces) => lineOf(pieces, sizeOf(style.font)));
  }

  #colorOf(font: Font, formatColor: string | undefined): string {
    return this.#monochrome ? BLACK : (formatColor ?? font.color?.rgb ?? BLACK);
  }

  #pieces(text: string, font: Font, color: string): Piece[] {
    if (!MARKS.test(text)) return this.#fonts.shape(text, font, color);
    return text.split(MARKS).flatMap((part, nth): Piece[] => {
      if (nth % 2 === 0) return this.#fonts.shape(part, font, color);
      return this.#fonts
        .shape(part.slice(1), font, color)
        .map((piece) => (part[0] === SKIP ? { ...piece, role: 'skip' } : { ...piece, role: 'fill', width: 0 }));
    });
  }

  /** A number that is too wide is never cut: it loses decimals if it is General, or else turns into hashes. */
  #narrowed({ value, style }: Content, line: Line, room: number): Line {
    const { font, numberFormat, numberFormatId = 0 } = style;
    const respell = (text: string): Line => lineOf(this.#fonts.shape(text, font, line.pieces[0].color), line.size);
    const least = SYSTEM_DATE_IDS.includes(numberFormatId) ? SYSTEM_DATE_SQUEEZE : LEAST_SQUEEZE;
    const squeezed = (wide: Line): Line => (wide.width > room ? scaled(wide, room / wide.width) : wide);
    if (typeof value === 'number' && /^(general|@|)$/i.test(numberFormat)) {
      for (const text of shorterSpellings(value)) {
        const shorter = respell(text);
        if (shorter.width * (text.includes('.') ? 1 : least) <= room) return squeezed(shorter);
      }
    }
    // An error's name says more than hashes do, and a formula that we could not work out must be seen as such.
    if (line.width * (value instanceof CellError ? SYSTEM_DATE_SQUEEZE : least) <= room) return squeezed(line);
    return { ...respell('#'.repeat(Math.max(1, Math.floor(room / this.#fonts.width('#', font))))), hashed: true };
  }

  #display(code: string): Display {
    let display = this.#displays.get(code);
    if (!display) {
      display = compileDisplay(code, { date1904: this.#book.date1904, skipChar: SKIP, fillChar: FILL });
      this.#displays.set(code, display);
    }
    return display;
  }

  #formatColor(code: string, value: StoredValue): string | undefined {
    const color = HAS_COLOR.test(code) ? displayColor(code, value) : undefined;
    if (color === undefined) return undefined;
    return typeof color === 'number' ? this.#book.palette[color + 7] : DEFAULT_PALETTE[COLOR_NAMES.indexOf(color)];
  }
}

/** Wraps narrower letters if that is what it takes to fit a row whose height was set for the real font. */
function wrapWithin(paragraphs: Line[], room: number, height: number): Line[] {
  const attempt = (squeeze: number): Line[] =>
    paragraphs
      .flatMap((paragraph) => wrap(paragraph, room / squeeze, room / LEAST_SQUEEZE))
      .map((line) => (line.width > room ? scaled(line, Math.max(LEAST_SQUEEZE, room / line.width)) : line));
  const lines = attempt(0.98);
  if (heightOf(lines) <= height + PADDING) return lines;
  const tighter = attempt(LEAST_SQUEEZE);
  return tighter.length < lines.length ? tighter : lines;
}

/** Repeats a format's `*x`, or with `whole` all the text, as often as there is room for. */
function filled(line: Line, room: number, whole: boolean): Line {
  if (!whole && line.pieces.length === 1 && !line.pieces[0].role) return line;
  const at = line.pieces.findIndex((piece) => piece.role === 'fill');
  if (at < 0) {
    if (!whole || line.width === 0) return line;
    const times = Math.min(MOST_REPEATS, Math.floor(room / line.width));
    return lineOf(Array.from({ length: times }, () => line.pieces).flat(), line.size);
  }
  const filler = line.pieces[at];
  const width = room - line.width;
  const times = Math.min(MOST_REPEATS, Math.floor(width / withText(filler, filler.text).width) || 0);
  const text = filler.text.trim().repeat(times);
  return { ...line, pieces: line.pieces.with(at, { ...filler, text, width }), width: room };
}
