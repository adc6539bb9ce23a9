import type { Range } from '../../formats/model/address.js';
import { type ColumnSpan, spanAt } from '../../formats/model/layout.js';
import { RangeIndex } from '../../formats/model/range-index.js';
import { type Row, RowBuilder } from '../../formats/model/row.js';
import type { ReadOptions, SheetSource } from '../../formats/model/source.js';
import type { Settings } from './options.js';
import { spreadMerges } from './spread-merges.js';

/** What a pass over a whole sheet learns. */
export interface Survey {
  /** The smallest range that holds every stored cell. */
  extent: Range | undefined;
  hiddenRows: RangeIndex;
}

function filtered(row: Row, settings: Settings, columns: readonly ColumnSpan[], builder: RowBuilder): Row {
  const hidden = settings.skip_hidden && row.props?.hidden;
  for (let i = 0; i < row.cols.length && !hidden; i++) {
    let value = row.values[i];
    if (settings.spaces_are_empty && typeof value === 'string' && value.trim() === '') value = null;
    if (settings.values_only && (value === null || value === '')) continue;
    if (!spanAt(columns, row.cols[i])?.hidden) builder.add(row.cols[i], value, row.styles[i], row.details?.[i]);
  }
  return builder.finish(row.index, row.props);
}

export async function survey(batches: AsyncIterable<Row[]>): Promise<Survey> {
  let extent: Range | undefined;
  const hidden: Range[] = [];
  for await (const rows of batches) {
    for (const { index, cols, props } of rows) {
      const run = hidden.at(-1);
      if (props?.hidden && run?.bottom === index - 1) run.bottom = index;
      else if (props?.hidden) hidden.push({ top: index, left: 0, bottom: index, right: 0 });
      if (cols.length === 0) continue;
      extent ??= { top: index, left: cols[0], bottom: index, right: 0 };
      extent.left = Math.min(extent.left, cols[0]);
      extent.right = Math.max(extent.right, cols[cols.length - 1]);
      extent.bottom = index;
    }
  }
  return { extent, hiddenRows: new RangeIndex(hidden) };
}

/** Whether the settings change which cells a sheet has. */
export function filtersCells({ values_only, spaces_are_empty, skip_hidden }: Settings): boolean {
  return values_only || spaces_are_empty || skip_hidden;
}

/** A sheet's rows as the workbook's settings present them. */
export async function* presentedRows(
  sheet: SheetSource,
  settings: Settings,
  options: ReadOptions,
): AsyncGenerator<Row[]> {
  let batches = sheet.batches(options);
  if (settings.spread_merged_values && settings.merge_data) {
    const extent = async (): Promise<Range | undefined> => (await survey(sheet.batches({ shapeOnly: true }))).extent;
    batches = await spreadMerges(batches, (await sheet.layout()).merges, extent);
  }
  if (!filtersCells(settings)) return yield* batches;
  const columns = settings.skip_hidden && settings.column_formats ? await sheet.columns() : [];
  const builder = new RowBuilder();
  for await (const rows of batches) yield rows.map((row) => filtered(row, settings, columns, builder));
}
