import type { StoredValue } from '../model/cell.js';
import { once } from '../model/once.js';
import { RangeIndex } from '../model/range-index.js';
import type { Row } from '../model/row.js';
import type { ConditionalFormat } from '../model/rules.js';
import { type Style, type StyleChange, withNumberFormat } from '../model/style.js';
import { floorIndex } from './axis.js';
import { WHITE } from './canvas.js';
import { constantOf, Sample, testOf } from './condition-tests.js';
import { blend } from './paint-styles.js';
import type { Verdicts } from './rule-formulas.js';

/** A data bar: its colour, and where it begins and ends, as shares of the cell's width. */
export interface Bar {
  color: string;
  from: number;
  to: number;
}

interface Rule {
  format: ConditionalFormat;
  sample: Sample;
  /** Made once the sample is complete. */
  change: () => (value: StoredValue) => StyleChange | undefined;
  /** The numbers at its thresholds. */
  stops: () => number[];
  /** Stands in for `change`, in a rule that has a formula worked out. */
  verdicts?: Verdicts;
}

const COUNTING = new Set(['duplicateValues', 'uniqueValues']);
const SAMPLING = new Set([...COUNTING, 'top10', 'aboveAverage', 'colorScale', 'dataBar']);
/** A data bar covers from a tenth to nine tenths of its cell (ECMA-376 Part 1, 18.3.1.28). */
const [SHORTEST_BAR, LONGEST_BAR] = [0.1, 0.9];
/** Excel fades a bar towards white; a flat tint keeps its number as legible. */
const BAR_TINT = 0.35;
const NEGATIVE_BAR = 'FF0000';
const NO_VALUE: StyleChange = { numberFormat: ';;;' };
const NO_CHANGE: StyleChange = {};
const UNCALCULATED = 'conditional formats whose formulas cannot be worked out';

function isGraded({ type }: ConditionalFormat): boolean {
  return type === 'colorScale' || type === 'dataBar';
}

function needsFormula(format: ConditionalFormat): boolean {
  const { type, operator = 'between', formulas, ranges } = format;
  const operands = type === 'cellIs' && /between/i.test(operator) ? 2 : 1;
  return !isGraded(format) && formulas.length >= operands && ranges.length > 0 && !isDrawable(format);
}

/** Without the formula engine. */
function isDrawable(format: ConditionalFormat): boolean {
  const { thresholds = [], colors = [] } = format;
  if (!isGraded(format)) return testOf(format, new Sample(false)) !== undefined;
  const fixed = thresholds.every(({ type, value = '' }) => /^m/.test(type) || typeof constantOf(value) === 'number');
  return fixed && thresholds.length >= 2 && colors.length >= (format.type === 'dataBar' ? 1 : thresholds.length);
}

/** How far a value is from one number to another, 0 to 1. */
function progress(value: number, from: number, to: number): number {
  return to > from ? Math.max(0, Math.min(1, (value - from) / (to - from))) : Number(value >= to);
}

function ruleOf(format: ConditionalFormat): Rule {
  const sample = new Sample(COUNTING.has(format.type));
  const stops = once(() => (format.thresholds ?? []).map((threshold) => sample.at(threshold)));
  const scale = (value: StoredValue): StyleChange | undefined => {
    if (typeof value !== 'number') return undefined;
    if (format.type === 'dataBar') return format.hideValue ? NO_VALUE : undefined;
    const nth = Math.min(floorIndex(stops(), value), stops().length - 2);
    const [from, to] = (format.colors ?? []).slice(nth);
    const rgb = blend(from.rgb, to.rgb, progress(value, stops()[nth], stops()[nth + 1]));
    return { fill: { pattern: 'solid', foreground: { rgb } } };
  };
  const change = once(() => {
    const test = testOf(format, sample);
    const style = format.style ?? NO_CHANGE;
    return isGraded(format) ? scale : (value: StoredValue) => (test?.(value) ? style : undefined);
  });
  return { format, sample, change, stops };
}

