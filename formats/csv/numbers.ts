export type DecimalMark = '.' | ',';

/** A number, with the format that shows it as it was spelled if General does not. */
export interface SpelledNumber {
  value: number;
  format?: string;
}

/** Excel keeps this many digits. */
const PRECISION = 15;
/** General shows a whole number of more digits, such as a bar code, with an exponent. */
const GENERAL_DIGITS = 11;
/** After a plus sign, this many digits are a telephone number. */
const PHONE_DIGITS = 7;

const CURRENCY = '[$€£¥₹₽₩₺₪]';
const DECORATED = new RegExp(
  `^(?<open>\\()?(?<sign>[-+−])?(?:(?<before>${CURRENCY})\\s?(?<inner>-)?)?(?<digits>[\\d.,](?:[\\d.,'’\\s]*\\d)?)` +
    `(?:[eE](?<exponent>[-+]?\\d{1,3}))?(?:\\s?(?<after>%|${CURRENCY}))?(?<close>[-)])?$`,
);
const GROUPED = /^[1-9]\d{0,2}([.,'’ \xa0\u202f\u2009])\d{3}(?:\1\d{3})*$|^[1-9]\d?(?:,\d\d)+,\d{3}$/;
const IP_ADDRESS = /^(?:(?:1?\d?\d|2[0-4]\d|25[0-5])(?:\.|$)){4}$/;
const PLAIN = { '.': /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/, ',': /^-?(?:0|[1-9]\d*)(?:,\d+)?$/ };

/** Quickly turns away dates, times and most numbers with the other mark. */
const RULED_OUT = { '.': /^\d+(?:[-/:]\d|,(?:\d\d?|\d{4,})$)/, ',': /^\d+(?:[-/:]\d|\.(?:\d\d?|\d{4,})$)/ };

/** Whether a double holds every digit. One printed in full has up to 17, which a whole number never does. */
function keepsDigits(whole: string, fraction: string): boolean {
  if (whole.length > PRECISION) return false;
  const digits = (whole + fraction.replace(/0+$/, '')).replace(/^0+/, '');
  if (digits.length <= PRECISION) return true;
  const printed = digits.length <= 17 ? Number(`${whole}.${fraction}`).toExponential(digits.length - 1) : '';
  return printed.replace(/\.|e.*/g, '') === digits;
}

/** Reads trimmed text as a number. Undefined where that would lose something, or the text is more likely a code. */
export function readNumber(text: string, mark: DecimalMark): SpelledNumber | undefined {
  if (text.length <= GENERAL_DIGITS && PLAIN[mark].test(text)) {
    return { value: Number(mark === '.' ? text : text.replace(',', '.')) + 0 };
  }
  if (RULED_OUT[mark].test(text)) return undefined;
  const parts = DECORATED.exec(text)?.groups;
  if (!parts) return undefined;
  const { open, sign, before, inner, digits, exponent, after, close } = parts as Record<string, string | undefined>;
  const [spelled, fraction = '', extra] = (digits as string).split(mark);
  if (extra !== undefined || !/^\d*$/.test(fraction) || spelled + fraction === '') return undefined;
  const grouped = /\D/.test(spelled);
  if (grouped ? !GROUPED.test(spelled) : /^0\d/.test(spelled)) return undefined;
  const whole = spelled.replace(/\D/g, '');
  const isBare = fraction === '' && !before && !after;
  if (isBare && (spelled.includes(' ') || IP_ADDRESS.test(spelled))) return undefined;
  if (isBare && !grouped && (close || (sign === '+' && whole.length >= PHONE_DIGITS))) return undefined;
  // `12E3` is a part number; a real exponent follows one digit or has a sign.
  if (exponent && (grouped || (isBare && whole.length > 1 && /^\d/.test(exponent)))) return undefined;
  const signs = [sign, inner, close].filter(Boolean);
  if (signs.length > 1 || Boolean(open) !== (close === ')') || (before && after)) return undefined;
  if (!keepsDigits(whole, fraction)) return undefined;

  const size = Number(`${whole || 0}.${fraction || 0}e${Number(exponent ?? 0) - (after === '%' ? 2 : 0)}`);
  if (!Number.isFinite(size) || (size === 0 && /[1-9]/.test(whole + fraction))) return undefined;
  const value = signs.length === 1 && sign !== '+' ? 0 - size : size;
  const needsFormat = grouped || before || after || (isBare && !exponent && whole.length > GENERAL_DIGITS);
  if (!needsFormat) return { value };
  const pattern = (grouped ? '#,##0' : '0') + (fraction && `.${'0'.repeat(Math.min(fraction.length, PRECISION))}`);
  const suffix = after === '%' ? after : after ? ` "${after}"` : '';
  return { value, format: (before ? `"${before}"` : '') + pattern + suffix };
}
