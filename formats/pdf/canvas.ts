import { channels } from '../model/palette.js';
import type { Face } from './faces.js';
import type { Piece } from './fonts.js';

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

const HUNDREDTHS = Array.from({ length: 100 }, (_, n) => String(n / 100).slice(1));

/** To two places, from integers: printing a fraction is the slowest step of a page otherwise. */
function num(value: number): string {
  const scaled = Math.round(Math.abs(value) * 100);
  return (value < 0 ? '-' : '') + Math.floor(scaled / 100) + HUNDREDTHS[scaled % 100];
}

function rectangle({ x, y, width, height }: Box): string {
  return `${num(x)} ${num(y)} ${num(width)} ${num(height)} re`;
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
  #content = '';
  #state: State = {};

  bytes(): Buffer {
    return Buffer.from(this.#content, 'latin1');
  }

  /** Runs `paint`, then undoes its clipping and transforms. */
  isolated(paint: () => void): void {
    const saved = { ...this.#state };
    this.#content += 'q\n';
    paint();
    this.#content += 'Q\n';
    this.#state = saved;
  }

  clip(box: Box): void {
    this.#content += `${rectangle(box)} W n\n`;
  }

  transform(a: number, b: number, c: number, d: number, x: number, y: number): void {
    this.#content += `${[a, b, c, d].map((value) => Number(value.toFixed(5))).join(' ')} ${num(x)} ${num(y)} cm\n`;
  }

  /** Swaps left and right about the middle of a box. */
  mirror({ x, width }: Box): void {
    this.transform(-1, 0, 0, 1, 2 * x + width, 0);
  }

  fill(box: Box, color: string): void {
    this.#setFill(color);
    this.#content += `${rectangle(box)} f\n`;
  }

  line(x1: number, y1: number, x2: number, y2: number, pen: Pen, color: string): void {
    this.#setStroke(pen, color);
    this.#content += `${num(x1)} ${num(y1)} m ${num(x2)} ${num(y2)} l S\n`;
  }

  text({ text, font, face, size, stretch, color }: Piece, x: number, baseline: number): void {
    const state = this.#state;
    this.#setFill(color);
    const embolden = font.bold && !face.bold;
    if (embolden) this.#setStroke({ width: size * FALSE_WEIGHT }, color);
    let setup = embolden ? '2 Tr ' : '';
    if (state.face !== face || state.size !== size) {
      this.faces.add(face);
      setup += `/${face.kit.id} ${num(size)} Tf `;
    }
    if (state.stretch !== stretch) setup += `${num(stretch * 100)} Tz `;
    state.face = face;
    state.size = size;
    state.stretch = stretch;
    const matrix = `1 0 ${font.italic && !face.italic ? FALSE_SLANT : 0} -1 ${num(x)} ${num(baseline)}`;
    this.#content += `BT ${setup}${matrix} Tm ${face.show(text)}${embolden ? ' 0 Tr' : ''} ET\n`;
  }

  image(object: PDFKit.PDFKitReference, { x, y, width, height }: Box): void {
    const name = `I${object.id}`;
    this.images.set(name, object);
    this.isolated(() => {
      this.transform(width, 0, 0, -height, x, y + height);
      this.#content += `/${name} Do\n`;
    });
  }

  #setFill(color: string): void {
    if (this.#state.fill !== color) this.#content += `${components(color)} rg\n`;
    this.#state.fill = color;
  }

  #setStroke(pen: Pen, color: string): void {
    const state = this.#state;
    if (state.stroke !== color) this.#content += `${components(color)} RG\n`;
    if (state.pen !== pen) this.#content += `${num(pen.width)} w [${pen.dash?.join(' ') ?? ''}] 0 d\n`;
    state.stroke = color;
    state.pen = pen;
  }
}
