import { quote, type Warn } from '../../../formats/model/errors.js';
import {
  BORDER_STYLES,
  type BorderSide,
  type Color,
  DEFAULT_STYLE,
  FILL_PATTERNS,
  SCRIPTS,
  STACKED,
  type Style,
  UNDERLINE_CODES,
} from '../../../formats/model/style.js';
import { builtinFormat } from '../../../formats/number/builtin.js';
import { parsableFormat } from '../../../formats/number/display.js';
import type { FormatProperties } from '../../writer/format-properties.js';
import type { JsonFormat } from './description.js';
import { BORDER_NAMES, PATTERN_NAMES, SIDES } from './format-names.js';

const SYSTEM_DATES = [14, 22].map(builtinFormat);

const hex = (color: Color | undefined): string | null => (color ? `#${color.rgb.toLowerCase()}` : null);
const lineName = ({ style }: BorderSide): string => BORDER_NAMES[BORDER_STYLES.indexOf(style)];
const lineColor = ({ style, color }: BorderSide): string | null => (style === 'none' ? null : hex(color));

function numberFormatOf({ numberFormat: code, numberFormatId: id }: Style, warn: Warn): string | number {
  // These show as the viewer's system does, which no code can say.
  if (id !== undefined && SYSTEM_DATES.includes(code)) return id;
  const parsable = parsableFormat(code || 'General');
  if (code && parsable !== code)
    warn('NUMBER_FORMAT', `the number format ${quote(code)} is invalid, so it becomes ${quote(parsable)}`);
  return parsable;
}

function propertiesOf(style: Style, warn: Warn): Partial<Record<keyof FormatProperties, unknown>> {
  const { font, fill, border, alignment } = style;
  const { horizontal, vertical, rotation } = alignment;
  const isPatterned = fill.pattern !== 'none' && fill.pattern !== 'solid';
  const diagonals = border.diagonal.style === 'none' ? 0 : Number(border.diagonalUp) + 2 * Number(border.diagonalDown);
  return {
    font: font.name.slice(0, 31) || DEFAULT_STYLE.font.name,
    size: font.size >= 1 && font.size <= 409 ? font.size : DEFAULT_STYLE.font.size,
    color: hex(font.color),
    bold: font.bold,
    italic: font.italic,
    underline: UNDERLINE_CODES[font.underline],
    font_strikeout: font.strike,
    font_script: SCRIPTS.indexOf(font.script),
    font_outline: font.outline,
    font_shadow: font.shadow,
    num_format: numberFormatOf(style, warn),
    align: horizontal === 'centerContinuous' ? 'center_across' : horizontal,
    valign: vertical === 'top' || vertical === 'bottom' ? vertical : `v${vertical}`,
    rotation: rotation === STACKED ? 270 : Math.abs(rotation) <= 90 ? rotation : 0,
    text_wrap: alignment.wrap,
    text_justlast: alignment.justifyLast,
    // Excel ignores the indent of other alignments, where the writer would align left to show it.
    indent: ['left', 'right', 'distributed'].includes(horizontal) ? Math.min(alignment.indent, 250) : 0,
    shrink: alignment.shrink,
    pattern: PATTERN_NAMES[FILL_PATTERNS.indexOf(fill.pattern)],
    bg_color: hex(isPatterned ? fill.background : fill.pattern === 'solid' ? fill.foreground : undefined),
    fg_color: hex(isPatterned ? fill.foreground : undefined),
    border: SIDES.map((side) => lineName(border[side])),
    border_color: SIDES.map((side) => lineColor(border[side])),
    diag_type: diagonals,
    diag_border: diagonals ? lineName(border.diagonal) : null,
    diag_color: diagonals ? lineColor(border.diagonal) : null,
    locked: style.locked,
    hidden: style.hidden,
  };
}

const DEFAULTS: Record<string, unknown> = propertiesOf(DEFAULT_STYLE, () => {});

/** How a style differs from the writer's default; undefined if it does not. */
export function describeStyle(style: Style, warn: Warn): JsonFormat | undefined {
  const changed = Object.entries(propertiesOf(style, warn)).filter(
    ([key, value]) => String(value) !== String(DEFAULTS[key]),
  );
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
}
