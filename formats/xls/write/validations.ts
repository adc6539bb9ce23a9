import type { Validation } from '../../model/rules.js';
import { COMPARISONS, ERROR_STYLES, VALIDATION_TYPES } from '../codes.js';
import { RecordId } from '../records.js';
import { Bytes, flags } from './bytes.js';
import type { SheetContext } from './context.js';
import { fitText, tooMany } from './limits.js';
import { compileRule } from './rule-formulas.js';

const MAX_VALIDATIONS = 65_534;
const INLINE_LIST = /^"(?:[^"]|"")*"$/;
/** `fCached`, as Excel saves it. */
const WINDOW_STATE = 4;
const NO_OBJECT = -1;

/** A Dv record (MS-XLS 2.4.95) up to its ranges. */
function ruleBytes(
  rule: Validation,
  tokensOf: (formula: string, use?: 'list') => Uint8Array,
  { warn }: SheetContext,
): Buffer {
  const { type, operator, formulas } = rule;
  const isInline = type === 'list' && INLINE_LIST.test(formulas[0] ?? '');
  const compares = type !== 'none' && type !== 'list' && type !== 'custom';
  const out = new Bytes().u32(
    VALIDATION_TYPES.indexOf(type) |
      (ERROR_STYLES.indexOf(rule.errorStyle) << 4) |
      (flags(isInline, rule.allowBlank, !rule.showDropdown) << 7) |
      (flags(rule.showPrompt, rule.showError) << 18) |
      (compares ? COMPARISONS.indexOf(operator) << 20 : 0),
  );
  for (const [text, limit] of [
    [rule.promptTitle, 32],
    [rule.errorTitle, 32],
    [rule.prompt, 255],
    [rule.error, 255],
  ] as const) {
    // An empty text is stored as one NUL.
    out.longText(fitText(text || '\0', limit, "a validation's title or message", warn));
  }
  const count = type === 'none' ? 0 : compares && /between/i.test(operator) ? 2 : 1;
  for (let i = 0; i < 2; i++) {
    // NULs part the items of a list that is written inline.
    const formula = i < count ? (isInline ? formulas[i].replaceAll(',', '\0') : formulas[i]) : undefined;
    const tokens = formula ? tokensOf(formula, type === 'list' ? type : undefined) : new Uint8Array(0);
    out.words(tokens.length, 0).raw(tokens);
  }
  return Buffer.from(out.view());
}

/** 2.1.7.20.6, DVAL. */
export function writeValidations(context: SheetContext): void {
  const { out, layout } = context;
  const pieces = layout.validations.flatMap((rule) =>
    compileRule(context, 'validation', rule.ranges, (tokensOf) => ruleBytes(rule, tokensOf, context)),
  );
  if (pieces.length === 0) return;
  if (pieces.length > MAX_VALIDATIONS) throw tooMany(MAX_VALIDATIONS, 'validations in a sheet');
  out.open(RecordId.DVal).u16(WINDOW_STATE).zeros(8).u32(NO_OBJECT).u32(pieces.length).end();
  for (const { ranges, compiled } of pieces) out.open(RecordId.Dv).raw(compiled).ranges(ranges).end();
}
