import { printRanges, rangesIn } from '../../formula/layout-names.js';
import { contains } from '../../model/address.js';
import { emptyLayout, type Protection, type SheetLayout, type SheetView } from '../../model/layout.js';
import type { DefinedName } from '../../model/source.js';
import { pixelsToWidth } from '../../model/units.js';
import { FRT_HEADER_SIZE, PERMISSIONS, PROTECTION_FEATURE, TWIPS_PER_POINT, WIDTH_UNITS } from '../codes.js';
import { RecordId, XLS_COLUMNS } from '../records.js';
import { ColumnReader } from './columns.js';
import { ConditionalReader } from './conditional.js';
import { DrawingReader } from './drawing.js';
import { bit, bits, Fields, orderedRange } from './fields.js';
import type { Globals } from './globals.js';
import { readHyperlink, readTooltip } from './hyperlink.js';
import { PAGE_READERS } from './page.js';
import type { SheetIndex } from './sheet-index.js';
import { readValidation } from './validation.js';

/** What the model has no record for, by the record that shows a sheet has it. */
const UNMODELLED = new Map<number, string>([
  [RecordId.AutoFilter, 'filter criteria'],
  [RecordId.BkHim, 'background pictures'],
  [RecordId.HFPicture, 'header and footer pictures'],
  [RecordId.SxView, 'pivot tables'],
  [RecordId.Qsi, 'data connections'],
  [RecordId.Feature11, 'tables'],
  [RecordId.Feature12, 'tables'],
]);

const TOP_LEFT_PANE = 3;
const STANDARD_WIDTH = 8;

/** Gathers a sheet's layout from its records. */
export class LayoutReader {
  readonly #globals: Globals;
  readonly #layout = emptyLayout();
  readonly #columns: ColumnReader;
  readonly #drawing: DrawingReader;
  readonly #conditional: ConditionalReader;
  readonly #unmodelled = new Set<string>();
  readonly #selections = new Map<number, SheetView['selection']>();
  readonly #protection: Protection & { attributes: Record<string, string> } = { attributes: {} };
  #isProtected = false;
  #isFrozen = false;
  #fitsToPages = false;
  #hasFilter = false;
  #activePane = TOP_LEFT_PANE;
  #windows = 0;

  constructor(globals: Globals) {
    this.#globals = globals;
    this.#columns = new ColumnReader(globals.styles);
    this.#drawing = new DrawingReader(globals);
    this.#conditional = new ConditionalReader(globals);
  }

