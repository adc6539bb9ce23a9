import { isAscii, isUtf8 } from 'node:buffer';
import { type ByteSource, chunksOf, readExactly } from '../io/byte-source.js';
import { checkSignal, invalid, quote, SheetError } from '../model/errors.js';
import type { ReadContext, TextOptions } from '../model/source.js';

/** What reading text needs of a `ReadContext`. */
export type TextContext = Pick<ReadContext, 'limits' | 'warn' | 'signal'>;

const CHUNK_BYTES = 1 << 16;
const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** The encoding that a byte-order mark names. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** UTF-16 without a mark shows in the zero halves of its separators, digits and line ends. */
function unmarkedUtf16(head: Buffer): string | undefined {
  let [little, big] = [0, 0];
  for (let i = 0; i + 1 < head.length; i += 2) {
    if (head[i] !== 0 && head[i + 1] === 0) little++;
    else if (head[i] === 0 && head[i + 1] !== 0) big++;
  }
  if (Math.max(little, big) * 40 <= head.length) return undefined;
  return little > big * 4 ? 'utf-16le' : big > little * 4 ? 'utf-16be' : undefined;
}

/** How many line feeds a text has before `end`. */
export function countLines(text: string, end: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1 && at < end; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Bytes that no encoding was named for, and that UTF-8 cannot read. `before` is the chunk's text up to them. */
type OnDoubt = (before: string, codePage?: string) => void;

/** A streaming decoder for an encoding that the user named or that was guessed. */
export async function decoderFor(
  encoding: string,
): Promise<{ write(bytes: Buffer): string; end(): string | undefined }> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw invalid(`the encoding ${quote(encoding)} is unknown; give a name such as "utf-8" or "windows-1252"`);
  }
  return iconv.getDecoder(encoding);
}

async function* transcode(source: ByteSource, start: number, encoding: string): AsyncGenerator<string> {
  const decoder = await decoderFor(encoding);
  for await (const chunk of chunksOf(source, start, source.size, CHUNK_BYTES)) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** The length of a chunk without a last character that may go on in the next. */
function wholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3 && bytes[at] >= 0x80; at--) if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

/** Reads UTF-8 for as long as it is valid. If only ASCII came before, the rest may be in a legacy code page. */
async function* utf8OrLegacy(source: ByteSource, onDoubt: OnDoubt): AsyncGenerator<string> {
  let onlyAscii = true;
  for (let position = 0; position < source.size; ) {
    let bytes = await readExactly(source, position, Math.min(CHUNK_BYTES, source.size - position), 'its text');
    if (position + bytes.length < source.size) bytes = bytes.subarray(0, wholeCharacters(bytes));
    if (isAscii(bytes)) yield bytes.toString('latin1');
    else if (isUtf8(bytes)) {
      onlyAscii = false;
      yield bytes.toString();
    } else {
      const sample = await source.read(position, CHUNK_BYTES * 8);
      const text = sample.toString();
      const unreadable = text.split('\ufffd').length - 1;
      const readable = text.replace(/[\0-\x7f\ufffd]+/g, '').length;
      const isLegacy = onlyAscii && !markedEncoding(sample) && unreadable > readable;
      const codePage = isLegacy ? (await import('./code-page.js')).guessCodePage(sample) : undefined;
      onDoubt(text.slice(0, text.indexOf('\ufffd')), codePage);
      yield* transcode(source, position, codePage ?? 'utf-8');
      return;
    }
    position += bytes.length;
  }
}

/**
 * The text of a file in chunks, without a byte-order mark and with every line end as a line feed.
 * A mark outranks the `encoding` option.
 */
export async function* decodeText(
  source: ByteSource,
  options: Pick<TextOptions, 'encoding'>,
  { warn, signal }: Omit<TextContext, 'limits'>,
): AsyncGenerator<string> {
  const head = await source.read(0, 4096);
  const marked = markedEncoding(head);
  const encoding =
    marked === 'utf-8' ? options.encoding && marked : (marked ?? options.encoding ?? unmarkedUtf16(head));
  let line = 1;
  const onDoubt: OnDoubt = (before, codePage) => {
    const place = { line: line + (before.match(/\r\n?|\n/g)?.length ?? 0) };
    if (codePage === undefined) {
      const reason = 'the text is partly UTF-8 and partly not; save it again as UTF-8, or set the `encoding` option';
      throw new SheetError('AMBIGUOUS_TEXT', reason, place);
    }
    const reason = `the text is not UTF-8, so it is read as ${codePage}; if letters look wrong, set the \`encoding\` option`;
    warn('ENCODING_GUESSED', reason, place);
  };
  let [atStart, afterReturn, replaced] = [true, false, false];
  for await (let text of encoding ? transcode(source, 0, encoding) : utf8OrLegacy(source, onDoubt)) {
    checkSignal(signal);
    if (text === '') continue;
    if (atStart) text = text.replace(/^\ufeff+/, '');
    if (afterReturn && text[0] === '\n') text = text.slice(1);
    atStart = false;
    afterReturn = text.endsWith('\r');
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    if (encoding && !replaced && text.includes('\ufffd')) {
      replaced = true;
      const place = { line: line + countLines(text, text.indexOf('\ufffd')) };
      warn(
        'CHARACTERS_REPLACED',
        `some bytes are not ${encoding} and read as U+FFFD; check the \`encoding\` option`,
        place,
      );
    }
    line += countLines(text);
    yield text;
  }
}
