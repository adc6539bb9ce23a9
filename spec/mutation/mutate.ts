import { join, u16, u32 } from '../support/containers.js';

/** Gives a whole number below `limit`. */
export type Random = (limit: number) => number;
type Edit = (bytes: Buffer, random: Random) => Buffer;

/** mulberry32: the same numbers for the same seed on every machine. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1);
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
}

export const pick = <T>(items: readonly T[], random: Random): T => items[random(items.length)];

const EDGES = [0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0x3fff, 0x7fff, 0x8000, 0xffff, 0x7fffffff, -1, -2, -3];
const WORDS = [
  ...['', ' ', '0', '-1', '1.5', '255', '16385', '1048576', '1048577', '4294967296', '1e308', '1e999', 'NaN', 'true'],
  ...[
    'A1',
    'A0',
    'XFD1048576',
    'XFE1',
    'A1:XFD1048576',
    'B9:A1',
    'A:A',
    '1:1',
    'R[-9]C[-9]',
    'R1048576C16384',
    '#REF!',
  ],
  ...['s', 'b', 'e', 'd', 'str', 'inlineStr', 'shared', 'array', 'dataTable', 'DateTime', 'Number', '9999-99-99T99:99'],
  ...['__proto__', 'constructor', 'length', '../..', '%', '[', '[h]', '0.0E+', '_x0000_', '_xD800_', '\u{1F600}'],
];
const MARKS = [
  ...'<>/&"\'=;:,!#$%()[]{}*^|@\\\t\r\n\0',
  ...['<!--', '-->', '<![CDATA[', ']]>', '<?x?>', '&#0;', '&amp;', '&x;', '\ufeff', '""', 'sep=;\n', '##'],
];

function splice(bytes: Buffer, at: number, cut: number, added: Buffer): Buffer {
  return join(bytes.subarray(0, at), added, bytes.subarray(at + cut));
}

function overwrite(bytes: Buffer, random: Random, added: Buffer): Buffer {
  const at = random(bytes.length);
  return splice(bytes, at - (at % added.length), added.length, added);
}

/** Replaces one match of a pattern. */
function replacing(pattern: RegExp, replacement: (match: string, others: string[], random: Random) => string): Edit {
  return (bytes, random) => {
    const matches = [...bytes.toString('latin1').matchAll(pattern)];
    if (matches.length === 0) return bytes;
    const { 0: match, index } = pick(matches, random);
    const others = matches.map(([text]) => Buffer.from(text, 'latin1').toString());
    return splice(bytes, index, match.length, Buffer.from(replacement(match, others, random)));
  };
}

const word = (_: string, others: string[], random: Random) => pick(random(3) ? WORDS : others, random);
const reorder = (match: string, others: string[], random: Random) =>
  pick(['', match + match, pick(others, random), match + pick(others, random)], random);

const IN_PLACE: Edit[] = [
  (bytes, random) => overwrite(bytes, random, Buffer.of(random(256))),
  (bytes, random) => overwrite(bytes, random, Buffer.of(random(64))),
  (bytes, random) => overwrite(bytes, random, u16(pick(EDGES, random))),
  (bytes, random) => overwrite(bytes, random, u32(pick(EDGES, random))),
];
const RESIZING: Edit[] = [
  (bytes, random) => bytes.subarray(0, random(bytes.length)),
  (bytes, random) => splice(bytes, random(bytes.length), random(40), Buffer.alloc(0)),
  (bytes, random) => splice(bytes, random(bytes.length), 0, bytes.subarray(random(bytes.length)).subarray(0, 40)),
];
const mark: Edit = (bytes, random) => splice(bytes, random(bytes.length), random(2), Buffer.from(pick(MARKS, random)));
const attribute = replacing(/(?<==")(?!http|urn)[^"]*/g, word);
const content = replacing(/(?<=>)[^<>]*[^<>\s](?=<\/)/g, word);
const element = replacing(/<([\w:]+)(?: [^<>]*)?(?:\/>|>[^<]*<\/\1>)| [\w:]+="[^"]*"/g, reorder);

/** Edits one record's data or id and keeps the stream's framing, so that the change reaches that record's reader. */
const withinRecord: Edit = (bytes, random) => {
  const starts: number[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4 + bytes.readUInt16LE(at + 2)) starts.push(at);
  if (starts.length === 0) return bytes;
  const at = pick(starts, random);
  if (random(6) === 0) return splice(bytes, at, 2, bytes.subarray(pick(starts, random)).subarray(0, 2));
  const data = bytes.subarray(at + 4, at + 4 + bytes.readUInt16LE(at + 2));
  return splice(bytes, at + 4, data.length, pick(IN_PLACE, random)(data, random).subarray(0, data.length));
};

function mutator(edits: Edit[], most: number): Edit {
  return (bytes, random) => {
    let mutant = bytes;
    for (let left = 1 + random(most); left > 0; left--) mutant = pick(edits, random)(mutant, random);
    return mutant;
  };
}

// Most edits keep the outer syntax whole, since a file that fails at once tests little.
export const mutateBytes = mutator([...IN_PLACE, ...IN_PLACE, ...IN_PLACE, ...RESIZING], 6);
export const mutateRecords = mutator([...Array(30).fill(withinRecord), ...IN_PLACE, ...RESIZING], 8);
export const mutateXml = mutator(
  [...Array(4).fill([attribute, attribute, content, element]).flat(), mark, IN_PLACE[0], ...RESIZING],
  4,
);
export const mutateText = mutator(
  [mark, mark, replacing(/[\w.$:]+/g, word), replacing(/.*\n/g, reorder), IN_PLACE[0], ...RESIZING],
  4,
);
