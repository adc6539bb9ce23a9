import type { Flag } from './arguments.js';
import type { ColorValue } from './colors.js';

/** Where text sits across its cell. */
export type HorizontalAlignment = 'left' | 'center' | 'right' | 'fill' | 'justify' | 'center_across' | 'distributed';

/** Where text sits between the top and the bottom of its cell. */
export type VerticalAlignment = 'top' | 'vcenter' | 'bottom' | 'vjustify' | 'vdistributed';

/** What a format sets. The default is Arial 10 with everything else off. */
export interface FormatProperties {
  /** The font's name. */
  font?: string;
  /** In points, 1 to 409. */
  size?: number;
  /** Of the text. */
  color?: ColorValue;
  /** A flag, or a weight from 100 to 1000, of which 600 and more are bold. */
  bold?: boolean | number;
  /** Slanted text. */
  italic?: Flag;
  /** 1 single, 2 double, 33 single accounting, 34 double accounting. */
  underline?: boolean | number;
  /** A line through the text. */
  font_strikeout?: Flag;
  /** 1 superscript, 2 subscript. */
  font_script?: boolean | number;
  /** Hollow letters, on a Mac. */
  font_outline?: Flag;
  /** Shadowed letters, on a Mac. */
  font_shadow?: Flag;
  /** A format code such as `#,##0.00`, or the index of a built-in one. */
  num_format?: string | number;
  /** The cell cannot be edited on a protected sheet. On by default. */
  locked?: Flag;
  /** The formula is not shown on a protected sheet. */
  hidden?: Flag;
  /** A horizontal or a vertical alignment. */
  align?: HorizontalAlignment | VerticalAlignment | (string & {});
  /** A vertical alignment. */
  valign?: VerticalAlignment | (string & {});
  /** Degrees from -90 to 90, or 270 for letters stacked from top to bottom. */
  rotation?: number;
  /** Long text runs on in new lines. */
  text_wrap?: Flag;
  /** Distributed East Asian text fills its last line too. */
  text_justlast?: Flag;
  /** Centres the text over the blank cells to its right that have the same format. */
  center_across?: Flag;
  /** The older name of `center_across`. */
  merge?: Flag;
  /** 1 left to right, 2 right to left. By default the text decides. */
  reading_order?: number;
  /** Levels of indentation. */
  indent?: number;
  /** The text shrinks to fit the cell. */
  shrink?: Flag;
  /** 0 none, 1 solid, up to 18. Solid if only a colour is given. */
  pattern?: boolean | number;
  /** The colour of a solid fill, or behind a pattern. */
  bg_color?: ColorValue;
  /** The colour of a pattern. */
  fg_color?: ColorValue;
  /** All four sides: 0 none, 1 thin, 2 medium, 3 dashed, 4 dotted, 5 thick, 6 double, 7 hair, up to 13. */
  border?: boolean | number;
  /** One side, as `border`. */
  bottom?: boolean | number;
  /** One side, as `border`. */
  top?: boolean | number;
  /** One side, as `border`. */
  left?: boolean | number;
  /** One side, as `border`. */
  right?: boolean | number;
  /** Of all four sides. */
  border_color?: ColorValue;
  /** Of the bottom border. */
  bottom_color?: ColorValue;
  /** Of the top border. */
  top_color?: ColorValue;
  /** Of the left border. */
  left_color?: ColorValue;
  /** Of the right border. */
  right_color?: ColorValue;
  /** Diagonal lines: 1 rising, 2 falling, 3 both. */
  diag_type?: number;
  /** Of the diagonal lines, as `border`. Thin by default. */
  diag_border?: boolean | number;
  /** Of the diagonal lines. */
  diag_color?: ColorValue;
}
