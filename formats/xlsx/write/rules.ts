import { type Range, rangeName } from '../../model/address.js';
import type { ConditionalFormat, Validation } from '../../model/rules.js';
import { element, ifFalse, ifTrue, textElement, unless } from './markup.js';
import { colorXml } from './style-elements.js';
import type { StyleSheet } from './styles.js';

function sqref(ranges: Range[]): string {
  return ranges.map(rangeName).join(' ');
}

/** ECMA-376 Part 1, 18.3.1.32. */
export function validationXml(rule: Validation): string {
  const values = {
    type: unless(rule.type, 'none'),
    errorStyle: unless(rule.errorStyle, 'stop'),
    operator: unless(rule.operator, 'between'),
    allowBlank: ifTrue(rule.allowBlank),
    // Despite its name, this attribute hides the list.
    showDropDown: ifTrue(!rule.showDropdown),
    showInputMessage: ifTrue(rule.showPrompt),
    showErrorMessage: ifTrue(rule.showError),
    errorTitle: rule.errorTitle,
    error: rule.error,
    promptTitle: rule.promptTitle,
    prompt: rule.prompt,
    sqref: sqref(rule.ranges),
  };
  return element(
    'dataValidation',
    values,
    rule.formulas.map((text, i) => textElement(`formula${i + 1}`, text)).join(''),
  );
}

function scaleXml({ type, thresholds, colors = [], iconSet, reverse, hideValue }: ConditionalFormat): string {
  if (!thresholds) return '';
  const points = thresholds.map((point) =>
    element('cfvo', { type: point.type, val: point.value, gte: ifFalse(!point.exclusive) }),
  );
  const content = points.join('') + colors.map((color) => colorXml('color', color)).join('');
  return element(type, { iconSet, showValue: ifFalse(!hideValue), reverse: ifTrue(reverse) }, content);
}

/** 18.3.1.18. */
export function conditionalFormatXml(rule: ConditionalFormat, priority: number, styles: StyleSheet): string {
  const values = {
    type: rule.type,
    dxfId: rule.style && styles.changeId(rule.style),
    priority,
    stopIfTrue: ifTrue(rule.stopIfTrue),
    aboveAverage: ifFalse(!rule.belowAverage),
    percent: ifTrue(rule.percent),
    bottom: ifTrue(rule.bottom),
    operator: rule.operator,
    text: rule.text,
    timePeriod: rule.timePeriod,
    rank: rule.rank,
    stdDev: rule.stdDev,
    equalAverage: ifTrue(rule.equalAverage),
  };
  const content = rule.formulas.map((text) => textElement('formula', text)).join('') + scaleXml(rule);
  return element('conditionalFormatting', { sqref: sqref(rule.ranges) }, element('cfRule', values, content));
}
