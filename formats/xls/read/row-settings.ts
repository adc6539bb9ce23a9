import type { RowProps } from '../../model/row.js';
import { DEFAULT_ROW_HEIGHT } from '../../model/units.js';
import { TWIPS_PER_POINT } from '../codes.js';
import { bit, bits } from './fields.js';
import { u16 } from './stream.js';

const ROW_RECORD_SIZE = 16;
/** A row's number, height, flags and style, as its record has them. */
const WORDS = 4;

/** The Row records of a sheet (MS-XLS 2.4.221), at 8 bytes each. After `finish` they ascend, one for each row. */
export class RowSettings {
  defaultTwips = DEFAULT_ROW_HEIGHT * TWIPS_PER_POINT;
  #words = new Uint16Array(0);
  #length = 0;
  #ascending = true;

  get length(): number {
    return this.#length;
  }

  /** Adds the record that starts at `at`. */
  add(bytes: Buffer, at: number): void {
    if (u16(bytes, at + 2) < ROW_RECORD_SIZE) return;
    const row = u16(bytes, at + 4);
    if (this.#length > 0 && row <= this.row(this.#length - 1)) this.#ascending = false;
    const to = this.#length++ * WORDS;
    if (to === this.#words.length) {
      const grown = new Uint16Array(Math.max(64, to * 2));
      grown.set(this.#words);
      this.#words = grown;
    }
    this.#words[to] = row;
    this.#words[to + 1] = u16(bytes, at + 10);
    this.#words[to + 2] = u16(bytes, at + 16);
    this.#words[to + 3] = u16(bytes, at + 18);
  }

  finish(): void {
    if (this.#ascending) return;
    const latest = new Map<number, number>();
    for (let i = 0; i < this.#length; i++) latest.set(this.row(i), i * WORDS);
    const sorted = new Uint16Array(latest.size * WORDS);
    for (const [i, [, from]] of [...latest].sort(([a], [b]) => a - b).entries()) {
      sorted.set(this.#words.subarray(from, from + WORDS), i * WORDS);
    }
    [this.#words, this.#length] = [sorted, latest.size];
  }

  /** The row that the record at `position` is about. */
  row(position: number): number {
    return this.#words[position * WORDS];
  }

  /** Undefined for a row like any other. */
  props(position: number, styleOf: (xf: number) => number): RowProps | undefined {
    const height = this.#words[position * WORDS + 1];
    const flags = this.#words[position * WORDS + 2];
    const twips = bit(height, 15) ? this.defaultTwips : height;
    if ((flags & 0xf7) === 0 && (twips === this.defaultTwips || twips === 0)) return undefined;
    const props: RowProps = {};
    const isCustom = bit(flags, 6);
    if (twips > 0 && (isCustom || twips !== this.defaultTwips)) props.height = twips / TWIPS_PER_POINT;
    if (twips > 0 && isCustom) props.customHeight = true;
    if (bit(flags, 5) || (twips === 0 && isCustom)) props.hidden = true;
    if (bits(flags, 0, 3) > 0) props.level = bits(flags, 0, 3);
    if (bit(flags, 4)) props.collapsed = true;
    if (bit(flags, 7)) props.style = styleOf(bits(this.#words[position * WORDS + 3], 0, 12));
    return props;
  }

  /** The points that a row takes up. */
  height(row: number): number {
    let [low, high] = [0, this.#length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.row(middle) < row) low = middle + 1;
      else high = middle;
    }
    const props = low < this.#length && this.row(low) === row ? this.props(low, () => 0) : undefined;
    return props?.hidden ? 0 : (props?.height ?? this.defaultTwips / TWIPS_PER_POINT);
  }
}
