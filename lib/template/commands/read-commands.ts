import type { Fields } from '../../../formats/csv/fields.js';
import { createRecognizer } from '../../../formats/csv/typing.js';
import type { ByteSource } from '../../../formats/io/byte-source.js';
import { type Input, openInput } from '../../../formats/io/input.js';
import { deferErrors } from '../../../formats/io/waiting-input.js';
import { messageOf, SheetError, withPlace } from '../../../formats/model/errors.js';
import { overLimit } from '../../../formats/model/limits.js';
import type { ReadContext } from '../../../formats/model/source.js';
import { decodeText } from '../../../formats/text/decode.js';
import { withFraction } from '../../../formats/text/workbook.js';
import { Flattened } from '../../reader/flatten.js';
import { type OpenOptions, readContext } from '../../reader/open-source.js';
import { type Command, isComment, withOrigin } from './command.js';
import { TextReader } from './text-values.js';

/** How to decode a command file, and how to read its numbers and dates. */
export interface CommandFileOptions extends Omit<OpenOptions, 'password' | 'calculate'> {
  /** Called now and then with the commands read so far, and the part of the file that they make up, 0 to 1. */
  on_progress?: (progress: { rows: number; fraction: number }) => void;
}

type Lines = AsyncIterable<{ line: number; fields: unknown[] }[]>;

const HEAD_LENGTH = 1 << 16;

/** The first line that is neither a comment nor blank, as far as it lies near the start. */
async function firstCommand(source: ByteSource, context: ReadContext): Promise<string> {
  let head = '';
  for await (const text of decodeText(source, context.text, { ...context, warn: () => {} })) {
    head += text;
    if (head.length >= HEAD_LENGTH) break;
  }
  return head.split('\n').find((line) => !/^[\s,;"]*(##|sep=|$)/.test(line)) ?? '';
}

function parseJsonLine(text: string, line: number): unknown[] {
  if (/^\s*(##|$)/.test(text)) return [];
  let reason = 'it is no array';
  try {
    const command: unknown = JSON.parse(text);
    if (Array.isArray(command)) return command;
  } catch (error) {
    reason = messageOf(error);
  }
  throw new SheetError('INVALID_COMMAND', `each line must be a JSON array such as ["item", 1, 2]: ${reason}`, { line });
}

async function* jsonLines(source: ByteSource, context: ReadContext): Lines {
  let [line, pending] = [0, ''];
  const parse = (text: string): { line: number; fields: unknown[] } => ({
    line: ++line,
    fields: parseJsonLine(text, line),
  });
  for await (const text of decodeText(source, context.text, context)) {
    const lines = text.split('\n');
    lines[0] = pending + lines[0];
    if (lines[0].length > context.limits.token_length) {
      throw overLimit(context.limits, 'token_length', 'the length of a line', { line: line + 1 });
    }
    pending = lines.pop() as string;
    yield lines.map(parse);
  }
  yield [parse(pending)];
}

/** Semicolons separate fields where commas may be decimal marks, so the first number that shows its mark decides. */
async function hasDecimalCommas({ batches }: Fields): Promise<boolean> {
  const recognize = createRecognizer({});
  for await (const records of batches) {
    for (const field of records.flatMap(({ fields }) => (isComment(fields) ? [] : fields))) {
      const found = recognize(field);
      if (!found || !('question' in found) || found.question !== 'decimal') continue;
      if (!found.readings[0] || !found.readings[1]) return !found.readings[0];
    }
  }
  return false;
}

async function openLines(source: ByteSource, context: ReadContext): Promise<{ lines: Lines; reader: TextReader }> {
  const { text, warn } = context;
  const first = await firstCommand(source, context);
  if (/^\s*[[{]/.test(first)) return { lines: jsonLines(source, context), reader: new TextReader(text, true, warn) };
  const { readFields } = await import('../../../formats/csv/fields.js');
  const options = { ...text, delimiter: text.delimiter ?? /^\s*"?#sheet"? *([\t,;|])/.exec(first)?.[1] };
  const fields = await readFields(source, options, context);
  if (fields.delimiter === ';' && text.locale === undefined && text.decimal === undefined) {
    const quiet = await readFields(source, options, { ...context, warn: () => {} });
    if (await hasDecimalCommas(quiet)) options.decimal = ',';
  }
  return { lines: fields.batches, reader: new TextReader(options, false, warn) };
}

async function* commandBatches(input: Input, options: CommandFileOptions): AsyncGenerator<Command[]> {
  const context = readContext(input, options);
  const { file } = context;
  const source = withFraction(await openInput(input, context));
  let rows = 0;
  try {
    const { lines, reader } = await openLines(source, context);
    const used = options.infer_types === false ? undefined : reader;
    for await (const records of lines) {
      const commands = records
        .filter(({ fields }) => !isComment(fields))
        .map(({ line, fields }) => withOrigin(fields, { file, line, reader: used }));
      rows += commands.length;
      options.on_progress?.({ rows, fraction: source.fraction() });
      yield commands;
    }
  } catch (error) {
    throw withPlace(error, { file });
  } finally {
    await source.close();
  }
}

/**
 * Streams the commands of a file: tab, comma or semicolon separated, or a JSON array on each line. Their text is
 * read as numbers and dates once they fill a template. Each loop reads the input anew.
 */
export function readCommands(input: Input, options: CommandFileOptions = {}): AsyncIterable<Command> {
  deferErrors(input);
  return { [Symbol.asyncIterator]: () => new Flattened(commandBatches(input, options)) };
}
