import { invalid } from '../../../formats/model/errors.js';
import type { ConditionalFormat, Threshold } from '../../../formats/model/rules.js';
import { checkKeys, choice, type Flag } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import { type ColorValue, toColor } from '../colors.js';
import { type Operand, operandFormula } from './criteria.js';

const POINT_TYPES = {
  min: 'min',
  max: 'max',
  num: 'num',
  number: 'num',
  percent: 'percent',
  percentile: 'percentile',
  formula: 'formula',
} as const;

const ICON_SETS = {
  '3_arrows': '3Arrows',
  '3_arrows_gray': '3ArrowsGray',
  '3_flags': '3Flags',
  '3_signs': '3Signs',
  '3_symbols': '3Symbols2',
  '3_symbols_circled': '3Symbols',
  '3_traffic_lights': '3TrafficLights1',
  '3_traffic_lights_rimmed': '3TrafficLights2',
  '4_arrows': '4Arrows',
  '4_arrows_gray': '4ArrowsGray',
  '4_ratings': '4Rating',
  '4_red_to_black': '4RedToBlack',
  '4_traffic_lights': '4TrafficLights',
  '5_arrows': '5Arrows',
  '5_arrows_gray': '5ArrowsGray',
  '5_quarters': '5Quarters',
  '5_ratings': '5Rating',
} as const;

/** How a point on a scale is measured. */
export type PointType = keyof typeof POINT_TYPES;

/** The options of colour scales, data bars and icon sets. */
export interface ScaleOptions {
  /** By default the lowest value. */
  min_type?: PointType;
  /** By default the 50th percentile. */
  mid_type?: PointType;
  /** By default the highest value. */
  max_type?: PointType;
  /** Measured as `min_type` says. */
  min_value?: Operand;
  /** Measured as `mid_type` says. */
  mid_value?: Operand;
  /** Measured as `max_type` says. */
  max_value?: Operand;
  /** At the low end of a colour scale. */
  min_color?: ColorValue;
  /** In the middle of a three-colour scale. */
  mid_color?: ColorValue;
  /** At the high end of a colour scale. */
  max_color?: ColorValue;
  /** Of a data bar. */
  bar_color?: ColorValue;
  /** The bar stands in place of the value. */
  bar_only?: Flag;
  /** The set of icons. */
  icon_style?: keyof typeof ICON_SETS;
  /** The highest values get the last icon. */
  reverse_icons?: Flag;
  /** The icon stands in place of the value. */
  icons_only?: Flag;
  /** Where each icon starts, from the highest down. By default they share the range evenly. */
  icons?: readonly { criteria?: '>=' | '>'; type?: PointType; value?: Operand }[];
}

export type Rule = Omit<ConditionalFormat, 'ranges'>;
type Point = 'min' | 'mid' | 'max';

function threshold(type: PointType, value: Operand, book: BookBuilder): Threshold {
  const kind = choice<Threshold['type']>('the type of a point', type, POINT_TYPES);
  return kind === 'min' || kind === 'max'
    ? { type: kind }
    : { type: kind, value: operandFormula('value', value, book) };
}

function thresholds(points: Point[], options: ScaleOptions, book: BookBuilder): Threshold[] {
  return points.map((point) => {
    const [type, value] = point === 'mid' ? (['percentile', 50] as const) : [point, 0];
    return threshold(options[`${point}_type`] ?? type, options[`${point}_value`] ?? value, book);
  });
}

/** `colors` are the defaults, by point. */
export function colorScale(colors: Partial<Record<Point, string>>, options: ScaleOptions, book: BookBuilder): Rule {
  const points = Object.keys(colors) as Point[];
  return {
    type: 'colorScale',
    formulas: [],
    thresholds: thresholds(points, options, book),
    colors: points.map((point) => toColor(options[`${point}_color`] ?? colors[point], book.palette)),
  };
}

export function dataBar(options: ScaleOptions, book: BookBuilder): Rule {
  return {
    type: 'dataBar',
    formulas: [],
    thresholds: thresholds(['min', 'max'], options, book),
    colors: [toColor(options.bar_color ?? '#638EC6', book.palette)],
    hideValue: Boolean(options.bar_only),
  };
}

export function iconSet({ icon_style, icons = [], reverse_icons, icons_only }: ScaleOptions, book: BookBuilder): Rule {
  const name = choice('icon_style', icon_style, ICON_SETS);
  const count = Number(name[0]);
  if (!Array.isArray(icons) || icons.length > count) throw invalid(`icons must be an array of at most ${count}`);
  const points = Array.from({ length: count }, (_, i): Threshold => {
    const icon = (i > 0 && icons[count - 1 - i]) || {};
    checkKeys('an icon', icon, ['criteria', 'type', 'value']);
    return {
      ...threshold(icon.type ?? 'percent', icon.value ?? Math.round((100 * i) / count), book),
      exclusive: choice("an icon's criteria", icon.criteria ?? '>=', { '>=': false, '>': true }),
    };
  });
  const look = { iconSet: name, reverse: Boolean(reverse_icons), hideValue: Boolean(icons_only) };
  return { type: 'iconSet', formulas: [], thresholds: points, ...look };
}
