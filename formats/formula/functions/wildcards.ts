/** Null stands for `?`. */
type Piece = (string | null)[];

export function hasWildcards(text: string): boolean {
  return /[*?~]/.test(text);
}

/** The stretches between `*`. They are matched in turn without backtracking, which a regular expression would not promise. */
function piecesOf(pattern: string): Piece[] {
  const pieces: Piece[] = [[]];
  for (const [token] of pattern.toLowerCase().matchAll(/~[*?~]|./gs)) {
    if (token === '*') pieces.push([]);
    else pieces[pieces.length - 1].push(token === '?' ? null : token[token.length - 1]);
  }
  return pieces;
}

function isAt(piece: Piece, text: string, at: number): boolean {
  return (
    at >= 0 && at + piece.length <= text.length && piece.every((char, i) => char === null || char === text[at + i])
  );
}

function find(piece: Piece, text: string, from: number): number {
  for (let at = from; at + piece.length <= text.length; at++) if (isAt(piece, text, at)) return at;
  return -1;
}

/** Where the pieces end when each is found after the last; -1 if one is missing. */
function findAll(pieces: readonly Piece[], text: string, from: number): number {
  let end = from;
  for (const piece of pieces) {
    const at = find(piece, text, end);
    if (at < 0) return -1;
    end = at + piece.length;
  }
  return end;
}

/** A test of whole texts against a pattern with `*`, `?` and the escape `~`, without regard to case. */
export function wildcardTest(pattern: string): (text: string) => boolean {
  if (!hasWildcards(pattern)) {
    const lower = pattern.toLowerCase();
    return (text) => text === pattern || text.toLowerCase() === lower;
  }
  const [first, ...middle] = piecesOf(pattern);
  const last = middle.pop();
  return (given) => {
    const text = given.toLowerCase();
    if (!isAt(first, text, 0)) return false;
    if (!last) return text.length === first.length;
    const end = findAll(middle, text, first.length);
    return end >= 0 && end <= text.length - last.length && isAt(last, text, text.length - last.length);
  };
}

/** Where a pattern first occurs in a text; -1 if it does not. */
export function wildcardSearch(pattern: string, given: string, from: number): number {
  const text = given.toLowerCase();
  const [first, ...rest] = piecesOf(pattern);
  const at = find(first, text, from);
  return at >= 0 && findAll(rest, text, at + first.length) >= 0 ? at : -1;
}
