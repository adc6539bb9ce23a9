import {
  type Alignment,
  type Border,
  type BorderStyle,
  DEFAULT_STYLE,
  FILL_PATTERNS,
  type Fill,
  type Font,
  HORIZONTAL_ALIGNMENTS,
  SCRIPTS,
  STACKED,
  type Style,
  UNDERLINE_CODES,
  type Underline,
  VERTICAL_ALIGNMENTS,
  withNumberFormat,
} from '../model/style.js';
import { builtinFormat } from '../number/builtin.js';
import type { Attributes } from '../xml/parser.js';
import { child, childrenNamed, flag, numeric, type XmlElement } from '../xml/tree.js';
import { attributesOf, colorOf, oneOf, plain } from './elements.js';

/** Formats that the file gives by name: a built-in id, or a code. */
const NAMED_FORMATS = new Map<string, number | string>([
  ['general', 0],
  ['general number', 0],
  ['fixed', 2],
  ['standard', 4],
  ['percent', 10],
  ['scientific', 11],
  ['short date', 14],
  ['medium date', 15],
  ['medium time', 18],
  ['long time', 19],
  ['short time', 20],
  ['general date', 22],
  ['long date', '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy'],
  ['currency', '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)'],
  ['euro currency', '[$€-2]\\ #,##0.00_);[Red]\\([$€-2]\\ #,##0.00\\)'],
  ['yes/no', '"Yes";"Yes";"No"'],
  ['true/false', '"True";"True";"False"'],
  ['on/off', '"On";"On";"Off"'],
]);

/** In the order of `FILL_PATTERNS`. */
const PATTERN_NAMES = `None Solid Gray50 Gray75 Gray25 HorzStripe VertStripe ReverseDiagStripe DiagStripe DiagCross
  ThickDiagCross ThinHorzStripe ThinVertStripe ThinReverseDiagStripe ThinDiagStripe ThinHorzCross ThinDiagCross
  Gray125 Gray0625`.split(/\s+/);

/** By line style, then by weight from 0 to 3; the last stands for heavier ones. */
const LINES = new Map<string, BorderStyle[]>([
  ['Continuous', ['hair', 'thin', 'medium', 'thick']],
  ['Dash', ['dashed', 'dashed', 'mediumDashed']],
  ['Dot', ['dotted']],
  ['DashDot', ['dashDot', 'dashDot', 'mediumDashDot']],
  ['DashDotDot', ['dashDotDot', 'dashDotDot', 'mediumDashDotDot']],
  ['SlantDashDot', ['slantDashDot']],
  ['Double', ['double']],
]);
const FONT_FAMILIES = ['Automatic', 'Roman', 'Swiss', 'Modern', 'Script', 'Decorative'];
const READING_ORDERS = ['Context', 'LeftToRight', 'RightToLeft'];

function within(text: string | undefined, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.round(numeric(text) ?? 0)));
}

function readNumberFormat(spelled = 'General'): Pick<Style, 'numberFormat' | 'numberFormatId'> {
  // Excel puts a language, as in `[ENG]`, before some date codes.
  const format =
    NAMED_FORMATS.get(spelled.toLowerCase() || 'general') ?? spelled.replace(/^\[(?!RED|H+]|M+]|S+])[A-Z]{3}\]/, '');
  if (typeof format === 'string') return { numberFormat: format, numberFormatId: undefined };
  return { numberFormat: builtinFormat(format), numberFormatId: format };
}

function readFont(given: Attributes): Font {
  const family = FONT_FAMILIES.indexOf(given.Family ?? '');
  return {
    name: given.FontName ?? DEFAULT_STYLE.font.name,
    size: numeric(given.Size) ?? DEFAULT_STYLE.font.size,
    bold: flag(given.Bold),
    italic: flag(given.Italic),
    underline: oneOf(Object.keys(UNDERLINE_CODES) as Underline[], given.Underline) ?? 'none',
    strike: flag(given.StrikeThrough),
    script: oneOf(SCRIPTS, given.VerticalAlign) ?? 'baseline',
    outline: flag(given.Outline),
    shadow: flag(given.Shadow),
    color: colorOf(given.Color),
    family: family > 0 ? family : undefined,
    charset: given.CharSet === undefined ? undefined : within(given.CharSet, 0, 255),
  };
}

