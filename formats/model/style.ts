/** A colour. `rgb` is always resolved; the other fields say how the file named it. */
export interface Color {
  /** `RRGGBB` in capitals. */
  rgb: string;
  /** Its palette index, 0 to 63. */
  index?: number;
}

/** In the order of their numbers in xls and in Spreadsheet::WriteExcel; spelled as xlsx spells them. */
export const FILL_PATTERNS = [
  'none',
  'solid',
  'mediumGray',
  'darkGray',
  'lightGray',
  'darkHorizontal',
  'darkVertical',
  'darkDown',
  'darkUp',
  'darkGrid',
  'darkTrellis',
  'lightHorizontal',
  'lightVertical',
  'lightDown',
  'lightUp',
  'lightGrid',
  'lightTrellis',
  'gray125',
  'gray0625',
] as const;
export const BORDER_STYLES = [
  'none',
  'thin',
  'medium',
  'dashed',
  'dotted',
  'thick',
  'double',
  'hair',
  'mediumDashed',
  'dashDot',
  'mediumDashDot',
  'dashDotDot',
  'mediumDashDotDot',
  'slantDashDot',
] as const;
export const HORIZONTAL_ALIGNMENTS = [
  'general',
  'left',
  'center',
  'right',
  'fill',
  'justify',
  'centerContinuous',
  'distributed',
] as const;
export const VERTICAL_ALIGNMENTS = ['top', 'center', 'bottom', 'justify', 'distributed'] as const;
export const SCRIPTS = ['baseline', 'superscript', 'subscript'] as const;
export const UNDERLINE_CODES = { none: 0, single: 1, double: 2, singleAccounting: 33, doubleAccounting: 34 } as const;

export type FillPattern = (typeof FILL_PATTERNS)[number];
export type BorderStyle = (typeof BORDER_STYLES)[number];
export type Underline = keyof typeof UNDERLINE_CODES;

/** A font. A missing colour is automatic, here and in fills and borders. */
export interface Font {
  name: string;
  /** In points. */
  size: number;
  bold: boolean;
  italic: boolean;
  underline: Underline;
  strike: boolean;
  script: (typeof SCRIPTS)[number];
  outline: boolean;
  shadow: boolean;
  color?: Color;
  family?: number;
  charset?: number;
}

/** As files store it: a solid fill shows `foreground`. A gradient is read as a solid fill of its first colour. */
export interface Fill {
  pattern: FillPattern;
  foreground?: Color;
  background?: Color;
}

export interface BorderSide {
  style: BorderStyle;
  color?: Color;
}

export interface Border {
  left: BorderSide;
  right: BorderSide;
  top: BorderSide;
  bottom: BorderSide;
  diagonal: BorderSide;
  diagonalUp: boolean;
  diagonalDown: boolean;
}

/** The `rotation` of letters stacked from top to bottom. */
export const STACKED = 255;

export interface Alignment {
  horizontal: (typeof HORIZONTAL_ALIGNMENTS)[number];
  vertical: (typeof VERTICAL_ALIGNMENTS)[number];
  wrap: boolean;
  shrink: boolean;
  indent: number;
  /** Degrees anticlockwise, -90 to 90, or `STACKED`. */
  rotation: number;
  justifyLast: boolean;
  /** 0 by context, 1 left to right, 2 right to left. */
  readingOrder: number;
}

/** Everything about a cell's look. Styles are shared, so never change one. */
export interface Style {
  numberFormat: string;
  /** Set when the format is a built-in one that the file does not spell out. Writers keep the id. */
  numberFormatId?: number;
  font: Font;
  fill: Fill;
  border: Border;
  alignment: Alignment;
  locked: boolean;
  /** The formula is hidden on a protected sheet. */
  hidden: boolean;
  quotePrefix?: boolean;
  /** The named style it is based on. */
  name?: string;
}

/** What a conditional format changes. Its solid fill shows `foreground`, like any other. */
export interface StyleChange {
  numberFormat?: string;
  font?: Partial<Font>;
  fill?: Fill;
  border?: Partial<Border>;
}

export const NO_LINE: BorderSide = { style: 'none' };

export const DEFAULT_STYLE: Style = {
  numberFormat: 'General',
  numberFormatId: 0,
  font: {
    name: 'Arial',
    size: 10,
    bold: false,
    italic: false,
    underline: 'none',
    strike: false,
    script: 'baseline',
    outline: false,
    shadow: false,
  },
  fill: { pattern: 'none' },
  border: {
    left: NO_LINE,
    right: NO_LINE,
    top: NO_LINE,
    bottom: NO_LINE,
    diagonal: NO_LINE,
    diagonalUp: false,
    diagonalDown: false,
  },
  alignment: {
    horizontal: 'general',
    vertical: 'bottom',
    wrap: false,
    shrink: false,
    indent: 0,
    rotation: 0,
    justifyLast: false,
    readingOrder: 0,
  },
  locked: true,
  hidden: false,
};

/** The same style under another number format. */
export function withNumberFormat(style: Style, numberFormat: string): Style {
  return { ...style, numberFormat, numberFormatId: undefined };
}

/** Both xls and xlsx store a clockwise angle as 90 plus its size. */
export function rotationFromFile(stored: number): number {
  return stored > 90 && stored <= 180 ? 90 - stored : stored;
}

export function rotationToFile(rotation: number): number {
  return rotation < 0 ? 90 - rotation : rotation;
}
