import { SingleBar } from 'cli-progress';
import type { OutputStream } from './io.js';
import { counted } from './messages.js';

/** How far the work has come, in rows or in pages. */
export interface Progress {
  fraction: number;
  rows?: number;
  pages?: number;
}

const STEPS = 1000;

/** A bar that appears once there is progress to show, and leaves no trace. */
export class ProgressBar {
  readonly #bar: SingleBar;
  #shown = false;

  constructor(stream: OutputStream) {
    this.#bar = new SingleBar({
      stream,
      format: '[{bar}] {percentage}%  {done}',
      barsize: 30,
      clearOnComplete: true,
      // Otherwise wrapping is turned off in the terminal, and would stay off if the process were killed.
      linewrap: true,
    });
  }

  update({ fraction, rows = 0, pages }: Progress): void {
    const payload = { done: pages === undefined ? counted(rows, 'row') : counted(pages, 'page') };
    if (this.#shown) this.#bar.update(fraction * STEPS, payload);
    else if (fraction < 1) {
      this.#bar.start(STEPS, fraction * STEPS, payload);
      this.#shown = true;
    }
  }

  /** Frees the line, until the next update. */
  clear(): void {
    this.#bar.stop();
    this.#shown = false;
  }
}
