import type { Position, Range } from '../model/address.js';
import type { Comparison, ConditionalFormat, Validation } from '../model/rules.js';
import type { Font, StyleChange } from '../model/style.js';
import { childrenNamed, type XmlElement } from '../xml/tree.js';
import { attributesOf, colorOf, has, oneOf, textOf } from './elements.js';
import { toA1, toRanges } from './formula.js';

const COMPARISONS = new Map<string | undefined, Comparison>([
  ['Between', 'between'],
  ['NotBetween', 'notBetween'],
  ['Equal', 'equal'],
  ['NotEqual', 'notEqual'],
  ['Greater', 'greaterThan'],
  ['Less', 'lessThan'],
  ['GreaterOrEqual', 'greaterThanOrEqual'],
  ['LessOrEqual', 'lessThanOrEqual'],
]);
const VALIDATION_TYPES = ['whole', 'decimal', 'list', 'date', 'time', 'textLength', 'custom'] as const;

function formulasOf(element: XmlElement, names: string[], [{ top, left }]: Range[]): string[] {
  const from: Position = { row: top, col: left };
  return names.flatMap((name) => textOf(element, name) || []).map((formula) => toA1(formula, from));
}

export function readValidations(worksheet: XmlElement): Validation[] {
  return childrenNamed(worksheet, 'DataValidation').flatMap((element): Validation | [] => {
    const ranges = toRanges(textOf(element, 'Range'));
    if (ranges.length === 0) return [];
    const severity = textOf(element, 'ErrorStyle');
    return {
      ranges,
      type: oneOf(VALIDATION_TYPES, textOf(element, 'Type')) ?? 'none',
      operator: COMPARISONS.get(textOf(element, 'Qualifier')) ?? 'between',
      formulas: formulasOf(element, ['Value', 'Min', 'Max'], ranges).slice(0, 2),
      allowBlank: !has(element, 'UseBlank'),
      showDropdown: !has(element, 'ComboHide'),
      showPrompt: !has(element, 'InputHide'),
      showError: !has(element, 'ErrorHide'),
      errorStyle: severity === 'Warn' ? 'warning' : severity === 'Info' ? 'information' : 'stop',
      promptTitle: textOf(element, 'InputTitle'),
      prompt: textOf(element, 'InputMessage'),
      errorTitle: textOf(element, 'ErrorTitle'),
      error: textOf(element, 'ErrorMessage'),
    };
  });
}

/** A condition gives its look as CSS. */
function readChange(css: string): StyleChange {
  const declared = new Map(
    css.split(';').map((entry) => entry.split(':').map((part) => part.trim()) as [string, string]),
  );
  const font: Partial<Font> = {};
  const color = colorOf(declared.get('color'));
  if (color) font.color = color;
  if (declared.has('font-weight')) font.bold = /bold|[6-9]00/.test(declared.get('font-weight') ?? '');
  if (declared.has('font-style')) font.italic = declared.get('font-style') === 'italic';
  if (declared.has('text-line-through')) font.strike = declared.get('text-line-through') !== 'none';
  const underline = oneOf(['none', 'single', 'double'] as const, declared.get('text-underline-style'));
  if (underline) font.underline = underline;

  const change: StyleChange = Object.keys(font).length > 0 ? { font } : {};
  const foreground = colorOf(declared.get('background'));
  if (foreground) change.fill = { pattern: 'solid', foreground };
  for (const side of ['left', 'right', 'top', 'bottom'] as const) {
    const [, line, lineColor] = (declared.get(`border-${side}`) ?? declared.get('border') ?? '').split(/\s+/);
    if (line === undefined || line === 'none') continue;
    const style = oneOf(['dashed', 'dotted'] as const, line) ?? 'thin';
    change.border = { ...change.border, [side]: { style, color: colorOf(lineColor) } };
  }
  return change;
}

export function readConditionalFormats(worksheet: XmlElement): ConditionalFormat[] {
  return childrenNamed(worksheet, 'ConditionalFormatting').flatMap((element) => {
    const ranges = toRanges(textOf(element, 'Range'));
    return childrenNamed(ranges.length > 0 ? element : undefined, 'Condition').map((condition): ConditionalFormat => {
      const formulas = formulasOf(condition, ['Value1', 'Value2'], ranges);
      const operator = COMPARISONS.get(textOf(condition, 'Qualifier') ?? (formulas.length > 1 ? 'Between' : ''));
      const style = readChange(attributesOf(condition, 'Format').Style ?? '');
      return { ranges, type: operator ? 'cellIs' : 'expression', operator, formulas, style, stopIfTrue: true };
    });
  });
}
