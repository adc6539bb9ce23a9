import type { Warn } from '../../model/errors.js';
import type { DecodeText } from './fields.js';

export const WESTERN = 1252;

/** Code pages that iconv-lite does not know as `cp` and their number (MS-XLS 2.4.52). */
const ENCODINGS: Record<number, string> = {
  0: 'cp1252',
  367: 'cp1252',
  // Excel 5 has no UTF-16 text, but some writers claim it as Excel 97 does.
  1200: 'cp1252',
  10000: 'macintosh',
  10001: 'shiftjis',
  10002: 'big5',
  10003: 'euckr',
  10006: 'macgreek',
  10007: 'maccyrillic',
  10008: 'gb2312',
  10029: 'maccenteuro',
  10079: 'maciceland',
  10081: 'macturkish',
  21010: 'cp1252',
  32768: 'macintosh',
  32769: 'cp1252',
  65001: 'utf8',
};

/** The code page that goes with a font's character set (MS-XLS 2.4.122). */
export const CHARSET_CODE_PAGES: Record<number, number | undefined> = {
  77: 10000,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
};

export async function codePageDecoder(codePage: number, warn: Warn): Promise<DecodeText> {
  const { default: iconv } = await import('iconv-lite');
  const encoding = ENCODINGS[codePage] ?? `cp${codePage}`;
  if (iconv.encodingExists(encoding)) return (bytes) => iconv.decode(bytes, encoding);
  warn('ENCODING_GUESSED', `code page ${codePage} is unknown, so text is read as Western European`);
  return codePageDecoder(WESTERN, warn);
}
