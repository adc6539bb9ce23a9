import type { Subscription } from 'rxjs';
import { abortedBy, checkSignal, invalid } from '../../formats/model/errors.js';
import { BookBuilder, type Output, type WriterOptions, type WriteSummary } from '../writer/book-builder.js';
import { cleanupsDone } from './cleanups.js';
import { Brake } from './gate.js';
import { listenTo, type Subscribable } from './observable.js';

/** Items from wherever they come. */
export type Items<T> = Iterable<T> | AsyncIterable<T> | Subscribable<T>;

/** Takes items synchronously, and makes a file of them. */
export interface Sink<T> {
  put(item: T): void;
  /** The caller should await `drain` before it puts more. */
  readonly behind: boolean;
  drain(): Promise<void>;
  close(): Promise<WriteSummary>;
  abort(): Promise<void>;
}

/** A sink that writes to a workbook. */
export abstract class BookSink<T> implements Sink<T> {
  protected readonly book: BookBuilder;

  constructor(book: BookBuilder) {
    this.book = book;
  }

  abstract put(item: T): void;

  get behind(): boolean {
    return this.book.behind;
  }

  drain(): Promise<void> {
    return this.book.drain();
  }

  close(): Promise<WriteSummary> {
    return this.book.close();
  }

  abort(): Promise<void> {
    return this.book.abort();
  }
}

/** A sink, at once if nothing has to be read first. */
export type Opening<T> = Sink<T> | Promise<Sink<T>>;

/** Takes charge of the output before anything is awaited, as a stream may fail at once; and discards it if `make` fails. */
export function openSink<T>(
  output: Output,
  options: WriterOptions,
  make: (book: BookBuilder) => Opening<T>,
): Opening<T> {
  const book = new BookBuilder(output, options);
  const fail = async (error: unknown): Promise<never> => {
    await book.abort();
    throw error;
  };
  try {
    const sink = make(book);
    return sink instanceof Promise ? sink.catch(fail) : sink;
  } catch (error) {
    return fail(error);
  }
}

/** Settles as `work` does, but rejects as soon as the signal fires, since a stalled source never gets to check it. */
function unlessAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(abortedBy(signal));
    signal.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

async function putObserved<T>(source: Subscribable<T>, sink: Sink<T>, signal: AbortSignal | undefined): Promise<void> {
  const brake = new Brake();
  let subscription: Subscription | undefined;
  let draining = false;
  const work = new Promise<void>((complete, reject) => {
    const error = (cause: unknown): void => {
      subscription?.unsubscribe();
      reject(cause);
    };
    const caughtUp = (): void => {
      draining = false;
      brake.release();
    };
    const next = (item: T): void => {
      try {
        sink.put(item);
      } catch (cause) {
        error(cause);
        return;
      }
      if (!draining && !sink.behind) return;
      brake.apply();
      if (!draining) sink.drain().then(caughtUp, error);
      draining = true;
    };
    const started = (given: Subscription): void => {
      subscription = given;
    };
    listenTo(source, started, { next, error, complete });
  });
  try {
    await unlessAborted(work, signal);
  } finally {
    subscription?.unsubscribe();
    brake.release();
    await cleanupsDone();
  }
}

async function putEach<T>(items: Iterable<T>, sink: Sink<T>): Promise<void> {
  for (const item of items) {
    sink.put(item);
    if (sink.behind) await sink.drain();
  }
}

async function putAwaited<T>(items: AsyncIterable<T>, sink: Sink<T>): Promise<void> {
  for await (const item of items) {
    sink.put(item);
    if (sink.behind) await sink.drain();
  }
}

async function thenClose<T>(sink: Sink<T>, putAll: () => Promise<void>): Promise<WriteSummary> {
  try {
    await putAll();
  } catch (error) {
    await sink.abort();
    throw error;
  }
  return sink.close();
}

/** Puts all the items into a sink as fast as it takes them, and closes it; or aborts it, if anything fails. */
export function pour<T>(items: Items<T>, sink: Sink<T>, signal?: AbortSignal): Promise<WriteSummary> {
  return thenClose(sink, () => {
    checkSignal(signal);
    if (typeof items === 'object' && items !== null) {
      if ('subscribe' in items) return putObserved(items, sink, signal);
      if (Symbol.asyncIterator in items) return unlessAborted(putAwaited(items, sink), signal);
      if (Symbol.iterator in items) return putEach(items, sink);
    }
    throw invalid('the commands must be an iterable, an async iterable or an Observable; readCommands reads a file');
  });
}

/** `pour`, with one await a batch. */
export function pourBatches<T>(batches: AsyncIterable<Iterable<T>>, sink: Sink<T>): Promise<WriteSummary> {
  return thenClose(sink, async () => {
    for await (const batch of batches) await putEach(batch, sink);
  });
}
