import { channels } from '../model/palette.js';
import type { Face } from './faces.js';
import type { Piece } from './fonts.js';
import { hundredths, Operators } from './operators.js';

/** A rectangle in points, with y running down the page. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Pen {
  width: number;
  /** The lengths of dashes and gaps in turn. */
  dash?: readonly number[];
}

export const BLACK = '000000';
export const WHITE = 'FFFFFF';

/** The slant of an italic made from an upright face, and the outline of a bold made from a regular one. */
const FALSE_SLANT = 0.2;
const FALSE_WEIGHT = 0.03;

export function overlaps(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

export function grow({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

function components(rgb: string): string {
  return channels(rgb)
    .map((value) => (value / 255).toFixed(3))
    .join(' ');
}

/** What has been set already, and need not be set again. */
interface State {
  fill?: string;
  stroke?: string;
  pen?: Pen;
  face?: Face;
  size?: number;
  stretch?: number;
}

/** Gathers one page's operators (ISO 32000-1, 8 and 9). */
export class Canvas {
  readonly faces = new Set<Face>();
  /** The image objects in use, by name. */
  readonly images = new Map<string, PDFKit.PDFKitReference>();
  readonly #out = new Operators();
  #state: State = {};
  /** Texts that follow each other share a text object, and each is placed from the last. That halves a page. */
  #inText = false;
  /** In hundredths of a point; NaN if the next text cannot be placed from it. */
  #textX = Number.NaN;
  #textY = Number.NaN;

  bytes(): Buffer {
    return this.#graphics().view();
  }

  /** Runs `paint`, then undoes its clipping and transforms. */
  isolated(paint: () => void): void {
    const saved = { ...this.#state };
    this.#graphics().ascii('q\n');
    paint();
    this.#graphics().ascii('Q\n');
    this.#state = saved;
  }

  clip(box: Box): void {
    this.#rectangle(box).ascii('re W n\n');
  }

  transform(a: number, b: number, c: number, d: number, x: number, y: number): void {
    const factors = [a, b, c, d].map((value) => Number(value.toFixed(5))).join(' ');
    this.#graphics().ascii(`${factors} `).number(x).number(y).ascii('cm\n');
  }

  /** Swaps left and right about the middle of a box. */
  mirror({ x, width }: Box): void {
    this.transform(-1, 0, 0, 1, 2 * x + width, 0);
  }

  fill(box: Box, color: string): void {
    this.#setFill(color);
    this.#rectangle(box).ascii('re f\n');
  }

  line(x1: number, y1: number, x2: number, y2: number, pen: Pen, color: string): void {
    this.#setStroke(pen, color);
    this.#graphics().number(x1).number(y1).ascii('m ').number(x2).number(y2).ascii('l S\n');
  }

  text({ text, font, face, size, stretch, color }: Piece, x: number, baseline: number): void {
    const out = this.#out;
    const state = this.#state;
    const embolden = font.bold && !face.bold;
    this.#setFill(color);
    if (embolden) this.#setStroke({ width: size * FALSE_WEIGHT }, color);
    if (!this.#inText) out.ascii('BT\n');
    this.#inText = true;
    if (state.face !== face || state.size !== size) {
      this.faces.add(face);
      out.ascii(`/${face.kit.id} `).number(size).ascii('Tf ');
    }
    if (state.stretch !== stretch) out.number(stretch * 100).ascii('Tz ');
    state.face = face;
    state.size = size;
    state.stretch = stretch;
    this.#moveText(x, baseline, font.italic && !face.italic);
    if (embolden) out.ascii('2 Tr ');
    out.ascii(face.show(text)).ascii(embolden ? ' 0 Tr\n' : '\n');
  }

  image(object: PDFKit.PDFKitReference, { x, y, width, height }: Box): void {
    const name = `I${object.id}`;
    this.images.set(name, object);
    this.isolated(() => {
      this.transform(width, 0, 0, -height, x, y + height);
      this.#out.ascii(`/${name} Do\n`);
    });
  }

  #moveText(x: number, y: number, slanted: boolean): void {
    const out = this.#out;
    if (slanted || Number.isNaN(this.#textX)) {
      out.ascii(`1 0 ${slanted ? FALSE_SLANT : 0} -1 `);
      out.number(x).number(y).ascii('Tm ');
    } else {
      out.number((hundredths(x) - this.#textX) / 100);
      out.number((this.#textY - hundredths(y)) / 100).ascii('Td ');
    }
    this.#textX = slanted ? Number.NaN : hundredths(x);
    this.#textY = hundredths(y);
  }

  /** The stream, outside any text object. */
  #graphics(): Operators {
    if (this.#inText) this.#out.ascii('ET\n');
    this.#inText = false;
    this.#textX = Number.NaN;
    return this.#out;
  }

  #rectangle({ x, y, width, height }: Box): Operators {
    return this.#graphics().number(x).number(y).number(width).number(height);
  }

  #setFill(color: string): void {
    if (this.#state.fill !== color) this.#out.ascii(`${components(color)} rg\n`);
    this.#state.fill = color;
  }

  #setStroke(pen: Pen, color: string): void {
    const state = this.#state;
    if (state.stroke !== color) this.#out.ascii(`${components(color)} RG\n`);
    if (state.pen !== pen) this.#out.number(pen.width).ascii(`w [${pen.dash?.join(' ') ?? ''}] 0 d\n`);
    state.stroke = color;
    state.pen = pen;
  }
}
