import type { Warn } from '../../model/errors.js';
import { channels, DEFAULT_PALETTE, nearestPaletteIndex } from '../../model/palette.js';
import type { Color } from '../../model/style.js';
import { FIXED_COLORS } from '../codes.js';
import { RecordId } from '../records.js';
import type { Bytes } from './bytes.js';

/** The system colours that stand for automatic (MS-XLS 2.5.161, Icv). */
export const Automatic = { Foreground: 0x40, Background: 0x41, Text: 0x7fff } as const;

function descending(from: number, to: number): number[] {
  return Array.from({ length: from - to + 1 }, (_, i) => from - i);
}

/** First the chart lines, which repeat other entries, and last those that `[Red]` and its kind name in number formats. */
const SPARE_ORDER = [...descending(39, 32), ...descending(63, 40), ...descending(31, 10)];

/** 2.5.177, LongRGB. */
export function longRgb(rgb: string): number {
  const [red, green, blue] = channels(rgb);
  return red | (green << 8) | (blue << 16);
}

/** The 56 colours of a workbook. One that the palette lacks takes over an entry that nothing uses. */
export class Palette {
  readonly #colors: string[];
  readonly #indexes = new Map<string, number>();

  /** `wanted` is every colour in use, and `reserved` the entries that are in use by number alone. */
  constructor(initial: readonly string[], wanted: Iterable<Color | undefined>, reserved: Iterable<number>, warn: Warn) {
    this.#colors = DEFAULT_PALETTE.map((rgb, index) => (index < FIXED_COLORS ? rgb : (initial[index] ?? rgb)));
    const taken = new Set(reserved);
    const missing = new Set<string>();
    for (const color of wanted) {
      if (!color) continue;
      const index = this.#existing(color);
      if (index < 0) missing.add(color.rgb);
      else taken.add(index);
    }
    // An entry that the workbook redefined may be meant for something we cannot see, so those go last.
    const isCustom = (index: number): number => Number(this.#colors[index] !== DEFAULT_PALETTE[index]);
    const spare = SPARE_ORDER.filter((index) => !taken.has(index)).sort((a, b) => isCustom(a) - isCustom(b));
    for (const [i, rgb] of [...missing].slice(0, spare.length).entries()) this.#colors[spare[i]] = rgb;
    if (missing.size > spare.length) {
      const count = missing.size - spare.length;
      warn('COLOR_CHANGED', `xls has a palette of 56 colours, so ${count} more are shown as the nearest of them`);
    }
  }

  indexOf(color: Color | undefined, automatic: number = Automatic.Foreground): number {
    if (!color) return automatic;
    const index = this.#existing(color);
    if (index >= 0) return index;
    if (!this.#indexes.has(color.rgb)) this.#indexes.set(color.rgb, nearestPaletteIndex(color.rgb, this.#colors));
    return this.#indexes.get(color.rgb) as number;
  }

  /** 2.4.188. */
  write(out: Bytes): void {
    out.open(RecordId.Palette).u16(this.#colors.length - FIXED_COLORS);
    for (const rgb of this.#colors.slice(FIXED_COLORS)) out.u32(longRgb(rgb));
    out.end();
  }

  #existing({ rgb, index = 0 }: Color): number {
    return index >= FIXED_COLORS && this.#colors[index] === rgb ? index : this.#colors.indexOf(rgb, FIXED_COLORS);
  }
}
