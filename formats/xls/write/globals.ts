import type { WorkbookSource } from '../../model/source.js';
import { MAX_RECORD_SIZE, RecordId, Substream } from '../records.js';
import { Bytes } from './bytes.js';
import type { BookContext } from './context.js';
import type { DrawingGroup } from './drawing-group.js';
import type { Palette } from './palette.js';
import { joinParts, type Part, partOf } from './record-spool.js';
import { beginSubstream } from './substream.js';
import type { Tab } from './view.js';
import type { PlacedSheet } from './worksheet.js';

/** A sheet as the workbook lists it. */
export interface ListedSheet extends Tab {
  name: string;
  /** 0 is visible, 1 hidden and 2 very hidden. */
  state: number;
  isChart: boolean;
  place: PlacedSheet;
}

const UTF_16 = 1200;
const WRITE_ACCESS_SIZE = 112;
/** Its place and size in twips, then flags for both scroll bars and the tabs (MS-XLS 2.4.345). */
const WINDOW = [240, 15, 16_095, 9660, 0x38];
/** In thousandths of the window's width. */
const TAB_BAR_WIDTH = 600;
const CHART_SHEET = 2;

/** The records before the fonts, in the order of 2.1.7.20.3. */
function settings({ date1904, firstSheet = 0 }: WorkbookSource, sheets: readonly ListedSheet[]): Bytes {
  const out = beginSubstream(Substream.Globals);
  out.record(RecordId.InterfaceHdr, UTF_16).record(RecordId.Mms, 0).record(RecordId.InterfaceEnd);
  out.open(RecordId.WriteAccess).longText('sheetpipe');
  out.encoded(' '.repeat(WRITE_ACCESS_SIZE - out.used), 'latin1').end();
  out.record(RecordId.CodePage, UTF_16).record(RecordId.DSF, 0);
  if (sheets.length * 2 <= MAX_RECORD_SIZE) out.record(RecordId.RRTabId, ...sheets.map((_, i) => i + 1));
  out.record(RecordId.BuiltInFnGroupCount, 14);
  for (const id of [
    RecordId.WinProtect,
    RecordId.Protect,
    RecordId.Password,
    RecordId.Prot4Rev,
    RecordId.Prot4RevPass,
  ]) {
    out.record(id, 0);
  }
  const [active, selected] = [sheets.findIndex((tab) => tab.active), sheets.filter((tab) => tab.selected).length];
  out.record(RecordId.Window1, ...WINDOW, active, Math.min(firstSheet, sheets.length - 1), selected, TAB_BAR_WIDTH);
  out.record(RecordId.Backup, 0).record(RecordId.HideObj, 0).record(RecordId.Date1904, Number(date1904));
  return out.record(RecordId.CalcPrecision, 1).record(RecordId.RefreshAll, 0).record(RecordId.BookBool, 0);
}

/** The whole Workbook stream: the globals, which could not be known until now, and then the sheets. */
export function workbookStream(
  book: WorkbookSource,
  sheets: readonly ListedSheet[],
  { out, styles, links, strings }: BookContext,
  { palette, drawings }: { palette: Palette; drawings: DrawingGroup },
): Part {
  const head = settings(book, sheets);
  styles.write(head, palette);
  head.record(RecordId.UsesELFs, 0);
  // 2.4.28. Each starts with its sheet's position, which is filled in below.
  const pointers = sheets.map(({ name, state, isChart }) => {
    const at = head.open(RecordId.BoundSheet8).length;
    head
      .u32(0)
      .u8(state)
      .u8(isChart ? CHART_SHEET : 0)
      .shortText(name)
      .end();
    return at;
  });
  const tables = out.capture(() => {
    out.record(RecordId.Country, 1, 1);
    links.write(out);
    drawings.write(out);
  });
  const parts = [
    partOf(head),
    tables,
    strings.finish(head.length + tables.size),
    partOf(new Bytes().record(RecordId.EOF)),
  ];
  let position = joinParts(parts).size;
  for (const [i, { place }] of sheets.entries()) {
    head.bytes.writeUInt32LE(position >>> 0, pointers[i]);
    const part = place(position);
    parts.push(part);
    position += part.size;
  }
  return joinParts(parts);
}
