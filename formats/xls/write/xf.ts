// The parts of a style, as Font and XF records and conditional formats store them.
import {
  BORDER_STYLES,
  type Border,
  type Color,
  FILL_PATTERNS,
  type Font,
  HORIZONTAL_ALIGNMENTS,
  NO_LINE,
  rotationToFile,
  SCRIPTS,
  type Style,
  type StyleChange,
  UNDERLINE_CODES,
  VERTICAL_ALIGNMENTS,
} from '../../model/style.js';
import { TWIPS_PER_POINT } from '../codes.js';
import { RecordId } from '../records.js';
import { type Bytes, flags } from './bytes.js';
import { clamp } from './limits.js';
import { Automatic, type Palette } from './palette.js';

export const MAX_INDENT = 15;
const SIDES = ['left', 'right', 'top', 'bottom', 'diagonal'] as const;
/** The flags of a style's XF, in place of a cell's 0: `fStyle`, and no parent. */
const STYLE_XF = 0xfff4;
/** `fAtrNum` to `fAtrProt`: what a cell's XF sets for itself, or what a style's XF leaves out. */
const Attributes = { None: 0, AllButFont: 0xf4, All: 0xfc } as const;

export function weightOf(bold: boolean | undefined): number {
  return bold ? 700 : 400;
}

/** The colours that a style shows. */
export function colorsOf({ font, fill, border }: StyleChange): (Color | undefined)[] {
  const lines = SIDES.map((side) => border?.[side] ?? NO_LINE).filter(({ style }) => style !== 'none');
  const paint = fill && fill.pattern !== 'none' ? [fill.foreground, fill.background] : [];
  return [font?.color, ...paint, ...lines.map(({ color }) => color)];
}

/** MS-XLS 2.4.122. */
export function writeFont(out: Bytes, font: Font, palette: Palette): void {
  out
    .open(RecordId.Font)
    .u16(clamp(font.size * TWIPS_PER_POINT, 20, 8191))
    .u16(flags(false, font.italic, false, font.strike, font.outline, font.shadow))
    .words(palette.indexOf(font.color, Automatic.Text), weightOf(font.bold), SCRIPTS.indexOf(font.script))
    .u8(UNDERLINE_CODES[font.underline])
    .u8(font.family ?? 0)
    .u16(font.charset ?? 0)
    // The name is always in two-byte characters.
    .u8(font.name.length)
    .u8(1)
    .encoded(font.name, 'utf16le')
    .end();
}

/** The two words that CellXF (2.5.20) and DXFBdr (2.5.92) have in common. */
export function borderWords(border: Partial<Border>, palette: Palette): [number, number] {
  const [left, right, top, bottom, diagonal] = SIDES.map((side) => {
    const { style, color } = border[side] ?? NO_LINE;
    return { line: BORDER_STYLES.indexOf(style), color: style === 'none' ? 0 : palette.indexOf(color) };
  });
  const lines = left.line | (right.line << 4) | (top.line << 8) | (bottom.line << 12);
  const directions = diagonal.line && flags(border.diagonalDown, border.diagonalUp);
  return [
    lines | (left.color << 16) | (right.color << 23) | (directions << 30),
    top.color | (bottom.color << 7) | (directions && (diagonal.color << 14) | (diagonal.line << 21)),
  ];
}

/** A style with the numbers of its font and its number format. */
export interface Xf {
  style: Style;
  font: number;
  format: number;
}

/** 2.4.353. `normal` is the style that all cells are based on, `outline` one of the 14 that follow it. */
export function writeXf(
  out: Bytes,
  { style, font, format }: Xf,
  role: 'normal' | 'outline' | 'default' | 'cell',
  palette: Palette,
): void {
  const { alignment, fill } = style;
  const isStyle = role === 'normal' || role === 'outline';
  const [lines, colors] = borderWords(style.border, palette);
  const { foreground, background } = fill.pattern === 'none' ? ({} as typeof fill) : fill;
  out
    .open(RecordId.XF)
    .words(font, format, flags(style.locked, style.hidden) | (isStyle ? STYLE_XF : style.quotePrefix ? 8 : 0))
    .u8(
      HORIZONTAL_ALIGNMENTS.indexOf(alignment.horizontal) |
        (Number(alignment.wrap) << 3) |
        (VERTICAL_ALIGNMENTS.indexOf(alignment.vertical) << 4) |
        (Number(alignment.justifyLast) << 7),
    )
    .u8(rotationToFile(alignment.rotation))
    .u8(clamp(alignment.indent, 0, MAX_INDENT) | (Number(alignment.shrink) << 4) | (alignment.readingOrder << 6))
    .u8(role === 'cell' ? Attributes.All : role === 'outline' ? Attributes.AllButFont : Attributes.None)
    .u32(lines)
    .u32(colors | (FILL_PATTERNS.indexOf(fill.pattern) << 26))
    .u16(palette.indexOf(foreground) | (palette.indexOf(background, Automatic.Background) << 7))
    .end();
}
