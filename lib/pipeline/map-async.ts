import type { Observable, OperatorFunction, Subscriber, Subscription } from 'rxjs';
import { invalid } from '../../formats/model/errors.js';
import { cleanupsDone } from './cleanups.js';
import { Brake, Gate } from './gate.js';
import { listenTo, observable } from './observable.js';

/** The options of `mapAsync`. */
export interface MapAsyncOptions {
  /** How many calls may run at once. 1 by default. */
  concurrency?: number;
}

/** Results that may wait behind a slower call or a slower stage, for each call that may run. */
const WAITING_A_CALL = 4;

interface Job<T, R> {
  item: T;
  index: number;
  result: { value: R } | undefined;
  next: Job<T, R> | undefined;
}

/** One subscription. Its jobs form a queue: finished or running from `#oldest`, and not yet started from `#unstarted`. */
class Mapper<T, R> {
  readonly #project: (item: T, index: number) => R | PromiseLike<R>;
  readonly #concurrency: number;
  readonly #subscriber: Subscriber<R>;
  readonly #gate = new Gate();
  readonly #brake = new Brake();
  #upstream: Subscription | undefined;
  #oldest: Job<T, R> | undefined;
  #unstarted: Job<T, R> | undefined;
  #newest: Job<T, R> | undefined;
  #received = 0;
  #running = 0;
  /** Started, and not yet emitted. */
  #open = 0;
  #sourceEnded = false;
  #stopped = false;
  #advancing = false;

  constructor(project: (item: T, index: number) => R | PromiseLike<R>, concurrency: number, subscriber: Subscriber<R>) {
    this.#project = project;
    this.#concurrency = concurrency;
    this.#subscriber = subscriber;
  }

  listen(source: Observable<T>): void {
    this.#subscriber.add(() => this.#stop());
    const started = (upstream: Subscription): void => {
      this.#upstream = upstream;
      if (this.#stopped) upstream.unsubscribe();
    };
    listenTo<T>(source, started, {
      next: (item) => this.#receive(item),
      error: this.#fail,
      complete: () => {
        this.#sourceEnded = true;
        this.#advance();
      },
    });
  }

  get #hasRoom(): boolean {
    return this.#running < this.#concurrency && this.#open < this.#concurrency * WAITING_A_CALL;
  }

  #receive(item: T): void {
    const job: Job<T, R> = { item, index: this.#received++, result: undefined, next: undefined };
    if (this.#newest && this.#oldest) this.#newest.next = job;
    this.#newest = job;
    this.#oldest ??= job;
    this.#unstarted ??= job;
    this.#advance();
    if (!this.#hasRoom && !this.#stopped) this.#brake.apply();
  }

  readonly #advance = (): void => {
    if (this.#advancing) return;
    this.#advancing = true;
    while (!this.#stopped) {
      if (this.#oldest?.result && !this.#gate.isHeld) {
        const { result, next } = this.#oldest;
        // A dead job in the old heap would otherwise keep every later one alive.
        this.#oldest.next = undefined;
        this.#oldest = next;
        this.#open--;
        this.#gate.emit(this.#subscriber, result.value);
      } else if (this.#unstarted && this.#hasRoom) this.#start(this.#unstarted);
      else break;
    }
    this.#advancing = false;
    if (this.#stopped) return;
    if (this.#gate.isHeld) this.#gate.onOpen(this.#advance);
    if (this.#sourceEnded && !this.#oldest) this.#subscriber.complete();
    else if (this.#hasRoom) this.#brake.release();
  };

  #start(job: Job<T, R>): void {
    this.#unstarted = job.next;
    this.#running++;
    this.#open++;
    const finish = (value: R): void => {
      job.result = { value };
      this.#running--;
      this.#advance();
    };
    try {
      Promise.resolve(this.#project(job.item, job.index)).then(finish, this.#fail);
    } catch (error) {
      this.#fail(error);
    }
  }

  readonly #fail = (error: unknown): void => {
    if (this.#stopped) return;
    this.#stop();
    void cleanupsDone().then(() => this.#subscriber.error(error));
  };

  #stop(): void {
    this.#stopped = true;
    this.#upstream?.unsubscribe();
    this.#brake.release();
  }
}

/**
 * Maps each item through an async function, several at a time, and emits the results in the items' order. Unlike
 * `mergeMap` and `concatMap` it holds the reader back, so nothing piles up in front of it.
 */
export function mapAsync<T, R>(
  project: (item: T, index: number) => R | PromiseLike<R>,
  { concurrency = 1 }: MapAsyncOptions = {},
): OperatorFunction<T, R> {
  if (typeof project !== 'function') throw invalid('mapAsync takes a function');
  if (!(Number.isInteger(concurrency) && concurrency >= 1)) throw invalid('concurrency must be a whole number from 1');
  return (source) => observable<R>((subscriber) => new Mapper(project, concurrency, subscriber).listen(source));
}
