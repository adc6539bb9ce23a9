const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MINUS = 0x2d;
/** 2^27 + 1, which splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 134_217_729;

/** What rounding took from `product`, which is `a * b`. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The double nearest to (high + low) / divisor, worked in twice the precision. NaN if the quotient is too
 * near halfway between two doubles to be sure.
 */
function divideWide(high: number, low: number, divisor: number): number {
  const dividend = high + low;
  const quotient = dividend / divisor;
  const back = quotient * divisor;
  const remainder = dividend - back - productError(quotient, divisor, back) + (low - (dividend - high));
  const correction = remainder / divisor;
  const doubt = quotient * 1e-26;
  const result = quotient + (correction + doubt);
  return result === quotient + (correction - doubt) ? result : Number.NaN;
}

const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** A finite `xsd:double`, or NaN. `Number` alone would also take '', `0x10` and `Infinity`. */
export function parseDouble(text: string): number {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Reads plain decimals from bytes without making a string, with exactly the result of `Number`. */
export class DecimalReader {
  /** Where the last number read ended. */
  end = 0;

  /** NaN if no digit is there. An exponent such as Excel's `E-2` is read; any other is left for the caller to find at `end`. */
  read(bytes: Buffer, start: number): number {
    const first = bytes[start] === MINUS ? start + 1 : start;
    // The digits go into two small integers, which is much quicker than into a double.
    let high = 0;
    let low = 0;
    let lowDigits = 0;
    let point = -1;
    let at = first;
    for (; ; at++) {
      const digit = bytes[at] - 0x30;
      if (digit >>> 0 <= 9) {
        if (high < 1e8) high = (high * 10 + digit) | 0;
        else {
          low = (low * 10 + digit) | 0;
          lowDigits++;
        }
      } else if (digit === -2 && point < 0) point = at;
      else break;
    }
    let places = point < 0 ? 0 : at - point - 1;
    const empty = at - first === (point < 0 ? 0 : 1);
    if (bytes[at] === 0x45 && bytes[at + 1] === MINUS && (bytes[at + 2] - 0x30) >>> 0 <= 9) {
      places += bytes[at + 2] - 0x30;
      at += 3;
    }
    this.end = at;
    let value = Number.NaN;
    if (!empty && lowDigits <= 9 && places < POWERS_OF_TEN.length) {
      // Nine digits times 10^9 are exact in a double, and so is any sum of fifteen digits.
      const scaled = high * POWERS_OF_TEN[lowDigits];
      value = lowDigits <= 6 ? (scaled + low) / POWERS_OF_TEN[places] : divideWide(scaled, low, POWERS_OF_TEN[places]);
    }
    if (Number.isNaN(value)) return parseDouble(bytes.toString('latin1', start, at));
    return first > start ? -value : value;
  }
}
