import { intersection } from '../../model/address.js';
import type { Protection } from '../../model/layout.js';
import { DEFAULT_COLUMN_WIDTH } from '../../model/units.js';
import { FRT_HEADER_SIZE, PERMISSIONS, PROTECTION_FEATURE, WIDTH_UNITS } from '../codes.js';
import { RECORD_HEADER_SIZE, RecordId, Substream, XLS_COLUMNS } from '../records.js';
import { flags } from './bytes.js';
import { writeConditionalFormats } from './conditional.js';
import type { SheetContext } from './context.js';
import { writeDrawing } from './drawing.js';
import type { DrawingGroup } from './drawing-group.js';
import { writeHyperlinks } from './hyperlinks.js';
import { clamp, GRID, inGroupsOf, onGrid } from './limits.js';
import { writeBreaks, writePageSetup } from './page.js';
import type { Palette } from './palette.js';
import { joinParts, type Part, partOf } from './record-spool.js';
import { type CellTable, defaultHeight, MAX_OUTLINE_LEVEL } from './rows.js';
import { beginSubstream } from './substream.js';
import { writeValidations } from './validations.js';
import { type Tab, writeView } from './view.js';

const MERGES_PER_RECORD = 1026;
const STANDARD_WIDTH = 8;

/** A sheet's substream, given where it starts in the workbook's stream. Its size does not depend on that. */
export type PlacedSheet = (position: number) => Part;

function storedWidth(width: number): number {
  return clamp(width * WIDTH_UNITS, 0, 0xffff);
}

/** The width of an outline's margin, and one more than its depth (MS-XLS 2.4.134). */
function gutter(level: number): [number, number] {
  return level > 0 ? [17 + 12 * level, Math.min(level, MAX_OUTLINE_LEVEL) + 1] : [0, 0];
}

/** 2.1.7.20.6, GLOBALS: automatic calculation without iteration, and what concerns the whole grid. */
function writeGridSettings(context: SheetContext, rowLevel: number): void {
  const { out, layout } = context;
  const { page, outline, columns } = layout;
  out.record(RecordId.CalcMode, 1).record(RecordId.CalcCount, 100).record(RecordId.CalcRefMode, 1);
  out.record(RecordId.CalcIter, 0).open(RecordId.CalcDelta).f64(0.001).end().record(RecordId.CalcSaveRecalc, 1);
  out.record(RecordId.PrintRowCol, Number(page.headings)).record(RecordId.PrintGrid, Number(page.gridlines));
  out.record(RecordId.GridSet, 1);
  const [rows, cols] = [rowLevel, columns.reduce((most, { level = 0 }) => Math.max(most, level), 0)].map(gutter);
  out.record(RecordId.Guts, rows[0], cols[0], rows[1], cols[1]);
  const { twips, fixed } = defaultHeight(context);
  out.record(RecordId.DefaultRowHeight, Number(fixed), twips);
  // 2.4.351. The lowest bit shows automatic page breaks, and Excel 97 shows the outline by the last one here.
  const options = flags(outline.autoStyle, outline.summaryBelow, outline.summaryRight, Boolean(page.fit), false, true);
  out.record(RecordId.WsBool, 1 | (options << 5));
  writeBreaks(context);
}

function isSet(attribute: string | undefined, byDefault = false): boolean {
  return attribute === undefined ? byDefault : attribute === '1' || attribute === 'true';
}

/** PROTECTION. */
function writeProtection({ out, warn }: SheetContext, { passwordHash, attributes = {} }: Protection): void {
  out.record(RecordId.Protect, 1);
  if (isSet(attributes.scenarios)) out.record(RecordId.ScenarioProtect, 1);
  if (isSet(attributes.objects)) out.record(RecordId.ObjProtect, 1);
  if (passwordHash) out.record(RecordId.Password, passwordHash);
  else if (attributes.hashValue) {
    warn('NOT_CARRIED', "xls cannot hold this kind of password, so the sheet's protection has none");
  }
}

