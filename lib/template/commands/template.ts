import { readFile } from 'node:fs/promises';
import { type Input, openInput, pathOf } from '../../../formats/io/input.js';
import { rangeName } from '../../../formats/model/address.js';
import { createWarn, withPlace } from '../../../formats/model/errors.js';
import { type Items, type Opening, openSink, pour } from '../../pipeline/sink.js';
import { type OpenOptions, openSource, readContext } from '../../reader/open-source.js';
import type { BookBuilder, Output, WriterOptions, WriteSummary } from '../../writer/book-builder.js';
import { adoptWorkbook } from '../../writer/copy.js';
import { type CompiledSheet, compileSheet } from './catalog.js';
import type { Command } from './command.js';
import { readDesign } from './design.js';
import { copyKeptSheets, keptNames } from './kept-sheets.js';
import { Needs } from './needs.js';
import { type CompiledBook, Run } from './run.js';

interface KeepOption {
  /** Sheets of the template workbook that go into the output as they are, and supply no templates. */
  keep_sheets?: readonly string[];
}

/** How to open a template workbook. */
export interface TemplateOptions
  extends KeepOption,
    Pick<OpenOptions, 'password' | 'limits' | 'on_warning' | 'signal' | 'temp_dir'> {}

/** How to write the result of some commands. */
export interface ProcessOptions extends KeepOption, WriterOptions {}

/** A sheet's templates and styles. */
export interface TemplateSheet {
  /** What `#sheet` calls it. */
  name: string;
  /** Each with its cells in A1 notation and its parameters in order. One that only `#3` mentions is called `3`. */
  templates: { name: string; range: string; parameters: string[] }[];
  /** The names that `@style` gives. */
  styles: string[];
}

/** A template workbook, compiled. It holds no file open, and any number of runs may share it. */
export class Template {
  /** The sheets that have templates or styles. */
  readonly sheets: readonly TemplateSheet[];
  /** @internal */
  readonly compiled: CompiledBook;
  readonly #input: Input;
  readonly #options: TemplateOptions;

  /** @internal */
  constructor(compiled: CompiledBook, input: Input, options: TemplateOptions) {
    this.compiled = compiled;
    this.#input = input;
    this.#options = options;
    this.sheets = compiled.sheets.map(({ design }) => ({
      name: design.name,
      templates: [...design.areas.values()].map(({ name, range, parameters }) => ({
        name,
        range: rangeName(range),
        parameters: [...parameters],
      })),
      styles: [...design.styles.keys()],
    }));
  }

  /** Runs commands from an iterable, an async iterable or an Observable. On failure a path is left as it was. */
  async process(commands: Items<Command>, output: Output, options: ProcessOptions = {}): Promise<WriteSummary> {
    return pour(commands, await this.start(output, options), options.signal);
  }

  /** @internal */
  start(output: Output, options: ProcessOptions): Opening<Command> {
    const { on_warning = this.#options.on_warning, temp_dir = this.#options.temp_dir } = options;
    return openSink(output, { ...options, on_warning, temp_dir }, (book) => this.runOn(book, options));
  }

  /** @internal */
  runOn(book: BookBuilder, { keep_sheets, signal }: ProcessOptions): Opening<Command> {
    const { source, file, sheets } = this.compiled;
    const names = source.sheets.map(({ name }) => name);
    const kept = new Set([this.#options.keep_sheets, keep_sheets].flatMap((asked) => keptNames(asked, names, file)));
    const needs = new Needs();
    const run = (): Run => new Run(this.compiled, book, kept, needs);
    adoptWorkbook(source, book);
    book.properties = { ...book.properties, created: undefined, modified: undefined, modified_by: undefined };
    if (kept.size === 0) return run();
    const designs = sheets.map(({ design }) => design);
    return openSource(this.#input, { ...this.#options, calculate: false, signal })
      .then((reopened) => copyKeptSheets(reopened, kept, designs, book, needs).finally(() => reopened.close()))
      .then(run);
  }
}

/** An input that can be opened again for the sheets that a run keeps. */
async function repeatable(input: Input, options: TemplateOptions): Promise<Input> {
  if (pathOf(input) !== undefined || input instanceof Uint8Array) return input;
  const bytes = await openInput(input, readContext(input, options));
  return bytes.read(0, bytes.size).finally(() => bytes.close());
}

/** Reads the templates that a workbook's notes mark, and throws `INVALID_TEMPLATE` for a mistake in them. */
export async function loadTemplate(input: Input, options: TemplateOptions = {}): Promise<Template> {
  const file = pathOf(input);
  const warn = createWarn(options.on_warning, file);
  const given = await repeatable(input, options);
  const source = await openSource(given, { ...options, calculate: false });
  const sheets: CompiledSheet[] = [];
  try {
    const kept = keptNames(
      options.keep_sheets,
      source.sheets.map(({ name }) => name),
      file,
    );
    for (const sheet of source.sheets) {
      if (sheet.kind !== 'worksheet' || kept.includes(sheet.name.toLowerCase())) continue;
      const design = await readDesign(sheet, warn).catch((error: unknown) => {
        throw withPlace(error, { file, sheet: sheet.name });
      });
      if (design) sheets.push(compileSheet(design));
    }
    // The file may be gone or replaced by the time its kept sheets are copied.
    const snapshot = kept.length > 0 && file !== undefined ? await readFile(file).catch(() => given) : given;
    return new Template({ file, source, sheets }, snapshot, options);
  } finally {
    await source.close();
  }
}
