export * from './pdf/index.js';
export * from './pipeline/index.js';
// The reader and the writer each have a `Workbook` and a `Worksheet`. Here the plain names are the reader's.
export type { Workbook, Worksheet } from './reader/index.js';
export * from './reader/index.js';
export * from './template/index.js';
export type { Workbook as WritableWorkbook, Worksheet as WritableWorksheet } from './writer/index.js';
export * from './writer/index.js';
