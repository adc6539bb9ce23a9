/** What a number format makes of a number. `time` is a time of day; `elapsed` counts past 24 hours. */
export type FormatKind = 'number' | 'text' | 'date' | 'time' | 'elapsed';

const LITERALS = /"[^"]*"?|[\\_*!]./gs;
const ELAPSED = /\[(h+|m+|s+)\]/i;

/**
 * Classifies a format by its first section. numfmt can do this only for codes it parses, and files hold
 * many that it does not, whose dates must still be dates.
 */
export function formatKind(code: string): FormatKind {
  const [section] = code.replace(LITERALS, '').split(';');
  if (ELAPSED.test(section)) return 'elapsed';
  const tokens = section.replace(/\[[^\]]*\]?|general|standard/gi, '');
  if (tokens.trim() === '@') return 'text';
  const clock = /[hs]|am\/pm|a\/p/i.test(tokens);
  const fields = tokens.replace(/am\/pm|a\/p|s\.0+/gi, '');
  // Date letters beside digit placeholders are an unquoted unit, as in `0.00 days`.
  if (/[0#?@]/.test(fields)) return 'number';
  if (/[dy]|mmm|^[\s\W]*(g+e*|e+|a{3,4})[\s\W]*$/i.test(fields)) return 'date';
  if (clock) return 'time';
  return /m/i.test(fields) ? 'date' : 'number';
}

/** Whether a number under this kind of format stands for a moment or a length of time. */
export function isTemporal(kind: FormatKind): boolean {
  return kind !== 'number' && kind !== 'text';
}
