import type { OperatorFunction } from 'rxjs';
import type { WriteSummary } from '../writer/options.js';
import { cancellable } from './cancellable.js';
import { type Opening, pour, type Sink } from './sink.js';

/**
 * Stands in for a sink that is still being opened. Subscribing cannot wait for that, or the first items of a hot
 * source would be lost; so they are kept, and the source is told that the sink is behind.
 */
class PendingSink<T> implements Sink<T> {
  readonly #opened: Promise<Sink<T>>;
  readonly #early: T[] = [];
  #sink: Sink<T> | undefined;

  constructor(opening: Promise<Sink<T>>) {
    this.#opened = opening.then((sink) => {
      this.#sink = sink;
      for (const item of this.#early.splice(0)) sink.put(item);
      return sink;
    });
  }

  /** Rejects if the sink cannot be opened, or refuses an early item. */
  get opened(): Promise<unknown> {
    return this.#opened;
  }

  put(item: T): void {
    if (this.#sink) this.#sink.put(item);
    else this.#early.push(item);
  }

  get behind(): boolean {
    return this.#sink?.behind ?? true;
  }

  async drain(): Promise<void> {
    await (await this.#opened).drain();
  }

  async close(): Promise<WriteSummary> {
    return (await this.#opened).close();
  }

  async abort(): Promise<void> {
    await this.#opened.catch(() => {});
    await this.#sink?.abort();
  }
}

/** An operator that pours its source into a sink, and emits the summary once the file is whole. */
export function sinkOperator<T>(
  userSignal: AbortSignal | undefined,
  open: (signal: AbortSignal) => Opening<T>,
): OperatorFunction<T, WriteSummary> {
  return (source) =>
    cancellable<WriteSummary>(userSignal, async (subscriber, signal) => {
      const opening = open(signal);
      if (!(opening instanceof Promise)) return subscriber.next(await pour(source, opening, signal));
      const sink = new PendingSink(opening);
      // A source that is silent must not hide that the sink has failed to open.
      const stop = new AbortController();
      let failure: { cause: unknown } | undefined;
      sink.opened.catch((cause: unknown) => {
        failure = { cause };
        stop.abort();
      });
      signal.addEventListener('abort', () => stop.abort(signal.reason));
      try {
        subscriber.next(await pour(source, sink, signal.aborted ? signal : stop.signal));
      } catch (error) {
        await sink.abort();
        throw failure ? failure.cause : error;
      }
    });
}
