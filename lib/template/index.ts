export { SheetError, type SheetWarning } from '../../formats/model/errors.js';
export type { Items, Subscribable } from '../pipeline/sink.js';
export type { Command } from './commands/command.js';
export { type CommandFileOptions, readCommands } from './commands/read-commands.js';
export {
  loadTemplate,
  type ProcessOptions,
  type Template,
  type TemplateOptions,
  type TemplateSheet,
} from './commands/template.js';