function readFill(given: Attributes): Fill {
  const pattern = FILL_PATTERNS[PATTERN_NAMES.indexOf(given.Pattern ?? '')] ?? 'none';
  if (pattern === 'none') return { pattern };
  if (pattern === 'solid') return { pattern, foreground: colorOf(given.Color) };
  return { pattern, foreground: colorOf(given.PatternColor), background: colorOf(given.Color) };
}

function readBorders(element: XmlElement): Border {
  const border = { ...DEFAULT_STYLE.border };
  for (const { attributes } of childrenNamed(element, 'Border')) {
    const { Position, LineStyle, Weight, Color } = plain(attributes);
    const weights = LINES.get(LineStyle ?? '');
    if (!weights) continue;
    const line = { style: weights[within(Weight, 0, weights.length - 1)], color: colorOf(Color) };
    const side = oneOf(['left', 'right', 'top', 'bottom'] as const, Position);
    if (side) border[side] = line;
    else if (Position === 'DiagonalLeft') Object.assign(border, { diagonal: line, diagonalDown: true });
    else if (Position === 'DiagonalRight') Object.assign(border, { diagonal: line, diagonalUp: true });
  }
  return border;
}

function readAlignment(given: Attributes): Alignment {
  const justifyLast = given.Horizontal === 'JustifyDistributed';
  const horizontal = given.Horizontal?.replace('AcrossSelection', 'Continuous').replace('JustifyDis', 'Dis');
  return {
    horizontal: oneOf(HORIZONTAL_ALIGNMENTS, horizontal) ?? 'general',
    vertical: oneOf(VERTICAL_ALIGNMENTS, given.Vertical?.replace('JustifyDis', 'Dis')) ?? 'bottom',
    wrap: flag(given.WrapText),
    shrink: flag(given.ShrinkToFit),
    indent: within(given.Indent, 0, 250),
    rotation: flag(given.VerticalText) ? STACKED : within(given.Rotate, -90, 90),
    justifyLast,
    readingOrder: Math.max(0, READING_ORDERS.indexOf(given.ReadingOrder ?? '')),
  };
}

/** Each element that a style has replaces that whole aspect of its parent. */
function readStyle(element: XmlElement, parent: Style): Style {
  const style = { ...parent, name: attributesOf(element).Name ?? parent.name };
  for (const aspect of element.children) {
    const given = plain(aspect.attributes);
    if (aspect.name === 'NumberFormat') Object.assign(style, readNumberFormat(given.Format));
    else if (aspect.name === 'Font') style.font = readFont(given);
    else if (aspect.name === 'Interior') style.fill = readFill(given);
    else if (aspect.name === 'Borders') style.border = readBorders(aspect);
    else if (aspect.name === 'Alignment') style.alignment = readAlignment(given);
    else if (aspect.name === 'Protection') {
      style.locked = flag(given.Protected, true);
      style.hidden = flag(given.HideFormula);
    }
  }
  return style;
}

/** A workbook's styles, by position and by `ss:ID`. */
export class StyleTable {
  readonly styles: Style[] = [DEFAULT_STYLE];
  readonly #positions = new Map<string | undefined, number>();
  readonly #variants = new Map<string, number>();

  constructor(workbook: XmlElement) {
    const listed = childrenNamed(child(workbook, 'Styles'), 'Style');
    const elements = new Map(listed.map((element) => [attributesOf(element).ID ?? '', element]));
    const normal = elements.get('Default');
    if (normal) this.styles[0] = readStyle(normal, DEFAULT_STYLE);
    elements.delete('Default');
    for (const first of elements.keys()) {
      // A parent may come later, and parents may form a loop.
      const chain = new Set<string>();
      let id: string | undefined = first;
      for (; id !== undefined && elements.has(id) && !this.#positions.has(id) && !chain.has(id); ) {
        chain.add(id);
        id = attributesOf(elements.get(id)).Parent;
      }
      let parent = this.styles[this.position(id) ?? 0];
      for (const link of [...chain].reverse()) {
        parent = readStyle(elements.get(link) as XmlElement, parent);
        this.#positions.set(link, this.styles.push(parent) - 1);
      }
    }
    this.#positions.set('Default', 0);
  }

  position(id: string | undefined): number | undefined {
    return this.#positions.get(id);
  }

  /** A style that shows a date as one: the same, unless its format is General. */
  dated(position: number, format: string): number {
    if (this.styles[position].numberFormat !== 'General') return position;
    const key = position + format;
    if (!this.#variants.has(key))
      this.#variants.set(key, this.styles.push(withNumberFormat(this.styles[position], format)) - 1);
    return this.#variants.get(key) as number;
  }
}
