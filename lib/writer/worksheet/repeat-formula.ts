import { invalid, messageOf } from '../../../formats/model/errors.js';
import { describe } from '../arguments.js';
import { Formula, type PlainValue } from '../values.js';

/** A string is looked for as it stands, and only then as a regular expression, which is what Perl makes of it. */
function replaceOnce(tokens: string[], pattern: unknown, replacement: string): void {
  if (typeof pattern !== 'string' && typeof pattern !== 'number' && !(pattern instanceof RegExp)) {
    throw invalid(`a pattern must be a string or a RegExp, not ${describe(pattern)}`);
  }
  const wanted = pattern instanceof RegExp ? pattern : String(pattern);
  const at = tokens.findIndex((token) =>
    wanted instanceof RegExp ? token.search(wanted) >= 0 : token.includes(wanted),
  );
  if (at >= 0) tokens[at] = tokens[at].replace(wanted, () => replacement);
  else if (typeof wanted === 'string') replaceOnce(tokens, compiled(wanted), replacement);
}

function compiled(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch (error) {
    throw invalid(`the pattern ${describe(pattern)} is not in the formula: ${messageOf(error)}`);
  }
}

/** A stored formula after each pattern, in turn, is replaced in the first token that has it. */
export function substitute(stored: readonly string[], pairs: readonly unknown[]): Formula {
  if (!Array.isArray(stored))
    throw invalid(`repeat_formula() takes what store_formula() gives, not ${describe(stored)}`);
  if (pairs.length % 2 === 1) throw invalid('repeat_formula() needs a replacement for each pattern');
  const hasResult = pairs.at(-2) === 'result';
  const tokens = [...stored];
  for (let i = 0; i < pairs.length - (hasResult ? 2 : 0); i += 2) replaceOnce(tokens, pairs[i], String(pairs[i + 1]));
  return new Formula(tokens.join(''), hasResult ? (pairs.at(-1) as PlainValue) : undefined);
}
