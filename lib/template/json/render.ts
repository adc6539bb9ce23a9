import { checkSignal, createWarn, invalid, type Warn } from '../../../formats/model/errors.js';
import { describe, numberIn } from '../../writer/arguments.js';
import { BookBuilder } from '../../writer/book-builder.js';
import type { WriteSummary } from '../../writer/options.js';
import type { Output } from '../../writer/output.js';
import { Workbook, type WorkbookOptions } from '../../writer/workbook.js';
import { conform } from './conform.js';
import type { JsonWorkbook } from './description.js';
import { parseJson } from './parser.js';
import { SCHEMA } from './schema.js';
import { writeWorkbook } from './write.js';

/** How `renderJson` processes a template, and how it writes the result. */
export interface RenderJsonOptions<Result = WriteSummary> extends Omit<WorkbookOptions, 'overflow'> {
  /** `'liquid'` by default. `'identity'` takes plain JSON, and a function gives the JSON text for a template. */
  processor?: 'liquid' | 'identity' | ((template: string, vars: object) => string | Promise<string>);
  /** Takes the checked data in place of our writer. What it returns is the result of `renderJson`. */
  writer?: (workbook: JsonWorkbook, output: Output) => Result | Promise<Result>;
  /** Milliseconds that Liquid may run. 30,000 by default. */
  time_limit?: number;
  /** Roughly the bytes that Liquid, and the data it makes, may each take. 256 MiB by default. */
  memory_limit?: number;
}

const LIQUID_MARKUP = /\{[{%]/;

async function processed(
  template: string,
  vars: object,
  options: RenderJsonOptions<unknown>,
  warn: Warn,
): Promise<unknown> {
  const { processor = 'liquid', time_limit = 30_000, memory_limit = 2 ** 28, signal } = options;
  const timeLimit = numberIn('time_limit', time_limit, 1, Infinity);
  const memoryLimit = numberIn('memory_limit', memory_limit, 1, Infinity);
  if (typeof processor === 'function') {
    const text = await processor(template, vars);
    if (typeof text !== 'string') throw invalid(`the processor must return JSON text, not ${describe(text)}`);
    return parseJson(text);
  }
  if (processor !== 'liquid' && processor !== 'identity') {
    throw invalid(`the processor must be 'liquid', 'identity' or a function, not ${describe(processor)}`);
  }
  if (processor === 'identity' || !LIQUID_MARKUP.test(template)) return parseJson(template);
  const { processLiquid } = await import('./liquid.js');
  return processLiquid(template, vars, { timeLimit, memoryLimit, warn, signal });
}

async function describeWorkbook(
  template: string,
  vars: object,
  options: RenderJsonOptions<unknown>,
): Promise<JsonWorkbook> {
  if (typeof template !== 'string') throw invalid(`the template must be its text, not ${describe(template)}`);
  if (typeof vars !== 'object' || Array.isArray(vars))
    throw invalid(`the variables must be an object, not ${describe(vars)}`);
  const warn = createWarn(options.on_warning);
  checkSignal(options.signal);
  const data = await processed(template, vars, options, warn);
  conform(data, SCHEMA, warn);
  return data as JsonWorkbook;
}

/**
 * Runs a template through Liquid with `vars`, and writes the workbook that the resulting JSON describes.
 * If it fails, a file at the output path stays as it was.
 */
export async function renderJson<Result = WriteSummary>(
  template: string,
  vars: object | null | undefined,
  output: Output,
  options: RenderJsonOptions<Result> = {},
): Promise<Result> {
  const { writer } = options;
  if (writer !== undefined) {
    if (typeof writer !== 'function')
      throw invalid('the writer must be a function; to choose xlsx, xls or pdf, set format');
    return writer(await describeWorkbook(template, vars ?? {}, options), output);
  }
  const book = new Workbook(new BookBuilder(output, options), options);
  try {
    await writeWorkbook(book, await describeWorkbook(template, vars ?? {}, options));
    return (await book.close()) as Result;
  } catch (error) {
    await book.abort();
    throw error;
  }
}
