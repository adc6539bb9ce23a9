import type { OperatorFunction } from 'rxjs';
import type { Output, WriteSummary } from '../writer/book-builder.js';
import { openSink } from './sink.js';
import { sinkOperator } from './sink-operator.js';
import { TableSink, type ToWorkbookOptions } from './table-sink.js';

/**
 * Writes arrays or records as a plain table, and emits a summary once the file is whole. Records get a header row.
 * Text stays text. Failing or unsubscribing leaves the output path as it was.
 */
export function toWorkbook(output: Output, options: ToWorkbookOptions = {}): OperatorFunction<object, WriteSummary> {
  return sinkOperator(options.signal, (signal) =>
    openSink(output, { ...options, signal }, (book) => new TableSink(book, options)),
  );
}
