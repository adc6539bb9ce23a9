import { invalid } from '../../formats/model/errors.js';
import type { Style, StyleChange } from '../../formats/model/style.js';
import { describe, type Flag } from './arguments.js';
import type { BookBuilder } from './book-builder.js';
import type { ColorValue } from './colors.js';
import type { FormatProperties } from './format-properties.js';
import {
  type FormatSettings,
  NO_SETTINGS,
  toStyle,
  toStyleChange,
  withProperties,
  withProperty,
} from './format-settings.js';

/** A format, or none. */
export type OptionalFormat = Format | null | undefined;

/** How cells look. Made by `add_format`. Cells show its final state, whenever they were written. */
export class Format {
  readonly #book: BookBuilder;
  #settings = NO_SETTINGS;
  /** Taken on first use, so that an unused format leaves no record. */
  #slot: number | undefined;

  /** @internal */
  constructor(book: BookBuilder) {
    this.#book = book;
  }

  /** @internal Throws unless a user's value is a format of this workbook. */
  static checked(format: unknown, book: BookBuilder): Format {
    if (format instanceof Format && format.#book === book) return format;
    const given = format instanceof Format ? "another workbook's" : describe(format);
    throw invalid(`a format must come from this workbook's add_format(), and this is ${given}`, { file: book.file });
  }

  /** @internal The number by which cells refer to it. */
  get slot(): number {
    this.#slot ??= this.#book.styles.newSlot(this.style);
    return this.#slot;
  }

  /** @internal */
  get style(): Style {
    return toStyle(this.#settings, this.#book.styleAt(0).font);
  }

  /** @internal */
  get styleChange(): StyleChange {
    return toStyleChange(this.#settings);
  }

  /** Sets several properties. Later objects override earlier ones. */
  set_properties(...properties: (FormatProperties | undefined)[]): this {
    return this.#become(
      properties.reduce((sum: FormatSettings, more) => withProperties(sum, more ?? {}, this.#book), this.#settings),
    );
  }

  /** Takes all its properties from another format. */
  copy(other: Format): this {
    if (!(other instanceof Format)) throw invalid(`copy() takes a format, not ${describe(other)}`);
    return this.#become(other.#settings);
  }

  /** The font, by name. */
  set_font(name: string): this {
    return this.#set('font', name);
  }

  /** The size of the font, from 1 to 409. */
  set_size(points: number = 1): this {
    return this.#set('size', points);
  }

  /** The colour of the text; automatic if none is given. */
  set_color(color?: ColorValue): this {
    return this.#set('color', color);
  }

  /** Bold text. Of the weights from 100 to 1000, 600 and more are bold. */
  set_bold(on: boolean | number = true): this {
    return this.#set('bold', on);
  }

  /** Italic text. */
  set_italic(on: Flag = true): this {
    return this.#set('italic', on);
  }

  /** 0 none, 1 single, 2 double, 33 single accounting, 34 double accounting. */
  set_underline(kind: boolean | number = 1): this {
    return this.#set('underline', kind);
  }

  /** A line through the text. */
  set_font_strikeout(on: Flag = true): this {
    return this.#set('font_strikeout', on);
  }

  /** 0 normal, 1 superscript, 2 subscript. */
  set_font_script(kind: boolean | number = 1): this {
    return this.#set('font_script', kind);
  }

  /** Hollow letters, on a Mac. */
  set_font_outline(on: Flag = true): this {
    return this.#set('font_outline', on);
  }

  /** Shadowed letters, on a Mac. */
  set_font_shadow(on: Flag = true): this {
    return this.#set('font_shadow', on);
  }

  /** A format code such as `#,##0.00`, or the index of a built-in one. */
  set_num_format(format: string | number = 1): this {
    return this.#set('num_format', format);
  }

  /** Whether the cell resists editing on a protected sheet. */
  set_locked(on: Flag = true): this {
    return this.#set('locked', on);
  }

  /** Hides the formula on a protected sheet. */
  set_hidden(on: Flag = true): this {
    return this.#set('hidden', on);
  }

  /** A horizontal or a vertical alignment. Call it twice to set both. */
  set_align(alignment: FormatProperties['align'] = 'left'): this {
    return this.#set('align', alignment);
  }

  /** Centres the text over the blank cells to its right that have the same format. */
  set_center_across(on: Flag = true): this {
    return this.#set('center_across', on);
  }

  /** The older name of `set_center_across`. */
  set_merge(on: Flag = true): this {
    return this.#set('merge', on);
  }

  /** A vertical alignment. */
  set_valign(alignment: FormatProperties['valign']): this {
    return this.#set('valign', alignment);
  }

  /** 1 left to right, 2 right to left, or 0 for the text to decide. */
  set_reading_order(order: number): this {
    return this.#set('reading_order', order);
  }

  /** Lets long text run on in new lines. */
  set_text_wrap(on: Flag = true): this {
    return this.#set('text_wrap', on);
  }

  /** From -90 to 90, or 270 for letters stacked from top to bottom. */
  set_rotation(degrees: number): this {
    return this.#set('rotation', degrees);
  }

  /** Indents the text, from the left unless it is aligned right or distributed. */
  set_indent(levels: number = 1): this {
    return this.#set('indent', levels);
  }

  /** Shrinks the text to fit the cell. */
  set_shrink(on: Flag = true): this {
    return this.#set('shrink', on);
  }

  /** Makes distributed East Asian text fill its last line too. */
  set_text_justlast(on: Flag = true): this {
    return this.#set('text_justlast', on);
  }

  /** The fill: 0 none, 1 solid, up to 18. */
  set_pattern(index: boolean | number = 1): this {
    return this.#set('pattern', index);
  }

  /** The colour of a solid fill, or behind a pattern. */
  set_bg_color(color?: ColorValue): this {
    return this.#set('bg_color', color);
  }

  /** The colour of a pattern. */
  set_fg_color(color?: ColorValue): this {
    return this.#set('fg_color', color);
  }

  /** All four sides: 0 none, 1 thin, 2 medium, 3 dashed, 4 dotted, 5 thick, 6 double, 7 hair, up to 13. */
  set_border(style: boolean | number = 1): this {
    return this.#set('border', style);
  }

  /** The bottom border, as in `set_border`. */
  set_bottom(style: boolean | number = 1): this {
    return this.#set('bottom', style);
  }

  /** The top border, as in `set_border`. */
  set_top(style: boolean | number = 1): this {
    return this.#set('top', style);
  }

  /** The left border, as in `set_border`. */
  set_left(style: boolean | number = 1): this {
    return this.#set('left', style);
  }

  /** The right border, as in `set_border`. */
  set_right(style: boolean | number = 1): this {
    return this.#set('right', style);
  }

  /** The colour of all four sides. */
  set_border_color(color?: ColorValue): this {
    return this.#set('border_color', color);
  }

  /** The colour of the bottom border. */
  set_bottom_color(color?: ColorValue): this {
    return this.#set('bottom_color', color);
  }

  /** The colour of the top border. */
  set_top_color(color?: ColorValue): this {
    return this.#set('top_color', color);
  }

  /** The colour of the left border. */
  set_left_color(color?: ColorValue): this {
    return this.#set('left_color', color);
  }

  /** The colour of the right border. */
  set_right_color(color?: ColorValue): this {
    return this.#set('right_color', color);
  }

  /** Diagonal lines: 0 none, 1 rising, 2 falling, 3 both. */
  set_diag_type(kind: number): this {
    return this.#set('diag_type', kind);
  }

  /** The style of the diagonal lines, as in `set_border`. */
  set_diag_border(style: boolean | number = 1): this {
    return this.#set('diag_border', style);
  }

  /** The colour of the diagonal lines. */
  set_diag_color(color?: ColorValue): this {
    return this.#set('diag_color', color);
  }

  #set(name: keyof FormatProperties, value: unknown): this {
    return this.#become(withProperty(this.#settings, name, value, this.#book));
  }

  #become(settings: FormatSettings): this {
    this.#book.checkOpen();
    this.#settings = settings;
    if (this.#slot !== undefined) this.#book.styles.update(this.#slot, this.style);
    return this;
  }
}
