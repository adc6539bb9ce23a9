import { absoluteRangeName, cellName, intersection } from '../../model/address.js';
import type { ConditionalFormat } from '../../model/rules.js';
import { GRID } from './limits.js';

/** The formula that says where a rule applies, for the kinds that Excel 97 can only express with one. */
export function conditionFormula(rule: ConditionalFormat): string | undefined {
  const cell = cellName(rule.ranges[0].top, rule.ranges[0].left);
  const areas = rule.ranges.flatMap((range) => intersection(range, GRID) ?? []).map(absoluteRangeName);
  const all = areas.join();
  switch (rule.type) {
    case 'uniqueValues':
    case 'duplicateValues': {
      const count = areas.map((area) => `COUNTIF(${area},${cell})`).join('+');
      return `AND(${count}${rule.type === 'uniqueValues' ? '=' : '>'}1,NOT(ISBLANK(${cell})))`;
    }
    case 'top10': {
      const { rank = 10, percent, bottom } = rule;
      const place = percent ? `MAX(1,INT(COUNT(${all})*${rank}/100))` : `MIN(${rank},COUNT(${all}))`;
      const values = areas.length > 1 ? `(${all})` : all;
      return `IF(ISNUMBER(${cell}),${cell}${bottom ? '<=SMALL' : '>=LARGE'}(${values},${place}))`;
    }
    case 'aboveAverage': {
      const { belowAverage: below, equalAverage, stdDev } = rule;
      const margin = stdDev ? `${below ? '-' : '+'}${stdDev}*STDEVP(${all})` : '';
      return `IF(ISNUMBER(${cell}),${cell}${below ? '<' : '>'}${equalAverage ? '=' : ''}AVERAGE(${all})${margin})`;
    }
    default:
      // Rules about text, blanks, errors and dates come with their formula.
      return rule.formulas[0];
  }
}
