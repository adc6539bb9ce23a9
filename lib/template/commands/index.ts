export { type FillOptions, fill } from './fill.js';
export { readCommands } from './read-commands.js';
export { loadTemplate } from './template.js';
