import { invalid, type Place, quoteAll, SheetError } from './errors.js';

/** Caps on what a file may ask of us. Each default is above anything Excel saves. */
export interface Limits {
  /** Inflated bytes for each stored byte, in a zip entry of over 64 MiB. */
  inflation_ratio: number;
  /** Inflated bytes of one zip entry. */
  inflated_bytes: number;
  /** Entries in a zip archive or compound file. */
  entries: number;
  /** Nesting of XML elements. */
  xml_depth: number;
  /** Elements of one XML part that must be in memory at once. Rows and shared strings are not. */
  xml_elements: number;
  /** Characters in one XML token, string or field. */
  token_length: number;
  /** Records of one kind (cell styles, fonts, number formats and so on) in a workbook. */
  styles: number;
  /** Hash rounds to derive a key from a password. */
  password_spins: number;
  /** Nesting within one formula. */
  formula_depth: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  inflation_ratio: 500,
  inflated_bytes: 2 ** 36,
  entries: 100_000,
  xml_depth: 256,
  xml_elements: 1_000_000,
  token_length: 2 ** 24,
  styles: 500_000,
  password_spins: 1_000_000,
  formula_depth: 256,
};

/** Lays the user's limits over the defaults. */
export function resolveLimits(overrides: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(overrides)) {
    if (!Object.hasOwn(limits, name)) {
      throw invalid(`there is no limit "${name}"; the limits are ${quoteAll(Object.keys(limits))}`);
    }
    if (value === undefined) continue;
    if (!(typeof value === 'number' && value > 0)) throw invalid(`limits.${name} must be a positive number`);
    limits[name as keyof Limits] = value;
  }
  return limits;
}

/** The error for a file that goes past a limit. `what` reads as the subject: "an XML token". */
export function overLimit(limits: Limits, name: keyof Limits, what: string, place?: Place): SheetError {
  const reason = `${what} is over the limit of ${limits[name]}; raise limits.${name} if you trust the file`;
  return new SheetError('LIMIT_EXCEEDED', reason, place);
}

/** The grid of Excel 2007 and later. */
export const MAX_ROWS = 1_048_576;
export const MAX_COLUMNS = 16_384;
/** Characters in one cell. */
export const MAX_TEXT_LENGTH = 32_767;
/** In points. */
export const MAX_ROW_HEIGHT = 409.5;
/** Of one sheet, each way. */
export const MAX_PAGE_BREAKS = 1023;
