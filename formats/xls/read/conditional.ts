import type { Range } from '../../model/address.js';
import { damaged } from '../../model/errors.js';
import type { ConditionalFormat, Threshold } from '../../model/rules.js';
import type { Color } from '../../model/style.js';
import { COMPARISONS, Condition, FRT_HEADER_SIZE, ICON_SETS, THRESHOLD_TYPES } from '../codes.js';
import { RecordId } from '../records.js';
import { readExtendedStyleChange, readStyleChange } from './dxf.js';
import { bit, type Fields } from './fields.js';
import type { Globals } from './globals.js';
import { ruleFormulas } from './validation.js';

/** By `icfTemplate`, the rules that no formula expresses. */
const TEMPLATES: Record<number, Partial<ConditionalFormat> | undefined> = {
  5: { type: 'top10' },
  7: { type: 'uniqueValues' },
  25: { type: 'aboveAverage' },
  26: { type: 'aboveAverage', belowAverage: true },
  27: { type: 'duplicateValues' },
  29: { type: 'aboveAverage', equalAverage: true },
  30: { type: 'aboveAverage', belowAverage: true, equalAverage: true },
};
const RULE_RECORDS: readonly number[] = [
  RecordId.CondFmt,
  RecordId.CF,
  RecordId.CondFmt12,
  RecordId.CF12,
  RecordId.CFEx,
];

interface RankedRule {
  rule: ConditionalFormat;
  /** Only Excel 2007 and later give one. */
  priority?: number;
}

/** The rules of Excel 97 that cover the same cells. */
interface RuleGroup {
  ranges: Range[];
  rules: RankedRule[];
}

/** Gathers a sheet's conditional formats: Excel 97's, and what Excel 2007 adds to them (2.1.7.20.6, CONDFMTS). */
export class ConditionalReader {
  readonly #globals: Globals;
  readonly #rules: RankedRule[] = [];
  readonly #groups = new Map<number, RuleGroup>();
  #group: RuleGroup | undefined;

  constructor(globals: Globals) {
    this.#globals = globals;
  }

  static takes(id: number): boolean {
    return RULE_RECORDS.includes(id);
  }

  add(id: number, fields: Fields): void {
    if (id === RecordId.CondFmt) this.#openGroup(fields);
    else if (id === RecordId.CondFmt12) this.#openGroup(fields.skip(FRT_HEADER_SIZE));
    else if (id === RecordId.CFEx) this.#extend(fields.skip(FRT_HEADER_SIZE));
    else if (this.#group?.ranges.length) {
      const { ranges, rules } = this.#group;
      const ranked = id === RecordId.CF ? this.#readRule(fields, ranges) : this.#readNewerRule(fields, ranges);
      if (id === RecordId.CF) rules.push(ranked);
      this.#rules.push(ranked);
    }
  }

  finish(): ConditionalFormat[] {
    return this.#rules.sort((a, b) => (a.priority ?? 0) - (b.priority ?? 0)).map(({ rule }) => rule);
  }

  /** 2.4.56. */
  #openGroup(fields: Fields): void {
    this.#group = undefined;
    const id = fields.skip(2).u16() >>> 1;
    this.#group = { ranges: fields.skip(8).ranges(), rules: [] };
    if (!this.#groups.has(id)) this.#groups.set(id, this.#group);
  }

  /** The start that CF (2.4.42) and CF12 share. */
  #readCondition(fields: Fields, ranges: Range[], readStyle: typeof readExtendedStyleChange): ConditionalFormat {
    const [condition, comparison, sizes] = [fields.u8(), fields.u8(), [fields.u16(), fields.u16()]];
    const style = readStyle(fields, this.#globals);
    const formulas = ruleFormulas(
      sizes.map((size) => fields.take(size)),
      ranges,
      this.#globals.links,
    );
    if (condition !== Condition.Comparison) return { ranges, type: 'expression', formulas, style };
    return { ranges, type: 'cellIs', operator: COMPARISONS[comparison - 1] ?? 'equal', formulas, style };
  }

