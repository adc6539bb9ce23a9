const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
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
 * The double nearest to (high × 10^lowDigits + low) / 10^places, worked in twice the precision. NaN if the
 * quotient is too near halfway between two doubles to be sure.
 */
function divideWide(high: number, low: number, lowDigits: number, places: number): number {
  const scale = POWERS_OF_TEN[lowDigits];
  const divisor = POWERS_OF_TEN[places];
  const dividend = high * scale;
  const quotient = dividend / divisor;
  const back = quotient * divisor;
  const remainder =
    dividend - back - productError(quotient, divisor, back) + (productError(high, scale, dividend) + low);
  const correction = remainder / divisor;
  const doubt = quotient * 1e-26;
  const result = quotient + (correction + doubt);
  return result === quotient + (correction - doubt) ? result : Number.NaN;
}

const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** A finite `xsd:double`, or NaN. `Number` alone would also take '', `0x10` and `Infinity`. */
export function parseDouble(text: string): number {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Reads plain decimals from bytes without making a string, with exactly the result of `Number`. */
export class DecimalReader {
  /** Where the last number read ended. */
  end = 0;

  /** NaN if no digit is there. An exponent is left unread, so the caller finds it at `end`. */
  read(bytes: Buffer, start: number): number {
    const negative = bytes[start] === 0x2d;
    let at = negative ? start + 1 : start;
    let high = 0;
    let low = 0;
    let lowDigits = 0;
    let point = -1;
    const first = at;
    for (; ; at++) {
      const digit = bytes[at] - 0x30;
      if (digit >= 0 && digit <= 9) {
        // Below 2^53 / 10, one more digit is still exact.
        if (high < 9e14) high = high * 10 + digit;
        else {
          low = low * 10 + digit;
          lowDigits++;
        }
      } else if (digit === -2 && point < 0) point = at;
      else break;
    }
    this.end = at;
    if (at - first === (point < 0 ? 0 : 1)) return Number.NaN;
    const places = point < 0 ? 0 : at - point - 1;
    let value = Number.NaN;
    if (places < POWERS_OF_TEN.length) {
      if (lowDigits === 0) value = places === 0 ? high : high / POWERS_OF_TEN[places];
      else if (lowDigits <= 6) value = divideWide(high, low, lowDigits, places);
    }
    if (Number.isNaN(value)) return parseDouble(bytes.toString('latin1', start, at));
    return negative ? -value : value;
  }
}
