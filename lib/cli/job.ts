import { fstatSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { type ByteSource, chunksOf } from '../../formats/io/byte-source.js';
import { type Input, openInput } from '../../formats/io/input.js';
import { messageOf, type SheetWarning } from '../../formats/model/errors.js';
import type { TextOptions } from '../../formats/model/source.js';
import type { OpenOptions } from '../reader/open-source.js';
import type { CommonFlags } from './flags.js';
import type { Io } from './io.js';
import { counted, say, UsageError } from './messages.js';
import type { Progress, ProgressBar } from './progress.js';

/** Further warnings of a kind are only counted. */
const WARNINGS_OF_A_KIND = 5;

/** One run of a command: its inputs, its warnings and its progress bar. */
export class Job {
  readonly io: Io;
  /** The flags of every command, in the library's terms. */
  readonly options: OpenOptions;
  readonly #quiet: boolean;
  readonly #copies: ByteSource[] = [];
  readonly #warnings = new Map<string, { shown: Set<string>; more: number }>();
  #bar: ProgressBar | undefined;
  #readStdin = false;

  constructor(io: Io, flags: CommonFlags, bar: ProgressBar | undefined) {
    this.io = io;
    this.#quiet = flags.quiet ?? false;
    this.#bar = bar;
    this.options = {
      ...textOptionsOf(flags),
      infer_types: flags.inferTypes,
      password: flags.password ?? (io.env.SHEETPIPE_PASSWORD || undefined),
      limits: flags.setLimit,
      temp_dir: flags.tempDir,
      signal: io.signal,
      on_warning: this.warn,
    };
  }

  readonly warn = ({ code, message }: SheetWarning): void => {
    const kind = this.#warnings.get(code) ?? { shown: new Set(), more: 0 };
    this.#warnings.set(code, kind);
    if (this.#quiet || kind.shown.has(message)) return;
    if (kind.shown.size === WARNINGS_OF_A_KIND) kind.more++;
    else {
      kind.shown.add(message);
      this.#bar?.clear();
      say(this.io.stderr, `warning: ${message} [${code}]`);
    }
  };

  readonly progress = (progress: Progress): void => this.#bar?.update(progress);

  /** Ends the progress bar if standard output may reach the terminal, as it does through `| head`. */
  yieldTerminal(): void {
    const { fd } = this.io.stdout;
    if (fd !== undefined && fstatSync(fd).isFile()) return;
    this.#bar?.clear();
    this.#bar = undefined;
  }

  /** The input that an operand names, to be opened once. */
  input(operand: string): Input {
    if (operand !== '-') return operand;
    if (this.#readStdin) throw new UsageError('only one input can come from standard input');
    this.#readStdin = true;
    return this.io.stdin;
  }

  /** The same, to be opened any number of times. A pipe can be read only once, so it is copied. */
  async reusableInput(operand: string): Promise<Input> {
    const input = this.input(operand);
    if (input === operand && (await stat(operand).catch(() => undefined))?.isFile()) return operand;
    const copy = await openInput(input, { tempDir: this.options.temp_dir, signal: this.io.signal });
    this.#copies.push(copy);
    return { [Symbol.asyncIterator]: () => chunksOf(copy) };
  }

  async close(): Promise<void> {
    this.#bar?.clear();
    for (const [code, { more }] of this.#warnings) {
      if (more > 0) say(this.io.stderr, `warning: ${counted(more, 'more warning')} of this kind [${code}]`);
    }
    await Promise.all(this.#copies.map((copy) => copy.close()));
  }
}

function textOptionsOf({ encoding, delimiter, locale, dateFormat, decimal }: CommonFlags): TextOptions {
  return { encoding, delimiter, locale, date_format: dateFormat, decimal };
}

/** A bad value is wrong usage, even if the input turns out not to be text. */
async function checkTextFlags(flags: CommonFlags): Promise<void> {
  const options = textOptionsOf(flags);
  if (Object.values(options).every((value) => value === undefined)) return;
  const { checkTextOptions } = await import('../../formats/csv/options.js');
  await checkTextOptions(options).catch((error: unknown) => {
    throw new UsageError(messageOf(error));
  });
}

export async function runJob(io: Io, flags: CommonFlags, work: (job: Job) => Promise<void>): Promise<void> {
  await checkTextFlags(flags);
  const showsProgress = io.stderr.isTTY && io.env.TERM !== 'dumb' && !flags.quiet;
  const job = new Job(
    io,
    flags,
    showsProgress ? new (await import('./progress.js')).ProgressBar(io.stderr) : undefined,
  );
  try {
    await work(job);
  } finally {
    await job.close();
  }
}
