import { StringDecoder } from 'node:string_decoder';
import { quote, SheetError } from '../model/errors.js';

/** Bytes that are enough to hold any XML declaration. */
const DECLARATION_BYTES = 200;

/** The encoding of an XML document, from its first bytes (XML 1.0, appendix F). */
export function sniffEncoding(head: Buffer): string {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '3c000000') return 'utf-32le';
  if (start === '0000feff' || start === '0000003c') return 'utf-32be';
  if (start.startsWith('fffe') || /^(3c|20|0[9ad])00/.test(start)) return 'utf-16le';
  if (start.startsWith('feff') || /^00(3c|20|0[9ad])/.test(start)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(head.toString('latin1', 0, DECLARATION_BYTES));
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  return declared && !/^(utf-?(8|16|32)|unicode)/i.test(declared[1]) ? declared[1].toLowerCase() : 'utf-8';
}

async function transcoder(encoding: string): Promise<(chunk?: Buffer) => Buffer> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw new SheetError(
      'UNSUPPORTED_FORMAT',
      `the XML encoding ${quote(encoding)} is unknown; save the file as UTF-8`,
    );
  }
  const decoder = iconv.getDecoder(encoding);
  let half = '';
  return (chunk) => {
    const text = half + (chunk ? decoder.write(chunk) : (decoder.end() ?? ''));
    half = chunk && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return Buffer.from(text.slice(0, text.length - half.length));
  };
}

/** An XML document in any encoding as UTF-8 without a byte-order mark. UTF-8 passes through uncopied. */
export async function* toUtf8(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let transcode: ((chunk?: Buffer) => Buffer) | undefined;
  const start = async (bytes: Buffer): Promise<Buffer> => {
    const encoding = sniffEncoding(bytes);
    if (encoding === 'utf-8') return bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
    transcode = await transcoder(encoding);
    return transcode(bytes);
  };
  for await (const chunk of chunks) {
    if (head === undefined) {
      yield transcode ? transcode(chunk) : chunk;
      continue;
    }
    head = head.length === 0 ? chunk : Buffer.concat([head, chunk]);
    if (head.length < DECLARATION_BYTES) continue;
    yield await start(head);
    head = undefined;
  }
  if (head) yield await start(head);
  if (transcode) yield transcode();
}

/** Decodes UTF-8 chunks, turning CRLF and CR into LF as XML requires and sax does not (XML 1.0, 2.11). */
export class LineDecoder {
  readonly #decoder = new StringDecoder('utf8');
  #afterReturn = false;

  write(chunk: Buffer): string {
    let text = this.#decoder.write(chunk);
    if (text === '') return text;
    if (this.#afterReturn && text[0] === '\n') text = text.slice(1);
    this.#afterReturn = text.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}
