import type { WorkbookSource } from '../../formats/model/source.js';
import {
  BORDER_STYLES,
  type Color,
  FILL_PATTERNS,
  type Font,
  HORIZONTAL_ALIGNMENTS,
  SCRIPTS,
  UNDERLINE_CODES,
  VERTICAL_ALIGNMENTS,
} from '../../formats/model/style.js';

/** A font, in Spreadsheet::ParseExcel's shape for every file format. */
export interface CellFont {
  Name: string;
  Bold: boolean;
  Italic: boolean;
  /** In points. */
  Height: number;
  Underline: boolean;
  /** 0 none, 1 single, 2 double, 33 single accounting, 34 double accounting. */
  UnderlineStyle: number;
  /** For `color_idx_to_rgb`. 32767 is automatic. */
  Color: number;
  Strikeout: boolean;
  /** 0 none, 1 superscript, 2 subscript. */
  Super: number;
}

/** A cell's format, in Spreadsheet::ParseExcel's shape for every file format. Colours are for `color_idx_to_rgb`. */
export interface CellFormat {
  Font: CellFont;
  /** The number format's code. */
  NumberFormat: string;
  /** The id of a built-in number format. */
  FmtIdx: number | undefined;
  /** 0 none, 1 left, 2 centre, 3 right, 4 fill, 5 justify, 6 centre across, 7 distributed. */
  AlignH: number;
  /** 0 top, 1 centre, 2 bottom, 3 justify, 4 distributed. */
  AlignV: number;
  Indent: number;
  Wrap: boolean;
  Shrink: boolean;
  /** Degrees anticlockwise, or 255 for stacked letters. */
  Rotate: number;
  JustLast: boolean;
  /** 0 by context, 1 left to right, 2 right to left. */
  ReadDir: number;
  /** Left, right, top and bottom. */
  BdrStyle: number[];
  BdrColor: number[];
  /** The kind (0 none, 1 down, 2 up, 3 both), style and colour. */
  BdrDiag: number[];
  /** The pattern, foreground and background. A solid fill shows the foreground. */
  Fill: number[];
  Lock: boolean;
  Hidden: boolean;
  /** Whether this is a named style's format. A cell's never is. */
  Style: boolean;
}

const AUTOMATIC_FONT = 0x7fff;
const AUTOMATIC_FOREGROUND = 64;
const AUTOMATIC_BACKGROUND = 65;
/** Colours outside the palette are numbered by their own value from here, so that every index is exact. */
const FIRST_TRUE_COLOR = 1 << 24;

/** Presents a workbook's styles, with colours as indexes. */
export class CellFormats {
  readonly #source: WorkbookSource;
  readonly #formats: CellFormat[] = [];

  constructor(source: WorkbookSource) {
    this.#source = source;
  }

  colorIndex(color: Color | undefined, automatic = AUTOMATIC_FOREGROUND): number {
    if (!color) return automatic;
    const { palette } = this.#source;
    const index = palette[color.index ?? -1] === color.rgb ? (color.index as number) : palette.indexOf(color.rgb, 8);
    return index >= 0 ? index : FIRST_TRUE_COLOR + Number.parseInt(color.rgb, 16);
  }

  rgb(index: number): string {
    if (index >= FIRST_TRUE_COLOR) return (index - FIRST_TRUE_COLOR).toString(16).padStart(6, '0').toUpperCase();
    return this.#source.palette[index] ?? (index === AUTOMATIC_BACKGROUND ? 'FFFFFF' : '000000');
  }

  font(font: Font): CellFont {
    return {
      Name: font.name,
      Bold: font.bold,
      Italic: font.italic,
      Height: font.size,
      Underline: font.underline !== 'none',
      UnderlineStyle: UNDERLINE_CODES[font.underline],
      Color: this.colorIndex(font.color, AUTOMATIC_FONT),
      Strikeout: font.strike,
      Super: SCRIPTS.indexOf(font.script),
    };
  }

  format(index: number): CellFormat {
    this.#formats[index] ??= this.#describe(index);
    return this.#formats[index];
  }

  #describe(index: number): CellFormat {
    const { font, alignment, border, fill, ...style } = this.#source.styles[index];
    const sides = [border.left, border.right, border.top, border.bottom];
    return {
      Font: this.font(font),
      NumberFormat: style.numberFormat,
      FmtIdx: style.numberFormatId,
      AlignH: HORIZONTAL_ALIGNMENTS.indexOf(alignment.horizontal),
      AlignV: VERTICAL_ALIGNMENTS.indexOf(alignment.vertical),
      Indent: alignment.indent,
      Wrap: alignment.wrap,
      Shrink: alignment.shrink,
      Rotate: alignment.rotation,
      JustLast: alignment.justifyLast,
      ReadDir: alignment.readingOrder,
      BdrStyle: sides.map((side) => BORDER_STYLES.indexOf(side.style)),
      BdrColor: sides.map((side) => this.colorIndex(side.color)),
      BdrDiag: [
        Number(border.diagonalDown) + 2 * Number(border.diagonalUp),
        BORDER_STYLES.indexOf(border.diagonal.style),
        this.colorIndex(border.diagonal.color),
      ],
      Fill: [
        FILL_PATTERNS.indexOf(fill.pattern),
        this.colorIndex(fill.foreground),
        this.colorIndex(fill.background, AUTOMATIC_BACKGROUND),
      ],
      Lock: style.locked,
      Hidden: style.hidden,
      Style: false,
    };
  }
}
