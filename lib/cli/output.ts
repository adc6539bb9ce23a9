import { extname } from 'node:path';
import { checkSignal, printable, quote } from '../../formats/model/errors.js';
import type { OutputFormatName, WriterOptions } from '../writer/options.js';
import { type Output, openOutput, writeAll } from '../writer/output.js';
import { type OutputFlags, WORKBOOK_FORMATS } from './flags.js';
import type { Job } from './job.js';
import { UsageError } from './messages.js';

const OTHER_EXTENSIONS = new Map([
  ['jsonl', 'ndjson'],
  ['tab', 'tsv'],
]);

/** The format that `--to` names, or else the path's extension. Without either, the fallback. */
export function chooseFormat<Name extends string>(
  path: string,
  to: string | undefined,
  choices: readonly Name[],
  fallback: Name,
): Name {
  const extension = extname(path).slice(1).toLowerCase();
  const name = to ?? OTHER_EXTENSIONS.get(extension) ?? (extension || fallback);
  const format = choices.find((choice) => choice === name);
  if (format) return format;
  throw new UsageError(
    `${path}: this command cannot write ${quote(name)}; end the name with one of ${choices.join(', ')}, or give --to`,
  );
}

/** Where a workbook or a PDF goes, and the options that write it. */
export interface WorkbookTarget {
  output: Output;
  options: WriterOptions & { format: OutputFormatName };
}

export function workbookOutput(job: Job, path: string, flags: OutputFlags): WorkbookTarget {
  const format = chooseFormat(path, flags.to, WORKBOOK_FORMATS, 'xlsx');
  if (path === '-' && job.io.stdout.isTTY) {
    throw new UsageError(`a terminal cannot show ${format}; name an output file, or redirect standard output`);
  }
  const { limits, temp_dir, signal, on_warning } = job.options;
  const { compression, overflow, paper, landscape, fitWidth, font } = flags;
  return {
    output: path === '-' ? job.io.stdout : path,
    options: {
      ...{ format, compression, limits, temp_dir, signal, on_warning },
      overflow: overflow === 'new-sheet' ? 'new_sheet' : overflow,
      pdf: { paper, landscape, fit_width: fitWidth, fonts: font },
    },
  };
}

/** Spells out all control codes but tabs and line ends. In JSON that changes no value. */
export function printableLines(text: string): string {
  return text.replace(/[^\t\r\n]+|\r(?!\n)/g, printable);
}

/** Writes text, in chunks of whole characters, to a path or to standard output. */
export async function writeText(
  job: Job,
  path: string,
  chunks: AsyncIterable<Uint8Array | string> | Iterable<string>,
): Promise<void> {
  const { stdout, signal } = job.io;
  const onTerminal = path === '-' && stdout.isTTY;
  if (path === '-') job.yieldTerminal();
  const destination = openOutput(path === '-' ? stdout : path);
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      const data = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      yield onTerminal ? Buffer.from(printableLines(Buffer.from(data).toString())) : data;
    }
    checkSignal(signal);
  }
  // A stream that has stalled takes no chunk at which to check the signal.
  const stop = (): void => void destination.discard();
  signal.addEventListener('abort', stop);
  try {
    await writeAll(bytes(), destination);
  } finally {
    signal.removeEventListener('abort', stop);
  }
}
