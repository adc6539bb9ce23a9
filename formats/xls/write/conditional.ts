import { around, type Range, rangeName } from '../../model/address.js';
import type { Comparison, ConditionalFormat } from '../../model/rules.js';
import { COMPARISONS, Condition } from '../codes.js';
import { RecordId } from '../records.js';
import { Bytes, flags } from './bytes.js';
import { conditionFormula } from './conditions.js';
import type { SheetContext } from './context.js';
import { styleChangeBytes } from './dxf.js';
import { beyondXls } from './formula-parser.js';
import { inGroupsOf, tooMany } from './limits.js';
import type { Palette } from './palette.js';
import { compileRule } from './rule-formulas.js';
import { SCALE_CODES, scaleBytes } from './scales.js';

/** Of one CondFmt record (MS-XLS 2.4.56). */
const MAX_GROUP_SIZE = 3;
/** A group's id has 15 bits, and a rule's priority 16. */
const MAX_RULES = 0x7fff;
const TEMPLATE_PARAMETERS_SIZE = 16;

interface RankedRule {
  rule: ConditionalFormat;
  priority: number;
  /** A whole CF record's data, or the end of a CF12's. */
  data: Uint8Array;
}

/** Rules of one generation over the same cells. */
interface Group {
  ranges: Range[];
  rules: RankedRule[];
}

function boundsOf(ranges: Range[]): Range {
  return ranges.reduce(around);
}

/** From 1, or 0 for a rule that is a formula. */
function comparisonOf({ type, operator = 'equal' }: ConditionalFormat): number {
  return type === 'cellIs' ? COMPARISONS.indexOf(operator as Comparison) + 1 : 0;
}

/** 2.4.42. */
function ruleBytes(rule: ConditionalFormat, tokensOf: (formula: string) => Uint8Array, palette: Palette): Uint8Array {
  const comparison = comparisonOf(rule);
  const formulas =
    comparison === 1 || comparison === 2 ? [rule.formulas[0], rule.formulas[1]] : [conditionFormula(rule)];
  const [first, second = new Uint8Array(0)] = formulas.map((formula) => {
    if (!formula) throw beyondXls('it lacks a formula');
    return tokensOf(formula);
  });
  const out = new Bytes().u8(comparison ? Condition.Comparison : Condition.Formula).u8(comparison);
  out.words(first.length, second.length).raw(styleChangeBytes(rule.style ?? {}, palette));
  return Buffer.from(out.raw(first).raw(second).view());
}

function groupRules(context: SheetContext, palette: Palette): Group[] {
  const groups = new Map<string, Group>();
  let priority = 0;
  for (const rule of context.layout.conditionalFormats) {
    const isScale = rule.type in SCALE_CODES;
    if (rule.style?.numberFormat)
      context.warn('NOT_CARRIED', 'in xls, a conditional format cannot change the number format');
    const pieces = compileRule(context, 'conditional format', rule.ranges, (tokensOf) =>
      isScale ? scaleBytes(rule, tokensOf) : ruleBytes(rule, tokensOf, palette),
    );
    for (const { ranges, compiled: data } of pieces) {
      if (++priority > MAX_RULES) throw tooMany(MAX_RULES, 'conditional formats in a sheet');
      const key = `${isScale} ${ranges.map(rangeName)}`;
      const group = groups.get(key) ?? { ranges, rules: [] };
      groups.set(key, group);
      if (group.rules.push({ rule, priority, data }) > MAX_GROUP_SIZE || isScale) {
        const what = 'colour scales, data bars, icon sets, or more than three rules for a cell';
        context.warn('NEWER_FEATURE', `in xls, only Excel 2007 and later show ${what}`);
      }
    }
  }
  return [...groups.values()].flatMap(({ ranges, rules }) =>
    [...inGroupsOf(MAX_GROUP_SIZE, rules)].map((some) => ({ ranges, rules: some })),
  );
}

/** 2.1.7.20.6, CONDFMTS. */
export function writeConditionalFormats(context: SheetContext, palette: Palette): void {
  const { out, layout } = context;
  const groups = groupRules(context, palette);
  for (const [id, { ranges, rules }] of groups.entries()) {
    const bounds = boundsOf(ranges);
    if (rules[0].rule.type in SCALE_CODES) out.openFuture(RecordId.CondFmt12, bounds);
    else out.open(RecordId.CondFmt);
    // The lowest bit asks for the rules to be worked out again whenever anything changes.
    out
      .words(rules.length, (id << 1) | 1)
      .range(bounds)
      .ranges(ranges)
      .end();
    for (const { rule, priority, data } of rules) {
      const scale = SCALE_CODES[rule.type];
      if (scale) {
        // 2.4.43: no comparison, formulas, style or flags.
        out.openFuture(RecordId.CF12).u8(scale.condition).zeros(14).words(priority, scale.template);
        out.u8(TEMPLATE_PARAMETERS_SIZE).zeros(TEMPLATE_PARAMETERS_SIZE);
      } else out.open(RecordId.CF);
      out.raw(data).end();
    }
  }
  if (layout.conditionalFormats.length < 2) return;

  // Excel 97 stops at the first rule that holds. A CFEx (2.4.44) tells later versions the order, and whether to.
  for (const [id, { ranges, rules }] of groups.entries()) {
    for (const [position, { rule, priority }] of rules.entries()) {
      if (rule.type in SCALE_CODES) continue;
      const comparison = comparisonOf(rule);
      out.openFuture(RecordId.CFEx, boundsOf(ranges)).u32(0).words(id, position).u8(comparison).u8(Number(!comparison));
      out.u16(priority).u8(flags(true, rule.stopIfTrue)).u8(0);
      out.u8(TEMPLATE_PARAMETERS_SIZE).zeros(TEMPLATE_PARAMETERS_SIZE).end();
    }
  }
}
