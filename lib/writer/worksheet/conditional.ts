import { cellName, type Range } from '../../../formats/model/address.js';
import { choice, type Flag, integerIn, textUpTo } from '../arguments.js';
import type { BookBuilder } from '../book-builder.js';
import { Format } from '../format.js';
import type { SheetBuilder } from '../sheet-builder.js';
import { colorScale, dataBar, iconSet, type Rule, type ScaleOptions } from './conditional-scales.js';
import { type Criteria, type Operands, operandFormula, stringLiteral, toComparison } from './criteria.js';

/** The kinds of conditional format. */
export type ConditionType =
  | 'cell'
  | 'date'
  | 'time'
  | 'text'
  | 'time_period'
  | 'average'
  | 'duplicate'
  | 'unique'
  | 'top'
  | 'bottom'
  | 'blanks'
  | 'no_blanks'
  | 'errors'
  | 'no_errors'
  | 'formula'
  | '2_color_scale'
  | '3_color_scale'
  | 'data_bar'
  | 'icon_set';

/** When and how cells change their look. */
export interface ConditionOptions extends Operands, ScaleOptions {
  /** The kind of rule. */
  type: ConditionType;
  /** A comparison; or by `type` such as `containing`, `last week`, `above`, `%`, or the formula. */
  criteria?: Criteria | (string & {});
  /** Its font style and colour, fill, borders and number format apply where the rule holds. */
  format?: Format;
  /** Where this rule holds, later ones are skipped. */
  stop_if_true?: Flag;
}

/** `cell` is the first of the range, from which a rule's formula sees the others. */
type Maker = (options: ConditionOptions, book: BookBuilder, cell: string) => Rule;

const KEYS = `type criteria format value minimum maximum stop_if_true min_type mid_type max_type min_value mid_value
  max_value min_color mid_color max_color bar_color bar_only icon_style reverse_icons icons_only icons`.split(/\s+/);
/** The refinements of data bars that came with Excel 2010, which the records do not hold. */
const LATER_BAR_KEYS = /^(data_bar_2010|bar_(solid|direction|no_border|(border|negative|axis)_\w+))$/;

/** Each with its formula, in which `#` is the cell and `?` the text. */
const TEXT_TESTS: Record<string, [Rule['type'], Rule['operator'], string]> = {
  containing: ['containsText', 'containsText', 'NOT(ISERROR(SEARCH(?,#)))'],
  'not containing': ['notContainsText', 'notContains', 'ISERROR(SEARCH(?,#))'],
  'begins with': ['beginsWith', 'beginsWith', 'LEFT(#,LEN(?))=?'],
  'ends with': ['endsWith', 'endsWith', 'RIGHT(#,LEN(?))=?'],
};

const week = (offset: string): string => `INT(#)-WEEKDAY(#)=TODAY()-WEEKDAY(TODAY())${offset}`;
const month = (offset: string): string => `YEAR(#)*12+MONTH(#)=YEAR(TODAY())*12+MONTH(TODAY())${offset}`;
const PERIODS: Record<string, [name: string, formula: string]> = {
  yesterday: ['yesterday', 'INT(#)=TODAY()-1'],
  today: ['today', 'INT(#)=TODAY()'],
  tomorrow: ['tomorrow', 'INT(#)=TODAY()+1'],
  'last 7 days': ['last7Days', 'AND(INT(#)>TODAY()-7,INT(#)<=TODAY())'],
  'last week': ['lastWeek', week('-7')],
  'this week': ['thisWeek', week('')],
  'next week': ['nextWeek', week('+7')],
  'last month': ['lastMonth', month('-1')],
  'this month': ['thisMonth', month('')],
  'next month': ['nextMonth', month('+1')],
};

const AVERAGES: Record<string, Partial<Rule>> = Object.fromEntries(
  ['above', 'below'].flatMap((side) => {
    const belowAverage = side === 'below';
    return [
      [side, { belowAverage }],
      [`equal or ${side}`, { belowAverage, equalAverage: true }],
      ...[1, 2, 3].map((stdDev) => [`${stdDev} std dev ${side}`, { belowAverage, stdDev }]),
    ];
  }),
);

const comparison: Maker = (options, book) => ({ type: 'cellIs', ...toComparison(options.criteria, options, book) });

function plain(type: Rule['type'], formula?: string): Maker {
  return (_options, _book, cell) => ({ type, formulas: formula ? [formula.replace('#', cell)] : [] });
}

function ranked(bottom: boolean): Maker {
  return ({ criteria, value = 10 }) => {
    const percent = criteria !== undefined && choice('criteria', criteria, { '%': true });
    return { type: 'top10', formulas: [], bottom, percent, rank: integerIn('value', value, 1, percent ? 100 : 1000) };
  };
}

const MAKERS: Record<ConditionType, Maker> = {
  cell: comparison,
  date: comparison,
  time: comparison,
  text: ({ criteria, value }, _book, cell) => {
    const [type, operator, formula] = choice('criteria', criteria, TEXT_TESTS);
    const text = textUpTo('value', typeof value === 'number' ? String(value) : value, 255);
    return {
      type,
      operator,
      text,
      formulas: [formula.replace(/[#?]/g, (c) => (c === '#' ? cell : stringLiteral(text)))],
    };
  },
  time_period: ({ criteria }, _book, cell) => {
    const [timePeriod, formula] = choice('criteria', criteria, PERIODS);
    return { type: 'timePeriod', timePeriod, formulas: [formula.replaceAll('#', cell)] };
  },
  average: ({ criteria = 'above' }) => ({
    type: 'aboveAverage',
    formulas: [],
    ...choice('criteria', criteria, AVERAGES),
  }),
  duplicate: plain('duplicateValues'),
  unique: plain('uniqueValues'),
  top: ranked(false),
  bottom: ranked(true),
  blanks: plain('containsBlanks', 'LEN(TRIM(#))=0'),
  no_blanks: plain('notContainsBlanks', 'LEN(TRIM(#))>0'),
  errors: plain('containsErrors', 'ISERROR(#)'),
  no_errors: plain('notContainsErrors', 'NOT(ISERROR(#))'),
  formula: ({ criteria }, book) => ({ type: 'expression', formulas: [operandFormula('criteria', criteria, book)] }),
  '2_color_scale': (options, book) => colorScale({ min: '#FF7128', max: '#FFEF9C' }, options, book),
  '3_color_scale': (options, book) => colorScale({ min: '#F8696B', mid: '#FFEB84', max: '#63BE7B' }, options, book),
  data_bar: dataBar,
  icon_set: iconSet,
};

export function addCondition(sheet: SheetBuilder, ranges: Range[], options: ConditionOptions): void {
  const { book } = sheet;
  sheet.checkOptions('conditional_formatting()', options, KEYS, LATER_BAR_KEYS);
  const made = choice('type', options.type, MAKERS)(options, book, cellName(ranges[0].top, ranges[0].left));
  const rule = { ...made, ranges, stopIfTrue: Boolean(options.stop_if_true) };
  const format = options.format && Format.checked(options.format, book);
  if (format && !rule.thresholds) {
    book.beforeClose.push(() => {
      rule.style = format.styleChange;
    });
  }
  sheet.layout.conditionalFormats.push(rule);
}