function given<T extends object>(changes: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(changes ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function changed(style: Style, { numberFormat, font, fill, border }: StyleChange): Style {
  return {
    ...(numberFormat === undefined ? style : withNumberFormat(style, numberFormat)),
    font: font ? { ...style.font, ...given(font) } : style.font,
    fill: fill ?? style.fill,
    border: border ? { ...style.border, ...given(border) } : style.border,
  };
}

/** A sheet's conditional formats. Every row must be observed, and then `workOut` called, before any is applied. */
export class Conditions {
  /** The kinds of rule that are not drawn, as plural nouns. */
  readonly omitted: string[] = [];
  readonly hasBars: boolean;
  readonly #samples: boolean;
  readonly #ranges: { rule: Rule; left: number; right: number }[] = [];
  readonly #index: RangeIndex;
  readonly #withFormulas: Rule[];
  readonly #restyled = new WeakMap<StyleChange, WeakMap<Style, Style>>();
  readonly #byColumn = new Map<number, readonly Rule[]>();
  #crossing: readonly number[] = [];

  constructor(formats: readonly ConditionalFormat[]) {
    const drawn: ConditionalFormat[] = [];
    for (const format of formats) {
      if (isDrawable(format) || needsFormula(format)) drawn.push(format);
      else this.omitted.push(format.type === 'iconSet' ? 'icon sets' : UNCALCULATED);
    }
    const rules = drawn.map(ruleOf);
    this.#withFormulas = rules.filter(({ format }) => needsFormula(format));
    for (const rule of rules) {
      for (const { left, right } of rule.format.ranges) this.#ranges.push({ rule, left, right });
    }
    this.#index = new RangeIndex(drawn.flatMap(({ ranges }) => ranges));
    this.hasBars = drawn.some(({ type }) => type === 'dataBar');
    this.#samples = drawn.some(({ type }) => SAMPLING.has(type));
  }

  observe({ index, cols, values }: Row): void {
    if (!this.#samples) return;
    for (const [at, col] of cols.entries()) {
      for (const { format, sample } of this.#rulesAt(index, col)) if (SAMPLING.has(format.type)) sample.add(values[at]);
    }
  }

  /** Settles the rules that need the formula engine, if there are any. */
  async workOut(calculate: (rules: ConditionalFormat[]) => Promise<Map<ConditionalFormat, Verdicts>>): Promise<void> {
    if (this.#withFormulas.length === 0) return;
    const results = await calculate(this.#withFormulas.map(({ format }) => format));
    for (const rule of this.#withFormulas) rule.verdicts = results.get(rule.format);
    if (results.size < this.#withFormulas.length) this.omitted.push(UNCALCULATED);
  }

  /** A cell's style under the rules that hold for it. Where they disagree, the first wins. */
  apply(style: Style, row: number, col: number, value: StoredValue): Style {
    if (this.#ranges.length === 0) return style;
    const rules = this.#rulesAt(row, col);
    if (rules.length === 0) return style;
    const changes: StyleChange[] = [];
    for (const rule of rules) {
      const change = rule.verdicts?.(row, col) ? (rule.format.style ?? NO_CHANGE) : rule.change()(value);
      if (change) changes.push(change);
      if (change && rule.format.stopIfTrue) break;
    }
    return changes.reduceRight((result: Style, change) => this.#restyle(result, change), style);
  }

  barAt(row: number, col: number, value: StoredValue): Bar | undefined {
    const rule = this.#rulesAt(row, col).find(({ format }) => format.type === 'dataBar');
    if (!rule || typeof value !== 'number') return undefined;
    const [least, most] = rule.stops();
    const end = progress(value, least, most);
    const color = blend(
      least < 0 && value < 0 ? NEGATIVE_BAR : (rule.format.colors?.[0].rgb ?? WHITE),
      WHITE,
      BAR_TINT,
    );
    if (least >= 0) return { color, from: 0, to: SHORTEST_BAR + (LONGEST_BAR - SHORTEST_BAR) * end };
    // With negative numbers, bars run both ways from zero.
    const zero = progress(0, least, most);
    return { color, from: Math.min(zero, end), to: Math.max(zero, end) };
  }

  /** In order of priority. Rows that the same ranges cross, as most neighbours are, share their answers. */
  #rulesAt(row: number, col: number): readonly Rule[] {
    const crossing = this.#index.indexesInRow(row);
    if (crossing !== this.#crossing) {
      const same = crossing.length === this.#crossing.length && crossing.every((nth, i) => nth === this.#crossing[i]);
      if (!same) this.#byColumn.clear();
      this.#crossing = crossing;
    }
    let rules = this.#byColumn.get(col);
    if (!rules) {
      const found = crossing.filter((nth) => col >= this.#ranges[nth].left && col <= this.#ranges[nth].right);
      rules = [...new Set(found.sort((a, b) => a - b).map((nth) => this.#ranges[nth].rule))];
      this.#byColumn.set(col, rules);
    }
    return rules;
  }

  #restyle(style: Style, change: StyleChange): Style {
    const known = this.#restyled.get(change) ?? new WeakMap<Style, Style>();
    const result = known.get(style) ?? changed(style, change);
    this.#restyled.set(change, known.set(style, result));
    return result;
  }
}
