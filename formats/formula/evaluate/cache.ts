/** A map that forgets everything when its entries grow too heavy, which bounds memory at no cost for each hit. */
export class Cache<T> {
  readonly #capacity: number;
  readonly #entries = new Map<string, T>();
  #weight = 0;

  /** `capacity` and weights are rough counts of bytes. */
  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: string): T | undefined {
    return this.#entries.get(key);
  }

  set<V extends T>(key: string, value: V, weight: number): V {
    if (this.#weight > this.#capacity) {
      this.#entries.clear();
      this.#weight = 0;
    }
    this.#weight += weight + key.length;
    this.#entries.set(key, value);
    return value;
  }
}
