import { type DebugLogger, debuglog } from 'node:util';

/** Prints on standard error under `NODE_DEBUG=sheetpipe`. */
export const trace: DebugLogger = debuglog('sheetpipe');
