import { columnName, parseCell, quoteSheetName } from '../../formats/model/address.js';
import { invalid } from '../../formats/model/errors.js';
import { MAX_COLUMNS, MAX_ROWS } from '../../formats/model/limits.js';
import { describe, type Flag, integerIn } from './arguments.js';

/** A column's letters: 0 is `A`, or `$A` if `absolute`. */
export function xl_col_to_name(col: number, absolute: Flag = false): string {
  return (absolute ? '$' : '') + columnName(integerIn('a column', col, 0, MAX_COLUMNS - 1));
}

/** A cell's name: (1, 2) is `C2`. The flags put `$` before the row and the column. */
export function xl_rowcol_to_cell(row: number, col: number, row_abs: Flag = false, col_abs: Flag = false): string {
  return `${xl_col_to_name(col, col_abs)}${row_abs ? '$' : ''}${integerIn('a row', row, 0, MAX_ROWS - 1) + 1}`;
}

/** A cell's row and column, from 0: `C2` is `[1, 2]`. */
export function xl_cell_to_rowcol(cell: string): [row: number, col: number] {
  const position = parseCell(cell);
  if (!position) throw invalid(`${describe(cell)} is not a cell; write one such as "B3"`);
  return [position.row, position.col];
}

/** A range's name. The two rows come first: (0, 9, 0, 1) is `A1:B10`. */
export function xl_range(first_row: number, last_row: number, first_col: number, last_col: number): string {
  return joined(xl_rowcol_to_cell(first_row, first_col), xl_rowcol_to_cell(last_row, last_col));
}

/** An absolute range on a sheet, as `define_name` takes it: `=Data!$A$1:$B$10`. */
export function xl_range_formula(
  sheet: string,
  first_row: number,
  last_row: number,
  first_col: number,
  last_col: number,
): string {
  const range = joined(xl_rowcol_to_cell(first_row, first_col, 1, 1), xl_rowcol_to_cell(last_row, last_col, 1, 1));
  return `=${quoteSheetName(sheet)}!${range}`;
}

/** The cell below: `B$3` gives `B$4`. */
export function xl_inc_row(cell: string): string {
  return moved(cell, 1, 0);
}

/** The cell above. */
export function xl_dec_row(cell: string): string {
  return moved(cell, -1, 0);
}

/** The cell to the right. */
export function xl_inc_col(cell: string): string {
  return moved(cell, 0, 1);
}

/** The cell to the left. */
export function xl_dec_col(cell: string): string {
  return moved(cell, 0, -1);
}

function joined(first: string, last: string): string {
  return first === last ? first : `${first}:${last}`;
}

function moved(cell: string, rows: number, cols: number): string {
  const [row, col] = xl_cell_to_rowcol(cell);
  return xl_rowcol_to_cell(row + rows, col + cols, cell.lastIndexOf('$') > 0, cell.startsWith('$'));
}
