// Unsubscribing is synchronous and closing a file is not. A stage waits here before it reports the end, so that
// whoever hears of it finds every input closed.

const pending = new Set<Promise<unknown>>();

/** Notes work that an unsubscription has set off. It must not reject. */
export function trackCleanup(work: Promise<unknown>): void {
  pending.add(work);
  void work.then(() => pending.delete(work));
}

export async function cleanupsDone(): Promise<void> {
  await Promise.all(pending);
}
