import { quote, SheetError } from '../model/errors.js';

type Scalar = string | number | boolean | null;

/** One line's values, in the order written. An array has no keys. */
export interface Entry {
  /** From 1. */
  line: number;
  keys: string[] | undefined;
  values: Scalar[];
}

/** The tokens of valid JSON, but for its commas and colons. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g;
const WORDS: Readonly<Record<string, Scalar>> = { true: true, false: false, null: null };

function readString(token: string): string {
  return token.includes('\\') ? JSON.parse(token) : token.slice(1, -1);
}

/** A number that no cell holds, such as a long identifier, keeps its digits as text. */
function readScalar(token: string): Scalar {
  if (token[0] === '"') return readString(token);
  if (token[0] > '9') return WORDS[token];
  const number = Number(token);
  const fits = /[.e]/i.test(token) ? Number.isFinite(number) : Math.abs(number) < 1e15;
  return fits ? number + 0 : token;
}

function checkSyntax(text: string, line: number): void {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {}
  if (typeof parsed === 'object' && parsed !== null) return;
  const reason = `${quote(text.trim())} is not a whole JSON object or array, as each line of NDJSON must be`;
  throw new SheetError('DAMAGED_FILE', `${reason}; mend the line, or get a fresh copy`, { line });
}

/** Reads a flat object or array. `JSON.parse` alone would reorder keys like `2024` and round long numbers. */
export function parseLine(text: string, line: number): Entry {
  checkSyntax(text, line);
  const tokens = text.match(TOKEN) as string[];
  const keys: string[] | undefined = tokens[0] === '{' ? [] : undefined;
  const values: Scalar[] = [];
  for (let at = 1; at < tokens.length - 1; at++) {
    keys?.push(readString(tokens[at++]));
    if (tokens[at] === '{' || tokens[at] === '[') {
      const what = keys ? `the value of ${quote(keys[values.length])}` : `item ${values.length + 1}`;
      const reason = `${what} is nested JSON, which no cell holds; write one flat object or array on each line`;
      throw new SheetError('UNSUPPORTED_FORMAT', reason, { line });
    }
    values.push(readScalar(tokens[at]));
  }
  return { line, keys, values };
}
