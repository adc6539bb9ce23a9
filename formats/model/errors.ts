/** Why a call failed. Codes are stable; messages are not. */
export type ErrorCode =
  | 'FILE_NOT_FOUND'
  | 'READ_FAILED'
  | 'NOT_A_WORKBOOK'
  | 'UNSUPPORTED_FORMAT'
  | 'DAMAGED_FILE'
  | 'PASSWORD_REQUIRED'
  | 'WRONG_PASSWORD'
  | 'UNSUPPORTED_ENCRYPTION'
  | 'LIMIT_EXCEEDED'
  | 'AMBIGUOUS_TEXT'
  | 'UNKNOWN_SHEET'
  | 'INVALID_ARGUMENT'
  | 'INVALID_FORMULA'
  | 'FORMAT_LIMIT'
  | 'INVALID_TEMPLATE'
  | 'UNKNOWN_TEMPLATE'
  | 'INVALID_COMMAND'
  | 'MISSING_PARAMETER'
  | 'WRITE_FAILED'
  | 'ABORTED'
  | 'CLOSED';

/** Where a fault lies. */
export interface Place {
  file?: string;
  sheet?: string;
  /** In A1 notation. */
  cell?: string;
  /** Of a text file, from 1. */
  line?: number;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what a terminal must never receive
const TERMINAL_CONTROLS = /[\u0000-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** Spells out control codes, so that text from a file can be shown on one line of a terminal. */
export function printable(text: string): string {
  return text.replace(TERMINAL_CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Quotes a user's text for a message, cutting it if it is long. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** Quotes the choices a message offers. */
export function quoteAll(names: Iterable<string>): string {
  const all = [...names];
  const shown = all.slice(0, 30).map(quote).join(', ');
  return all.length > 30 ? `${shown} and ${all.length - 30} more` : shown || 'none';
}

function located(reason: string, { file, sheet, cell, line }: Place): string {
  const parts = [
    file,
    sheet === undefined ? '' : `sheet ${quote(sheet)}`,
    cell && `cell ${cell}`,
    line && `line ${line}`,
  ];
  const place = parts.filter(Boolean).join(', ');
  return printable(place ? `${place}: ${reason}` : reason);
}

/** Every failure of sheetpipe. The message is one line that names the place and what to do. */
export class SheetError extends Error {
  override readonly name = 'SheetError';
  /** The kind of failure. */
  readonly code: ErrorCode;
  /** The message without its place. */
  readonly reason: string;
  /** The file, sheet, cell and line, as far as they are known. */
  readonly place: Place;

  constructor(code: ErrorCode, reason: string, place: Place = {}, options?: { cause?: unknown }) {
    super(located(reason, place), options);
    this.code = code;
    this.reason = reason;
    this.place = place;
  }
}

/** Adds what the caller knows of the place to a `SheetError`. Other errors pass through. */
export function withPlace(error: unknown, place: Place): unknown {
  if (!(error instanceof SheetError)) return error;
  const known = Object.entries(error.place).filter(([, value]) => value !== undefined);
  const options = error.cause === undefined ? undefined : { cause: error.cause };
  return new SheetError(error.code, error.reason, { ...place, ...Object.fromEntries(known) }, options);
}

/** The error for a file that breaks its format's rules. */
export function damaged(what: string, place?: Place, cause?: unknown): SheetError {
  const reason = `the file is damaged: ${what}. Get a fresh copy, or repair it in Excel and save it again`;
  return new SheetError('DAMAGED_FILE', reason, place, cause === undefined ? undefined : { cause });
}

/** The error for a bad argument or option. */
export function invalid(reason: string, place?: Place): SheetError {
  return new SheetError('INVALID_ARGUMENT', reason, place);
}

/** The error for work that `signal` stopped. */
export function abortedBy(signal: AbortSignal): SheetError {
  return new SheetError('ABORTED', 'the work was aborted', {}, { cause: signal.reason });
}

/** Throws `ABORTED` once the signal has fired. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedBy(signal);
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Something that was dropped or guessed. */
export interface SheetWarning {
  /** The kind, such as `NOT_CARRIED`. */
  code: string;
  /** One line that names the place. */
  message: string;
}

/** Reports something dropped or guessed. */
export type Warn = (code: string, reason: string, place?: Place) => void;

/** Sends warnings to the user's handler, or else to `process.emitWarning` once a kind. */
export function createWarn(handler: ((warning: SheetWarning) => void) | undefined, file?: string): Warn {
  const seen = new Set<string>();
  return (code, reason, place) => {
    if (!handler && seen.has(code)) return;
    seen.add(code);
    const message = located(reason, { file, ...place });
    if (handler) handler({ code, message });
    else process.emitWarning(message, { type: 'SheetWarning', code });
  };
}
