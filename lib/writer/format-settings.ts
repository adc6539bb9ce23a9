import { invalid, quote, quoteAll } from '../../formats/model/errors.js';
import {
  type Alignment,
  BORDER_STYLES,
  type Border,
  type BorderSide,
  type BorderStyle,
  type Color,
  DEFAULT_STYLE,
  FILL_PATTERNS,
  type Fill,
  type Font,
  SCRIPTS,
  STACKED,
  type Style,
  type StyleChange,
  UNDERLINE_CODES,
  type Underline,
} from '../../formats/model/style.js';
import { choice, describe, integerIn, numberIn, textUpTo } from './arguments.js';
import type { BookBuilder } from './book-builder.js';
import { toColor } from './colors.js';
import type { FormatProperties } from './format-properties.js';
import { type NumberFormat, toNumberFormat } from './number-format.js';

const SIDES = ['left', 'right', 'top', 'bottom'] as const;
type Line = (typeof SIDES)[number] | 'diagonal';

/** What a user has set on a format, checked, and nothing else. */
export interface FormatSettings {
  cell: Partial<Pick<Style, 'locked' | 'hidden'>> & { number?: NumberFormat; diagonals?: number };
  font: Partial<Font>;
  alignment: Partial<Alignment>;
  fill: Partial<Fill>;
  lines: Partial<Record<Line, BorderStyle>>;
  lineColors: Partial<Record<Line, Color>>;
}

export const NO_SETTINGS: FormatSettings = { cell: {}, font: {}, alignment: {}, fill: {}, lines: {}, lineColors: {} };

/** Reads one property's value. */
type Reader = (value: unknown, book: BookBuilder, name: string) => Partial<FormatSettings>;

const ALIGNMENTS: Record<string, Partial<Alignment>> = {
  left: { horizontal: 'left' },
  center: { horizontal: 'center' },
  centre: { horizontal: 'center' },
  right: { horizontal: 'right' },
  fill: { horizontal: 'fill' },
  justify: { horizontal: 'justify' },
  center_across: { horizontal: 'centerContinuous' },
  centre_across: { horizontal: 'centerContinuous' },
  merge: { horizontal: 'centerContinuous' },
  distributed: { horizontal: 'distributed' },
  equal_space: { horizontal: 'distributed' },
  top: { vertical: 'top' },
  vcenter: { vertical: 'center' },
  vcentre: { vertical: 'center' },
  bottom: { vertical: 'bottom' },
  vjustify: { vertical: 'justify' },
  vdistributed: { vertical: 'distributed' },
  vequal_space: { vertical: 'distributed' },
};
const UNDERLINES = Object.fromEntries(Object.entries(UNDERLINE_CODES).map(([name, code]) => [code, name as Underline]));
const MAX_FONT_NAME = 31;
const BOLD_WEIGHT = 600;

function numeric(value: unknown): unknown {
  return typeof value === 'boolean' ? Number(value) : value;
}

function indexed<T>(name: string, value: unknown, items: readonly T[]): T {
  return items[integerIn(name, numeric(value), 0, items.length - 1)];
}

function flag(group: 'cell' | 'font' | 'alignment', key: string): Reader {
  return (value, _, name) => ({ [group]: { [key]: indexed(name, value, [false, true]) } });
}

function color(group: 'font' | 'fill' | 'lineColors', ...keys: string[]): Reader {
  return (value, { palette }) => {
    const chosen = value === undefined ? undefined : toColor(value, palette);
    return { [group]: Object.fromEntries(keys.map((key) => [key, chosen])) };
  };
}

function line(...lines: Line[]): Reader {
  return (value, _, name) => ({
    lines: Object.fromEntries(lines.map((side) => [side, indexed(name, value, BORDER_STYLES)])),
  });
}

const centerAcross: Reader = (value) => ({ alignment: { horizontal: value ? 'centerContinuous' : 'general' } });

