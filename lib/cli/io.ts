import type { Readable, Writable } from 'node:stream';

export type OutputStream = Writable & { isTTY?: boolean; fd?: number };

/** All that a command knows of its process. */
export interface Io {
  readonly stdin: Readable & { isTTY?: boolean };
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly env: Record<string, string | undefined>;
  /** Fires on Ctrl-C. */
  readonly signal: AbortSignal;
}
