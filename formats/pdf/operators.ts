import { ByteWriter } from '../spool/byte-writer.js';

const [SPACE, MINUS, POINT, ZERO] = [' ', '-', '.', '0'].map((char) => char.charCodeAt(0));
/** Viewers need only take integers of 32 bits (ISO 32000-1, C.2), and nothing so far off shows. */
const LARGEST = 2 ** 31 - 1;
const LONGEST_NUMBER = 13;
const TYPICAL_PAGE_BYTES = 8 << 10;

/** To the precision of a page: a hundredth of a point. */
export function hundredths(value: number): number {
  return Math.round(value * 100);
}

/** The bytes of a content stream. They are written directly, as joining strings would take most of a page's time. */
export class Operators extends ByteWriter {
  constructor() {
    super();
    this.reserve(TYPICAL_PAGE_BYTES);
  }

  ascii(text: string): this {
    const bytes = this.reserve(text.length);
    let at = this.length;
    for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
    this.length = at;
    return this;
  }

  /** An operand, to two places, and the space after it. */
  number(value: number): this {
    const bytes = this.reserve(LONGEST_NUMBER);
    const scaled = Math.min(Math.abs(hundredths(value)), LARGEST) | 0;
    let at = this.length;
    if (value < 0 && scaled > 0) bytes[at++] = MINUS;
    const whole = (scaled / 100) | 0;
    for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) at++;
    for (let rest = whole, place = at++; rest > 0 || place === at - 1; rest = (rest / 10) | 0) {
      bytes[place--] = ZERO + (rest % 10);
    }
    const fraction = scaled % 100;
    if (fraction > 0) {
      bytes[at++] = POINT;
      bytes[at++] = ZERO + ((fraction / 10) | 0);
      if (fraction % 10 > 0) bytes[at++] = ZERO + (fraction % 10);
    }
    bytes[at++] = SPACE;
    this.length = at;
    return this;
  }
}
