import type { RecordCipher } from '../../crypto/records.js';
import type { ByteSource } from '../../io/byte-source.js';
import { unlessDamaged } from '../../io/tolerance.js';
import { damaged, SheetError } from '../../model/errors.js';
import { overLimit } from '../../model/limits.js';
import { once } from '../../model/once.js';
import type { DefinedName, ReadContext, SheetSource, Visibility } from '../../model/source.js';
import { FRT_HEADER_SIZE } from '../codes.js';
import { BiffVersion, RecordId, Substream } from '../records.js';
import { CHARSET_CODE_PAGES, codePageDecoder, WESTERN } from './code-page.js';
import { Colors } from './colors.js';
import { type DecodeText, Fields } from './fields.js';
import { Links } from './links.js';
import { definedNames, type Label, readLabel } from './names.js';
import { type Picture, readPictures } from './pictures.js';
import { SharedStrings } from './shared-strings.js';
import { type BiffRecord, BiffStream, recordEnd, u16 } from './stream.js';
import { Styles } from './styles.js';

/** A BoundSheet8 record (MS-XLS 2.4.28). */
export interface SheetEntry {
  name: string;
  position: number;
  kind: SheetSource['kind'];
  visibility: Visibility;
}

/** What the sheets of a workbook share (2.1.7.20.3). */
export interface Globals {
  context: ReadContext;
  stream: BiffStream;
  /** Set before Excel 97. */
  legacyText: DecodeText | undefined;
  sheets: SheetEntry[];
  strings: SharedStrings;
  colors: Colors;
  styles: Styles;
  links: Links;
  /** With those that belong in a sheet's layout. */
  names: DefinedName[];
  date1904: boolean;
  activeSheet: number;
  firstSheet: number;
  /** By their number in the drawing group, less one. Read on the first call. */
  pictures(): Promise<(Picture | undefined)[]>;
}

/** The BOF ids and versions of Excel 2, 3 and 4. */
const OLD_BOFS = [0x0009, 0x0209, 0x0409];
const OLD_VERSIONS = [0x0200, 0x0300, 0x0400];
const SHEET_KINDS: Record<number, SheetSource['kind'] | undefined> = { 0: 'worksheet', 2: 'chartsheet' };
const VISIBILITIES = ['visible', 'hidden', 'veryHidden', 'veryHidden'] as const;

const KEPT = new Set<number>([
  RecordId.CodePage,
  RecordId.Date1904,
  RecordId.Window1,
  RecordId.Font,
  RecordId.Format,
  RecordId.XF,
  RecordId.XFCRC,
  RecordId.XFExt,
  RecordId.Style,
  RecordId.Palette,
  RecordId.Theme,
  RecordId.ContinueFrt12,
  RecordId.BoundSheet8,
  RecordId.SupBook,
  RecordId.ExternSheet,
  RecordId.ExternName,
  RecordId.Lbl,
]);
/** These may be large, so only their place is noted. */
const LOCATED = new Set<number>([RecordId.SST, RecordId.MsoDrawingGroup]);

/** The version and kind of the stream's first BOF record, and its cipher if it has one. */
async function readHead(
  source: ByteSource,
  context: ReadContext,
): Promise<{ version: number; kind: number; cipher?: RecordCipher }> {
  const bytes = await new BiffStream(source, context.signal).chunk(0);
  const [id, version, kind] = [u16(bytes, 0), u16(bytes, 4), u16(bytes, 6)];
  const old = id === RecordId.BOF ? OLD_VERSIONS.indexOf(version) : OLD_BOFS.indexOf(id);
  if (old >= 0) {
    const reason = `this is an Excel ${old + 2} file (BIFF${old + 2}), which sheetpipe does not read; save it as xlsx`;
    throw new SheetError('UNSUPPORTED_FORMAT', reason);
  }
  if (id !== RecordId.BOF) throw damaged('its workbook stream does not start as one must');
  for (let at = 0; at < bytes.length && u16(bytes, at) !== RecordId.EOF; at = recordEnd(bytes, at)) {
    if (u16(bytes, at) !== RecordId.FilePass) continue;
    const { recordCipher } = await import('../../crypto/records.js');
    return { version, kind, cipher: await recordCipher(bytes.subarray(at + 4, recordEnd(bytes, at)), context) };
  }
  return { version, kind };
}

