import type { Input } from '../../../formats/io/input.js';
import { deferErrors } from '../../../formats/io/waiting-input.js';
import { invalid } from '../../../formats/model/errors.js';
import type { WorkbookSource } from '../../../formats/model/source.js';
import { type OpenOptions, openSource } from '../../reader/open-source.js';
import type { ReadProgress } from '../../reader/values.js';
import { BookBuilder } from '../../writer/book-builder.js';
import type { Output } from '../../writer/output.js';
import { Workbook, type WorkbookOptions } from '../../writer/workbook.js';
import { Assembly } from './assembly.js';
import { selectSheets } from './selection.js';
import { type TemplateCallback, TextEditor } from './text-editor.js';

/** The options of `workbookFromTemplates`: those of opening a workbook, those of writing one, and these. */
export interface TemplateWorkbookOptions extends OpenOptions, WorkbookOptions {
  /** Sees the text of cells, headers, footers and document properties. What it returns stays text. */
  template_callback?: TemplateCallback;
  /** The sheets to keep, by name or by position from 0. Positions count on from one template to the next. */
  sheets?: readonly (string | number)[];
  /** Called once for each batch of rows that is read from a template. */
  on_progress?: (progress: ReadProgress) => void;
}

/**
 * Starts a workbook as a copy of one or more others, and leaves it open for writing. From an xlsx first template to
 * xlsx, xlsm or xltx, every part is kept. The templates are read in full before this resolves, so the output may
 * be one of them.
 */
export async function workbookFromTemplates(
  output: Output,
  templates: Input | readonly Input[],
  options: TemplateWorkbookOptions = {},
): Promise<Workbook> {
  const inputs: readonly Input[] = Array.isArray(templates) ? templates : [templates];
  if (inputs.length === 0) throw invalid('workbookFromTemplates() needs a template; createWorkbook() starts from none');
  for (const input of inputs) deferErrors(input);
  const editor = options.template_callback === undefined ? undefined : new TextEditor(options.template_callback);
  const book = new BookBuilder(output, options);
  const sources: WorkbookSource[] = [];
  try {
    for (const input of inputs) sources.push(await openSource(input, options));
    const selected = selectSheets(sources, options.sheets);
    const assembly = new Assembly(book, { selected, editor, onProgress: options.on_progress });
    for (const source of sources) {
      await assembly.add(source);
      await source.close();
    }
    book.checkOpen();
    assembly.open();
    return new Workbook(book, options);
  } catch (error) {
    await Promise.allSettled([book.abort(), ...sources.map((source) => source.close())]);
    throw error;
  }
}
