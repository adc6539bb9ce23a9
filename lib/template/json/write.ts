import { invalid } from '../../../formats/model/errors.js';
import { integerIn } from '../../writer/arguments.js';
import type { Workbook } from '../../writer/workbook.js';
import type { Worksheet } from '../../writer/worksheet.js';
import { blaming, type Path, pathName } from './conform.js';
import type { JsonCell, JsonWorkbook, JsonWorksheet } from './description.js';
import { CellWriter, rangeOf } from './write-cells.js';

const ROWS_BETWEEN_DRAINS = 512;

/** Sizes and formats often run on to the edge of a larger grid than the output's. Only values there are worth an error. */
function withinGrid(data: JsonWorksheet, sheet: Worksheet): JsonWorksheet {
  const { maxRows, maxColumns, format, warn } = sheet.builder.book;
  let isCut = false;
  const cut = <T>(items: T[], limit: number, matters: (item: T) => boolean = () => false): T[] => {
    if (items.length <= limit) return items;
    isCut = true;
    return items.slice(0, Math.max(limit, items.findLastIndex(matters) + 1));
  };
  const hasValue = ({ contents, formula }: JsonCell): boolean => contents !== undefined || formula !== undefined;
  const { cells = [], row_heights = [], column_widths = [] } = data;
  const kept = {
    cells: cut(cells, maxRows, (row) => row.some(hasValue)).map((row) => cut(row, maxColumns, hasValue)),
    row_heights: cut(row_heights, maxRows),
    column_widths: cut(column_widths, maxColumns),
  };
  if (isCut)
    warn(
      'NOT_CARRIED',
      `sizes and formats past the edge of an ${format.name} sheet are left out`,
      sheet.builder.place(),
    );
  return { ...data, ...kept };
}

function writeView(sheet: Worksheet, data: JsonWorksheet, path: Path): void {
  const { column_widths = [], selection, autofilter = [], freeze, split, tab_color, zoom, hidden } = data;
  const at = (key: keyof JsonWorksheet, ...more: Path): Path => [...path, key, ...more];
  for (const [col, width] of column_widths.entries()) {
    if (width !== null) blaming(at('column_widths', col), () => sheet.set_column(col, col, width));
  }
  if (selection) {
    blaming(at('selection'), () => {
      if (selection.length === 3) throw invalid('expected a row and a column, or two of each');
      sheet.set_selection(...(selection as [number, number]));
    });
  }
  for (const [i, range] of autofilter.entries()) {
    blaming(at('autofilter', i), () => {
      const { top, left, bottom, right } = rangeOf(range);
      sheet.autofilter(top, left, bottom, right);
    });
  }
  if (autofilter.length > 1) {
    sheet.builder.book.warn(
      'NOT_CARRIED',
      `${pathName(at('autofilter'))}: a sheet has one filter, so only the last is kept`,
    );
  }
  if (freeze) blaming(at('freeze'), () => sheet.freeze_panes(...(freeze as [number, number])));
  if (split) blaming(at('split'), () => sheet.thaw_panes(...(split as [number])));
  if (tab_color != null) blaming(at('tab_color'), () => sheet.set_tab_color(tab_color));
  if (zoom !== undefined) blaming(at('zoom'), () => sheet.set_zoom(zoom));
  if (hidden) sheet.hide();
}

async function writeRows(sheet: Worksheet, data: JsonWorksheet, writer: CellWriter, path: Path): Promise<void> {
  const { cells = [], row_heights = [], merge = [] } = data;
  for (let row = 0; row < Math.max(cells.length, row_heights.length); row++) {
    const height = row_heights[row] ?? null;
    if (height !== null) blaming([...path, 'row_heights', row], () => sheet.set_row(row, height));
    for (const [col, cell] of (cells[row] ?? []).entries())
      writer.write(sheet, row, col, cell, [...path, 'cells', row, col]);
    if (row % ROWS_BETWEEN_DRAINS === 0) await sheet.builder.book.drain();
  }
  for (const [i, entry] of merge.entries()) writer.merge(sheet, entry, [...path, 'merge', i]);
}

/** Writes checked data into a new workbook. What the writer refuses is reported with its path in the data. */
export async function writeWorkbook(book: Workbook, data: JsonWorkbook): Promise<void> {
  const { worksheets, properties = {}, names = {} } = data;
  book.set_1904(Boolean(data.date1904));
  blaming(['properties'], () => book.set_properties(properties));
  const sheets = worksheets.map(({ name }, i) => blaming(['worksheets', i, 'name'], () => book.add_worksheet(name)));
  for (const [name, formula] of Object.entries(names)) blaming(['names', name], () => book.define_name(name, formula));
  const key = data.selected === undefined ? 'selection' : 'selected';
  if (data[key])
    blaming([key], () => sheets[integerIn('the position of a sheet', data[key], 0, sheets.length - 1)].activate());
  const writer = new CellWriter(book);
  for (const [i, sheet] of sheets.entries()) {
    const fitted = withinGrid(worksheets[i], sheet);
    writeView(sheet, fitted, ['worksheets', i]);
    await writeRows(sheet, fitted, writer, ['worksheets', i]);
  }
}
