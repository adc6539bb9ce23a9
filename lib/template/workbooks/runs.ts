/** The usual placeholders each count as one word, so that nothing inside them is matched with their replacement. */
const WORDS = /\{\{.*?\}\}|\[%.*?%\]|\{%.*?%\}|<%.*?%>|\$\{.*?\}|[\p{L}\p{N}_]+|\s+|./gsu;
/** Past so many pairs of words, everything between the first and last change counts as one change. */
const MOST_PAIRS = 1 << 22;

/** For each word of `now`, the position of the word of `old` that it is, in the best common subsequence; or -1. */
function match(old: readonly string[], now: readonly string[]): Int32Array {
  const matches = new Int32Array(now.length).fill(-1);
  let [start, oldEnd, nowEnd] = [0, old.length, now.length];
  for (; start < oldEnd && start < nowEnd && old[start] === now[start]; start++) matches[start] = start;
  while (start < oldEnd && start < nowEnd && old[oldEnd - 1] === now[nowEnd - 1]) matches[--nowEnd] = --oldEnd;
  const width = nowEnd - start + 1;
  if ((oldEnd - start + 1) * width > MOST_PAIRS) return matches;
  const scores = new Uint16Array((oldEnd - start + 1) * width);
  const at = (i: number, j: number): number => (i - start) * width + j - start;
  // Matching neighbours count too, or a space within a replacement would pass for the one after it.
  const paired = (i: number, j: number): number =>
    old[i] === now[j] ? scores[at(i + 1, j + 1)] + 1 + +(old[i - 1] === now[j - 1]) + +(old[i + 1] === now[j + 1]) : -1;
  for (let i = oldEnd - 1; i >= start; i--) {
    for (let j = nowEnd - 1; j >= start; j--) {
      scores[at(i, j)] = Math.max(paired(i, j), scores[at(i + 1, j)], scores[at(i, j + 1)]);
    }
  }
  for (let [i, j] = [start, start]; i < oldEnd && j < nowEnd; ) {
    if (scores[at(i, j)] === paired(i, j)) matches[j++] = i++;
    else if (scores[at(i, j)] === scores[at(i + 1, j)]) i++;
    else j++;
  }
  return matches;
}

/**
 * Cuts the edited form of a text into the same runs as the original, given as `pieces`. Words that stayed keep
 * their runs, and new words join the run in which the words they replace began.
 */
export function redistribute(pieces: readonly string[], edited: string): string[] {
  const runAt = pieces.flatMap((piece, run) => Array<number>(piece.length).fill(run));
  const [old, now] = [pieces.join(''), edited].map((text) => text.match(WORDS) ?? []);
  const starts = [0];
  for (const word of old) starts.push(starts[starts.length - 1] + word.length);
  const result = pieces.map(() => '');
  let next = 0;
  for (const [j, i] of match(old, now).entries()) {
    if (i < 0) result[runAt[starts[next]] ?? pieces.length - 1] += now[j];
    else {
      for (let k = 0; k < now[j].length; k++) result[runAt[starts[i] + k]] += now[j][k];
      next = i + 1;
    }
  }
  return result;
}
