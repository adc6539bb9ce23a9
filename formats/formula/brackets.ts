import type { Token } from '@borgar/fx/xlsx';

/** 1 for a token that opens a bracket, and -1 for one that closes it. */
export function nesting({ type, value }: Token): number {
  if (type !== 'operator') return 0;
  return value === '(' || value === '{' ? 1 : value === ')' || value === '}' ? -1 : 0;
}

/** The position of the bracket that closes the one at `open`, and of the commas directly within them. */
export function argumentsOf(tokens: Token[], open: number): { commas: number[]; close: number } {
  const commas: number[] = [];
  let close = open;
  for (let depth = 1; depth > 0 && close < tokens.length - 1; ) {
    depth += nesting(tokens[++close]);
    if (depth === 1 && tokens[close].value === ',') commas.push(close);
  }
  return { commas, close };
}
