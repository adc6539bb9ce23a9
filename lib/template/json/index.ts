export type {
  JsonCell,
  JsonColor,
  JsonFormat,
  JsonMerge,
  JsonRange,
  JsonWorkbook,
  JsonWorksheet,
} from './description.js';
export { generateJson, generateJsonChunks } from './generate.js';
export { type RenderJsonOptions, renderJson } from './render.js';
