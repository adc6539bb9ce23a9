import { channels, toRgb } from '../model/palette.js';
import type { Border, BorderSide, BorderStyle, Fill, FillPattern } from '../model/style.js';
import { BLACK, type Box, type Canvas, grow, type Pen, WHITE } from './canvas.js';

const THIN = 0.6;
const MEDIUM = 1.4;
/** From the middle of a double line to each of its strokes. */
const DOUBLE_OFFSET = 0.8;

/** Where two cells disagree about the edge between them, the later style here wins. */
const PENS: Readonly<Record<BorderStyle, Pen>> = {
  none: { width: 0 },
  hair: { width: 0.25, dash: [0.6, 0.6] },
  dotted: { width: THIN, dash: [1, 1.25] },
  dashDotDot: { width: THIN, dash: [6, 2, 1.5, 2, 1.5, 2] },
  dashDot: { width: THIN, dash: [6, 2, 1.5, 2] },
  dashed: { width: THIN, dash: [3, 1.5] },
  thin: { width: THIN },
  mediumDashDotDot: { width: MEDIUM, dash: [7, 2, 2, 2, 2, 2] },
  slantDashDot: { width: MEDIUM, dash: [8, 1, 4, 1] },
  mediumDashDot: { width: MEDIUM, dash: [7, 2, 2, 2] },
  mediumDashed: { width: MEDIUM, dash: [7, 2] },
  medium: { width: MEDIUM },
  thick: { width: 2.25 },
  double: { width: THIN },
};
const PRECEDENCE = Object.keys(PENS);

export function heavier(a: BorderSide, b: BorderSide): BorderSide {
  if (a.style === b.style || b.style === 'none') return a;
  return PRECEDENCE.indexOf(a.style) > PRECEDENCE.indexOf(b.style) ? a : b;
}

export function sameLine(a: BorderSide, b: BorderSide): boolean {
  return a.style === b.style && a.color?.rgb === b.color?.rgb;
}

export function hasLines({ left, right, top, bottom, diagonal, diagonalUp, diagonalDown }: Border): boolean {
  if (left.style !== 'none' || right.style !== 'none' || top.style !== 'none' || bottom.style !== 'none') return true;
  return (diagonalUp || diagonalDown) && diagonal.style !== 'none';
}

/** Draws a border from one corner of `path` to the opposite one. */
export function paintBorder(canvas: Canvas, side: BorderSide, path: Box, monochrome: boolean): void {
  if (side.style === 'none') return;
  const pen = PENS[side.style];
  const color = monochrome ? BLACK : (side.color?.rgb ?? BLACK);
  const length = Math.hypot(path.width, path.height);
  const [dx, dy] = [path.width / length, path.height / length];
  // Solid lines run on by half their width, to close the corners.
  const reach = pen.dash ? 0 : pen.width / 2;
  for (const offset of side.style === 'double' ? [-DOUBLE_OFFSET, DOUBLE_OFFSET] : [0]) {
    const [x, y] = [path.x - dy * offset, path.y + dx * offset];
    canvas.line(x - dx * reach, y - dy * reach, x + path.width + dx * reach, y + path.height + dy * reach, pen, color);
  }
}

export function paintDiagonals(canvas: Canvas, border: Border, box: Box, monochrome: boolean): void {
  if (border.diagonalDown) paintBorder(canvas, border.diagonal, box, monochrome);
  if (border.diagonalUp) {
    paintBorder(canvas, border.diagonal, { ...box, y: box.y + box.height, height: -box.height }, monochrome);
  }
}

/** The share of foreground in the dotted patterns, which print as a tint. */
const TINTS: Partial<Record<FillPattern, number>> = {
  solid: 1,
  darkGray: 0.75,
  mediumGray: 0.5,
  lightGray: 0.25,
  gray125: 0.125,
  gray0625: 0.0625,
};
const HATCH_PITCH = 3;
const DARK_HATCH: Pen = { width: 1.2 };
const LIGHT_HATCH: Pen = { width: 0.5 };
/** Neighbouring fills overlap by this much, or viewers show a seam between them. */
const BLEED = 0.1;

/** The colour `share` of the way from one to another. */
export function blend(from: string, to: string, share: number): string {
  const target = channels(to);
  const [red, green, blue] = channels(from).map((value, i) => Math.round(value + (target[i] - value) * share));
  return toRgb(red, green, blue);
}

/** Whether a fill leaves a mark on white paper. */
export function shows({ pattern, foreground }: Fill): boolean {
  return pattern === 'solid' ? (foreground?.rgb ?? WHITE) !== WHITE : pattern !== 'none';
}

export function paintFill(canvas: Canvas, { pattern, foreground, background }: Fill, box: Box): void {
  if (pattern === 'none') return;
  const ink = foreground?.rgb ?? (pattern === 'solid' ? WHITE : BLACK);
  const tint = TINTS[pattern];
  canvas.fill(grow(box, BLEED), tint === 1 ? ink : blend(background?.rgb ?? WHITE, ink, tint ?? 0));
  if (tint !== undefined) return;
  canvas.isolated(() => {
    canvas.clip(box);
    const pen = pattern.startsWith('dark') ? DARK_HATCH : LIGHT_HATCH;
    const { x, y, width, height } = box;
    // Lines keep to one lattice, so that they run on from cell to cell.
    const hatch = (from: number, to: number, pitch: number, ends: (at: number) => number[]): void => {
      for (let at = Math.floor(from / pitch) * pitch; at <= to + pitch; at += pitch) {
        const [x1, y1, x2, y2] = ends(at);
        canvas.line(x1, y1, x2, y2, pen, ink);
      }
    };
    const [right, top, bottom, slant] = [x + width, y - 1, y + height + 1, HATCH_PITCH * Math.SQRT2];
    if (/Horizontal|Grid/.test(pattern)) hatch(y, bottom, HATCH_PITCH, (at) => [x, at, right, at]);
    if (/Vertical|Grid/.test(pattern)) hatch(x, right, HATCH_PITCH, (at) => [at, top, at, bottom]);
    if (/Down|Trellis/.test(pattern))
      hatch(x - bottom, right - top, slant, (at) => [at + top, top, at + bottom, bottom]);
    if (/Up|Trellis/.test(pattern)) hatch(x + top, right + bottom, slant, (at) => [at - top, top, at - bottom, bottom]);
  });
}
