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
  type StyleChange,
  UNDERLINE_CODES,
  type Underline,
  VERTICAL_ALIGNMENTS,
} from '../../model/style.js';
import { applyTint } from '../../theme/colors.js';
import { child, flag, numeric, type XmlElement } from '../../xml/tree.js';

/** The value if it is one of the choices, or else the fallback. */
export function oneOf<T extends string>(choices: readonly T[], value: string | undefined, fallback: T): T {
  return choices.includes(value as T) ? (value as T) : fallback;
}

const UNDERLINES = Object.keys(UNDERLINE_CODES) as Underline[];
const FONT_FLAGS = { b: 'bold', i: 'italic', strike: 'strike', outline: 'outline', shadow: 'shadow' } as const;

/** Reads the elements that styles, rich text and sheets have in common (ECMA-376 Part 1, 18.8). */
export class StyleElements {
  readonly #theme: readonly string[];
  readonly #palette: readonly string[];

  constructor(theme: readonly string[], palette: readonly string[]) {
    this.#theme = theme;
    this.#palette = palette;
  }

  /** Undefined for an automatic or system colour. */
  color(element: XmlElement | undefined): Color | undefined {
    const { rgb, theme, indexed, tint } = element?.attributes ?? {};
    const index = numeric(indexed);
    const direct = /^[\da-f]{6,8}$/i.test(rgb ?? '') ? rgb?.slice(-6).toUpperCase() : undefined;
    const named = this.#theme[numeric(theme) ?? -1] ?? direct;
    const base = named ?? this.#palette[index ?? -1];
    if (base === undefined) return undefined;
    const amount = numeric(tint);
    if (amount) return { rgb: applyTint(base, amount) };
    return named === undefined ? { rgb: base, index } : { rgb: base };
  }

  /** A `font` or `rPr`. Only a missing name or size comes from `base`. */
  font(element: XmlElement, base: Font): Font {
    return { ...DEFAULT_STYLE.font, name: base.name, size: base.size, ...this.#fontChange(element) };
  }

  fill(element: XmlElement | undefined): Fill {
    const gradient = child(element, 'gradientFill');
    if (gradient) return { pattern: 'solid', foreground: this.color(child(gradient, 'stop', 'color')) };
    const pattern = child(element, 'patternFill');
    const fill: Fill = { pattern: oneOf(FILL_PATTERNS, pattern?.attributes.patternType, 'none') };
    const [foreground, background] = [this.color(child(pattern, 'fgColor')), this.color(child(pattern, 'bgColor'))];
    return { ...fill, ...(foreground && { foreground }), ...(background && { background }) };
  }

  border(element: XmlElement | undefined): Border {
    return {
      left: this.#side(child(element, 'left') ?? child(element, 'start')),
      right: this.#side(child(element, 'right') ?? child(element, 'end')),
      top: this.#side(child(element, 'top')),
      bottom: this.#side(child(element, 'bottom')),
      diagonal: this.#side(child(element, 'diagonal')),
      diagonalUp: flag(element?.attributes.diagonalUp),
      diagonalDown: flag(element?.attributes.diagonalDown),
    };
  }

  alignment(element: XmlElement | undefined): Alignment {
    if (!element) return DEFAULT_STYLE.alignment;
    const { attributes } = element;
    return {
      horizontal: oneOf(HORIZONTAL_ALIGNMENTS, attributes.horizontal, 'general'),
      vertical: oneOf(VERTICAL_ALIGNMENTS, attributes.vertical, 'bottom'),
      wrap: flag(attributes.wrapText),
      shrink: flag(attributes.shrinkToFit),
      indent: numeric(attributes.indent) ?? 0,
      rotation: rotationFromFile(numeric(attributes.textRotation) ?? 0),
      justifyLast: flag(attributes.justifyLastLine),
      readingOrder: numeric(attributes.readingOrder) ?? 0,
    };
  }

  /** A `dxf`. */
  change(element: XmlElement): StyleChange {
    const change: StyleChange = {};
    for (const item of element.children) {
      if (item.name === 'font') change.font = this.#fontChange(item);
      else if (item.name === 'numFmt') change.numberFormat = item.attributes.formatCode;
      else if (item.name === 'fill') change.fill = this.#changedFill(item);
      else if (item.name === 'border') {
        change.border = Object.fromEntries(
          Object.entries(this.border(item)).filter(([, side]) => side && side !== NO_LINE),
        );
      }
    }
    return change;
  }

  /** In a `dxf` the pattern is solid by default, and a solid one shows `bgColor`. */
  #changedFill(element: XmlElement): Fill {
    const fill = this.fill(element);
    const type = child(element, 'patternFill')?.attributes.patternType ?? 'solid';
    return type === 'solid' ? { pattern: 'solid', foreground: fill.background ?? fill.foreground } : fill;
  }

  #side(element: XmlElement | undefined): BorderSide {
    const style = oneOf(BORDER_STYLES, element?.attributes.style, 'none');
    if (style === 'none') return NO_LINE;
    const color = this.color(child(element, 'color'));
    return color ? { style, color } : { style };
  }

  #fontChange(element: XmlElement): Partial<Font> {
    const font: Partial<Font> = {};
    for (const item of element.children) {
      const {
        name,
        attributes: { val },
      } = item;
      const number = numeric(val);
      const color = name === 'color' ? this.color(item) : undefined;
      if (Object.hasOwn(FONT_FLAGS, name)) font[FONT_FLAGS[name as keyof typeof FONT_FLAGS]] = flag(val, true);
      else if ((name === 'name' || name === 'rFont') && val) font.name = val;
      else if (name === 'sz' && number) font.size = number;
      else if ((name === 'family' || name === 'charset') && number !== undefined) font[name] = number;
      else if (name === 'u') font.underline = oneOf(UNDERLINES, val, 'single');
      else if (name === 'vertAlign') font.script = oneOf(SCRIPTS, val, 'baseline');
      else if (color) font.color = color;
    }
    return font;
  }
}
