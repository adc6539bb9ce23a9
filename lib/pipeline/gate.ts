// RxJS has no backpressure. A source of ours exposes its gate while it emits, which reaches through any
// synchronous operators, and a stage that has fallen behind holds that gate until it has caught up.

let emitting: Gate | undefined;

/** What a source passes each item through. */
export class Gate {
  #holders = 0;
  #wake: (() => void) | undefined;

  get isHeld(): boolean {
    return this.#holders > 0;
  }

  /** Gives an item to the observer, exposing this gate meanwhile. */
  emit<T>(observer: { next(item: T): void }, item: T): void {
    const outer = emitting;
    emitting = this;
    try {
      observer.next(item);
    } finally {
      emitting = outer;
    }
  }

  /** Calls `wake` once, when the last holder lets go. */
  onOpen(wake: () => void): void {
    this.#wake = wake;
  }

  hold(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders > 0) return;
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}

/** A stage's hold on the sources that feed it. */
export class Brake {
  /** Not a `Set`: clearing a long-lived one allocates in the old heap, and this is cleared for nearly every item. */
  #held: Gate[] = [];

  /** Holds the source that is emitting now, if it is one of ours. */
  apply(): void {
    if (emitting === undefined || this.#held.includes(emitting)) return;
    this.#held.push(emitting);
    emitting.hold();
  }

  release(): void {
    if (this.#held.length === 0) return;
    const gates = this.#held;
    this.#held = [];
    for (const gate of gates) gate.release();
  }
}
