import { invalid, quote } from '../model/errors.js';

/** How a file separates its fields. */
export interface Dialect {
  delimiter: string;
  /** A space follows every delimiter and is no part of the next field. */
  spaced: boolean;
  /** The first line is no row, but Excel's `sep=` hint or a Markdown fence. */
  declared: boolean;
  /** The text was copied with the Markdown fence around it. */
  fenced: boolean;
}

/** From the least likely to stand inside a value to the most, which settles a draw. */
const CANDIDATES = ['\t', ';', '|', ','];
const QUOTED_FIELD = /(?<=^|[\t;|,] ?)"[^"]*(?:""[^"]*)*"/gm;
const NUMBER_WITH_COMMA = /^[^\w,]{0,3}\d[\d. ]*(,\d{3})*(,\d+|\.\d+)[^\w,]{0,3}$/;

export function checkDelimiter(delimiter: string): string {
  if (typeof delimiter === 'string' && /^[^"\r\n\ufeff]+$/.test(delimiter)) return delimiter;
  throw invalid(`${quote(String(delimiter))} cannot separate fields; set the \`delimiter\` option to one such as ";"`);
}

/** How many lines a delimiter splits, and as a fraction, how many of them into the same number of fields. */
function score(lines: string[], delimiter: string): number {
  const tally = new Map<number, number>();
  // Below a header that a rival splits, a comma between digits is as likely a decimal mark.
  const header = delimiter === ',' ? lines.findIndex((line) => /[\t;|]/.test(line)) : -1;
  const hasRival = header === 0 || (header > 0 && !lines[header].includes(','));
  let split = 0;
  for (const line of lines) {
    const counted = hasRival && /[\t;|]/.test(line) ? line.replace(/(?<=\d),(?=\d)/g, '') : line;
    const fields = counted.split(delimiter).length;
    if (fields === 1) continue;
    split++;
    tally.set(fields, (tally.get(fields) ?? 0) + 1);
  }
  const isIncidental = delimiter !== '\t' && split * 4 < lines.length && !lines[0].includes(delimiter);
  return split === 0 || isIncidental ? 0 : split + Math.max(...tally.values()) / (split + 1);
}

function likeliest(lines: string[]): string {
  const scores = CANDIDATES.map((delimiter) => score(lines, delimiter));
  const top = Math.max(...scores);
  const delimiter = top === 0 ? ',' : CANDIDATES[scores.indexOf(top)];
  if (delimiter !== ',' || lines.length === 0 || lines[0].includes(',')) return delimiter;
  // A lone column of numbers under a heading was saved with some other separator in mind.
  const split = lines.filter((line) => line.includes(','));
  return split.length > 0 && split.every((line) => line.length < 40 && NUMBER_WITH_COMMA.test(line)) ? ';' : ',';
}

/** Works out the dialect from the start of a file. `given` is the user's delimiter. */
export function detectDialect(sample: string, given?: string): Dialect {
  const hint = /^("?)sep=([^"\n])\1[\t;,]*(?:\n|$)/i.exec(sample);
  const fence = /^```\w*\n/.exec(sample);
  const lines = sample
    .slice((hint ?? fence)?.[0].length)
    .replace(QUOTED_FIELD, '"')
    .split('\n', 1000)
    .filter((line) => line.trim() !== '' && !line.startsWith('##'));
  const delimiter = given === undefined ? (hint?.[2] ?? likeliest(lines)) : checkDelimiter(given);
  // Some writers put no space before a quoted field.
  const later = lines.flatMap((line) => line.split(delimiter).slice(1)).filter((field) => !/^"?$/.test(field));
  const spaced = delimiter.trim() !== '' && later.length > 1 && later.every((field) => field[0] === ' ');
  return { delimiter, spaced, declared: (hint ?? fence) !== null, fenced: fence !== null };
}
