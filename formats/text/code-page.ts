import chardet from 'chardet';
import iconv from 'iconv-lite';

const WESTERN = 'windows-1252';
/** What spreadsheets save besides, for when chardet has too little text to go on. */
const FALLBACKS = ['windows-1254', 'windows-1250', 'windows-1251', 'macintosh', 'cp850'];
/** Spreadsheets save the Windows counterpart of each of these. */
const COUNTERPARTS: Record<string, string> = {
  'iso-8859-1': WESTERN,
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
};
/** Points of chardet's confidence by which a code page must beat the commonest one. */
const CLEAR_LEAD = 10;

/** What text read in the wrong code page looks like. */
const ODDITIES = new RegExp(
  [
    /[\ufffd\x80-\x9f\p{Co}\u2500-\u259f\uff61-\uff9f]/u,
    /(?<=\p{L})[^\p{L}\p{M}\0-\x7f\xa0’´–—…·\u3000-\u303f\uff00-\uff60](?=\p{L})/u,
    /[£¥³¹¼½¾¯ˆ˜‡†‰¤¦¨¸¬](?=\p{L})|[ƒ¤¦¨¸¬ˆ˜‡]/u,
    /(?<=\p{Ll})(?![A-Z])\p{Lu}|(?<=\p{Ll})(?<![a-z])\p{Lu}|(?<=\p{L})(?![A-Z])\p{Lu}(?=\p{Ll})/u,
    // Czech and Turkish letters, as the Western code page and each other's show them.
    /(?<=[a-z])þ|ì(?=[a-z])|ø[íá]|Ý(?=[a-z]{2})|[ðđ][a-z]*ý/u,
    /(?<=[\xc0-\u024f]{3})[\xc0-\u024f]/u,
    /(?<=[a-z])[^\P{L}\p{sc=Latin}]|[^\P{L}\p{sc=Latin}µ](?=[a-z])/u,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'gu',
);

/** The likeliest legacy code page of some text that is not UTF-8. */
export function guessCodePage(bytes: Buffer): string {
  const telling = bytes
    .toString('latin1')
    .split(/[\r\n]/)
    .filter((line) => /[\x80-\xff]/.test(line));
  const sample = Buffer.from(telling.join('\n').slice(0, 1 << 15), 'latin1');
  const hints = chardet
    .analyse(sample)
    .map(({ name, confidence }) => ({ name: COUNTERPARTS[name.toLowerCase()] ?? name.toLowerCase(), confidence }))
    .filter(({ name }) => !name.startsWith('utf') && name !== 'ascii' && iconv.encodingExists(name));
  const western = hints.find(({ name }) => name === WESTERN)?.confidence ?? 0;
  const named = (least: number): string[] => hints.filter((hint) => hint.confidence >= least).map(({ name }) => name);
  const candidates = new Set([...named(western + CLEAR_LEAD), WESTERN, ...FALLBACKS, ...named(0)]);
  let [best, fewest] = [WESTERN, Infinity];
  for (const name of candidates) {
    const count = iconv.decode(sample, name).match(ODDITIES)?.length ?? 0;
    if (count < fewest) [best, fewest] = [name, count];
  }
  return best;
}
