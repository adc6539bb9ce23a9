import type { Observable, Subscriber } from 'rxjs';
import { observable } from './observable.js';

/**
 * An Observable that runs `job` for each subscriber, and completes or fails once the job has cleaned up after
 * itself. The job's signal fires when the subscriber leaves or the user's signal does.
 */
export function cancellable<T>(
  userSignal: AbortSignal | undefined,
  job: (subscriber: Subscriber<T>, signal: AbortSignal) => Promise<void>,
): Observable<T> {
  return observable<T>((subscriber) => {
    const stop = new AbortController();
    const relay = (): void => stop.abort(userSignal?.reason);
    if (userSignal?.aborted) relay();
    userSignal?.addEventListener('abort', relay);
    const work = job(subscriber, stop.signal).finally(() => userSignal?.removeEventListener('abort', relay));
    work.then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.closed || subscriber.error(error),
    );
    return () => stop.abort();
  });
}
