export type { WriteSummary } from '../writer/options.js';
export { type MapAsyncOptions, mapAsync } from './map-async.js';
export { fromCells, fromRecords, fromRows, type SheetInput, type SourceOptions } from './sources.js';
export type { ToWorkbookOptions } from './table-sink.js';
export { toTemplate } from './to-template.js';
export { toWorkbook } from './to-workbook.js';