/** 2.4.112 with an EnhancedProtection. xlsx says what is locked, and by default that is all but selecting. */
function writePermissions({ out }: SheetContext, { attributes = {} }: Protection): void {
  const allowed = ['objects', 'scenarios', ...PERMISSIONS].map(
    (name, i) => !isSet(attributes[name], i >= 2 && !name.startsWith('select')),
  );
  out
    .openFuture(RecordId.FeatHdr)
    .u16(PROTECTION_FEATURE)
    .u8(1)
    .u32(-1)
    .u32(flags(...allowed))
    .end();
}

/** COLUMNS, the filter's size, and Dimensions (2.4.90). */
function writeColumns({ out, layout, styles, warn }: SheetContext, { extent }: CellTable): void {
  out.record(RecordId.DefColWidth, STANDARD_WIDTH);
  for (const { first, last, width, hidden, level = 0, collapsed, style = 0 } of layout.columns) {
    if (first >= XLS_COLUMNS) {
      warn('NOT_CARRIED', 'the settings of columns past IV, the last of xls, are left out');
      break;
    }
    const options =
      flags(hidden || width === 0, width !== undefined) |
      (clamp(level, 0, MAX_OUTLINE_LEVEL) << 8) |
      (collapsed ? 0x1000 : 0);
    const stored = storedWidth(width ?? layout.defaultColumnWidth ?? DEFAULT_COLUMN_WIDTH);
    out.record(RecordId.ColInfo, first, Math.min(last, XLS_COLUMNS - 1), stored, styles.xf(style), options, 0);
  }
  const filter = layout.autofilter && intersection(layout.autofilter, GRID);
  if (filter) out.record(RecordId.AutoFilterInfo, filter.right - filter.left + 1);
  const { top = 0, bottom = -1, left = 0, right = -1 } = extent ?? {};
  out
    .open(RecordId.Dimensions)
    .u32(top)
    .u32(bottom + 1);
  out.words(right < 0 ? 0 : left, right + 1, 0).end();
}

/** What follows the cells, in the order of 2.1.7.20.5. */
function writeTail(context: SheetContext, tab: Tab, palette: Palette): void {
  const { out, layout, warn } = context;
  writeView(context, tab);
  if (layout.defaultColumnWidth !== undefined) out.record(RecordId.DxGCol, storedWidth(layout.defaultColumnWidth));
  for (const merges of inGroupsOf(MERGES_PER_RECORD, onGrid(layout.merges, 'merged cells', warn))) {
    out.open(RecordId.MergeCells).ranges(merges).end();
  }
  writeConditionalFormats(context, palette);
  writeHyperlinks(context);
  writeValidations(context);
  const { tabColor } = layout.view;
  if (tabColor)
    out
      .openFuture(RecordId.SheetExt)
      .u32(FRT_HEADER_SIZE + 8)
      .u32(palette.indexOf(tabColor))
      .end();
  if (layout.protection) writePermissions(context, layout.protection);
  out.record(RecordId.EOF);
}

/** Writes the records around a sheet's cells. */
export function finishWorksheet(
  context: SheetContext,
  cells: CellTable,
  tab: Tab,
  { palette, drawings }: { palette: Palette; drawings: DrawingGroup },
): PlacedSheet {
  const { out, layout } = context;
  const settings = out.capture(() => {
    writeGridSettings(context, cells.outlineLevel);
    writePageSetup(context);
    if (layout.protection) writeProtection(context, layout.protection);
  });
  const columns = out.capture(() => writeColumns(context, cells));
  const tail = out.capture(() => {
    writeDrawing(context, drawings, cells.heights);
    writeTail(context, tab, palette);
  });
  return (position) => {
    // 2.4.144. The Index points to the DefColWidth record and to every DBCell.
    const { extent, blockEnds, records } = cells;
    const head = beginSubstream(Substream.Worksheet);
    const columnsAt = position + head.length + RECORD_HEADER_SIZE + 16 + blockEnds.length * 4 + settings.size;
    head
      .open(RecordId.Index)
      .u32(0)
      .u32(extent?.top ?? 0)
      .u32((extent?.bottom ?? -1) + 1)
      .u32(columnsAt);
    for (const end of blockEnds) head.u32(columnsAt + columns.size + end);
    return joinParts([partOf(head.end()), settings, columns, records, tail]);
  };
}
