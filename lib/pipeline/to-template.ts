import type { OperatorFunction } from 'rxjs';
import type { Input } from '../../formats/io/input.js';
import { deferErrors } from '../../formats/io/waiting-input.js';
import type { Command } from '../template/commands/command.js';
import { loadTemplate, type ProcessOptions, Template, type TemplateOptions } from '../template/commands/template.js';
import type { Output, WriteSummary } from '../writer/book-builder.js';
import { openSink } from './sink.js';
import { sinkOperator } from './sink-operator.js';

/**
 * Runs each command on a template workbook, or on a template loaded before, and emits a summary once the file is
 * whole. Failing or unsubscribing leaves the output path as it was.
 */
export function toTemplate(
  template: Template | Input,
  output: Output,
  options: TemplateOptions & ProcessOptions = {},
): OperatorFunction<Command, WriteSummary> {
  if (!(template instanceof Template)) deferErrors(template);
  return sinkOperator(options.signal, (signal) => {
    const all = { ...options, signal };
    if (template instanceof Template) return template.start(output, all);
    return openSink(output, all, async (book) => (await loadTemplate(template, all)).runOn(book, all));
  });
}
