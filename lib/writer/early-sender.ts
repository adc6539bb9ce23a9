import type { EarlyStart } from '../../formats/spool/spooled-book.js';
import type { BookEncoder } from './formats.js';
import type { Destination } from './output.js';
import type { SheetBuilder } from './sheet-builder.js';

/**
 * Sends one large sheet to an output stream while it is being written, so that a slow stream slows the producer.
 * That fixes the sheet's columns, its view and the rows sent, so only a producer that appends may offer a sheet.
 */
export class EarlySender {
  /** The sheet that has begun to go out. */
  sheet: SheetBuilder | undefined;
  /** Sent so far. */
  bytes = 0;
  readonly #destination: Destination;
  readonly #begin: BookEncoder['begin'];
  #offered: SheetBuilder | undefined;
  #start: EarlyStart | undefined;
  #sentPieces = 0;
  #sending: Promise<void> = Promise.resolve();

  constructor(destination: Destination, encoder: BookEncoder) {
    this.#destination = destination;
    this.#begin = destination.path === undefined ? encoder.begin?.bind(encoder) : undefined;
  }

  /** Replaces or withdraws the last offer, unless that sheet has begun to go out. */
  offer(sheet: SheetBuilder | undefined): void {
    if (!this.sheet) this.#offered = this.#begin && sheet;
  }

  /** A piece is ready to go. */
  get behind(): boolean {
    return this.#offered?.store.pieces[this.#sentPieces]?.piece.block !== undefined;
  }

  /** Resolves once the stream has taken all that is ready. */
  send(): Promise<void> {
    this.#sending = this.#sending.then(() => this.#sendReady());
    return this.#sending;
  }

  /** Waits for what is under way, and leaves the rest to the encoder. */
  stop(): Promise<void> {
    this.#offered = undefined;
    return this.#sending;
  }

  async #sendReady(): Promise<void> {
    while (this.#begin && this.#offered && this.behind) {
      const sheet = this.#offered;
      const { book, layout, outlineLevel, store } = sheet;
      if (!this.#start) {
        this.sheet = sheet;
        const index = book.sheets.indexOf(sheet);
        const view = { ...layout.view, selected: index === book.activeSheet };
        this.#start = await this.#begin(index, { ...layout, view }, outlineLevel, book.spool);
        await this.#write(this.#start.head);
      }
      await this.#write(this.#start.take(store.pieces[this.#sentPieces++].piece));
    }
  }

  #write(chunk: Uint8Array): Promise<void> {
    this.bytes += chunk.length;
    return this.#destination.write(chunk);
  }
}
