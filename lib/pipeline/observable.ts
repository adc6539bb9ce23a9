import { createRequire } from 'node:module';
import type { Observable, Subscriber, TeardownLogic } from 'rxjs';

const require = createRequire(import.meta.url);

/**
 * Makes an Observable. RxJS loads on the first call, so that importing `sheetpipe` for its reader does not pay for
 * it. Node gives `require` and `import` the same build of RxJS.
 */
export function observable<T>(subscribe: (subscriber: Subscriber<T>) => TeardownLogic): Observable<T> {
  const rxjs: typeof import('rxjs') = require('rxjs');
  return new rxjs.Observable(subscribe);
}
