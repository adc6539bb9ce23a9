import type { Range } from './address.js';
import type { Color, StyleChange } from './style.js';

// Names follow ECMA-376. Formulas have no `=`, and their relative references are as seen from the
// top-left cell of the rule's first range.

export type Comparison =
  | 'between'
  | 'notBetween'
  | 'equal'
  | 'notEqual'
  | 'greaterThan'
  | 'lessThan'
  | 'greaterThanOrEqual'
  | 'lessThanOrEqual';

/** What may be typed into some cells (ECMA-376 Part 1, 18.3.1.32). */
export interface Validation {
  ranges: Range[];
  type: 'none' | 'whole' | 'decimal' | 'list' | 'date' | 'time' | 'textLength' | 'custom';
  operator: Comparison;
  /** Up to two. A list written inline is one quoted string: `"a,b,c"`. */
  formulas: string[];
  allowBlank: boolean;
  showDropdown: boolean;
  showPrompt: boolean;
  showError: boolean;
  errorStyle: 'stop' | 'warning' | 'information';
  promptTitle?: string;
  prompt?: string;
  errorTitle?: string;
  error?: string;
}

/** A point on a colour scale, data bar or icon set (18.3.1.11). */
export interface Threshold {
  type: 'num' | 'percent' | 'max' | 'min' | 'formula' | 'percentile';
  value?: string;
  /** The point itself belongs to the band below. */
  exclusive?: boolean;
}

/** One rule of conditional formatting (18.3.1.10). A sheet lists them by priority. */
export interface ConditionalFormat {
  ranges: Range[];
  type:
    | 'expression'
    | 'cellIs'
    | 'colorScale'
    | 'dataBar'
    | 'iconSet'
    | 'top10'
    | 'uniqueValues'
    | 'duplicateValues'
    | 'containsText'
    | 'notContainsText'
    | 'beginsWith'
    | 'endsWith'
    | 'containsBlanks'
    | 'notContainsBlanks'
    | 'containsErrors'
    | 'notContainsErrors'
    | 'timePeriod'
    | 'aboveAverage';
  operator?: Comparison | 'containsText' | 'notContains' | 'beginsWith' | 'endsWith';
  formulas: string[];
  style?: StyleChange;
  stopIfTrue?: boolean;
  text?: string;
  timePeriod?: string;
  rank?: number;
  percent?: boolean;
  bottom?: boolean;
  belowAverage?: boolean;
  equalAverage?: boolean;
  stdDev?: number;
  thresholds?: Threshold[];
  colors?: Color[];
  iconSet?: string;
  reverse?: boolean;
  /** A data bar or icon stands in place of the value. */
  hideValue?: boolean;
}
