import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathOf } from '../io/input.js';
import { ioError } from '../io/system-error.js';
import { invalid, SheetError } from '../model/errors.js';
import { once } from '../model/once.js';
import type { Font } from '../model/style.js';
import { EmbeddedFace, type Face, StandardFace } from './faces.js';
import { isSymbolFont, SANS, substituteFor } from './families.js';
import type { PdfFont } from './options.js';

/** Text in one face, colour and direction. Lengths are in points. */
export interface Piece {
  text: string;
  font: Font;
  face: Face;
  /** Smaller than the font's for a superscript or subscript. */
  size: number;
  /** The horizontal scale of the glyphs. */
  stretch: number;
  width: number;
  /** `RRGGBB`. */
  color: string;
  /** A number format's `_x` only takes up room, and its `*x` repeats to fill the cell. */
  role?: 'skip' | 'fill';
  /** The piece is part of a text that reads from right to left. */
  rightToLeft?: boolean;
  /** What the text should have shown, but no font has. */
  missing?: string;
}

/** A face that may show a font's text. It is opened only when the ones before it lack a character. */
interface Candidate {
  face: () => Face;
  stretch: number;
}

const SCRIPT_SIZE = 0.66;
const MISSING_GLYPH = '□';
const PLAIN = /^[ -~]*$/;
const INVISIBLE = /(?![\u200c\u200d])[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu;
const CLUSTERS = /\P{M}\p{M}*|\p{M}+/gu;

const BRACKETS = '()[]{}<>«»';
const RTL_LETTER = '[\\u0590-\\u065f\\u066e-\\u06ef\\u06fa-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc]';
const LTR_LETTER = `(?:(?!${RTL_LETTER})[\\p{L}\\p{N}])`;
const NEUTRALS = '[^\\p{L}\\p{N}]*';
const HAS_RTL = new RegExp(RTL_LETTER, 'u');
const STARTS_RTL = new RegExp(`^\\P{L}*${RTL_LETTER}`, 'u');
const RTL_RUN = new RegExp(`(${RTL_LETTER}(?:${NEUTRALS}${RTL_LETTER})*)`, 'u');
const LTR_RUN = new RegExp(`(${LTR_LETTER}(?:${NEUTRALS}${LTR_LETTER})*)`, 'u');

/** Whether the first letter is of a script that runs from right to left. */
export function readsRightToLeft(text: string): boolean {
  return HAS_RTL.test(text) && STARTS_RTL.test(text);
}

/** Readies a run for setting from right to left. Shaping reverses one that has letters, but mirrors no brackets. */
function turned(run: string): string {
  const mirrored = run.replace(/[()[\]{}<>«»]/g, (bracket) => BRACKETS[BRACKETS.indexOf(bracket) ^ 1]);
  return HAS_RTL.test(run) ? mirrored : [...mirrored].reverse().join('');
}

/** A font's size, within what Excel allows. */
export function sizeOf({ size }: Font): number {
  return size >= 1 ? Math.min(size, 409) : 10;
}

/** The piece with other text in it. */
export function withText(piece: Piece, text: string): Piece {
  return { ...piece, text, width: piece.face.width(text) * piece.size * piece.stretch };
}

/** Chooses faces for text, by the font it asks for and the characters it holds. */
export class FontBook {
  readonly #doc: PDFKit.PDFDocument;
  readonly #supplied: EmbeddedFace[] = [];
  readonly #opened = new Map<string, Face>();
  readonly #candidates = new WeakMap<Font, Candidate[]>();

  constructor(doc: PDFKit.PDFDocument) {
    this.#doc = doc;
  }

  /** Adds one of the user's fonts. */
  async add(font: PdfFont): Promise<void> {
    const { file, face } = typeof font === 'object' && font && 'file' in font ? font : { file: font, face: undefined };
    const path = pathOf(file);
    if (path === undefined && !(file instanceof Uint8Array)) {
      throw invalid('each of fonts must be a path, a file URL, a Uint8Array or { file, face }');
    }
    const bytes =
      path === undefined
        ? Buffer.from(file as Uint8Array)
        : await readFile(path).catch((error) => {
            if (error.code !== 'ENOENT') throw ioError('READ_FAILED', 'cannot read the font', error, path);
            throw new SheetError('FILE_NOT_FOUND', 'there is no such font file; check the path', { file: path });
          });
    try {
      this.#supplied.push(new EmbeddedFace(this.#doc, bytes, face));
    } catch (cause) {
      const reason =
        'this is no TrueType or OpenType font; for a collection, pass { file, face } with a PostScript name';
      throw new SheetError('INVALID_ARGUMENT', reason, { file: path ?? 'fonts' }, { cause });
    }
  }

  /** Cuts one line of text into pieces, in reading order. */
  shape(raw: string, font: Font, color: string): Piece[] {
    if (PLAIN.test(raw)) return this.#cover(raw, font, color);
    const text = raw
      .replace(/\r\n|[\t\r\n]/g, ' ')
      .replace(INVISIBLE, '')
      .normalize();
    if (!HAS_RTL.test(text)) return this.#cover(text, font, color);
    const rightToLeft = STARTS_RTL.test(text);
    return text
      .split(rightToLeft ? LTR_RUN : RTL_RUN)
      .flatMap((run, nth) => this.#cover((nth % 2 === 0) === rightToLeft ? turned(run) : run, font, color))
      .map((piece) => ({ ...piece, rightToLeft }));
  }

  width(text: string, font: Font): number {
    return this.shape(text, font, '').reduce((sum, piece) => sum + piece.width, 0);
  }

  /** One face for the whole text if any has it all, so that a word does not change its look halfway. */
  #cover(text: string, font: Font, color: string): Piece[] {
    if (text === '') return [];
    const candidates = this.#candidatesFor(font);
    for (const candidate of candidates) {
      if (candidate.face().covers(text)) return [pieceOf(text, font, color, candidate)];
    }
    const runs: { text: string; candidate: Candidate | undefined }[] = [];
    for (const cluster of text.match(CLUSTERS) ?? []) {
      const candidate = candidates.find(({ face }) => face().covers(cluster));
      const last = runs.at(-1);
      if (last && last.candidate === candidate) last.text += cluster;
      else runs.push({ text: cluster, candidate });
    }
    return runs.map(({ text: run, candidate }) => {
      if (candidate) return pieceOf(run, font, color, candidate);
      const boxes = run.replace(CLUSTERS, MISSING_GLYPH);
      return { ...pieceOf(boxes, font, color, this.#dejaVu(SANS.dejaVu[0], 1)), missing: run };
    });
  }

  #candidatesFor(font: Font): Candidate[] {
    let candidates = this.#candidates.get(font);
    if (candidates) return candidates;
    const { family, stretch } = substituteFor(font);
    const variant = Number(font.bold) + 2 * Number(font.italic);
    const mismatch = (face: Face): number => Number(face.bold !== font.bold) + Number(face.italic !== font.italic);
    const supplied = this.#supplied.toSorted((a, b) => mismatch(a) - mismatch(b));
    const named = supplied.filter((face) => face.family?.toLowerCase() === font.name.toLowerCase());
    const asIs = (face: Face): Candidate => ({ face: () => face, stretch: 1 });
    const standard = family.standard[variant];
    // DejaVu's bold is wider again, by as much as its regular is wider than Helvetica.
    const narrowing = stretch * (font.bold && family === SANS ? 0.94 : 1);
    candidates = [
      ...named.map(asIs),
      { face: this.#opener(standard, () => new StandardFace(this.#doc, standard)), stretch },
      this.#dejaVu(family.dejaVu[variant], narrowing * family.dejaVuStretch),
      this.#dejaVu(SANS.dejaVu[0], stretch * SANS.dejaVuStretch),
      ...supplied.map(asIs),
    ];
    this.#candidates.set(font, candidates);
    return candidates;
  }

  #dejaVu(name: string, stretch: number): Candidate {
    const path = (): string => createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);
    return { face: this.#opener(name, () => new EmbeddedFace(this.#doc, path())), stretch };
  }

  #opener(name: string, open: () => Face): () => Face {
    return once(() => {
      const face = this.#opened.get(name) ?? open();
      this.#opened.set(name, face);
      return face;
    });
  }
}

function pieceOf(text: string, font: Font, color: string, candidate: Candidate): Piece {
  const { stretch } = candidate;
  const face = candidate.face();
  const size = sizeOf(font) * (font.script === 'baseline' ? 1 : SCRIPT_SIZE);
  const missing = face instanceof StandardFace && isSymbolFont(font) && text.trim() ? text : undefined;
  return { text, font, face, size, stretch, width: face.width(text) * size * stretch, color, missing };
}
