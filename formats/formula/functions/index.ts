import { CONDITIONAL_FUNCTIONS } from './conditional.js';
import { DATE_FUNCTIONS } from './dates.js';
import type { Definition } from './define.js';
import { FINANCE_FUNCTIONS } from './finance.js';
import { LOGIC_FUNCTIONS } from './logic.js';
import { LOOKUP_FUNCTIONS } from './lookup.js';
import { MATH_FUNCTIONS } from './math.js';
import { REFERENCE_FUNCTIONS } from './reference.js';
import { STATISTICS_FUNCTIONS } from './statistics.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TOTAL_FUNCTIONS } from './totals.js';
import { WORKDAY_FUNCTIONS } from './workdays.js';

/** Every function by name, except LET, which is syntax. */
export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  [
    CONDITIONAL_FUNCTIONS,
    DATE_FUNCTIONS,
    FINANCE_FUNCTIONS,
    LOGIC_FUNCTIONS,
    LOOKUP_FUNCTIONS,
    MATH_FUNCTIONS,
    REFERENCE_FUNCTIONS,
    STATISTICS_FUNCTIONS,
    TEXT_FUNCTIONS,
    TOTAL_FUNCTIONS,
    WORKDAY_FUNCTIONS,
  ].flatMap(Object.entries<Definition>),
);
