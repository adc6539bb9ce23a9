import { Cursor } from '../../io/cursor.js';
import {
  type Alignment,
  BORDER_STYLES,
  type Border,
  type BorderSide,
  type Color,
  DEFAULT_STYLE,
  FILL_PATTERNS,
  type Fill,
  type Font,
  HORIZONTAL_ALIGNMENTS,
  NO_LINE,
  rotationFromFile,
  SCRIPTS,
  STACKED,
  type Style,
  type StyleChange,
  UNDERLINE_CODES,
  type Underline,
  VERTICAL_ALIGNMENTS,
} from '../../model/style.js';
import { TWIPS_PER_POINT } from '../codes.js';
import type { Colors } from './colors.js';
import { bit, bits, type Fields } from './fields.js';

// The parts of a style, as XF records and conditional formats store them.

export const XF_SIZE = 20;
/** Weights run from 100 to 1000, where 400 is normal and 700 bold. */
export const LEAST_BOLD_WEIGHT = 551;
/** Excel 5 has only these, where Excel 97 has any angle. */
const ORIENTATIONS = [0, STACKED, 90, -90];

/** The `extType` of each property that Excel 2007 adds to a style (MS-XLS 2.5.108, ExtProp). */
const FILL_COLORS: Record<number, 'foreground' | 'background' | undefined> = { 4: 'foreground', 5: 'background' };
const BORDER_COLORS: Record<number, 'top' | 'bottom' | 'left' | 'right' | 'diagonal' | undefined> = {
  7: 'top',
  8: 'bottom',
  9: 'left',
  10: 'right',
  11: 'diagonal',
};
const TEXT_COLOR = 13;
const INDENT = 15;

type Look = Pick<Style, 'alignment' | 'border' | 'fill'>;

export function underlineOf(code: number): Underline {
  return (Object.keys(UNDERLINE_CODES) as Underline[]).find((name) => UNDERLINE_CODES[name] === code) ?? 'none';
}

/** 2.4.122. */
export function readFont(fields: Fields, colors: Colors): Font {
  const [twips, flags, color, weight, script] = [fields.u16(), fields.u16(), fields.u16(), fields.u16(), fields.u16()];
  const [underline, family, charset] = [fields.u8(), fields.u8(), fields.u8()];
  return {
    name: fields.skip(1).shortText() || DEFAULT_STYLE.font.name,
    size: twips / TWIPS_PER_POINT || DEFAULT_STYLE.font.size,
    bold: weight >= LEAST_BOLD_WEIGHT,
    italic: bit(flags, 1),
    underline: underlineOf(underline),
    strike: bit(flags, 3),
    script: SCRIPTS[script] ?? 'baseline',
    outline: bit(flags, 4),
    shadow: bit(flags, 5),
    color: colors.indexed(color),
    family: family <= 5 ? family || undefined : undefined,
    charset: charset || undefined,
  };
}

function side(style: number, color: number, colors: Colors): BorderSide {
  return style === 0 ? NO_LINE : { style: BORDER_STYLES[style] ?? 'thin', color: colors.indexed(color) };
}

/** The two words that CellXF (2.5.20) and DXFBdr (2.5.92) have in common. */
export function borderOf(first: number, second: number, colors: Colors): Border {
  return {
    left: side(bits(first, 0, 4), bits(first, 16, 7), colors),
    right: side(bits(first, 4, 4), bits(first, 23, 7), colors),
    top: side(bits(first, 8, 4), bits(second, 0, 7), colors),
    bottom: side(bits(first, 12, 4), bits(second, 7, 7), colors),
    diagonal: side(bits(second, 21, 4), bits(second, 14, 7), colors),
    diagonalDown: bit(first, 30),
    diagonalUp: bit(first, 31),
  };
}

function fillOf(pattern: number, pair: number, colors: Colors): Fill {
  if (pattern === 0) return DEFAULT_STYLE.fill;
  const [foreground, background] = [colors.indexed(bits(pair, 0, 7)), colors.indexed(bits(pair, 7, 7))];
  return { pattern: FILL_PATTERNS[pattern] ?? 'solid', foreground, background };
}

function alignmentOf(flags: number): Alignment {
  return {
    ...DEFAULT_STYLE.alignment,
    horizontal: HORIZONTAL_ALIGNMENTS[bits(flags, 0, 3)],
    wrap: bit(flags, 3),
    vertical: VERTICAL_ALIGNMENTS[bits(flags, 4, 3)] ?? 'bottom',
  };
}

/** 2.4.353. */
export function lookOf(xf: Buffer, colors: Colors): Look {
  const rotation = xf[7] <= 180 || xf[7] === STACKED ? rotationFromFile(xf[7]) : 0;
  return {
    alignment: {
      ...alignmentOf(xf[6]),
      justifyLast: bit(xf[6], 7),
      rotation,
      indent: bits(xf[8], 0, 4),
      shrink: bit(xf[8], 4),
      readingOrder: bits(xf[8], 6, 2) % 3,
    },
    border: borderOf(xf.readUInt32LE(10), xf.readUInt32LE(14), colors),
    fill: fillOf(bits(xf[17], 2, 6), xf.readUInt16LE(18), colors),
  };
}

/** The XF record of Excel 5 and 95. */
export function legacyLookOf(xf: Buffer, colors: Colors): Look {
  const [area, lines] = [xf.readUInt32LE(8), xf.readUInt32LE(12)];
  return {
    alignment: { ...alignmentOf(xf[6]), rotation: ORIENTATIONS[bits(xf[7], 0, 2)] },
    border: {
      ...DEFAULT_STYLE.border,
      bottom: side(bits(area, 22, 3), bits(area, 25, 7), colors),
      top: side(bits(lines, 0, 3), bits(lines, 9, 7), colors),
      left: side(bits(lines, 3, 3), bits(lines, 16, 7), colors),
      right: side(bits(lines, 6, 3), bits(lines, 23, 7), colors),
    },
    fill: fillOf(bits(area, 16, 6), area, colors),
  };
}

/** Lays a count of ExtProp structures over a style that has only the palette's nearest colours. */
export function extend(style: StyleChange & { alignment?: Alignment }, fields: Cursor, colors: Colors): void {
  for (let left = fields.u16(); left > 0; left--) {
    const type = fields.u16();
    const data = new Cursor(fields.take(fields.u16() - 4), 'a style');
    const exact = (near: Color | undefined): Color | undefined => {
      const color = colors.readFull(data) ?? near;
      return color?.rgb === near?.rgb ? near : color;
    };
    const [fillKey, borderKey] = [FILL_COLORS[type], BORDER_COLORS[type]];
    const line = borderKey && style.border?.[borderKey];
    if (fillKey && style.fill && style.fill.pattern !== 'none') {
      style.fill = { ...style.fill, [fillKey]: exact(style.fill[fillKey]) };
    } else if (line && line.style !== 'none') {
      style.border = { ...style.border, [borderKey]: { ...line, color: exact(line.color) } };
    } else if (type === TEXT_COLOR) style.font = { ...style.font, color: exact(style.font?.color) };
    else if (type === INDENT && style.alignment) style.alignment = { ...style.alignment, indent: data.u8() };
  }
}
