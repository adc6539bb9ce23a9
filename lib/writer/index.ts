export { CellError } from '../../formats/model/cell.js';
export { type ErrorCode, SheetError, type SheetWarning } from '../../formats/model/errors.js';
export {
  xl_cell_to_rowcol,
  xl_col_to_name,
  xl_dec_col,
  xl_dec_row,
  xl_inc_col,
  xl_inc_row,
  xl_range,
  xl_range_formula,
  xl_rowcol_to_cell,
} from './addresses.js';
export type { ColorValue } from './colors.js';
export type { Format } from './format.js';
export type { FormatProperties } from './format-properties.js';
export type { WriterOptions, WriteSummary } from './options.js';
export type { Output } from './output.js';
export { type Formula, formula, type WritableValue } from './values.js';
export { createWorkbook, type Workbook, type WorkbookOptions, type WorkbookProperties } from './workbook.js';
export type { CommentOptions } from './worksheet/comments.js';
export type { ConditionOptions } from './worksheet/conditional.js';
export type { ImageOptions } from './worksheet/images.js';
export type { ProtectionOptions } from './worksheet/protection.js';
export type { TableColumnOptions, TableOptions } from './worksheet/table.js';
export type { ValidationOptions } from './worksheet/validation.js';
export type { WriteHandler } from './worksheet/writing.js';
export type { Worksheet } from './worksheet.js';
