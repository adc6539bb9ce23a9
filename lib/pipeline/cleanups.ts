// Unsubscribing is synchronous and closing a file is not. A stage waits here before it reports the end, so that
// whoever hears of it finds every input closed.

const pending = new Set<Promise<unknown>>();

/** Notes the work of a source that has been told to stop. */
export function trackCleanup(work: Promise<unknown>): void {
  const forget = (): boolean => pending.delete(work);
  pending.add(work);
  work.then(forget, forget);
}

export async function cleanupsDone(): Promise<void> {
  await Promise.allSettled(pending);
}