  add(id: number, pieces: Buffer[]): void {
    const noun = UNMODELLED.get(id);
    if (noun) this.#unmodelled.add(noun);
    else if (DrawingReader.takes(id)) this.#drawing.add(id, pieces);
    else {
      const fields = new Fields(pieces, this.#globals.legacyText);
      if (ConditionalReader.takes(id)) this.#conditional.add(id, fields);
      PAGE_READERS.get(id)?.(fields, this.#layout.page);
      this.#addGrid(id, fields);
      this.#addProtection(id, fields);
      // A sheet has these for each window of the workbook. The first window's count.
      if (id === RecordId.Window2) this.#windows++;
      if (this.#windows <= 1) this.#addView(id, fields);
    }
  }

  /** `names` are the sheet's own. */
  async finish(index: SheetIndex, names: DefinedName[]): Promise<SheetLayout> {
    const layout = this.#layout;
    const { view, page } = layout;
    layout.columns = this.#columns.finish();
    layout.conditionalFormats = this.#conditional.finish();
    Object.assign(page, printRanges(names), {
      fit: this.#fitsToPages ? (page.fit ?? { wide: 1, high: 1 }) : undefined,
    });
    // Excel keeps a filter's range after the filter is gone.
    if (this.#hasFilter)
      [layout.autofilter] = rangesIn(names.find(({ name }) => name.endsWith('._FilterDatabase'))?.formula);
    if (this.#isProtected) layout.protection = this.#protection;
    if (view.panes) view.panes.frozen = this.#isFrozen;
    view.selection = this.#selections.get(this.#activePane) ?? this.#selections.get(TOP_LEFT_PANE);
    if (index.hasDataTables) this.#unmodelled.add('data tables');
    await this.#drawing.finish(layout, index.rows, this.#unmodelled);
    layout.unmodelled = [...this.#unmodelled];
    return layout;
  }

  #addGrid(id: number, fields: Fields): void {
    const layout = this.#layout;
    switch (id) {
      case RecordId.ColInfo:
        this.#columns.add(fields);
        break;
      case RecordId.DefColWidth: {
        // Excel adds padding to these digits and rounds up to a multiple of eight pixels.
        const digits = fields.u16() || STANDARD_WIDTH;
        if (digits !== STANDARD_WIDTH) layout.defaultColumnWidth ??= pixelsToWidth(Math.ceil((digits * 7 + 5) / 8) * 8);
        break;
      }
      case RecordId.DxGCol:
        layout.defaultColumnWidth = fields.u16() / WIDTH_UNITS || undefined;
        break;
      case RecordId.DefaultRowHeight:
        layout.defaultRowHeight = fields.skip(2).u16() / TWIPS_PER_POINT || undefined;
        break;
      case RecordId.WsBool: {
        const flags = fields.u16();
        Object.assign(layout.outline, {
          autoStyle: bit(flags, 5),
          summaryBelow: bit(flags, 6),
          summaryRight: bit(flags, 7),
        });
        this.#fitsToPages = bit(flags, 8);
        break;
      }
      case RecordId.MergeCells:
        for (let left = fields.u16(); left > 0; left--) layout.merges.push(fields.range());
        break;
      case RecordId.AutoFilterInfo:
        this.#hasFilter = true;
        break;
      case RecordId.HLink:
        layout.hyperlinks.push(...[readHyperlink(fields) ?? []].flat());
        break;
      case RecordId.HLinkTooltip:
        Object.assign(layout.hyperlinks.at(-1) ?? {}, { tooltip: readTooltip(fields) });
        break;
      case RecordId.Dv:
        layout.validations.push(...[readValidation(fields, this.#globals.links) ?? []].flat());
        break;
      case RecordId.SheetExt:
        layout.view.tabColor = this.#readTabColor(fields);
    }
  }

  /** 2.4.259. The exact colour counts only if an older Excel has not changed the index since. */
  #readTabColor(fields: Fields): SheetView['tabColor'] {
    const { colors } = this.#globals;
    const index = bits(fields.skip(FRT_HEADER_SIZE + 4).u32(), 0, 7);
    const near = colors.indexed(index);
    const exact =
      near && fields.remaining >= 20 && bits(fields.u32(), 0, 7) === index ? colors.readRuleColor(fields) : undefined;
    return exact && exact.rgb !== near?.rgb ? exact : near;
  }

  #addProtection(id: number, fields: Fields): void {
    const { attributes } = this.#protection;
    if (id === RecordId.Protect) this.#isProtected = fields.u16() !== 0;
    else if (id === RecordId.Password) this.#protection.passwordHash = fields.u16() || undefined;
    else if (id === RecordId.ObjProtect && fields.u16()) attributes.objects = '1';
    else if (id === RecordId.ScenarioProtect && fields.u16()) attributes.scenarios = '1';
    else if (
      id === RecordId.FeatHdr &&
      fields.skip(FRT_HEADER_SIZE).u16() === PROTECTION_FEATURE &&
      fields.remaining >= 7
    ) {
      const allowed = fields.skip(5).u16();
      for (const [i, name] of PERMISSIONS.entries()) {
        // xlsx says what is locked, and by default that is all but selecting.
        if (bit(allowed, i + 2) !== name.startsWith('select')) attributes[name] = bit(allowed, i + 2) ? '0' : '1';
      }
    }
  }

  #addView(id: number, fields: Fields): void {
    const { view, outline } = this.#layout;
    if (id === RecordId.Window2) {
      const flags = fields.u16();
      [view.formulas, view.gridlines, view.headings, this.#isFrozen, view.zeros] = [0, 1, 2, 3, 4].map((at) =>
        bit(flags, at),
      );
      [view.rightToLeft, outline.visible, view.selected] = [6, 7, 9].map((at) => bit(flags, at));
    } else if (id === RecordId.Scl) {
      const zoom = Math.round((100 * fields.u16()) / fields.u16());
      if (zoom >= 10 && zoom <= 400) view.zoom = zoom;
    } else if (id === RecordId.Pane) {
      const [x, y, topRow, leftCol] = [fields.u16(), fields.u16(), fields.u16(), fields.u16() % XLS_COLUMNS];
      if (x > 0 || y > 0) view.panes = { frozen: false, y, x, topRow, leftCol };
      this.#activePane = fields.u8();
    } else if (id === RecordId.Selection) this.#selections.set(fields.u8(), readSelection(fields));
  }
}

/** 2.4.248. Of several ranges, the one with the active cell. */
function readSelection(fields: Fields): SheetView['selection'] {
  const active = { row: fields.u16(), col: fields.u16() % XLS_COLUMNS };
  const ranges = Array.from({ length: fields.skip(2).u16() }, () =>
    orderedRange(fields.u16(), fields.u16(), fields.u8(), fields.u8()),
  );
  const range = ranges.find((each) => contains(each, active.row, active.col));
  return { active, range: range ?? orderedRange(active.row, active.row, active.col, active.col) };
}
