import { createRequire } from 'node:module';
import type { Observable, Observer, Subscriber, Subscription, TeardownLogic } from 'rxjs';

/** An RxJS Observable, or anything that is subscribed to in the same way. */
export interface Subscribable<T> {
  /** Starts the items flowing. */
  subscribe(observer: { next(item: T): void; error(error: unknown): void; complete(): void }): { unsubscribe(): void };
}

const require = createRequire(import.meta.url);

/**
 * Makes an Observable. RxJS loads on the first call, so that importing `sheetpipe` for its reader does not pay for
 * it. Node gives `require` and `import` the same build of RxJS.
 */
export function observable<T>(subscribe: (subscriber: Subscriber<T>) => TeardownLogic): Observable<T> {
  const rxjs: typeof import('rxjs') = require('rxjs');
  return new rxjs.Observable(subscribe);
}

/** Subscribes, but hands over the subscription first, so that a synchronous source can be stopped while it emits. */
export function listenTo<T>(
  source: Subscribable<T>,
  started: (subscription: Subscription) => void,
  observer: Observer<T>,
): void {
  observable<T>((subscriber) => {
    started(subscriber);
    return source.subscribe(subscriber);
  }).subscribe(observer);
}