const READERS: Record<keyof FormatProperties, Reader> = {
  font: (value) => {
    if (value === '') throw invalid('the name of a font may not be empty');
    return { font: { name: textUpTo('the name of a font', value, MAX_FONT_NAME), family: undefined } };
  },
  size: (value) => ({ font: { size: numberIn('the size of a font', value, 1, 409) } }),
  color: color('font', 'color'),
  bold: (value) => {
    const weight = numberIn('bold', numeric(value), 0, 1000);
    return { font: { bold: weight === 1 || weight >= BOLD_WEIGHT } };
  },
  italic: flag('font', 'italic'),
  underline: (value) => ({ font: { underline: choice('underline', numeric(value), UNDERLINES) } }),
  font_strikeout: flag('font', 'strike'),
  font_script: (value, _, name) => ({ font: { script: indexed(name, value, SCRIPTS) } }),
  font_outline: flag('font', 'outline'),
  font_shadow: flag('font', 'shadow'),
  num_format: (value, { warn }) => ({ cell: { number: toNumberFormat(value, warn) } }),
  locked: flag('cell', 'locked'),
  hidden: flag('cell', 'hidden'),
  align: (value) => ({ alignment: choice('align', value, ALIGNMENTS) }),
  valign: (value) => ({ alignment: ALIGNMENTS[`v${String(value)}`] ?? choice('valign', value, ALIGNMENTS) }),
  rotation: (value) => ({
    alignment: { rotation: value === 270 ? STACKED : Math.trunc(numberIn('rotation, if not 270,', value, -90, 90)) },
  }),
  text_wrap: flag('alignment', 'wrap'),
  text_justlast: flag('alignment', 'justifyLast'),
  center_across: centerAcross,
  merge: centerAcross,
  reading_order: (value, _, name) => ({ alignment: { readingOrder: indexed(name, value, [0, 1, 2] as const) } }),
  indent: (value) => ({ alignment: { indent: integerIn('indent', numeric(value), 0, 250) } }),
  shrink: flag('alignment', 'shrink'),
  pattern: (value, _, name) => ({ fill: { pattern: indexed(name, value, FILL_PATTERNS) } }),
  bg_color: color('fill', 'background'),
  fg_color: color('fill', 'foreground'),
  border: line(...SIDES),
  bottom: line('bottom'),
  top: line('top'),
  left: line('left'),
  right: line('right'),
  border_color: color('lineColors', ...SIDES),
  bottom_color: color('lineColors', 'bottom'),
  top_color: color('lineColors', 'top'),
  left_color: color('lineColors', 'left'),
  right_color: color('lineColors', 'right'),
  diag_type: (value) => ({ cell: { diagonals: integerIn('diag_type', value, 0, 3) } }),
  diag_border: line('diagonal'),
  diag_color: color('lineColors', 'diagonal'),
};

/** New settings with one more property. Its name may start with a dash, as in Perl/Tk. */
export function withProperty(settings: FormatSettings, key: string, value: unknown, book: BookBuilder): FormatSettings {
  const name = (key.startsWith('-') ? key.slice(1) : key) as keyof typeof READERS;
  if (!Object.hasOwn(READERS, name)) {
    throw invalid(`a format has no property ${quote(key)}; it has ${quoteAll(Object.keys(READERS))}`);
  }
  const change = READERS[name](value, book, name);
  const [group] = Object.keys(change) as (keyof FormatSettings)[];
  return { ...settings, [group]: { ...settings[group], ...change[group] } };
}

export function withProperties(settings: FormatSettings, properties: unknown, book: BookBuilder): FormatSettings {
  if (typeof properties !== 'object' || properties === null) {
    throw invalid(`the properties of a format must be an object, not ${describe(properties)}`);
  }
  const given = Object.entries(properties).filter(([, value]) => value !== undefined && value !== null);
  return given.reduce((result, [key, value]) => withProperty(result, key, value, book), settings);
}

/** Files paint a solid fill in the pattern's colour, where users think of it as the background. */
function fillOf({ pattern = 'none', foreground, background }: Partial<Fill>): Fill {
  if (pattern !== 'none' && pattern !== 'solid') return { pattern, foreground, background };
  const shown = background ?? foreground;
  return shown ? { pattern: 'solid', foreground: shown } : { pattern };
}

function sideOf(style: BorderStyle, color: Color | undefined): BorderSide {
  return style === 'none' ? { style } : { style, color };
}

function borderOf({ cell: { diagonals }, lines, lineColors }: FormatSettings): Partial<Border> {
  const border: Partial<Border> = {};
  for (const side of SIDES) if (lines[side]) border[side] = sideOf(lines[side], lineColors[side]);
  if (!diagonals) return border;
  const diagonal = sideOf(lines.diagonal ?? 'thin', lineColors.diagonal);
  return { ...border, diagonal, diagonalUp: diagonals !== 2, diagonalDown: diagonals !== 1 };
}

/** The style of cells. `font` is the workbook's default. */
export function toStyle(settings: FormatSettings, font: Font): Style {
  const { number, locked = true, hidden = false } = settings.cell;
  const alignment = { ...DEFAULT_STYLE.alignment, ...settings.alignment };
  // Excel indents only from an edge.
  if (alignment.indent > 0 && !['right', 'distributed'].includes(alignment.horizontal)) alignment.horizontal = 'left';
  return {
    numberFormat: number?.numberFormat ?? 'General',
    numberFormatId: number?.numberFormatId,
    font: { ...font, ...settings.font },
    fill: fillOf(settings.fill),
    border: { ...DEFAULT_STYLE.border, ...borderOf(settings) },
    alignment,
    locked,
    hidden,
  };
}

/** What a conditional format lays over a cell's own style. */
export function toStyleChange(settings: FormatSettings): StyleChange {
  const ifAny = <T extends object>(part: T): T | undefined => (Object.keys(part).length > 0 ? part : undefined);
  return {
    numberFormat: settings.cell.number?.numberFormat,
    font: ifAny(settings.font),
    fill: ifAny(settings.fill) && fillOf(settings.fill),
    border: ifAny(borderOf(settings)),
  };
}
