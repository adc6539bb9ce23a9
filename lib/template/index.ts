export { SheetError, type SheetWarning } from '../../formats/model/errors.js';
export type { Subscribable } from '../pipeline/observable.js';
export type { Items } from '../pipeline/sink.js';
export type { Command } from './commands/command.js';
export { type CommandFileOptions, readCommands } from './commands/read-commands.js';
export {
  loadTemplate,
  type ProcessOptions,
  type Template,
  type TemplateOptions,
  type TemplateSheet,
} from './commands/template.js';
export {
  generateJson,
  type JsonCell,
  type JsonColor,
  type JsonFormat,
  type JsonMerge,
  type JsonRange,
  type JsonWorkbook,
  type JsonWorksheet,
  type RenderJsonOptions,
  renderJson,
} from './json/index.js';
export { type TemplateWorkbookOptions, workbookFromTemplates } from './workbooks/index.js';
