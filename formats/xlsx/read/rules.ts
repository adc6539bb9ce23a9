import { parseRange, type Range } from '../../model/address.js';
import type { Comparison, ConditionalFormat, Threshold, Validation } from '../../model/rules.js';
import { child, childrenNamed, flag, numeric, type XmlElement } from '../../xml/tree.js';
import { oneOf } from './style-elements.js';
import type { StyleSheet } from './styles.js';
import { optionalText, unescapeXstring } from './text.js';

// Excel 2010 keeps rules that refer to other sheets in an extension, whose formulas and ranges are child
// elements. Both spellings are read here.

function rangesOf(element: XmlElement): Range[] {
  const list = element.attributes.sqref ?? child(element, 'sqref')?.text ?? '';
  return list.split(/\s+/).flatMap((text) => parseRange(text) ?? []);
}

function formulaOf(element: XmlElement): string {
  return unescapeXstring((child(element, 'f') ?? element).text);
}

const VALIDATION_TYPES = ['none', 'whole', 'decimal', 'list', 'date', 'time', 'textLength', 'custom'] as const;

/** A `dataValidation` (ECMA-376 Part 1, 18.3.1.32). */
export function readValidation(element: XmlElement): Validation {
  const { attributes } = element;
  return {
    ranges: rangesOf(element),
    type: oneOf(VALIDATION_TYPES, attributes.type, 'none'),
    operator: (attributes.operator ?? 'between') as Comparison,
    formulas: element.children.filter(({ name }) => name.startsWith('formula')).map(formulaOf),
    allowBlank: flag(attributes.allowBlank),
    // The attribute means the opposite of its name.
    showDropdown: !flag(attributes.showDropDown),
    showPrompt: flag(attributes.showInputMessage),
    showError: flag(attributes.showErrorMessage),
    errorStyle: oneOf(['stop', 'warning', 'information'], attributes.errorStyle, 'stop'),
    promptTitle: optionalText(attributes.promptTitle),
    prompt: optionalText(attributes.prompt),
    errorTitle: optionalText(attributes.errorTitle),
    error: optionalText(attributes.error),
  };
}

function readThreshold(element: XmlElement): Threshold {
  const { type = 'num', val, gte } = element.attributes;
  const threshold = { type: type as Threshold['type'], value: val ?? child(element, 'f')?.text };
  return flag(gte, true) ? threshold : { ...threshold, exclusive: true };
}

function readRule(rule: XmlElement, ranges: Range[], { changes, elements }: StyleSheet): ConditionalFormat {
  const { attributes } = rule;
  const own = child(rule, 'dxf');
  const graphic = child(rule, attributes.type ?? '');
  const format: ConditionalFormat = {
    ranges,
    type: (attributes.type ?? 'expression') as ConditionalFormat['type'],
    operator: attributes.operator as ConditionalFormat['operator'],
    formulas: rule.children.filter(({ name }) => name === 'formula' || name === 'f').map(formulaOf),
    style: own ? elements.change(own) : changes[numeric(attributes.dxfId) ?? -1],
    stopIfTrue: flag(attributes.stopIfTrue),
    text: attributes.text,
    timePeriod: attributes.timePeriod,
    rank: numeric(attributes.rank),
    percent: flag(attributes.percent),
    bottom: flag(attributes.bottom),
    belowAverage: !flag(attributes.aboveAverage, true),
    equalAverage: flag(attributes.equalAverage),
    stdDev: numeric(attributes.stdDev) || undefined,
    thresholds: graphic && childrenNamed(graphic, 'cfvo').map(readThreshold),
    colors: graphic && childrenNamed(graphic, 'color').map((color) => elements.color(color) ?? { rgb: '000000' }),
    iconSet: graphic?.attributes.iconSet,
    reverse: flag(graphic?.attributes.reverse),
    hideValue: !flag(graphic?.attributes.showValue, true),
  };
  return Object.fromEntries(
    Object.entries(format).filter(([, value]) => value !== undefined && value !== false),
  ) as unknown as ConditionalFormat;
}

export interface RankedFormat {
  priority: number;
  format: ConditionalFormat;
  /** It comes from the Excel 2010 extension. */
  extended: boolean;
}

/** The rules of a `conditionalFormatting` element (18.3.1.18). */
export function readConditionalFormats(element: XmlElement, styleSheet: StyleSheet): RankedFormat[] {
  const ranges = rangesOf(element);
  return childrenNamed(ranges.length > 0 ? element : undefined, 'cfRule').map((rule) => ({
    priority: numeric(rule.attributes.priority) ?? 0,
    format: readRule(rule, ranges, styleSheet),
    extended: element.attributes.sqref === undefined,
  }));
}