  /** Excel 97 applies only the first rule that holds. */
  #readRule(fields: Fields, ranges: Range[]): RankedRule {
    return { rule: { ...this.#readCondition(fields, ranges, readStyleChange), stopIfTrue: true } };
  }

  #readNewerRule(fields: Fields, ranges: Range[]): RankedRule {
    const condition = fields.skip(FRT_HEADER_SIZE).bytes[FRT_HEADER_SIZE];
    const rule = this.#readCondition(fields, ranges, readExtendedStyleChange);
    rule.stopIfTrue = bit(fields.skip(fields.u16()).u8(), 1);
    const [priority, template] = [fields.u16(), fields.u16()];
    applyTemplate(rule, template, fields);
    if (condition === Condition.ColorScale) Object.assign(rule, this.#readColorScale(fields.skip(3), ranges));
    else if (condition === Condition.DataBar) Object.assign(rule, this.#readDataBar(fields.skip(3), ranges));
    else if (condition === Condition.IconSet) Object.assign(rule, this.#readIconSet(fields.skip(3), ranges));
    if (rule.type === 'expression' && rule.formulas.length === 0) throw damaged('a rule has no condition');
    return { rule, priority };
  }

  /** 2.4.44. It adds to a rule of Excel 97, or names the group of the CF12 record that comes next. */
  #extend(fields: Fields): void {
    const precedesRule = fields.u32() !== 0;
    this.#group = this.#groups.get(fields.u16());
    const ranked = precedesRule ? undefined : this.#group?.rules[fields.u16()];
    if (!ranked) return;
    const template = fields.skip(1).u8();
    ranked.priority = fields.u16();
    ranked.rule.stopIfTrue = bit(fields.u8(), 1);
    if (fields.u8()) ranked.rule.style = readExtendedStyleChange(fields, this.#globals);
    applyTemplate(ranked.rule, template, fields);
  }

  /** CFGradient. */
  #readColorScale(fields: Fields, ranges: Range[]): Partial<ConditionalFormat> {
    const length = fields.u8();
    fields.skip(2);
    const thresholds = Array.from({ length }, () => {
      const threshold = this.#readThreshold(fields, ranges);
      fields.skip(8);
      return threshold;
    });
    return { type: 'colorScale', thresholds, colors: thresholds.map(() => this.#readColor(fields.skip(8))) };
  }

  /** CFDatabar. Excel sets `fShowValue` when the value is hidden. */
  #readDataBar(fields: Fields, ranges: Range[]): Partial<ConditionalFormat> {
    const [hideValue, colors] = [bit(fields.u8(), 1), [this.#readColor(fields.skip(2))]];
    const thresholds = [this.#readThreshold(fields, ranges), this.#readThreshold(fields, ranges)];
    return { type: 'dataBar', hideValue, colors, thresholds };
  }

  /** CFMultistate. */
  #readIconSet(fields: Fields, ranges: Range[]): Partial<ConditionalFormat> {
    const [length, iconSet, flags] = [fields.u8(), ICON_SETS[fields.u8()], fields.u8()];
    const thresholds = Array.from({ length }, () => {
      const threshold = this.#readThreshold(fields, ranges);
      return fields.take(5)[0] ? threshold : { ...threshold, exclusive: true };
    });
    return { type: 'iconSet', iconSet, thresholds, hideValue: bit(flags, 0), reverse: bit(flags, 2) };
  }

  /** CFVO. */
  #readThreshold(fields: Fields, ranges: Range[]): Threshold {
    const type = THRESHOLD_TYPES[fields.u8()] ?? 'num';
    const [formula] = ruleFormulas([fields.take(fields.u16())], ranges, this.#globals.links);
    return type === 'min' || type === 'max' ? { type } : { type, value: formula ?? String(fields.f64()) };
  }

  #readColor(fields: Fields): Color {
    return this.#globals.colors.readRuleColor(fields) ?? { rgb: '000000' };
  }
}

/** Reads a size and a CFExTemplateParams (2.5.28). */
function applyTemplate(rule: ConditionalFormat, template: number, fields: Fields): void {
  const parameters = Buffer.concat([fields.take(fields.u8())], 3);
  if (!TEMPLATES[template]) return;
  Object.assign(rule, TEMPLATES[template], { formulas: [], operator: undefined });
  if (rule.type === 'aboveAverage') rule.stdDev = parameters.readUInt16LE(0) || undefined;
  if (rule.type === 'top10') {
    Object.assign(rule, {
      bottom: !bit(parameters[0], 0),
      percent: bit(parameters[0], 1),
      rank: parameters.readUInt16LE(1),
    });
  }
}
