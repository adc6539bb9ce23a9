/**
 * The items of a stream of batches. An async generator would cost several times as much for each item,
 * which at a million rows is a good part of the whole read.
 */
export class Flattened<T> implements AsyncIterableIterator<T> {
  readonly #batches: AsyncGenerator<T[]>;
  #batch: T[] = [];
  #at = 0;
  #filling: Promise<unknown> | undefined;

  constructor(batches: AsyncGenerator<T[]>) {
    this.#batches = batches;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#filling === undefined && this.#at < this.#batch.length) {
      return Promise.resolve({ done: false, value: this.#batch[this.#at++] });
    }
    const result = this.#filling ? this.#filling.then(() => this.#fill()) : this.#fill();
    const settled = (): void => {
      if (this.#filling === filling) this.#filling = undefined;
    };
    const filling = result.then(settled, settled);
    this.#filling = filling;
    return result;
  }

  async return(): Promise<IteratorResult<T>> {
    await this.#batches.return(undefined);
    this.#batch = [];
    return { done: true, value: undefined };
  }

  async #fill(): Promise<IteratorResult<T>> {
    while (this.#at >= this.#batch.length) {
      const step = await this.#batches.next();
      if (step.done) return { done: true, value: undefined };
      this.#batch = step.value;
      this.#at = 0;
    }
    return { done: false, value: this.#batch[this.#at++] };
  }
}

/** The same items in batches of exactly `size`, but for the last. */
export async function* resized<T>(batches: AsyncIterable<T[]>, size: number): AsyncGenerator<T[]> {
  let held: T[] = [];
  for await (const batch of batches) {
    for (const item of batch) {
      if (held.push(item) < size) continue;
      yield held;
      held = [];
    }
  }
  if (held.length > 0) yield held;
}
