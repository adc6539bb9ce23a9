import { damaged, type SheetError } from '../model/errors.js';
import { countLines } from '../text/decode.js';
import type { Dialect } from './dialect.js';

export function unclosedQuote(line: number): SheetError {
  return damaged('a quoted field is never closed, so a quote is missing or the file was cut short', { line });
}

/** The next quote from `start` that is not one of a doubled pair, or -1. */
function singleQuote(text: string, start: number): number {
  let at = text.indexOf('"', start);
  while (at !== -1 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/**
 * Rewrites whole lines as RFC 4180 spells them. Left alone, papaparse runs a field with a stray quote on to
 * the next well-placed one, swallowing rows. `"5" disk"` keeps its inner quote, and `"Big" box` both of them.
 * A field still open at the end of the text is left as it is.
 */
export function mendQuotes(
  text: string,
  { delimiter, spaced }: Dialect,
  firstLine: number,
): { text: string; strayLine?: number } {
  const endsField = (at: number): boolean => text[at] === '\n' || text.startsWith(delimiter, at);
  const startsField = (at: number): boolean => at === 0 || text[at - 1] === '\n' || text.endsWith(delimiter, at);
  const opens = (at: number): boolean => startsField(at) || (spaced && text[at - 1] === ' ' && startsField(at - 1));
  const fieldEnd = (from: number): number => {
    let at = from;
    while (!endsField(at)) at++;
    return at;
  };
  /** A later quote on the line that ends a field, unless another field opens first. */
  const laterClose = (from: number): number => {
    for (let at = from; text[at] !== '\n'; at++) {
      if (text[at] === '"' && opens(at)) break;
      if (text[at] === '"' && endsField(at + 1)) return at;
    }
    return -1;
  };
  const quoted = (value: string): string => `"${value.replaceAll('"', '""')}"`;

  let [mended, at] = ['', 0];
  let strayLine: number | undefined;
  while (at < text.length) {
    if (spaced && text[at] === ' ' && text.endsWith(delimiter, at)) at++;
    let end: number;
    if (text[at] !== '"') {
      end = fieldEnd(at);
      mended += text.slice(at, end);
    } else {
      const close = singleQuote(text, at + 1);
      if (close === -1) break;
      end = fieldEnd(close + 1);
      if (text.slice(close + 1, end).trim() === '') mended += text.slice(at, close + 1);
      else {
        const spansLines = text.slice(at, close).includes('\n');
        const later = spansLines && opens(close) ? -1 : laterClose(close + 1);
        if (spansLines && later === -1) throw unclosedQuote(firstLine + countLines(text, at));
        strayLine ??= firstLine + countLines(text, close);
        if (later !== -1) end = later + 1;
        mended += quoted(later === -1 ? text.slice(at, end) : text.slice(at + 1, later));
      }
    }
    const separator = text[end] === '\n' ? '\n' : delimiter;
    mended += separator;
    at = end + separator.length;
  }
  return { text: mended + text.slice(at), strayLine };
}
