import type { Warn } from '../../model/errors.js';
import { type Color, DEFAULT_STYLE, type Font, type Style } from '../../model/style.js';
import { builtinFormatId } from '../../number/builtin.js';
import { DEFAULT_XF, FIXED_COLORS, SKIPPED_FONT } from '../codes.js';
import { RecordId } from '../records.js';
import type { Bytes } from './bytes.js';
import { fitText, tooMany } from './limits.js';
import type { Palette } from './palette.js';
import { colorsOf, MAX_INDENT, writeFont, writeXf, type Xf } from './xf.js';

/** MS-XLS 2.4.354 and 2.1.7.20.3 (FORMATTING). The 15 XFs of styles count too. */
const MAX_XFS = 4050;
const MAX_FONTS = 510;
const MAX_FONT_NAME = 31;
/** 2.4.126. */
const FIRST_CUSTOM_FORMAT = 164;
const MAX_FORMATS = 218;
const MAX_FORMAT_LENGTH = 255;
/** A Style record's flag for a built-in style, then the id of Normal with no outline level (2.4.269). */
const NORMAL_STYLE = [0x8000, 0xff00];

/** Equal for records with the same contents, in whatever order their fields were set. */
function keyOf(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'object' && item !== null
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

/** The fonts, number formats and XFs of a workbook. Only those in use get a record, and equal ones share it. */
export class StyleRecords {
  readonly #styles: readonly Style[];
  readonly #warn: Warn;
  readonly #fonts: Font[] = [];
  readonly #fontIndexes = new Map<string, number>();
  readonly #seenFonts = new WeakMap<Font, number>();
  readonly #formats = new Map<string, number>();
  /** From the default cell's on. */
  readonly #xfs: Xf[] = [];
  readonly #xfIndexes = new Map<string, number>();
  readonly #xfOfStyle: number[] = [];

  /** `styles` may still grow. */
  constructor(styles: readonly Style[], warn: Warn) {
    this.#styles = styles;
    this.#warn = warn;
    this.xf(0);
    // Excel keeps the first four fonts for itself.
    while (this.#fonts.length < SKIPPED_FONT) this.addFont(this.defaultFont);
  }

  get defaultFont(): Font {
    return this.#fonts[0];
  }

  /** The XF for a position in the workbook's styles. */
  xf(position: number): number {
    this.#xfOfStyle[position] ??= this.#addXf(this.#styles[position] ?? DEFAULT_STYLE);
    return this.#xfOfStyle[position];
  }

  /** The font of a position in the workbook's styles. */
  fontOfStyle(position: number): number {
    return this.#xfs[this.xf(position) - DEFAULT_XF].font;
  }

  font(font: Font): number {
    let index = this.#seenFonts.get(font);
    if (index === undefined) {
      const key = keyOf(font);
      index = this.#fontIndexes.get(key) ?? this.addFont(font);
      this.#fontIndexes.set(key, index);
      this.#seenFonts.set(font, index);
    }
    return index;
  }

  /** A font record that nothing else shares. */
  addFont(font: Font): number {
    if (this.#fonts.length === MAX_FONTS) throw tooMany(MAX_FONTS, 'different fonts');
    const name = fitText(font.name || DEFAULT_STYLE.font.name, MAX_FONT_NAME, "a font's name", this.#warn);
    const count = this.#fonts.push({ ...font, name });
    return count > SKIPPED_FONT ? count : count - 1;
  }

  colors(): (Color | undefined)[] {
    return [...this.#xfs.flatMap(({ style }) => colorsOf(style)), ...this.#fonts.map(({ color }) => color)];
  }

  /** The palette entries that number formats name, as `[Color10]` or `[Red]`. */
  *formatColors(): Generator<number> {
    const names = ['black', 'white', 'red', 'green', 'blue', 'yellow', 'magenta', 'cyan'];
    for (const { style } of this.#xfs) {
      for (const [, name, number] of style.numberFormat.toLowerCase().matchAll(/\[([a-z]+) ?(\d*)\]/g)) {
        yield FIXED_COLORS + (name === 'color' ? Number(number) - 1 : names.indexOf(name));
      }
    }
  }

  write(out: Bytes, palette: Palette): void {
    for (const font of this.#fonts) writeFont(out, font, palette);
    for (const [code, id] of this.#formats) out.open(RecordId.Format).u16(id).longText(code).end();
    const [plain, ...others] = this.#xfs;
    writeXf(out, plain, 'normal', palette);
    for (let i = 1; i < DEFAULT_XF; i++) writeXf(out, plain, 'outline', palette);
    writeXf(out, plain, 'default', palette);
    for (const xf of others) writeXf(out, xf, 'cell', palette);
    out.record(RecordId.Style, ...NORMAL_STYLE);
    palette.write(out);
  }

  #addXf(style: Style): number {
    const [font, format] = [this.font(style.font), style.numberFormatId ?? this.#format(style.numberFormat)];
    const { fill, border, alignment, locked, hidden, quotePrefix } = style;
    const key = keyOf([font, format, fill, border, alignment, locked, hidden, !quotePrefix]);
    let index = this.#xfIndexes.get(key);
    if (index === undefined) {
      index = DEFAULT_XF + this.#xfs.length;
      if (index === MAX_XFS) throw tooMany(MAX_XFS - DEFAULT_XF, 'different cell formats');
      if (alignment.indent > MAX_INDENT) this.#warn('NOT_CARRIED', `xls indents by at most ${MAX_INDENT} steps`);
      this.#xfs.push({ style, font, format });
      this.#xfIndexes.set(key, index);
    }
    return index;
  }

  #format(code: string): number {
    let id = this.#formats.get(code) ?? builtinFormatId(/^(general)?$/i.test(code) ? 'General' : code);
    if (id === undefined) {
      if (code.length > MAX_FORMAT_LENGTH) throw tooMany(MAX_FORMAT_LENGTH, 'characters in a number format');
      if (this.#formats.size === MAX_FORMATS) throw tooMany(MAX_FORMATS, 'custom number formats');
      id = FIRST_CUSTOM_FORMAT + this.#formats.size;
      this.#formats.set(code, id);
    }
    return id;
  }
}
