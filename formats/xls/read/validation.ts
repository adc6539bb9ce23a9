import type { Range } from '../../model/address.js';
import type { Validation } from '../../model/rules.js';
import { COMPARISONS, ERROR_STYLES, VALIDATION_TYPES } from '../codes.js';
import { beforeNul, bit, bits, Fields } from './fields.js';
import { formulaText } from './formula.js';
import type { Links } from './links.js';

/** The text of a rule's formulas, as seen from the first cell that the rule covers. Empty ones are left out. */
export function ruleFormulas(formulas: Buffer[], [{ top, left }]: Range[], links: Links): string[] {
  return formulas
    .filter((tokens) => tokens.length > 0)
    .map((tokens) =>
      formulaText(new Fields([tokens]), tokens.length, links, { cell: { row: top, col: left }, shared: true }),
    );
}

/** A Dv record (MS-XLS 2.4.95). Undefined if it covers no cell. */
export function readValidation(fields: Fields, links: Links): Validation | undefined {
  const flags = fields.u32();
  // An empty text is stored as one NUL.
  const [promptTitle, errorTitle, prompt, error] = Array.from(
    { length: 4 },
    () => beforeNul(fields.text()) || undefined,
  );
  const tokens = Array.from({ length: 2 }, () => {
    const size = fields.u16();
    return fields.skip(2).take(size);
  });
  const ranges = fields.ranges();
  if (ranges.length === 0) return undefined;
  return {
    ranges,
    type: VALIDATION_TYPES[bits(flags, 0, 4)] ?? 'none',
    operator: COMPARISONS[bits(flags, 20, 4)] ?? 'between',
    // NULs part the items of a list that is written inline.
    formulas: ruleFormulas(tokens, ranges, links).map((formula) => formula.replaceAll('\0', ',')),
    allowBlank: bit(flags, 8),
    showDropdown: !bit(flags, 9),
    showPrompt: bit(flags, 18),
    showError: bit(flags, 19),
    errorStyle: ERROR_STYLES[bits(flags, 4, 3)] ?? 'stop',
    promptTitle,
    prompt,
    errorTitle,
    error,
  };
}
