export type { Command } from './command.js';
export { type FillOptions, fill } from './fill.js';
export { type CommandFileOptions, readCommands } from './read-commands.js';
export {
  loadTemplate,
  type ProcessOptions,
  type Template,
  type TemplateOptions,
  type TemplateSheet,
} from './template.js';
