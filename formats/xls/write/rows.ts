import type { Range } from '../../model/address.js';
import { checkSignal } from '../../model/errors.js';
import type { SheetLayout } from '../../model/layout.js';
import type { Row, RowProps } from '../../model/row.js';
import type { SheetSource } from '../../model/source.js';
import { DEFAULT_ROW_HEIGHT } from '../../model/units.js';
import { DEFAULT_XF, TWIPS_PER_POINT } from '../codes.js';
import { RECORD_HEADER_SIZE, RecordId, XLS_ROWS } from '../records.js';
import { flags } from './bytes.js';
import { BLANKS_PAST_GRID, CellWriter, isBlank } from './cells.js';
import type { SheetContext } from './context.js';
import { clamp, tooMany } from './limits.js';
import type { Part } from './record-spool.js';

const BLOCK_ROWS = 32;
const ROW_RECORD_SIZE = RECORD_HEADER_SIZE + 16;
/** A bit of a Row record's flags that is always set. */
const ROW_RESERVED = 0x100;
export const MAX_OUTLINE_LEVEL = 7;

/** A sheet's rows as records, with what its other records must know of them. */
export interface CellTable {
  records: Part;
  /** Where each DBCell record is among them. */
  blockEnds: number[];
  /** The rows that have a record, and the columns that have a cell. */
  extent: Range | undefined;
  outlineLevel: number;
  /** In twips, where a row's is not the default. Kept only if there are shapes to place. */
  heights: Map<number, number>;
}

function twipsOf(points: number): number {
  return clamp(points * TWIPS_PER_POINT, 2, 8179);
}

/** The height of rows that have none. It is fixed if it is not about what the default font needs. */
export function defaultHeight({ layout, styles }: SheetContext): { twips: number; fixed: boolean } {
  const { size } = styles.defaultFont;
  const points = layout.defaultRowHeight;
  const fixed = points !== undefined && points !== DEFAULT_ROW_HEIGHT && (points < size || points > size * 1.6);
  return { twips: twipsOf(points ?? DEFAULT_ROW_HEIGHT), fixed };
}

function hasShapes({ images, comments }: SheetLayout): boolean {
  return images.length + comments.length > 0;
}

/** Writes rows in blocks: their Row records, their cells, and a DBCell that points back to both (MS-XLS 2.2.1). */
class RowWriter {
  readonly #context: SheetContext;
  readonly #cells: CellWriter;
  readonly #default: { twips: number; fixed: boolean };
  readonly #start: number;
  readonly #table: Omit<CellTable, 'records'> = {
    blockEnds: [],
    extent: undefined,
    outlineLevel: 0,
    heights: new Map(),
  };
  /** The bytes of cells in each row of the open block. */
  #sizes: number[] = [];
  #next = 0;

  constructor(context: SheetContext) {
    this.#context = context;
    this.#cells = new CellWriter(context);
    this.#default = defaultHeight(context);
    this.#start = context.out.position;
  }

  add(row: Row): void {
    if (row.index < XLS_ROWS) {
      this.#fillArrays(row.index);
      this.#write(row);
    } else if (row.values.every((value, i) => isBlank(value, row.details?.[i]))) {
      this.#context.warn('NOT_CARRIED', BLANKS_PAST_GRID);
    } else throw tooMany(XLS_ROWS, 'rows in a sheet');
  }

  finish(): CellTable {
    this.#fillArrays(XLS_ROWS);
    if (this.#sizes.length > 0) this.#endBlock();
    return { ...this.#table, records: this.#context.out.since(this.#start) };
  }

  /** Adds the rows before `end` that hold nothing but parts of array formulas. */
  #fillArrays(end: number): void {
    while (this.#next < end && this.#cells.arrays.some(({ bottom }) => bottom >= this.#next)) {
      this.#write({ index: this.#next, cols: [], values: [], styles: [], details: undefined, props: undefined });
    }
  }

  #write(row: Row): void {
    const cells = this.#cells;
    const before = cells.out.length;
    const last = cells.write(row);
    const size = cells.out.length - before;
    const [left, end] = size > 0 ? [cells.out.bytes.readUInt16LE(before + RECORD_HEADER_SIZE + 2), last + 1] : [0, 0];
    this.#table.extent ??= { top: row.index, bottom: row.index, left: Infinity, right: -1 };
    const { extent } = this.#table;
    extent.bottom = row.index;
    if (size > 0) [extent.left, extent.right] = [Math.min(extent.left, left), Math.max(extent.right, last)];
    this.#rowRecord(row.index, left, end, row.props);
    this.#next = row.index + 1;
    // The distance to the next row's cells must fit two bytes.
    if (this.#sizes.push(size) === BLOCK_ROWS || size > 0xffff) this.#endBlock();
  }

  /** 2.4.221. */
  #rowRecord(index: number, left: number, end: number, props: RowProps = {}): void {
    const { out, styles, layout } = this.#context;
    const hidden = props.hidden || props.height === 0;
    const twips = props.height ? twipsOf(props.height) : this.#default.twips;
    const fixed = props.height ? props.customHeight : this.#default.fixed;
    const level = clamp(props.level ?? 0, 0, MAX_OUTLINE_LEVEL);
    const options = level | (flags(props.collapsed, hidden, fixed, props.style !== undefined) << 4) | ROW_RESERVED;
    const xf = props.style === undefined ? DEFAULT_XF : styles.xf(props.style);
    out.record(RecordId.Row, index, left, end, twips, 0, 0, options, xf);
    this.#table.outlineLevel = Math.max(this.#table.outlineLevel, level);
    if ((hidden || props.height) && hasShapes(layout)) this.#table.heights.set(index, hidden ? 0 : twips);
  }

  /** 2.4.78. The first offset is from the second Row record, and each other one from the row before's cells. */
  #endBlock(): void {
    const [{ out }, cells, sizes] = [this.#context, this.#cells.out, this.#sizes];
    const rowsSize = sizes.length * ROW_RECORD_SIZE;
    this.#table.blockEnds.push(out.raw(cells.view()).position - this.#start);
    out.open(RecordId.DBCell).u32(rowsSize + cells.length);
    out.words(rowsSize - ROW_RECORD_SIZE, ...sizes.slice(0, -1)).end();
    cells.length = 0;
    this.#sizes = [];
  }
}

/** Takes one pass over a sheet. */
export async function writeRows(sheet: SheetSource, context: SheetContext): Promise<CellTable> {
  const writer = new RowWriter(context);
  for await (const rows of sheet.batches({ formulas: true, richText: true })) {
    checkSignal(context.signal);
    for (const row of rows) writer.add(row);
  }
  return writer.finish();
}
