import type { ByteSource } from '../../formats/io/byte-source.js';
import { SheetError } from '../../formats/model/errors.js';
import type { ReadContext, WorkbookSource } from '../../formats/model/source.js';
import { looksLikeNdjson } from '../../formats/ndjson/detect.js';
import { sniffEncoding } from '../../formats/xml/decode.js';

// The one place where the reader knows file formats. Each loads when a file needs it.

type Opener = (source: ByteSource, context: ReadContext) => Promise<WorkbookSource>;

/** The start of a file, as bytes spelled in Latin-1 and as text in its likely encoding. */
interface Head {
  bytes: string;
  text: string;
}

const HEAD_BYTES = 8192;
const CHOICES = 'sheetpipe reads xlsx, xls, Excel 2003 XML, delimited text and NDJSON';

function unsupported(name: string): SheetError {
  return new SheetError('UNSUPPORTED_FORMAT', `this is ${name}, which sheetpipe does not read; save it as xlsx`);
}

function refuse(name: string): Opener {
  return () => Promise.reject(unsupported(name));
}

const openXlsx: Opener = async (source, context) =>
  (await import('../../formats/xlsx/read/workbook.js')).openXlsx(source, context);
const openXls: Opener = async (source, context) =>
  (await import('../../formats/xls/read/workbook.js')).openXls(source, context);
const openXml2003: Opener = async (source, context) =>
  (await import('../../formats/xml2003/workbook.js')).openXml2003(source, context);
const openNdjson: Opener = async (source, context) =>
  (await import('../../formats/ndjson/workbook.js')).openNdjson(source, context);
const openDelimited: Opener = async (source, context) =>
  (await import('../../formats/csv/workbook.js')).openDelimited(source, context);

/** Other things that come in a compound file, by a stream that gives them away. */
const OTHER_COMPOUND_FILES = {
  WordDocument: 'a Word document (doc)',
  'PowerPoint Document': 'a PowerPoint presentation (ppt)',
  '__properties_version1.0': 'an Outlook message (msg)',
  NativeContent_MAIN: 'a Quattro Pro workbook',
  WksSSWorkBook: 'a Microsoft Works spreadsheet',
};

async function openCompoundFile(source: ByteSource, context: ReadContext): Promise<WorkbookSource> {
  const file = await (await import('../../formats/cfb/reader.js')).CompoundFile.open(source, context.limits);
  if (file.stream('EncryptedPackage')) {
    return openXlsx(await (await import('../../formats/crypto/package.js')).decryptPackage(file, context), context);
  }
  const stream = file.stream('Workbook') ?? file.stream('Book');
  if (stream) return (await import('../../formats/xls/read/workbook.js')).openXls(stream, context, file);
  const other = Object.entries(OTHER_COMPOUND_FILES).find(([name]) => file.stream(name));
  throw other
    ? unsupported(other[1])
    : new SheetError('NOT_A_WORKBOOK', `this compound file holds no workbook; ${CHOICES}`);
}

const startsWith =
  (start: string) =>
  ({ bytes }: Head): boolean =>
    bytes.startsWith(start);
const matches =
  (pattern: RegExp) =>
  ({ text }: Head): boolean =>
    pattern.test(text);

/** The first test that passes picks the format. */
const FORMATS: [(head: Head) => boolean, Opener][] = [
  [({ bytes }) => ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].some((start) => bytes.startsWith(start)), openXlsx],
  [startsWith('\xd0\xcf\x11\xe0'), openCompoundFile],
  [isBareBiff, openXls],
  [matches(/^<(?=[\s\S]*<([\w.-]+:)?Workbook[\s>])[\s\S]*urn:schemas-microsoft-com:office:spreadsheet/), openXml2003],
  [startsWith('%PDF-'), refuse('a PDF document')],
  [matches(/^<[\s\S]*<office:document/), refuse('a flat OpenDocument file (fods)')],
  [matches(/^(<[^<>]*>\s*){0,20}?<(!doctype html|html|table|head|body|meta|div|style)[\s>]/i), refuse('an HTML page')],
  [matches(/^(MIME-Version:|From: <Saved by)/i), refuse('a web archive of HTML (mht)')],
  [matches(/^<(\?xml|!DOCTYPE|!--|[\w:.-]+\s+xmlns)/), refuse('XML of another kind than an Excel 2003 spreadsheet')],
  [matches(/^\{\\rtf/), refuse('a rich text document (rtf)')],
  [({ text }) => looksLikeNdjson(text), openNdjson],
  [matches(/^(\{\s*"[^"\n]*"\s*:|\[\s*[[{])/), refuse('JSON other than NDJSON')],
  [matches(/^ID;P[^\n]*\n[A-Z]{1,2};/), refuse('a SYLK file')],
  [startsWith('\x1f\x8b'), refuse('a gzip archive')],
  [
    ({ bytes }) => ['\x89PNG', '\xff\xd8\xff', 'GIF87a', 'GIF89a'].some((start) => bytes.startsWith(start)),
    refuse('a picture'),
  ],
  [({ text }) => isText(text), openDelimited],
];

/** A BOF record of any BIFF version, with no compound file around it. */
function isBareBiff({ bytes }: Head): boolean {
  const [id, length] = [0, 2].map((at) => bytes.charCodeAt(at) + 256 * bytes.charCodeAt(at + 1));
  return [0x009, 0x209, 0x409, 0x809].includes(id) && [4, 6, 8, 16].includes(length);
}

/** Text has next to no control codes but tabs, line ends and the old end-of-file mark. */
function isText(text: string): boolean {
  const controls = [...text].filter((char) => char < ' ' && !'\t\n\r\f\v\x1a\x1b'.includes(char));
  return !controls.includes('\0') && controls.length <= Math.max(1, text.length / 50);
}

/** UTF-16 without a byte-order mark shows in the zero halves of its separators and line ends. */
function wideEncoding(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  for (let i = 0; i < bytes.length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  return zeros[1] > zeros[0] * 4 ? 'utf-16le' : zeros[0] > zeros[1] * 4 ? 'utf-16be' : undefined;
}

function headOf(bytes: Buffer): Head {
  const sniffed = sniffEncoding(bytes);
  const encoding = /^utf-(16|32)/.test(sniffed) ? sniffed : (wideEncoding(bytes) ?? 'utf-8');
  const text = encoding.startsWith('utf-32')
    ? bytes.toString('latin1').replace(/[\0\xfe\xff]/g, '')
    : new TextDecoder(encoding).decode(bytes);
  return { bytes: bytes.toString('latin1'), text: text.trimStart() };
}

/** Opens bytes as the format that their content shows. */
export async function openByContent(source: ByteSource, context: ReadContext): Promise<WorkbookSource> {
  if (source.size === 0) throw new SheetError('NOT_A_WORKBOOK', `the file is empty; ${CHOICES}`);
  const head = headOf(await source.read(0, HEAD_BYTES));
  const open = FORMATS.find(([test]) => test(head))?.[1];
  if (open) return open(source, context);
  const { findArchive } = await import('../../formats/zip/archive.js');
  if (await findArchive(source)) return openXlsx(source, context);
  throw new SheetError('NOT_A_WORKBOOK', `this is not a workbook; ${CHOICES}`);
}
