import { type BorderSide, type Color, DEFAULT_STYLE, type Style, withNumberFormat } from '../../formats/model/style.js';

/** The number formats given to a date, a date with a time, a time and a duration that have none. */
const TIME_FORMATS = ['yyyy-mm-dd', 'yyyy-mm-dd hh:mm:ss', 'hh:mm:ss', '[h]:mm:ss'] as const;
export type TimeFormat = (typeof TIME_FORMATS)[number];

const MAX_CACHED = 4096;

function colorKey(color: Color | undefined): string {
  return color ? `${color.rgb}${color.index ?? ''}` : '';
}

function sideKey({ style, color }: BorderSide): string {
  return style === 'none' ? '' : style + colorKey(color);
}

/** Equal for styles that look and behave the same. */
function keyOf({ font, fill, border, alignment: align, ...style }: Style): string {
  return [
    `${style.numberFormat}\0${style.numberFormatId || ''},${+style.locked}${+style.hidden}${+!style.quotePrefix}`,
    `${font.name}\0${font.size},${+font.bold}${+font.italic}${+font.strike}${+font.outline}${+font.shadow}`,
    `${font.underline},${font.script},${colorKey(font.color)},${font.family},${font.charset}`,
    `${fill.pattern},${colorKey(fill.foreground)},${colorKey(fill.background)}`,
    `${sideKey(border.left)},${sideKey(border.right)},${sideKey(border.top)},${sideKey(border.bottom)}`,
    `${sideKey(border.diagonal)},${+border.diagonalUp}${+border.diagonalDown}`,
    `${align.horizontal},${align.vertical},${align.indent},${align.rotation},${align.readingOrder}`,
    `${+align.wrap}${+align.shrink}${+align.justifyLast}`,
  ].join();
}

export function isGeneral({ numberFormat }: Style): boolean {
  return numberFormat === '' || numberFormat.toLowerCase() === 'general';
}

/**
 * A workbook's styles. Cells refer to slots. Most slots stand for one style for good, but a `Format` has a slot of
 * its own, which follows its changes; that costs four bytes, so a format for each cell does no harm.
 */
export class StyleTable {
  readonly #styles: Style[] = [];
  readonly #positions = new Map<string, number>();
  /** By position in `#styles`, the slot that stands for it for good. */
  readonly #fixedSlots: number[] = [];
  /** A position in `#styles`; or, if negative, the complement of another slot times four plus a time format. */
  #slots = new Int32Array(64);
  #count = 0;
  /** The first so many slots keep their numbers in the file. */
  #pinned = 1;
  readonly #dated = new Map<number, number>();
  readonly #seen = new WeakMap<Style, number>();

  constructor() {
    this.idOf(DEFAULT_STYLE);
  }

  /** Makes these the first slots, the default one included. Call it before any other is handed out. */
  adopt(styles: readonly Style[]): void {
    this.#count = this.#fixedSlots.length = 0;
    this.#seen.delete(DEFAULT_STYLE);
    for (const style of styles) {
      const position = this.#intern(style);
      const slot = this.#add(position);
      this.#fixedSlots[position] ??= slot;
    }
    this.#pinned = styles.length;
  }

  idOf(style: Style): number {
    let slot = this.#seen.get(style);
    if (slot === undefined) {
      const position = this.#intern(style);
      this.#fixedSlots[position] ??= this.#add(position);
      slot = this.#fixedSlots[position];
      this.#seen.set(style, slot);
    }
    return slot;
  }

  /** A slot whose style `update` may change. */
  newSlot(style: Style): number {
    return this.#add(this.#intern(style));
  }

  update(slot: number, style: Style): void {
    this.#slots[slot] = this.#intern(style);
  }

  at(slot: number): Style {
    return this.#styles[this.#positionOf(slot)];
  }

  /** The slot itself if it has a number format, or else one that follows it under `format`. */
  dated(slot: number, format: TimeFormat): number {
    const entry = this.#slots[slot];
    if (entry < 0 || (this.#styles[entry].numberFormat.length <= 7 && isGeneral(this.#styles[entry]))) {
      const key = (entry < 0 ? ~entry >> 2 : slot) * 4 + TIME_FORMATS.indexOf(format);
      if (this.#dated.size > MAX_CACHED) this.#dated.clear();
      if (!this.#dated.has(key)) this.#dated.set(key, this.#add(~key));
      return this.#dated.get(key) as number;
    }
    return slot;
  }

  /**
   * The final styles, each once, and each slot's position among them where that is not its own number. Up to
   * `tolerance` repeats are left in if that keeps the numbers, which spares rewriting every row.
   */
  resolve(tolerance: number): { styles: Style[]; renumbered?: Int32Array } {
    const styles: Style[] = [];
    const placed = new Map<number, number>();
    const renumbered = Int32Array.from({ length: this.#count }, (_, slot) => {
      const position = this.#positionOf(slot);
      if (slot >= this.#pinned && placed.has(position)) return placed.get(position) as number;
      if (!placed.has(position)) placed.set(position, styles.length);
      return styles.push(this.#styles[position]) - 1;
    });
    if (this.#count - styles.length > tolerance) return { styles, renumbered };
    return { styles: Array.from(renumbered, (position) => styles[position]) };
  }

  #positionOf(slot: number): number {
    const entry = this.#slots[slot];
    if (entry >= 0) return entry;
    const position = this.#slots[~entry >> 2];
    const style = this.#styles[position];
    return isGeneral(style) ? this.#intern(withNumberFormat(style, TIME_FORMATS[~entry & 3])) : position;
  }

  #intern(style: Style): number {
    const key = keyOf(style);
    let position = this.#positions.get(key);
    if (position === undefined) {
      position = this.#styles.push(style) - 1;
      this.#positions.set(key, position);
    }
    return position;
  }

  #add(entry: number): number {
    if (this.#count === this.#slots.length) {
      const grown = new Int32Array(this.#count * 2);
      grown.set(this.#slots);
      this.#slots = grown;
    }
    this.#slots[this.#count] = entry;
    return this.#count++;
  }
}
