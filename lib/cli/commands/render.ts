import { type Input, openInput, pathOf } from '../../../formats/io/input.js';
import { invalid, type Place, SheetError, withPlace } from '../../../formats/model/errors.js';
import { decodeText } from '../../../formats/text/decode.js';
import { readContext } from '../../reader/open-source.js';
import type { OutputFlags } from '../flags.js';
import type { Job } from '../job.js';
import { UsageError } from '../messages.js';
import { type WorkbookTarget, workbookOutput } from '../output.js';

interface RenderFlags extends OutputFlags {
  output: string;
  keepSheet?: string[];
  vars?: string;
  liquid: boolean;
  timeLimit?: number;
  memoryLimit?: number;
}

/** The text of an input in any encoding, or its start. */
async function readText(job: Job, input: Input, onlyStart = false): Promise<string> {
  const context = readContext(input, job.options);
  const source = await openInput(input, context);
  let text = '';
  try {
    const chunks = onlyStart
      ? decodeText({ ...source, size: Math.min(source.size, 1024) }, { encoding: 'latin1' }, { warn: () => {} })
      : decodeText(source, context.text, context);
    for await (const chunk of chunks) text += chunk;
    return text;
  } catch (error) {
    throw withPlace(error, { file: context.file });
  } finally {
    await source.close();
  }
}

/** JSON and Liquid tags open with a bracket, and no workbook does. The name counts too, so that bad JSON is told so. */
async function isJsonTemplate(job: Job, template: Input): Promise<boolean> {
  const start = await readText(job, template, true);
  return /^[\s\0]*[{[]/.test(start) || /\.(json|liquid)$/i.test(pathOf(template) ?? '');
}

async function readVars(job: Job, given: string): Promise<object> {
  const isInline = /^\s*\{/.test(given);
  const text = isInline ? given : await readText(job, job.input(given));
  const { parseJson } = await import('../../template/json/parser.js');
  const refusal = (why: string, place?: Place): Error => {
    const reason = `the variables must be one JSON object, such as {"name": "Ada"}${why}`;
    return isInline ? new UsageError(reason) : invalid(reason, { ...place, file: given === '-' ? undefined : given });
  };
  let vars: unknown;
  try {
    vars = parseJson(text);
  } catch (error) {
    throw error instanceof SheetError ? refusal(`: ${error.reason}`, error.place) : error;
  }
  if (typeof vars === 'object' && vars !== null && !Array.isArray(vars)) return vars;
  throw refusal('');
}

async function renderJsonTemplate(
  job: Job,
  template: Input,
  { output, options }: WorkbookTarget,
  flags: RenderFlags,
): Promise<void> {
  const vars = flags.vars === undefined ? {} : await readVars(job, flags.vars);
  const { renderJson } = await import('../../template/json/index.js');
  const text = await readText(job, template);
  try {
    await renderJson(text, vars, output, {
      ...options,
      processor: flags.liquid ? 'liquid' : 'identity',
      time_limit: flags.timeLimit,
      memory_limit: flags.memoryLimit,
    });
  } catch (error) {
    // The library was given the template's text, and does not know its name.
    const isOfTemplate = error instanceof SheetError && error.code !== 'WRITE_FAILED';
    throw isOfTemplate ? withPlace(error, { file: pathOf(template) }) : error;
  }
}

async function runCommands(
  job: Job,
  input: Input,
  file: string,
  { output, options }: WorkbookTarget,
  flags: RenderFlags,
): Promise<void> {
  const { loadTemplate, readCommands } = await import('../../template/commands/index.js');
  const template = await loadTemplate(input, { ...job.options, keep_sheets: flags.keepSheet });
  await template.process(readCommands(job.input(file), { ...job.options, on_progress: job.progress }), output, options);
}

/** `sheetpipe render`. What kind of template it is shows in its content. */
export async function renderCommand(job: Job, [name, commands]: [string, string?], flags: RenderFlags): Promise<void> {
  const target = workbookOutput(job, flags.output, flags);
  const template = await job.reusableInput(name);
  if (await isJsonTemplate(job, template)) {
    if (commands !== undefined || flags.keepSheet) {
      throw new UsageError(`${name} is a JSON template, which takes --vars, not a command file or --keep-sheet`);
    }
    return renderJsonTemplate(job, template, target, flags);
  }
  if (flags.vars !== undefined || !flags.liquid) {
    throw new UsageError(`${name} is no JSON template, so it takes a command file, not --vars or --no-liquid`);
  }
  if (commands === undefined && job.io.stdin.isTTY) {
    throw new UsageError('name a command file, or pipe the commands to standard input');
  }
  return runCommands(job, template, commands ?? '-', target, flags);
}
