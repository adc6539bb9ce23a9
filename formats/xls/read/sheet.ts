import { unlessDamaged } from '../../io/tolerance.js';
import { SheetError, type Warn, withPlace } from '../../model/errors.js';
import type { ColumnSpan, SheetLayout } from '../../model/layout.js';
import { once } from '../../model/once.js';
import type { Row } from '../../model/row.js';
import type { ReadOptions, SheetSource, Visibility } from '../../model/source.js';
import { RecordId } from '../records.js';
import { CellFormulas } from './cell-formulas.js';
import { cellRuns } from './cell-order.js';
import { CellDecoder } from './cells.js';
import { ColumnReader } from './columns.js';
import { bit, Fields } from './fields.js';
import type { Globals, SheetEntry } from './globals.js';
import { Links } from './links.js';
import { CELL_SIZES, indexSheet, type SheetIndex } from './sheet-index.js';
import { recordEnd, u16 } from './stream.js';

const BATCH_ROWS = 1000;
/** Enough for the records before WsBool, of which only the row index is long. */
const HEAD_SIZE = 1 << 14;

/** One tab of an xls workbook. */
class XlsSheet implements SheetSource {
  readonly name: string;
  readonly visibility: Visibility;
  kind: SheetSource['kind'];
  chartRecords: Uint8Array | undefined;
  readonly #globals: Globals;
  readonly #entry: SheetEntry;
  readonly #tab: number;
  readonly #warn: Warn;
  readonly #index = once((): Promise<SheetIndex> => indexSheet(this.#globals.stream, this.#entry.position));
  readonly columns = once((): Promise<ColumnSpan[]> => this.#placed(this.#readColumns()));
  readonly layout = once((): Promise<SheetLayout> => this.#placed(this.#readLayout()));

  constructor(globals: Globals, tab: number) {
    this.#globals = globals;
    this.#tab = tab;
    this.#entry = globals.sheets[tab];
    this.name = this.#entry.name;
    this.kind = this.#entry.kind;
    this.visibility = this.#entry.visibility;
    this.#warn = (code, reason, place) => globals.context.warn(code, reason, { sheet: this.name, ...place });
  }

  /** Reads what must be known on opening. Damage is left for whoever reads the sheet to find. */
  async peek(): Promise<void> {
    const { stream, legacyText } = this.#globals;
    try {
      if (this.kind === 'chartsheet' && !legacyText) this.chartRecords = await stream.extent(await this.#index());
      if (this.kind === 'worksheet' && isDialog(await stream.chunk(this.#entry.position, HEAD_SIZE)))
        this.kind = 'other';
    } catch (error) {
      if (!(error instanceof SheetError && error.code === 'DAMAGED_FILE')) throw error;
    }
  }

  async *batches({ formulas, richText = false, onProgress }: ReadOptions = {}): AsyncGenerator<Row[]> {
    if (this.kind !== 'worksheet') return;
    const { stream, strings } = this.#globals;
    try {
      const index = await this.#index();
      const cellFormulas = formulas ? new CellFormulas(await this.#links(), this.#warn) : undefined;
      const decoder = new CellDecoder(this.#globals, index.rows, cellFormulas, richText);
      for await (const run of cellRuns(stream, index)) {
        await strings.load(run.strings);
        yield* inBatches(decoder.decode(run.bytes));
        onProgress?.(run.progress);
      }
      yield* inBatches(decoder.end());
    } catch (error) {
      throw withPlace(error, { sheet: this.name });
    }
  }

  /** Before Excel 97, each sheet lists for itself what its formulas refer to. */
  async #links(): Promise<Links> {
    const { links, legacyText } = this.#globals;
    if (!legacyText) return links;
    const own = links.forSheet();
    await this.#eachSetting(Links.takes, (id, pieces) => own.add(id, new Fields(pieces, legacyText)));
    return own;
  }

  async #readColumns(): Promise<ColumnSpan[]> {
    const columns = new ColumnReader(this.#globals.styles);
    await this.#eachSetting(
      (id) => id === RecordId.ColInfo,
      (_, pieces) => columns.add(new Fields(pieces)),
    );
    return columns.finish();
  }

  async #readLayout(): Promise<SheetLayout> {
    const { LayoutReader } = await import('./layout.js');
    const reader = new LayoutReader({ ...this.#globals, context: { ...this.#globals.context, warn: this.#warn } });
    await this.#eachSetting(
      (id) => CELL_SIZES[id] === 0 && id !== RecordId.Row,
      (id, pieces) => reader.add(id, pieces),
    );
    return reader.finish(
      await this.#index(),
      this.#globals.names.filter(({ sheet }) => sheet === this.#tab),
    );
  }

  /** Visits the records that are not about cells, but for those of custom views, which repeat the sheet's own. */
  async #eachSetting(wanted: (id: number) => boolean, visit: (id: number, pieces: Buffer[]) => void): Promise<void> {
    let inCustomView = false;
    for (const { start, end } of (await this.#index()).settings) {
      for await (const records of this.#globals.stream.records(start, end, wanted)) {
        for (const { id, pieces } of records) {
          if (id === RecordId.UserSViewBegin || id === RecordId.UserSViewEnd)
            inCustomView = id === RecordId.UserSViewBegin;
          else if (wanted(id) && !inCustomView)
            unlessDamaged(`a setting (record ${id})`, this.#warn, () => visit(id, pieces));
        }
      }
    }
  }

  #placed<T>(work: Promise<T>): Promise<T> {
    return work.catch((error) => Promise.reject(withPlace(error, { sheet: this.name })));
  }
}

/** The workbook lists a dialog sheet as a worksheet. Its WsBool record tells them apart (MS-XLS 2.4.351). */
function isDialog(head: Buffer): boolean {
  for (let at = 0; at < head.length && u16(head, at) !== RecordId.EOF; at = recordEnd(head, at)) {
    if (u16(head, at) === RecordId.WsBool) return bit(u16(head, at + 4), 4);
  }
  return false;
}

function* inBatches(rows: Row[]): Generator<Row[]> {
  for (let at = 0; at < rows.length; at += BATCH_ROWS) yield rows.slice(at, at + BATCH_ROWS);
}

export async function openSheet(globals: Globals, tab: number): Promise<SheetSource> {
  const sheet = new XlsSheet(globals, tab);
  await sheet.peek();
  return sheet;
}
