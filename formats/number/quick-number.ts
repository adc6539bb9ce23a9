// numfmt takes microseconds for each value. For the commonest formats these functions learn the signs, separators
// and literals from numfmt once, and then only fill in digits. Any value in doubt is still numfmt's.

/** numfmt's text for a number under one format. */
export type ShowNumber = (value: number) => string;

/** Below this, 15 significant digits still reach three places past the last one shown. */
const LARGEST_SCALED = 1e12;
/** numfmt rounds the decimal spelling, so nearer to a half than this the binary value cannot decide. */
const NEAR_HALF = 0.498;

/** The nearest whole number, or 0 where numfmt must decide. */
function roundedSurely(scaled: number): number {
  const rounded = Math.round(scaled);
  return scaled < LARGEST_SCALED && Math.abs(scaled - rounded) < NEAR_HALF ? rounded : 0;
}

/** General shows a fraction in eleven characters: ten digits and the point. */
function quickGeneral(show: ShowNumber): ShowNumber | undefined {
  if (show(-1.5) !== '-1.5') return undefined;
  return (value) => {
    if (value === (value | 0)) return `${value}`;
    const size = Math.abs(value);
    if (!(size >= 1e-3 && size < 1e9)) return show(value);
    let scale = 1e9;
    for (let limit = 10; size >= limit; limit *= 10) scale /= 10;
    const rounded = roundedSurely(size * scale);
    return rounded === 0 ? show(value) : `${(value < 0 ? -rounded : rounded) / scale}`;
  };
}

/** Whatever shows as fixed text: quotes, escapes, padding, colours, currencies and a few bare signs. */
const LITERAL = /"[^"]*"|[\\_*].|\[[^\]<>=]*\]|[-+()$€£¥ ]/gs;
/** A section whose literals have each become `~`. */
const FIXED_POINT = /^~*(?:#+(?:,#+)*)?0(?:\.(0{1,9}))?~*(%?)~*$/;
const SAMPLE = 7_654_321;
const SAMPLE_SHOWN = /^(?<before>\D*)7(?<separator>\D?)654\k<separator>321(?:(?<point>\D)(?<places>0+))?(?<after>\D*)$/;
const THREE_DIGITS = Array.from({ length: 1000 }, (_, number) => String(number).padStart(3, '0'));

function grouped(whole: number, separator: string): string {
  if (whole < 1000) return `${whole}`;
  const thousands = Math.floor(whole / 1000);
  return grouped(thousands, separator) + separator + THREE_DIGITS[whole - thousands * 1000];
}

/** Shows the numbers of one sign under a section such as `#,##0.00` or `(0.0%)`. */
function quickSection(section: string, sign: 1 | -1, show: ShowNumber): ShowNumber {
  const shape = FIXED_POINT.exec(section);
  if (!shape) return show;
  const [, zeros = '', percent] = shape;
  const factor = percent ? 100 : 1;
  const sample = SAMPLE_SHOWN.exec(show((sign * SAMPLE) / factor))?.groups;
  if (!sample || (sample.places ?? '') !== zeros) return show;
  const { before, separator, point = '', after } = sample;
  const unit = 10 ** zeros.length;
  const scale = sign * factor * unit;
  return (value) => {
    const rounded = roundedSurely(value * scale);
    if (rounded === 0) return show(value);
    const whole = Math.floor(rounded / unit);
    const fraction = unit === 1 ? '' : point + `${rounded - whole * unit}`.padStart(zeros.length, '0');
    return before + grouped(whole, separator) + fraction + after;
  };
}

/** A quicker equal of `show`, if the format is General or has a fixed number of decimals. */
export function quickNumber(pattern: string, show: ShowNumber): ShowNumber | undefined {
  if (/^(general|@)$/i.test(pattern)) return quickGeneral(show);
  const skeleton = pattern.replace(LITERAL, '~');
  const [first, second = first] = skeleton.split(';');
  // A bracket that is left is a condition, which chooses sections by more than the sign.
  if (skeleton.includes('[') || !FIXED_POINT.test(first)) return undefined;
  const [positive, negative, zero] = [quickSection(first, 1, show), quickSection(second, -1, show), show(0)];
  return (value) => (value > 0 ? positive(value) : value === 0 ? zero : negative(value));
}
