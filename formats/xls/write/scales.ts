// Colour scales, data bars and icon sets, which Excel 2007 added to the format.
import { quote } from '../../model/errors.js';
import type { ConditionalFormat, Threshold } from '../../model/rules.js';
import type { Color } from '../../model/style.js';
import { Condition, ICON_SETS, THRESHOLD_TYPES } from '../codes.js';
import { Bytes, flags } from './bytes.js';
import { beyondXls } from './formula-parser.js';
import { longRgb } from './palette.js';

const RGB_COLOR = 2;
/** The shortest and the longest data bar, in percent of the cell. */
const BAR_LENGTHS = [10, 90];

/** The `ct` and `icfTemplate` of each kind (MS-XLS 2.4.43). */
export const SCALE_CODES: Partial<Record<ConditionalFormat['type'], { condition: number; template: number }>> = {
  colorScale: { condition: Condition.ColorScale, template: 2 },
  dataBar: { condition: Condition.DataBar, template: 3 },
  iconSet: { condition: Condition.IconSet, template: 4 },
};

/** 2.5.21, CFColor. It is exact, and takes no entry of the palette. */
function writeColor(out: Bytes, { rgb }: Color): void {
  out.u32(RGB_COLOR).u32(longRgb(rgb) | 0xff000000);
  out.f64(0);
}

/** The end of a CF12 record: a CFGradient, CFDatabar or CFMultistate. */
export function scaleBytes(rule: ConditionalFormat, tokensOf: (formula: string) => Uint8Array): Uint8Array {
  const { thresholds = [], colors = [], iconSet = '3TrafficLights1' } = rule;
  const { length } = thresholds;
  const out = new Bytes().zeros(3);
  // 2.5.39, CFVO.
  const threshold = ({ type, value = '0' }: Threshold): Bytes => {
    out.u8(THRESHOLD_TYPES.indexOf(type));
    if (type === 'min' || type === 'max') return out.u16(0);
    if (type !== 'formula' && Number.isFinite(Number(value))) return out.u16(0).f64(Number(value));
    const tokens = tokensOf(value);
    return out.u16(tokens.length).raw(tokens);
  };
  if (rule.type === 'colorScale' && (length === 2 || length === 3) && colors.length === length) {
    // Values beyond the ends take the end's colour, and it is the background that is coloured.
    out.u8(length).u8(length).u8(flags(true, true));
    for (const [i, point] of thresholds.entries()) threshold(point).f64(i / (length - 1));
    for (const [i, color] of colors.entries()) writeColor(out.f64(i / (length - 1)), color);
  } else if (rule.type === 'dataBar' && length === 2 && colors.length > 0) {
    writeColor(out.u8(flags(false, rule.hideValue)).u8(BAR_LENGTHS[0]).u8(BAR_LENGTHS[1]), colors[0]);
    thresholds.forEach(threshold);
  } else if (rule.type === 'iconSet' && length === Number(iconSet[0])) {
    if (!ICON_SETS.includes(iconSet)) throw beyondXls(`xls lacks the icon set ${quote(iconSet)}`);
    out
      .u8(length)
      .u8(ICON_SETS.indexOf(iconSet))
      .u8(flags(rule.hideValue, false, rule.reverse));
    for (const point of thresholds) threshold(point).u8(Number(!point.exclusive)).zeros(4);
  } else throw beyondXls('its points do not match its colours or icons');
  return out.view();
}
