import { damaged } from '../model/errors.js';

/** Reads little-endian fields in turn. Running past the end is damage to the file, never a `RangeError`. */
export class Cursor {
  readonly bytes: Buffer;
  at = 0;
  readonly #what: string;

  /** `what` names the bytes in an error: "a record". */
  constructor(bytes: Buffer, what: string) {
    this.bytes = bytes;
    this.#what = what;
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  skip(length: number): this {
    this.#advance(length);
    return this;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.#advance(length), this.at);
  }

  u8(): number {
    return this.bytes[this.#advance(1)];
  }

  u16(): number {
    return this.bytes.readUInt16LE(this.#advance(2));
  }

  i16(): number {
    return this.bytes.readInt16LE(this.#advance(2));
  }

  u32(): number {
    return this.bytes.readUInt32LE(this.#advance(4));
  }

  f64(): number {
    return this.bytes.readDoubleLE(this.#advance(8));
  }

  #advance(length: number): number {
    if (length < 0 || length > this.remaining) throw damaged(`${this.#what} is too short for its contents`);
    this.at += length;
    return this.at - length;
  }
}