async function collectRecords(stream: BiffStream): Promise<BiffRecord[]> {
  const records: BiffRecord[] = [];
  for await (const batch of stream.records(0, undefined, (id) => KEPT.has(id))) {
    for (const record of batch) {
      const last = records.at(-1);
      if (record.id !== RecordId.ContinueFrt12) {
        if (KEPT.has(record.id) || LOCATED.has(record.id)) records.push(record);
      } else if (last?.end === record.start) {
        last.pieces.push(record.pieces[0].subarray(FRT_HEADER_SIZE));
        last.end = record.end;
      }
    }
  }
  return records;
}

/** Without a CodePage record, the default font's character set says the most. */
function codePageOf(records: BiffRecord[]): number {
  const [stated, font] = [RecordId.CodePage, RecordId.Font].map(
    (id) => records.find((record) => record.id === id)?.pieces[0],
  );
  return stated ? u16(stated, 0) : (CHARSET_CODE_PAGES[font?.[12] ?? 0] ?? WESTERN);
}

function readSheetEntry(fields: Fields, position: number): SheetEntry {
  return {
    position: fields.u32(),
    visibility: VISIBILITIES[fields.u8() & 3],
    kind: SHEET_KINDS[fields.u8()] ?? 'other',
    name: fields.shortText() || `Sheet${position + 1}`,
  };
}

export async function readGlobals(source: ByteSource, context: ReadContext): Promise<Globals> {
  const { limits, warn } = context;
  const { version, kind, cipher } = await readHead(source, context);
  const stream = new BiffStream(source, context.signal, cipher);
  const records = await collectRecords(stream);
  const legacyText = version === BiffVersion.Biff8 ? undefined : await codePageDecoder(codePageOf(records), warn);
  const withId = (id: number): BiffRecord[] => records.filter((record) => record.id === id);
  const fieldsOf = (id: number): Fields[] => withId(id).map(({ pieces }) => new Fields(pieces, legacyText));
  const wordOf = (id: number, at: number): number => u16(withId(id)[0]?.pieces[0] ?? Buffer.alloc(0), at);

  // Simple exporters write one worksheet with no workbook around it.
  const lone: SheetEntry = { name: 'Sheet1', position: 0, kind: 'worksheet', visibility: 'visible' };
  const sheets = kind === Substream.Worksheet ? [lone] : fieldsOf(RecordId.BoundSheet8).map(readSheetEntry);
  if (sheets.length === 0) throw damaged('it lists no sheets');
  if (sheets.length > limits.entries) throw overLimit(limits, 'entries', 'the number of sheets');

  const colors = new Colors();
  for (const palette of fieldsOf(RecordId.Palette))
    unlessDamaged('the palette', warn, () => colors.readPalette(palette));
  for (const theme of fieldsOf(RecordId.Theme).slice(0, 1)) await colors.readTheme(theme.bytes, context);

  const labels = fieldsOf(RecordId.Lbl).map(
    (rest): Label =>
      unlessDamaged('a defined name', warn, () => readLabel(rest)) ?? {
        name: '#NAME?',
        hidden: true,
        isCode: true,
        formulaSize: 0,
        rest,
      },
  );
  const links = new Links(
    sheets.map(({ name }) => name),
    labels,
  );
  for (const { id, pieces } of records) {
    if (Links.takes(id)) unlessDamaged('a link', warn, () => links.add(id, new Fields(pieces, legacyText)));
  }

  const [activeSheet, firstSheet] = [10, 12]
    .map((at) => wordOf(RecordId.Window1, at))
    .map((tab) => (tab < sheets.length ? tab : 0));
  const drawingGroup = withId(RecordId.MsoDrawingGroup);
  return {
    context,
    stream,
    legacyText,
    sheets,
    colors,
    styles: new Styles(fieldsOf, colors, context),
    links,
    names: definedNames(labels, links, sheets.length, warn),
    date1904: wordOf(RecordId.Date1904, 0) !== 0,
    activeSheet,
    firstSheet,
    pictures: once(() => readPictures(stream, drawingGroup, warn)),
    strings: new SharedStrings(stream, withId(RecordId.SST)[0] ?? { start: 0, end: 0 }, context),
  };
}
